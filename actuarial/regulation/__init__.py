"""The Spanish legal tests of a match."""
