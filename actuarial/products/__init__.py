"""What a product promises, to whom, and on which assumptions."""
