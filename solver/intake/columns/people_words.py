"""What a header or a row's label says that it counts."""

import re

from solver.intake.columns.ages import EVERYONE, band_of
from solver.intake.words import WORDS, fold, mentioning, parts, stem

_FILLERS = WORDS["total"] | WORDS["filler"]
_ALL = (["todas"], ["todos"], ["tous"], ["tutte"])
_PEOPLE = WORDS["population"] | WORDS["people"]
# The total population in Eurostat's grids and the Australian, French and US censuses.
_CODES = re.compile(r"totp(\d{4})?|totpp|p\d\dpop|b0100[13]001e|p0*1001n?|dp050001e")


def names_people(label: str) -> bool:
    """Such as "All usual residents", "POP2001" or "Mahalle Nüfusu". Not "Population aged 5"."""
    if "%" in label:
        return False
    dateless = re.sub(
        r"\d\d?[./]\d\d?[./]\d{2,4}|(19|20)\d\d([-_]\d\d){0,2}|(?<=[a-z]{3})_?[012]\d$",
        " ",
        label,
        flags=re.I,
    )
    words = {stem(word) for word in parts(dateless)} - _FILLERS
    return (
        bool(words and words <= _PEOPLE) or fold(dateless) in _PEOPLE or bool(_CODES.fullmatch(fold(label)))
    )


def is_everyone(label: str) -> bool:
    """A total among ages, sexes or other parts, such as "Persons", "Age: Total" or "All categories: Sex"."""
    words = [word for word in parts(label) if not re.fullmatch(r"(19|20)\d\d", word)]
    totalled = not WORDS["total"].isdisjoint(words) and _FILLERS.issuperset(words)
    is_plain = band_of(label) == EVERYONE and not {"age", "ages", "sex"}.issuperset(words)
    is_all = words[:2] == ["all", "categories"] or (words[:1] in _ALL and _FILLERS.issuperset(words))
    return totalled or is_plain or is_all or names_people(label)


def is_count(label: str) -> bool:
    """A figure of no stated kind, such as "Observation"."""
    return fold(label) in WORDS["value"] | WORDS["count"]


def is_derived(label: str) -> bool:
    """A rate, a rank or a margin of error."""
    return "%" in label or bool(mentioning([label], "derived") or re.search(r"_\d{3}P?M$", label))


def counts_others(label: str) -> bool:
    """Households, homes, jobs and the like."""
    return bool(mentioning([label], "others")) or bool(re.search("househo|haushalt", fold(label)))
