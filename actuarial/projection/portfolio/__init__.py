"""Many policies at a closing date."""
