"""Links: everything that says what a page shows, to and from a readable query string.

/?v=1&region=kadikoy&w=0.4,0.4,0.2&cap=3&p=100,130&n=150,195&u=1.25&plan=3f9c…&period=2
"""

import json
import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from itertools import chain
from typing import Any, Protocol, Self
from urllib.parse import parse_qsl, urlencode

from dashboard.language import LANGUAGES
from dashboard.scenario_link import Pairs, link_text, scenario_pairs, scenario_settings
from solver.analysis.costs import NO_RATES, Rates
from solver.analysis.snapshot import TODAY
from solver.errors import InputError
from solver.json_file import refuse_newer
from solver.messages import Message, say
from solver.scenario import MAX_PERIODS, Scenario

VERSION = 3
LAYERS = ("districts", "dots", "movers")
# The layers that shade each area by a figure. Indicators count from 1, in the order of the region.
_SHADED_LAYER = re.compile(r"provision|journey|indicator-[1-9]\d{0,2}")
# With a server's name in front, this makes a QR code of about 80 modules a side, which a hall can scan.
LONGEST = 500

# A link has the oldest version that knows all its settings, so that an older server refuses it rather
# than drop a rule.
_IN_VERSION_1 = {"w", "p", "n", "people", "growth", "cap", "u", "hard", "gamma", "income", "keep", "never"}
_IN_VERSION_2 = _IN_VERSION_1 | {"band", "least", "moves", "whole", "to", "homes", "more"}
_NAMES = ("region", "plan", "tab", "shortlist", "compare", "against", "overlay")
_LONGEST_NAME = 200
# Each number of the view: its key, and the range that it may take.
_NUMBERS = {"most_moved": ("moved", 0, 1), "near": ("near", 1e-6, 1e9), "longest_list": ("list", 1, 1e9)}
# Each choice of the view: its key, and what it may be. The first is left out of links.
_CHOICES: dict[str, tuple[str, tuple[Any, ...]]] = {
    "layer": ("layer", LAYERS),
    "colour": ("colour", (2, 0, 1)),
    "units": ("units", ("plain", "paper")),
    "reach": ("reach", ("all", "near")),
    "presenting": ("present", (False, True)),
    "stopped": ("stopped", (False, True)),
    "language": ("lang", (None, *LANGUAGES)),
}
_BASELINE, _RATE = "was.", "rate."
_LARGEST_LIMIT = 1e12
NO_LIMITS = (None, None, None)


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

    `edits` are the what-ifs that lead from `baseline` to `scenario`, and `rates` the user's own costs.
    `longest_list` is the most patients per GP that the user accepts in a what-if's answer.
    `limits` are the most accepted of each outcome. `colour`, `units` and `reach` set the chart's axes.
    While `stopped`, the page shows what is stored and solves nothing.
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
    edits: tuple[dict[str, Any], ...] = ()
    baseline: Scenario | None = None
    rates: Rates = NO_RATES
    longest_list: float | None = None
    limits: tuple[float | None, ...] = NO_LIMITS
    colour: int = 2
    units: str = "plain"
    reach: str = "all"
    stopped: bool = False

    def to_dict(self) -> dict[str, Any]:
        parts = {part.name: getattr(self, part.name) for part in fields(self)}
        scenarios = {name: parts[name] and parts[name].to_dict() for name in ("scenario", "baseline")}
        rates = None if self.rates == NO_RATES else self.rates.to_dict()
        return parts | scenarios | {"edits": list(self.edits), "limits": list(self.limits), "rates": rates}

    @classmethod
    def from_dict(cls, parts: Mapping[str, Any]) -> Self:
        given = {name: part for name, part in parts.items() if part is not None}
        given |= {name: Scenario.from_dict(given[name]) for name in ("scenario", "baseline") if name in given}
        given["rates"] = Rates.from_dict(given.get("rates"))
        given |= {name: tuple(given[name]) for name in ("edits", "limits") if name in given}
        return cls(**given)


def write_link(view: View, store: LinkStore | None = None) -> str:
    """The view's path on a dashboard, beginning `/?`. Lists that make it too long go into the `store`."""
    numbers, lists = scenario_pairs(view.scenario) if view.scenario else ([], [])
    numbers += [(_RATE + name, link_text(rate)) for name, rate in view.rates.to_dict().items() if rate]
    lists += _what_if_pairs(view)
    version = _version([*numbers, *chain(*lists)]) if view.layer in LAYERS else VERSION
    whole = _path(view, version, [*numbers, *chain(*lists)])
    if store is None or len(whole) <= LONGEST or not lists:
        return whole

    def shortened(part_id: str) -> str:
        return _path(view, max(version, 2), [*numbers, *chain(*lists), ("more", part_id)])

    stored: Pairs = []
    while lists and len(shortened("0" * 24)) > LONGEST:
        longest = max(lists, key=lambda pairs: len(_query(pairs)))
        lists.remove(longest)
        stored += longest
    # A store that is full or away leaves the long link, which is better than none.
    with suppress(InputError):
        return shortened(store.keep_link_part(_query(stored)))
    return whole


def read_link(link: str, store: LinkStore | None = None) -> View:
    """The view in an address, a path or a query. Raises InputError, with all faults at once.

    Unknown keys are ignored: mail and chat programs add their own.
    """
    pairs = parse_qsl(link.partition("#")[0].split("?", 1)[-1])
    given = dict(pairs)
    refuse_newer(_number(given.get("v", "1")), VERSION)
    if "more" in given:
        pairs = _stored_pairs(given["more"], store) + pairs
    faults: list[Message] = []
    scenario = _scenario(pairs, faults)
    baseline = _scenario(_under(_BASELINE, pairs), faults)
    edits = tuple(_edit(text, faults) for key, text in pairs if key == "edit")
    rates = _rates(_under(_RATE, pairs), faults)
    limits = _limits(given.get("limits", ",,"), faults)
    shaded = {"layer": given.pop("layer")} if _SHADED_LAYER.fullmatch(given.get("layer", "")) else {}
    faults += _view_faults(given, len(scenario.periods) if scenario else MAX_PERIODS)
    if faults:
        raise InputError(*faults)
    parts: dict[str, Any] = {key: given.get(key) for key in _NAMES} | shaded
    parts |= {name: float(given[key]) for name, (key, *_) in _NUMBERS.items() if key in given}
    parts |= {name: _by_text(values)[given[key]] for name, (key, values) in _CHOICES.items() if key in given}
    period = int(given.get("period", 1)) - 1
    return View(
        scenario=scenario, period=period, edits=edits, baseline=baseline, rates=rates, limits=limits, **parts
    )


def plans_named(link: str) -> list[str]:
    """The plans that a link needs, which pruning must keep once it is passed on."""
    given = dict(parse_qsl(link.partition("#")[0].split("?", 1)[-1]))
    return [given[key] for key in ("plan", "against", "overlay") if key in given]


def _what_if_pairs(view: View) -> list[Pairs]:
    edits = [("edit", json.dumps(edit, ensure_ascii=False, separators=(",", ":"))) for edit in view.edits]
    numbers, lists = scenario_pairs(view.baseline) if view.baseline else ([], [])
    baseline = [(_BASELINE + key, text) for key, text in chain(numbers, *lists)]
    return [pairs for pairs in (edits, baseline) if pairs]


def _version(settings: Pairs) -> int:
    keys = {key.partition(".")[0].rstrip("0123456789") for key, _ in settings}
    return 1 if keys <= _IN_VERSION_1 else 2 if keys <= _IN_VERSION_2 else 3


def _path(view: View, version: int, settings: Pairs) -> str:
    chosen = {
        key: value for name, (key, values) in _CHOICES.items() if (value := getattr(view, name)) != values[0]
    }
    pairs = [
        ("v", version),
        ("region", view.region),
        *settings,
        ("plan", view.plan),
        ("against", view.against),
        ("overlay", view.overlay),
        ("period", view.period + 1),
        ("tab", view.tab),
        *((key, getattr(view, name)) for name, (key, *_) in _NUMBERS.items()),
        ("limits", None if view.limits == NO_LIMITS else list(view.limits)),
        ("shortlist", view.shortlist),
        ("compare", view.compare),
        *chosen.items(),
    ]
    return "/?" + _query([(key, link_text(value)) for key, value in pairs if value is not None])


def _query(pairs: Pairs) -> str:
    return urlencode(pairs, safe=",")


def _stored_pairs(part_id: str, store: LinkStore | None) -> Pairs:
    part = store.link_part(part_id) if store else None
    if part is None:
        raise InputError(
            say(
                "Some of this link's settings are kept on the server that made it, and this one lacks "
                "them. Open it there, or import that server's bundle."
            )
        )
    return parse_qsl(part)


def _under(prefix: str, pairs: Pairs) -> Pairs:
    return [(key.removeprefix(prefix), text) for key, text in pairs if key.startswith(prefix)]


def _scenario(pairs: Pairs, faults: list[Message]) -> Scenario | None:
    try:
        return Scenario.from_dict(settings, "link") if (settings := scenario_settings(pairs)) else None
    except InputError as error:
        faults += error.messages
        return None


def _edit(text: str, faults: list[Message]) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        if isinstance(edit := json.loads(text), dict):
            return edit
    faults.append(_damaged("edit"))
    return {}


def _rates(pairs: Pairs, faults: list[Message]) -> Rates:
    try:
        return Rates.from_dict({name: text if name == "currency" else _number(text) for name, text in pairs})
    except InputError as error:
        faults += error.messages
        return NO_RATES


def _limits(listed: str, faults: list[Message]) -> tuple[float | None, ...]:
    texts = listed.split(",")
    if len(texts) != len(NO_LIMITS):
        faults.append(_damaged("limits"))
        return NO_LIMITS
    faults += [fault for text in texts if text for fault in _range_faults("limits", text, 0, _LARGEST_LIMIT)]
    return tuple(_number(text) if text else None for text in texts)


def _damaged(key: str) -> Message:
    return say("In the link, {key} cannot be read. Copy the link again.", key=key)


def _range_faults(key: str, text: str, least: float, most: float) -> list[Message]:
    fault = say(
        "In the link, {key} is {value}. Use a number from {least:g} to {most:g}.",
        key=key,
        value=text[:40],
        least=least,
        most=most,
    )
    return [] if least <= _number(text) <= most else [fault]


def _by_text(values: tuple[Any, ...]) -> dict[str, Any]:
    return {link_text(value): value for value in values if value is not None}


def _view_faults(given: dict[str, str], periods: int) -> list[Message]:
    choices = {"period": [str(period + 1) for period in range(TODAY, periods)]}
    choices |= {key: list(_by_text(values)) for key, values in _CHOICES.values()}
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
    for key, least, most in _NUMBERS.values():
        faults += _range_faults(key, given[key], least, most) if key in given else []
    return faults + [
        say("In the link, {key} is too long. Copy the link again.", key=key)
        for key in _NAMES
        if len(given.get(key, "")) > _LONGEST_NAME
    ]


def _number(text: str) -> float:
    with suppress(ValueError):
        return float(text)
    return math.nan
