"""The parts of the screen, one a file: its layout and its callbacks."""
