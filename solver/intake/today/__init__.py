"""Today's practices, and who uses them."""
