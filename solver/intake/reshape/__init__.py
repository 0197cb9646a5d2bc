"""From the rows that publishers write to one row for each area."""
