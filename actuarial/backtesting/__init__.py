"""Immunization strategies run through a history of curves."""
