"""From the relaxation's fractional choice to whole centres and GPs."""
