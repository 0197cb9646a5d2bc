"""What-ifs and their studies in words and tables, for the page and the board paper alike."""
