"""A map as plain strokes and words, which can be written as SVG or painted as a picture."""

import io
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

from PIL import Image, ImageDraw, ImageFont

from dashboard.charts.style import INK
from solver.arrays import Floats

# A picture has this many pixels for each unit of the sketch, and is painted twice as large to smooth it.
_PIXELS, _SMOOTHING = 2, 2
_FONTS = {
    False: ("LiberationSans-Regular.ttf", "arial.ttf", "Arial.ttf", "DejaVuSans.ttf"),
    True: ("LiberationSans-Bold.ttf", "arialbd.ttf", "Arial Bold.ttf", "DejaVuSans-Bold.ttf"),
}


class Stroke(NamedTuple):
    """A polygon if it has a `fill`, and otherwise a line."""

    points: Floats
    fill: str | None = None
    colour: str | None = None
    width: float = 1

    @property
    def path(self) -> str:
        return "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in self.points) + "Z" * bool(self.fill)


class Words(NamedTuple):
    """`anchor` is the part of them that stands at `x`. `y` is their middle."""

    text: str
    x: float
    y: float
    size: float = 10
    bold: bool = False
    anchor: Literal["start", "middle", "end"] = "start"
    colour: str = INK


@dataclass(frozen=True, eq=False)
class Sketch:
    title: str
    width: int
    height: int
    strokes: Sequence[Stroke]
    words: Sequence[Words]
    note: str = ""

    def png(self) -> bytes:
        scale = _PIXELS * _SMOOTHING
        image = Image.new("RGB", (scale * self.width, scale * self.height), "white")
        pen = ImageDraw.Draw(image)
        for stroke in self.strokes:
            points = (scale * stroke.points).ravel().tolist()
            if stroke.fill:
                pen.polygon(points, stroke.fill)
                points += points[:2]
            if stroke.colour:
                pen.line(points, stroke.colour, max(round(scale * stroke.width), 1), "curve")
        for words in self.words:
            font, has_accents = _font(round(scale * words.size), words.bold)
            pen.text(
                (scale * words.x, scale * words.y),
                words.text if has_accents else _unaccented(words.text),
                words.colour,
                font,
                anchor={"start": "lm", "middle": "mm", "end": "rm"}[words.anchor],
                stroke_width=scale,
                stroke_fill="white",
            )
        content = io.BytesIO()
        image.reduce(_SMOOTHING).save(content, "PNG")
        return content.getvalue()


@cache
def _font(size: int, bold: bool) -> tuple[ImageFont.FreeTypeFont | ImageFont.ImageFont, bool]:
    """One of the system's, or else Pillow's own, which has no accented letters."""
    for name in _FONTS[bold]:
        try:
            return ImageFont.truetype(name, size), True
        except OSError:
            continue
    return ImageFont.load_default(size), False


def _unaccented(text: str) -> str:
    return unicodedata.normalize("NFKD", text.replace("ı", "i")).encode("ascii", "ignore").decode()
