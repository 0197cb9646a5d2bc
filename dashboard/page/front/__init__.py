"""The chart of trade-offs."""
