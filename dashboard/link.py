"""Links: everything that says what a page shows, to and from a readable query string.

/?v=1&region=kadikoy&w=0.4,0.4,0.2&cap=3&p=100,130&n=150,195&u=1.25&plan=3f9c…&period=2
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from itertools import chain
from typing import Any, Protocol, Self
from urllib.parse import parse_qsl, urlencode

from dashboard.language import LANGUAGES
from solver.analysis.snapshot import TODAY
from solver.errors import InputError
from solver.json_file import refuse_newer
from solver.messages import Message, say
from solver.scenario import BY_PERIOD, MAX_PERIODS, OVERALL, WEIGHTS, Scenario
from solver.setting import Declared

VERSION = 2
LAYERS = ("districts", "dots", "movers")
# With a server's name in front, this makes a QR code of about 80 modules a side, which a hall can scan.
LONGEST = 500

# A link with other settings is version 2, so that an older server refuses it rather than drop a rule.
_IN_VERSION_1 = {"w", "p", "n", "people", "growth", "cap", "u", "hard", "gamma", "income", "keep", "never"}
_NAMES = ("region", "plan", "tab", "shortlist", "compare", "against", "overlay")
_LONGEST_NAME = 200
# Each number of the view: its key, and the range that it may take.
_NUMBERS = {"most_moved": ("moved", 0, 1), "near": ("near", 1e-6, 1e9)}

Pairs = list[tuple[str, str]]


class LinkStore(Protocol):
    """Where the long parts of links are kept, each under its hash. The Planner is one."""

    def keep_link_part(self, text: str) -> str: ...

    def link_part(self, part_id: str) -> str | None: ...


@dataclass(frozen=True)
class View:
    """What a page shows. None leaves the choice to the dashboard.

    `region`, `plan`, `shortlist` and `compare` are keys in the store. `period` counts from 0, after TODAY.
    Without a `plan`, the page follows the best known plan for the scenario's weights. `against` is the
    plan from before a what-if, and `overlay` a plan whose front is drawn too. `most_moved` is the share
    of people that a suggestion may move, and `near` the journey that counts as short.
    """

    region: str | None = None
    scenario: Scenario | None = None
    plan: str | None = None
    period: int = 0
    layer: str = LAYERS[0]
    tab: str | None = None
    presenting: bool = False
    language: str | None = None
    shortlist: str | None = None
    compare: str | None = None
    against: str | None = None
    overlay: str | None = None
    most_moved: float | None = None
    near: float | None = None

    def to_dict(self) -> dict[str, Any]:
        parts = {field.name: getattr(self, field.name) for field in fields(self)}
        return parts | {"scenario": self.scenario and self.scenario.to_dict()}

    @classmethod
    def from_dict(cls, parts: Mapping[str, Any]) -> Self:
        scenario = Scenario.from_dict(parts["scenario"]) if parts.get("scenario") else None
        return cls(**{**parts, "scenario": scenario})


def write_link(view: View, shelf: LinkStore | None = None) -> str:
    """The view's path on a dashboard, beginning `/?`. Lists that make it too long go on the `shelf`."""
    numbers, lists = _scenario_pairs(view.scenario) if view.scenario else ([], [])
    whole = _path(view, [*numbers, *chain(*lists)])
    if shelf is None or len(whole) <= LONGEST or not lists:
        return whole
    shelved: Pairs = []
    while lists and len(_path(view, [*numbers, *chain(*lists), ("more", "0" * 24)])) > LONGEST:
        longest = max(lists, key=lambda pairs: len(_query(pairs)))
        lists.remove(longest)
        shelved += longest
    # A store that is full or away leaves the long link, which is better than none.
    with suppress(InputError):
        return _path(view, [*numbers, *chain(*lists), ("more", shelf.keep_link_part(_query(shelved)))])
    return whole


def read_link(link: str, shelf: LinkStore | None = None) -> View:
    """The view in an address, a path or a query. Raises InputError, with all faults at once.

    Unknown keys are ignored: mail and chat programs add their own.
    """
    pairs = parse_qsl(link.partition("#")[0].split("?", 1)[-1])
    given = dict(pairs)
    refuse_newer(_number(given.get("v", "1")), VERSION)
    if "more" in given:
        pairs = _shelved_pairs(given["more"], shelf) + pairs
    faults: list[Message] = []
    scenario = None
    if settings := _scenario_settings(pairs):
        try:
            scenario = Scenario.from_dict(settings, "link")
        except InputError as error:
            faults += error.messages
    faults += _view_faults(given, len(scenario.periods) if scenario else MAX_PERIODS)
    if faults:
        raise InputError(*faults)
    parts: dict[str, Any] = {key: given.get(key) for key in _NAMES}
    parts |= {name: float(given[key]) for name, (key, *_) in _NUMBERS.items() if key in given}
    return View(
        scenario=scenario,
        period=int(given.get("period", 1)) - 1,
        layer=given.get("layer", LAYERS[0]),
        presenting=given.get("present") == "1",
        language=given.get("lang"),
        **parts,
    )


def plans_named(link: str) -> list[str]:
    """The plans that a link needs, which pruning must keep once it is passed on."""
    given = dict(parse_qsl(link.partition("#")[0].split("?", 1)[-1]))
    return [given[key] for key in ("plan", "against", "overlay") if key in given]


def _path(view: View, settings: Pairs) -> str:
    keys = {key.partition(".")[0].rstrip("0123456789") for key, _ in settings}
    pairs = [
        ("v", 1 if keys <= _IN_VERSION_1 else VERSION),
        ("region", view.region),
        *settings,
        ("plan", view.plan),
        ("against", view.against),
        ("overlay", view.overlay),
        ("period", view.period + 1),
        ("layer", None if view.layer == LAYERS[0] else view.layer),
        ("tab", view.tab),
        *((key, getattr(view, name)) for name, (key, *_) in _NUMBERS.items()),
        ("present", view.presenting or None),
        ("shortlist", view.shortlist),
        ("compare", view.compare),
        ("lang", view.language),
    ]
    return "/?" + _query([(key, _text(value)) for key, value in pairs if value is not None])


def _query(pairs: Pairs) -> str:
    return urlencode(pairs, safe=",")


def _shelved_pairs(part_id: str, shelf: LinkStore | None) -> Pairs:
    part = shelf.link_part(part_id) if shelf else None
    if part is None:
        raise InputError(
            say(
                "Some of this link's settings are kept on the server that made it, and this one lacks "
                "them. Open it there, or import that server's bundle."
            )
        )
    return parse_qsl(part)


def _view_faults(given: dict[str, str], periods: int) -> list[Message]:
    choices = {
        "period": [str(period + 1) for period in range(TODAY, periods)],
        "layer": list(LAYERS),
        "present": ["0", "1"],
        "lang": list(LANGUAGES),
    }
    faults = [
        say(
            "In the link, {key} is {value}. Use one of: {choices}.",
            key=key,
            value=given[key][:40],
            choices=", ".join(allowed),
        )
        for key, allowed in choices.items()
        if given.get(key, allowed[0]) not in allowed
    ]
    faults += [
        say(
            "In the link, {key} is {value}. Use a number from {least:g} to {most:g}.",
            key=key,
            value=given[key][:40],
            least=least,
            most=most,
        )
        for key, least, most in _NUMBERS.values()
        if key in given and not least <= _number(given[key]) <= most
    ]
    return faults + [
        say("In the link, {key} is too long. Copy the link again.", key=key)
        for key in _NAMES
        if len(given.get(key, "")) > _LONGEST_NAME
    ]


def _number(text: str) -> float:
    with suppress(ValueError):
        return float(text)
    return math.nan


def _scenario_pairs(scenario: Scenario) -> tuple[Pairs, list[Pairs]]:
    """The single values, and the pairs of each list or table. A setting at its default has none."""
    numbers, lists = [(WEIGHTS[0].setting.link, _text(list(scenario.weights.as_tuple())))], []
    for own in BY_PERIOD:
        values = [getattr(period, own.name) for period in scenario.periods]
        if _is_single(own) and any(value != own.default for value in values):
            numbers.append((own.setting.link, _text(values)))
    for own in OVERALL:
        if (value := getattr(scenario, own.name)) == own.default:
            continue
        if _is_single(own):
            numbers.append((own.setting.link, _text(value)))
        else:
            lists.append(_listed(own, own.setting.link, value))
    lists.sort(key=lambda pairs: any("." in key for key, _ in pairs))
    lists += [
        _listed(own, f"{own.setting.link}{number}", getattr(period, own.name))
        for number, period in enumerate(scenario.periods, start=1)
        for own in BY_PERIOD
        if not _is_single(own)
    ]
    return numbers, [pairs for pairs in lists if pairs]


def _is_single(own: Declared) -> bool:
    return own.shape in ("number", "flag")


def _listed(own: Declared, key: str, value: Any) -> Pairs:
    if own.shape == "table":
        return [(f"{key}.{row}", _text(entry)) for row, entry in value.items()]
    if own.shape == "records":
        return [(key, _text(list(record.model_dump().values()))) for record in value]
    return [(key, site) for site in value]


def _scenario_settings(pairs: Pairs) -> dict[str, Any]:
    """Values stay text: Scenario turns them into numbers, or says what is wrong with them."""
    given = dict(pairs)
    columns = {
        own.name: given[own.setting.link].split(",")
        for own in BY_PERIOD
        if _is_single(own) and own.setting.link in given
    }
    periods = [
        {name: values[period] for name, values in columns.items() if any(values[period : period + 1])}
        | {
            own.name: _read(own, f"{own.setting.link}{period + 1}", pairs)
            for own in BY_PERIOD
            if not _is_single(own)
        }
        for period in range(min(max(map(len, columns.values()), default=0), MAX_PERIODS + 1))
    ]
    key = WEIGHTS[0].setting.link
    weights = given[key].split(",", len(WEIGHTS) - 1) if key in given else []
    settings = {
        "weights": {own.name: weight for own, weight in zip(WEIGHTS, weights, strict=False)},
        "periods": periods,
        **{own.name: _read(own, own.setting.link, pairs) for own in OVERALL},
    }
    return {name: value for name, value in settings.items() if value}


def _read(own: Declared, key: str, pairs: Pairs) -> Any:
    if own.shape == "table":
        return {row.removeprefix(f"{key}."): value for row, value in pairs if row.startswith(f"{key}.")}
    values = [value for other, value in pairs if other == key]
    if own.shape == "records":
        # Split from the right: the first field is an id, which may itself hold commas.
        names = list(own.item.model_fields)
        return [dict(zip(names, value.rsplit(",", len(names) - 1), strict=False)) for value in values]
    return values[-1] if values and _is_single(own) else values


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ",".join("" if part is None else _text(part) for part in value)
    if isinstance(value, bool):
        return str(int(value))
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)
