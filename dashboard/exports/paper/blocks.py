"""What a paper is made of. html.py and word.py each know how to write every kind."""

from collections.abc import Sequence
from typing import NamedTuple

import segno

from dashboard.exports.paper.sketch import Sketch
from dashboard.statistics.period_view import PeriodView
from dashboard.statistics.table import Table

# A longer link would give a code too fine to scan from paper.
_LONGEST_CODED_LINK = 900


class Heading(NamedTuple):
    """Level 0 is the title."""

    text: str
    level: int = 1
    new_page: bool = False


class Paragraph(NamedTuple):
    text: str
    small: bool = False


class Bullets(NamedTuple):
    items: Sequence[str]
    small: bool = False


class DistrictMap(NamedTuple):
    """The whole region in a period, with a table of its centres."""

    title: str
    view: PeriodView


class MoversMap(NamedTuple):
    """Only in HTML."""

    title: str
    view: PeriodView


class FrontChart(NamedTuple):
    """Only in HTML."""

    title: str


class Link(NamedTuple):
    title: str
    address: str

    @property
    def code(self) -> str:
        """Its QR code as a data address, or nothing."""
        fits = len(self.address.encode()) <= _LONGEST_CODED_LINK
        return segno.make_qr(self.address, error="L").svg_data_uri(border=2) if fits else ""


Block = Heading | Paragraph | Bullets | Table | Sketch | DistrictMap | MoversMap | FrontChart | Link
