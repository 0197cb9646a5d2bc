"""Whom a label such as "Aged 5 to 9", "m_85_plus" or "Kadın" counts."""

import math
import re
from collections.abc import Collection, Mapping
from typing import Literal, NamedTuple

from solver.intake.words import WORDS, parts

Sex = Literal["m", "f", "all"]
Ages = tuple[int, float]

ALL_AGES: Ages = (0, math.inf)
_OLDEST = 125
_LEAST_LAST_AGE = 75
_SEXES: dict[Sex, str] = {
    "m": "m male males men man erkek mannlich maennlich manner maenner erkekler "
    "hombres hommes maschi mannen homens mezczyzni muzi miehet menn",
    "f": "f w female females women woman kadin weiblich frauen kadinlar "
    "mujeres femmes femmine vrouwen mulheres kobiety zeny naiset kvinnor kvinner kvinder",
    "all": "all both persons people t tum hepsi alle " + " ".join(WORDS["total"]),
}
_UP_TO = r"(and|or) (under|younger)|or less|up to|\ble\b|ve alti|^\D*\bbis\b|(ou|et) moins|[oy] menos|fino a"
_BELOW = r"\b(under|less|below|lt|u|unter|alti|younger|moins|menos|meno|jonger)\b"
_FROM = (
    r"\b(plus|over|older|more|above|ge|gt|uzeri|ustu|yukari|alter$|aelter|mehr|ab|uber|ueber"
    r"|mas|mais|piu|oltre|ouder)\b"
)
# The word comes first: "over 64", unlike "65 and over". Turkish has "64 yaş üstü" and "65 ve üstü".
_BEYOND = (
    r"\b(gt|over|above|older|more|uber|ueber|mehr|oltre|mas de|mais de|plus de|ouder)\b\D*\d"
    r"|\d (yas )?(ustu|uzeri)"
)
_SIGNS = {"+": "plus", "<=": "le", "≤": "le", "<": "lt", ">=": "ge", "≥": "ge", ">": "gt"}


class Band(NamedTuple):
    """People of these ages, both ends included, and of this sex."""

    ages: Ages
    sex: Sex

    def holds(self, other: "Band") -> bool:
        return (
            self.ages[0] <= other.ages[0] and other.ages[1] <= self.ages[1] and self.sex in ("all", other.sex)
        )


EVERYONE = Band(ALL_AGES, "all")


def common(*bands: Band) -> Band | None:
    """Those who are in all, such as males and those aged 0 to 4. None if two tell different ages or sexes."""
    ages, sexes = {band.ages for band in bands} - {ALL_AGES}, {band.sex for band in bands} - {"all"}
    if len(ages) > 1 or len(sexes) > 1:
        return None
    return Band(ages.pop() if ages else ALL_AGES, sexes.pop() if sexes else "all")


def age_range(label: str) -> Ages | None:
    """The youngest and oldest age that it counts. The oldest is infinite for "90+"."""
    words = _words(label)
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
    if re.search(_FROM, text):
        return numbers[0] + ("gt" in words), math.inf
    return numbers[0], numbers[0]


def _words(label: str) -> list[str]:
    for sign, word in _SIGNS.items():
        label = label.replace(sign, f" {word} ")
    return parts(label)


def fitted(bands: Mapping[str, Band]) -> dict[str, Band]:
    """Publishers write both "over 64" and "over 65" for 65 and over. The band before it tells which."""
    ends = {band.ages[1] for band in bands.values()}
    result = dict(bands)
    for label, band in bands.items():
        if band.ages == ALL_AGES or band.ages[1] < math.inf:
            continue
        if re.search(_BEYOND, " ".join(words := _words(label))) and (ages := age_range(label)):
            stated = ages[0] - ("gt" in words)
            start = stated + 1 if stated in ends else stated if stated - 1 in ends else band.ages[0]
            result[label] = Band((start, math.inf), band.sex)
    return result


def sex_of(label: str) -> Sex | None:
    words = set(parts(label))
    found = [sex for sex, names in _SEXES.items() if words.intersection(names.split())]
    return "all" if found[:2] == ["m", "f"] else next(iter(found), None)


def without_sex(label: str) -> str:
    return " ".join(word for word in parts(label) if not sex_of(word))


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
