"""Whom a label such as "Aged 5 to 9", "m_85_plus" or "Kadın" counts."""

import math
import re
from collections.abc import Collection
from typing import Literal, NamedTuple

from solver.intake.words import WORDS, parts

Sex = Literal["m", "f", "all"]
Ages = tuple[int, float]

ALL_AGES: Ages = (0, math.inf)
_OLDEST = 125
_LEAST_LAST_AGE = 75
_SEXES: dict[Sex, str] = {
    "m": "m male males men man erkek mannlich maennlich manner maenner",
    "f": "f w female females women woman kadin weiblich frauen",
    "all": "all both persons people t tum hepsi alle " + " ".join(WORDS["total"]),
}
_UP_TO = r"and under|or under|or less|and younger|ve alti|\ble\b|^\D*\bbis\b"
_BELOW = r"\b(under|less|below|lt|u|unter|alti)\b"
_FROM = r"\b(plus|over|older|more|above|ge|uzeri|ustu|alter$|aelter|mehr|ab|uber|ueber)\b"


class Band(NamedTuple):
    """People of these ages, both ends included, and of this sex."""

    ages: Ages
    sex: Sex

    def holds(self, other: "Band") -> bool:
        return (
            self.ages[0] <= other.ages[0] and other.ages[1] <= self.ages[1] and self.sex in ("all", other.sex)
        )


EVERYONE = Band(ALL_AGES, "all")


def age_range(label: str) -> Ages | None:
    """The youngest and oldest age that it counts. The oldest is infinite for "90+"."""
    words = parts(
        label.replace("+", " plus ").replace("<=", " le ").replace("<", " lt ").replace(">=", " ge ")
    )
    text, numbers = " ".join(words), [int(word) for word in words if word.isdecimal() and len(word) < 4]
    if not numbers or len(numbers) > 2 or max(numbers) > _OLDEST:
        return None
    if len(numbers) == 2:
        # German bands end before their second number: "5 bis unter 10".
        oldest = numbers[1] - bool(re.search(_BELOW, text))
        return (numbers[0], oldest) if numbers[0] <= oldest else None
    if re.search(_UP_TO, text) and "unter" not in words:
        return 0, numbers[0]
    if re.search(_BELOW, text):
        return (0, numbers[0] - 1) if numbers[0] else None
    return numbers[0], math.inf if re.search(_FROM, text) else numbers[0]


def sex_of(label: str) -> Sex | None:
    words = set(parts(label))
    found = [sex for sex, names in _SEXES.items() if words.intersection(names.split())]
    return "all" if found[:2] == ["m", "f"] else next(iter(found), None)


def band_of(label: str) -> Band | None:
    """None for a label that tells neither age nor sex, or has words such as "households"."""
    ages, sex = age_range(label), sex_of(label)
    if ages:
        return Band(ages, sex or "all")
    known = {word for names in _SEXES.values() for word in names.split()} | WORDS["population"]
    is_plain = known.union(["ages", "age", "sexes", "sex", "yaslar"]).issuperset(parts(label))
    return Band(ALL_AGES, sex or "all") if is_plain and parts(label) else None


def tiling(wanted: Band, bands: Collection[Band]) -> list[Band] | None:
    """Some of `bands` that count everyone in `wanted` exactly once."""
    if found := _by_age(wanted, bands):
        return found
    if wanted.sex != "all":
        return None
    males, females = _by_age(Band(wanted.ages, "m"), bands), _by_age(Band(wanted.ages, "f"), bands)
    return males + females if males and females else None


def with_open_end(bands: Collection[Band]) -> dict[Band, Band]:
    """Tables by single years often call their last band "90", meaning 90 and over."""
    last = max((band.ages[1] for band in bands if band.ages != ALL_AGES), default=0)
    is_open = _LEAST_LAST_AGE <= last < math.inf
    return {b: Band((b.ages[0], math.inf), b.sex) if is_open and b.ages == (last, last) else b for b in bands}


def _by_age(wanted: Band, bands: Collection[Band]) -> list[Band] | None:
    reached: dict[float, list[Band]] = {wanted.ages[0]: []}
    for band in sorted(band for band in bands if band.sex == wanted.sex and wanted.holds(band)):
        if band.ages[0] in reached:
            reached.setdefault(band.ages[1] + 1, [*reached[band.ages[0]], band])
    return reached.get(wanted.ages[1] + 1)
