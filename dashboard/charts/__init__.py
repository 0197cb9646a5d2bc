"""Plotly charts and map data."""
