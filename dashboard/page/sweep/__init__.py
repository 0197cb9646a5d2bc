"""One setting stepped through a range."""
