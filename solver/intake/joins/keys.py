"""Which columns of two tables name the same areas."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import combinations
from typing import NamedTuple

from solver.intake.columns.guesses import (
    id_column,
    is_label,
    is_running_number,
    population_column,
    text_columns,
)
from solver.intake.files.table import Table, as_text
from solver.intake.joins.id_forms import KEY_JOINER
from solver.intake.joins.matching import Ids
from solver.intake.words import fold, mentioning, names_rows

# One column, or several with the widest area first.
Key = tuple[str, ...]

# In a stack of several tables, the column that tells which one a row is from.
SOURCE = "(file)"

_MOST_COLUMNS = 20
_MOST_PAIRED = 6
_SAMPLE = 300


class Link(NamedTuple):
    """`hits` of our ids occur among theirs."""

    ours: Key
    theirs: Key
    hits: int = 0


class Search(NamedTuple):
    """No `link` where none stands out. A `rival` would give some area another row."""

    link: Link | None = None
    rival: Link | None = None


class _Side:
    """A table's possible keys. `named` ones are codes or names, and `running` ones only number its rows."""

    def __init__(self, table: Table, chosen: Key, besides: Collection[str | None] = ()) -> None:
        self.table, self.chosen = table, chosen
        self._texts: dict[Key, list[str]] = {}
        self._varieties: dict[Key, int] = {}
        spare = [h for h in table.columns if h not in (*besides, population_column(table))]
        texts = text_columns(table, spare)
        named = [h for h in spare if h in texts or is_label(h)][:_MOST_COLUMNS]
        # A row of totals puts a word among the codes.
        whole = [
            h
            for h in spare
            if h not in named and all(t.isdecimal() or t[0].isalpha() for t in table.texts(h, _SAMPLE) if t)
        ]
        self.keys: list[Key] = [chosen] if chosen else [(h,) for h in named + whole[: _MOST_COLUMNS // 2]]
        self.running = {key for key in self.keys if len(key) == 1 and is_running_number(table, key[0])}
        self.named: list[Key] = [(h,) for h in named if (h,) not in self.running] if not chosen else [chosen]
        self.finest = max(map(self.variety, self.named or self.keys), default=0)

    def texts(self, key: Key) -> list[str]:
        if key not in self._texts:
            self._texts[key] = key_texts(self.table, key)
        return self._texts[key]

    def variety(self, key: Key) -> int:
        if key not in self._varieties:
            # A national table has far fewer different cells than rows.
            texts = map(as_text, set(self.table.columns[key[0]])) if len(key) == 1 else self.texts(key)
            self._varieties[key] = len(set(texts) - {""})
        return self._varieties[key]

    def code_runs(self) -> Iterator[Key]:
        """Neighbouring columns of digits that may be one code, such as state, county and tract."""
        headers = list(self.table.columns)
        for length in (2, 3, 4):
            for run in zip(*(headers[k:] for k in range(length)), strict=False):
                if all((h,) in self.keys and self.texts((h,))[0].isdecimal() for h in run):
                    yield run


def key_texts(table: Table, key: Key) -> list[str]:
    if len(key) == 1:
        return table.texts(key[0])
    return [KEY_JOINER.join(row) if row[-1] else "" for row in zip(*map(table.texts, key), strict=True)]


def find_link(
    places: Table, table: Table, ours: Key = (), theirs: Key = (), besides: Collection[str | None] = ()
) -> Search:
    """`ours` and `theirs` are the user's choices, if any. Running numbers are the last resort."""
    our, their = _Side(places, ours), _Side(table, theirs, besides)
    their = _narrowed(our, their, besides)
    links = _links(our, their, our.keys, their.keys)
    strong = [link for link in links if link.ours not in our.running and link.theirs not in their.running]
    fitting = [link for link in strong if _fits(our, their, link)]
    best = _with_wider_area(our, their, fitting[0], strong) if fitting else _of_several(our, their, strong)
    if best is None:
        best = next((link for link in links if _fits(our, their, link) and _may_run(our, their, link)), None)
        fitting = strong
    if best is None:
        return Search()
    rivals = (link for link in fitting if link.ours in our.named and link.theirs in their.named)
    return Search(best, next((link for link in rivals if _disagree(our, their, best, link)), None))


def _narrowed(our: _Side, their: _Side, besides: Collection[str | None]) -> _Side:
    """Where a code is found letter for letter, the rest of a national table need not be searched."""
    for our_key in (key for key in our.named if our.variety(key) == our.finest > 1):
        ids = set(our.texts(our_key)) - {""}
        for key in their.named:
            if their.variety(key) > 2 * len(ids) and ids <= set(their.texts(key)):
                rows = (k for k, text in enumerate(their.texts(key)) if text in ids)
                narrow = _Side(their.table.take(rows), their.chosen, besides)
                narrow.running |= their.running
                return narrow
    return their


def _links(our: _Side, their: _Side, ours: list[Key], theirs: list[Key]) -> list[Link]:
    """Those with any hits, the best first."""
    distinct = {key: list(set(their.texts(key))) for key in theirs}
    links = [
        Link(our_key, key, ids.hits(texts))
        for our_key in ours
        for ids in [Ids(our.texts(our_key))]
        for key, texts in distinct.items()
    ]
    favourites = (id_column(our.table),), (id_column(their.table),)

    def merit(link: Link) -> tuple[int, ...]:
        named = (link.ours in our.named) + (link.theirs in their.named)
        return link.hits, named, link.ours == favourites[0], link.theirs == favourites[1]

    return sorted((link for link in links if link.hits), key=merit, reverse=True)


def _fits(our: _Side, their: _Side, link: Link) -> bool:
    """It finds most areas of one table or the other, and is not that of some wider area."""
    return link.hits >= min(our.finest, their.finest) / 2 and our.variety(link.ours) > our.finest / 2


def _with_wider_area(our: _Side, their: _Side, best: Link, links: list[Link]) -> Link:
    """Names repeat from one district to the next, so the district joins the key where it tells them apart."""
    repeats = our.variety(best.ours) < len(our.table), their.variety(best.theirs) < len(their.table)
    if not any(repeats) or (our.chosen and their.chosen):
        return best
    wider = [link for link in links if link.ours != best.ours and link.theirs != best.theirs]
    keys = [(link.ours + best.ours, link.theirs + best.theirs) for link in wider[:_MOST_PAIRED]]
    if not our.chosen:
        keys += [(our_key + best.ours, best.theirs) for our_key in our.named if our_key != best.ours]
    for ours, theirs in keys:
        finer = our.variety(ours) > our.variety(best.ours) or their.variety(theirs) > their.variety(
            best.theirs
        )
        if finer and not mentioning(ours[:1], "period"):
            hits = Ids(our.texts(ours)).hits(their.texts(theirs))
            # A name that is found only in the wrong district is no loss.
            if hits >= 0.9 * best.hits and hits >= our.variety(ours) / 2:
                return Link(ours, theirs, hits)
    return best


def _of_several(our: _Side, their: _Side, links: list[Link]) -> Link | None:
    """Where no single column fits: numbers that start again in each district, or a code in pieces."""
    found = _links(our, their, our.named, [] if their.chosen else list(their.code_runs()))
    found += _links(our, their, [] if our.chosen else list(our.code_runs()), their.named)
    for narrow, wide in combinations(links[:_MOST_PAIRED], 2):
        if narrow.ours != wide.ours and narrow.theirs != wide.theirs:
            found += _links(our, their, [wide.ours + narrow.ours], [wide.theirs + narrow.theirs])
    fitting = (link for link in found if _fits(our, their, link))
    return max(fitting, key=lambda link: link.hits, default=None)


def _may_run(our: _Side, their: _Side, link: Link) -> bool:
    """Numbers from 1 are real ids in some files. Where both also have codes or names, those should fit."""
    (header,), (other,) = link.ours[-1:], link.theirs[-1:]
    by_row = (names_rows(header) and not our.chosen) or (names_rows(other) and not their.chosen)
    both_named = bool(our.named and their.named and not (our.chosen or their.chosen))
    if fold(header) == fold(other):
        return not (by_row and both_named)
    return not by_row and not (both_named and link.ours in our.running and link.theirs in their.running)


def _disagree(our: _Side, their: _Side, best: Link, rival: Link) -> bool:
    allowed = defaultdict(set)
    for unit, text in zip(our.texts(best.ours), our.texts(rival.ours), strict=True):
        allowed[unit].add(text)
    units, rivals = Ids(our.texts(best.ours)), Ids(our.texts(rival.ours))
    said = defaultdict(set)
    for first, second in set(zip(their.texts(best.theirs), their.texts(rival.theirs), strict=True)):
        if (found := units.spelling(first)) and (other := rivals.spelling(second)):
            said[found].add(other)
    return any(texts.isdisjoint(allowed[unit]) for unit, texts in said.items())
