"""Whole centres and GPs to start from: plain ones, or those rounded from the relaxation."""
