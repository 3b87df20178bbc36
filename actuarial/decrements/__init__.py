"""Rates of death and disability by age."""
