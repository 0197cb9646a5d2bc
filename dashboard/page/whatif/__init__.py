"""Asking what-ifs, in a dialog and on a place's card, and the card that answers them."""
