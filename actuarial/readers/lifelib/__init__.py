"""Models of lifelib: telling whether their formulas are untouched, reading their inputs, and running them."""
