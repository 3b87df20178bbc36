"""lifelib's models as products of ours, with their conventions as options of the kernel."""
