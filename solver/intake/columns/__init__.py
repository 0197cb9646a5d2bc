"""What a table's columns and cells hold."""
