"""One module for each sub-command of `gp-districts`."""
