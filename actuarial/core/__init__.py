"""Dated amounts, and the measures that every contract and bond shares."""
