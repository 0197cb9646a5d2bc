"""Files to take away, and the way back in for them."""
