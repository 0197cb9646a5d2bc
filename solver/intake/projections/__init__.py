"""The people of later periods."""
