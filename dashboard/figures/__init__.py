"""Pure functions from regions and plans to Plotly figures and map data."""
