"""Links: everything that says what a page shows, to and from a readable query string.

/?v=1&region=kadikoy&w=0.4,0.4,0.2&cap=3&p=100,130&n=150,195&u=1.25&plan=3f9c…&period=2
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self
from urllib.parse import parse_qsl, urlencode

from dashboard.language import LANGUAGES
from solver.analysis.snapshot import TODAY
from solver.errors import InputError
from solver.messages import Message, say
from solver.scenario import MAX_PERIODS, Scenario, Weights

VERSION = 1
LAYERS = ("districts", "dots", "movers")

_NAMES = ("region", "plan", "tab", "shortlist", "compare")
_LONGEST_NAME = 200
_SETTINGS = {
    "cap": "max_gps_per_centre",
    "u": "distance_limit",
    "hard": "hard_distance_limit",
    "gamma": "max_change",
}
_BY_PERIOD = {"p": "districts", "n": "gps", "people": "population"}
_SITES = {"keep": "keep_open", "never": "never_open"}
_TABLES = {"income": "income_factors", "cap": "capacities"}


@dataclass(frozen=True)
class View:
    """What a page shows. None leaves the choice to the dashboard.

    `region`, `plan`, `shortlist` and `compare` are keys in the store. `period` counts from 0, after TODAY.
    Without a `plan`, the page follows the best known plan for the scenario's weights.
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

    def to_dict(self) -> dict[str, Any]:
        parts = {field.name: getattr(self, field.name) for field in fields(self)}
        return parts | {"scenario": self.scenario and self.scenario.to_dict()}

    @classmethod
    def from_dict(cls, parts: Mapping[str, Any]) -> Self:
        scenario = Scenario.from_dict(parts["scenario"]) if parts.get("scenario") else None
        return cls(**{**parts, "scenario": scenario})


def write_link(view: View) -> str:
    """The view's path on a dashboard, beginning `/?`."""
    pairs = [
        ("v", VERSION),
        ("region", view.region),
        *(_scenario_pairs(view.scenario) if view.scenario else ()),
        ("plan", view.plan),
        ("period", view.period + 1),
        ("layer", None if view.layer == LAYERS[0] else view.layer),
        ("tab", view.tab),
        ("present", view.presenting or None),
        ("shortlist", view.shortlist),
        ("compare", view.compare),
        ("lang", view.language),
    ]
    return "/?" + urlencode([(key, _text(value)) for key, value in pairs if value is not None], safe=",")


def read_link(link: str) -> View:
    """The view in an address, a path or a query. Raises InputError, with all faults at once.

    Unknown keys are ignored: mail and chat programs add their own.
    """
    pairs = parse_qsl(link.partition("#")[0].split("?", 1)[-1])
    given = dict(pairs)
    if given.get("v", "1") not in [str(version) for version in range(1, VERSION + 1)]:
        raise InputError(say("This link was made by a newer gp-districts. Update this one to open it."))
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
    return View(
        scenario=scenario,
        period=int(given.get("period", 1)) - 1,
        layer=given.get("layer", LAYERS[0]),
        presenting=given.get("present") == "1",
        language=given.get("lang"),
        **{key: given.get(key) for key in _NAMES},
    )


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
    return faults + [
        say("In the link, {key} is too long. Copy the link again.", key=key)
        for key in _NAMES
        if len(given.get(key, "")) > _LONGEST_NAME
    ]


def _scenario_pairs(scenario: Scenario) -> list[tuple[str, Any]]:
    settings = scenario.to_dict()
    pairs: list[tuple[str, Any]] = [("w", list(scenario.weights.as_tuple()))]
    for key, name in _BY_PERIOD.items():
        values = [getattr(period, name) for period in scenario.periods]
        pairs.append((key, values if any(values) else None))
    pairs += [(key, settings.get(name)) for key, name in _SETTINGS.items()]
    pairs += [(key, site) for key, name in _SITES.items() for site in settings.get(name, ())]
    tables = {key: settings.get(name, {}) for key, name in _TABLES.items()}
    tables |= {f"growth{number}": period.growth for number, period in enumerate(scenario.periods, start=1)}
    return pairs + [(f"{key}.{row}", value) for key, table in tables.items() for row, value in table.items()]


def _scenario_settings(pairs: list[tuple[str, str]]) -> dict[str, Any]:
    """Values stay text: Scenario turns them into numbers, or says what is wrong with them."""
    given = dict(pairs)

    def table(key: str) -> dict[str, str]:
        return {row.removeprefix(f"{key}."): value for row, value in pairs if row.startswith(f"{key}.")}

    columns = {name: given[key].split(",") for key, name in _BY_PERIOD.items() if key in given}
    periods = [
        {name: values[period] for name, values in columns.items() if any(values[period : period + 1])}
        | {"growth": table(f"growth{period + 1}")}
        for period in range(min(max(map(len, columns.values()), default=0), MAX_PERIODS + 1))
    ]
    weights = given["w"].split(",", 2) if "w" in given else []
    settings = {
        "weights": dict(zip(Weights.model_fields, weights, strict=False)),
        "periods": periods,
        **{name: given.get(key) for key, name in _SETTINGS.items()},
        **{name: [site for other, site in pairs if other == key] for key, name in _SITES.items()},
        **{name: table(key) for key, name in _TABLES.items()},
    }
    return {name: value for name, value in settings.items() if value}


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ",".join("" if part is None else _text(part) for part in value)
    if isinstance(value, bool):
        return str(int(value))
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)
