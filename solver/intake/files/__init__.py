"""Bytes to tables: archives, encodings, delimited text, workbooks and GIS files."""
