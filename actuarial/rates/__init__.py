"""Interest: curves, their fits and their shifts."""
