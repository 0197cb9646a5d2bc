"""With centres and GPs fixed, who goes where."""
