"""Bonds and holdings."""
