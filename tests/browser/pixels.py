"""What a visitor sees: the colours on the screen, with everything that lies over the map."""

import io

import numpy as np
from PIL import Image, ImageColor

_TWO_FRAMES = "() => new Promise(drawn => requestAnimationFrame(() => requestAnimationFrame(drawn)))"
_SPOT = """([lon, lat]) => {
    const {x, y} = gp.maps.get("main").map.latLngToContainerPoint([lat, lon]);
    return [Math.floor(x), Math.floor(y)];
}"""


class Sight:
    """The main map at one moment, once any fading in has ended. `pixels` has rows, columns and RGB."""

    def __init__(self, screen):
        self._page = screen.page
        self._page.evaluate(_TWO_FRAMES)
        box = self._page.locator("[data-map=main]")
        picture = Image.open(io.BytesIO(box.screenshot(animations="disabled", scale="css")))
        self.pixels = np.asarray(picture.convert("RGB")).astype(int)

    def at(self, lon, lat, reach=0):
        """The pixels so near a place, as the map stands now."""
        x, y = self._page.evaluate(_SPOT, [lon, lat])
        assert reach <= x < self.pixels.shape[1] and reach <= y < self.pixels.shape[0], "it is out of sight"
        return self.pixels[y - reach : y + reach + 1, x - reach : x + reach + 1].reshape(-1, 3)

    def darkened_since(self, before):
        """The share of the map that is clearly darker."""
        return (before.pixels.mean(axis=2) - self.pixels.mean(axis=2) > 25).mean()

    def changed_since(self, before):
        return (abs(before.pixels - self.pixels).max(axis=2) > 12).mean()


def share_in(pixels, *colours):
    """How much of some pixels has one of these CSS colours."""
    wanted = np.array([ImageColor.getrgb(colour) for colour in colours])
    return (abs(pixels.reshape(-1, 1, 3) - wanted).max(axis=2) <= 6).any(axis=1).mean()
