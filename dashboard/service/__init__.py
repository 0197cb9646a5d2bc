"""What the page calls to get, keep or solve anything."""
