"""A product: its benefits, premiums and expenses, the policy, and the bases that it is valued on."""
