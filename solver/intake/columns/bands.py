"""Age and sex groups as a set: which count everyone once, and how to put them into wider bands."""

import math
import re
from bisect import bisect_right
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from solver.intake.columns.ages import ALL_AGES, EVERYONE, Band, band_of, fitted, tiling
from solver.intake.columns.people_words import counts_others, is_derived
from solver.intake.reading import Question, Reading
from solver.intake.words import WORDS, is_unnamed, mentioning, parts
from solver.messages import listing, say
from solver.region.region import Region

# More than this, and setting income factors becomes a chore.
HANDY_GROUPS = 20
_AGE_WORDS = WORDS["age"]
_OTHER_WORDS = WORDS["population"] | WORDS["total"] | WORDS["band"]
# A last band that reaches this age holds everyone older too.
_OLD = 75
_USUAL_BANDS = "0,5,15,45,65,75"


def bands_of(labels: Iterable[str], header: str = "") -> dict[str, Band]:
    """Those that tell an age or a sex, unlike MAN98_12. `header` is that of the column which holds them."""
    about_age = any(mentioning([header], kind) for kind in ("group", "sex"))
    bands = {}
    for label in labels:
        words = {word for word in parts(label) if not word.isdecimal()}
        band = band_of(re.sub(r"^\W*(sex|gender|cinsiyet|geschlecht)\W+", "", label, flags=re.I))
        if not band or band == EVERYONE or is_unnamed(label) or is_derived(label) or counts_others(label):
            continue
        if (
            words & _AGE_WORDS
            or band.ages == ALL_AGES
            or (words <= _OTHER_WORDS and (words or about_age or not header or not label.isdecimal()))
        ):
            bands[label] = band
    if mentioning([header], "sex") and not mentioning([header], "group"):
        return {label: band for label, band in bands.items() if not label.isdecimal()}
    bands = fitted(bands)
    oldest = max((band.ages[1] for band in bands.values() if band.ages != ALL_AGES), default=0)
    return {
        label: Band((band.ages[0], math.inf), band.sex) if band.ages[1] == oldest >= _OLD else band
        for label, band in bands.items()
    }


def everyone_once(bands: Mapping[str, Band]) -> tuple[str, ...]:
    """Labels that count everyone once, in their own order, or none. Finer ones are tried first."""
    distinct = set(bands.values())
    finest = [band for band in distinct if not any(band != other and band.holds(other) for other in distinct)]
    found = set(tiling(EVERYONE, finest) or tiling(EVERYONE, distinct) or ())
    labels = tuple(label for label, band in bands.items() if band in found)
    return labels if len(labels) == len(found) else ()


def overlap(bands: Collection[Band]) -> bool:
    return any(
        a.ages[0] <= b.ages[1] and b.ages[0] <= a.ages[1] and (a.sex == b.sex or "all" in (a.sex, b.sex))
        for a, b in combinations(bands, 2)
    )


def band_name(band: Band) -> str:
    """Such as age_0_4, f_85_plus or male."""
    if band.ages == ALL_AGES:
        return {"m": "male", "f": "female", "all": "all_ages"}[band.sex]
    youngest, oldest = band.ages
    last = "" if youngest == oldest else "_plus" if math.isinf(oldest) else f"_{oldest:.0f}"
    return f"{'age' if band.sex == 'all' else band.sex}_{youngest}{last}"


def in_bands(reading: Reading, region: Region, groups: tuple[str, ...]) -> tuple[Region, tuple[str, ...]]:
    """With the groups added up into the user's age bands, in every period."""
    bands = bands_of(groups)
    aged = len(bands) == len(groups) and len({band.ages for band in bands.values()}) > 2
    if reading.as_it_is or not (aged or reading.choices.age_bands):
        return region, groups
    text = reading.ask("age_bands")
    if not text:
        if len(groups) > HANDY_GROUPS:
            advice = say(
                "Each of the {count} groups has its own income factor. Bands such as {bands} are handier.",
                count=len(groups),
                bands=_USUAL_BANDS,
            )
            reading.offer("age_bands", Question(None, recommendation=advice))
        return region, groups
    possible = sorted({band.ages[0] for band in bands.values()}) if len(bands) == len(groups) else []
    starts = _starts(text)
    if not (starts and possible) or any(
        band.ages[0] < start <= band.ages[1] for band in bands.values() for start in starts
    ):
        fault = say(
            "Give the age at which each band starts, such as 0,5,65. The groups start at: {ages}.",
            ages=listing(possible or "–", 30),
        )
        reading.fault(fault, "age_bands")
        return region, groups
    ends = [*(start - 1 for start in starts[1:]), math.inf]
    members: dict[str, list[str]] = {}
    for group, band in bands.items():
        k = bisect_right(starts, band.ages[0]) - 1
        members.setdefault(band_name(Band((starts[k], ends[k]), band.sex)), []).append(group)
    first, *later = (_added_up(region, period, members) for period in range(region.data_periods))
    return replace(region, columns=first, later=tuple(later)), tuple(members)


def _starts(text: str) -> list[int]:
    """From "0,5,65" or "0-4, 5-64, 65+". Empty if it is neither."""
    found = [
        re.fullmatch(r"(\d{1,3})(?:\+|[-–]\d{1,3})?", band, re.ASCII)
        for band in re.split(r"[,;\s]+", text.strip(",; "))
    ]
    return sorted({0, *(int(band[1]) for band in found if band)}) if all(found) else []


def _added_up(region: Region, period: int, members: Mapping[str, list[str]]) -> dict[str, np.ndarray]:
    given, standing = region.given_for(period), region.columns_in(period)
    groups = {group for some in members.values() for group in some}
    columns = {name: values for name, values in given.items() if name not in groups}
    if "population" in given:
        columns |= {name: np.sum([standing[g] for g in some], axis=0) for name, some in members.items()}
    return columns


def spelled_out_factors(factors: Mapping[str, float], groups: Sequence[str]) -> dict[str, float]:
    """FIRST..LAST gives one factor to those groups and all between. With two ages, it covers both sexes."""
    bands = bands_of(groups)
    result: dict[str, float] = {}
    for name, factor in factors.items():
        first, dots, last = name.partition("..")
        members: Sequence[str] = []
        if dots and first.isdecimal() and (last.isdecimal() or not last) and len(bands) == len(groups):
            wanted = Band((int(first), int(last) if last else math.inf), "all")
            touched = [group for group, band in bands.items() if overlap([band, wanted])]
            members = touched if all(wanted.holds(bands[group]) for group in touched) else []
        if dots and not members and first in groups and last in groups:
            members = groups[groups.index(first) : groups.index(last) + 1]
        result |= dict.fromkeys([name] if name in groups or not members else members, factor)
    return result
