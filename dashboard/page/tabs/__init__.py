"""The tabs of statistics."""
