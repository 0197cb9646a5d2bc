"""The look that all charts share. The colours repeat those of assets/base.css."""

from html import escape
from typing import Any

from dashboard.language import separators

INK = "#1d2b36"
MUTED = "#566573"
LINE = "#e3e7ea"
GREY = "#b9c1c8"
ACCENT = "#0b6a78"
HIGHLIGHT = "#c8501e"
FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, "Liberation Sans", Arial, sans-serif'


def plotly_text(text: str) -> str:
    """Text that Plotly shows as it is. It reads tags and some entities, but not those for quotes."""
    return escape(text, quote=False)


def chart_layout(**overrides: Any) -> dict[str, Any]:
    """A Plotly layout. An override that is a dict, such as `xaxis`, adds to the shared one."""
    axis = {
        "gridcolor": LINE,
        "linecolor": GREY,
        "zeroline": False,
        "automargin": True,
        "fixedrange": True,
        "tickfont": {"color": MUTED},
    }
    layout: dict[str, Any] = {
        "font": {"family": FONT, "size": 13, "color": INK},
        "separators": separators(),
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "hoverlabel": {"bgcolor": "white", "bordercolor": GREY, "font": {"family": FONT, "color": INK}},
        "dragmode": False,
        "xaxis": axis,
        "yaxis": axis,
    }
    for key, value in overrides.items():
        layout[key] = layout.get(key, {}) | value if isinstance(value, dict) else value
    return layout
