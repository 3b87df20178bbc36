"""Defaults that an option and a calculation both need. Importing them loads no library."""

RIA_MONTHS = 4.0
"""The most RIA that Iturricastillo, De La Peña, Moreno and Trigo (2013) would accept, in months."""
TOLERANCE = 1e-4
"""The relative difference within which two values or durations count as equal."""
