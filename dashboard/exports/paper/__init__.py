"""The board paper: one list of blocks, written as HTML or as a Word file."""
