"""Tables to a region: what is guessed, asked, checked and repaired on the way."""
