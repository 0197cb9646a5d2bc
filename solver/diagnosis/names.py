"""Users' names for places, as they may stand in a sentence."""

import re
import unicodedata
from functools import lru_cache

_LONGEST_NAME = 80
# Marks, embeddings and isolates that set the direction of text, and characters that no file may hold.
_UNSEEN = re.compile("[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


@lru_cache(maxsize=2**15)
def shown_name(name: str) -> str:
    """A user's name for something, fit to stand among figures: short, and unable to turn them round."""
    name = _UNSEEN.sub("", re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", name)).strip()
    if len(name) > _LONGEST_NAME:
        name = name[: _LONGEST_NAME - 1].rstrip() + "…"
    right_to_left = any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in name)
    return f"\N{FIRST STRONG ISOLATE}{name}\N{POP DIRECTIONAL ISOLATE}" if right_to_left else name
