"""The words of Dash components, as a visitor would read them."""

from dash import html
from dash.development.base_component import Component


def words(part):
    if isinstance(part, Component):
        return words(getattr(part, "children", None))
    return " ".join(filter(None, map(words, part))) if isinstance(part, list) else (part or "").strip()


def table_rows(part):
    if isinstance(part, html.Tr):
        return [[words(cell) for cell in part.children]]
    if isinstance(part, Component):
        return table_rows(getattr(part, "children", None))
    return [row for child in part for row in table_rows(child)] if isinstance(part, list) else []
