"""The map of a plan, its cards and its search."""
