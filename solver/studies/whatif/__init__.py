"""What-ifs: a list of edits, made to today or to a plan, and held against doing nothing."""
