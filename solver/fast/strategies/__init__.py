"""The kinds of run: a plain one, one that stays near a plan, one in one piece, and period by period."""
