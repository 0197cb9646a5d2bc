"""A scenario as the keys and values of a link, made from its settings' declarations."""

from typing import Any

from solver.scenario import BY_PERIOD, MAX_PERIODS, OVERALL, WEIGHTS, Scenario
from solver.setting import Declared

Pairs = list[tuple[str, str]]


def scenario_pairs(scenario: Scenario) -> tuple[Pairs, list[Pairs]]:
    """The single values, and the pairs of each list or table. A setting at its default has none."""
    numbers, lists = [(WEIGHTS[0].setting.link, link_text(list(scenario.weights.as_tuple())))], []
    for declared in BY_PERIOD:
        values = [getattr(period, declared.name) for period in scenario.periods]
        if _is_single(declared) and any(value != declared.default for value in values):
            numbers.append((declared.setting.link, link_text(values)))
    for declared in OVERALL:
        if (value := getattr(scenario, declared.name)) == declared.default:
            continue
        if _is_single(declared):
            numbers.append((declared.setting.link, link_text(value)))
        else:
            lists.append(_listed(declared, declared.setting.link, value))
    lists.sort(key=lambda pairs: any("." in key for key, _ in pairs))
    lists += [
        _listed(declared, f"{declared.setting.link}{number}", getattr(period, declared.name))
        for number, period in enumerate(scenario.periods, start=1)
        for declared in BY_PERIOD
        if not _is_single(declared)
    ]
    return numbers, [pairs for pairs in lists if pairs]


def _is_single(declared: Declared) -> bool:
    return declared.shape in ("number", "flag", "choice")


def _listed(declared: Declared, key: str, value: Any) -> Pairs:
    if declared.shape == "table":
        return [(f"{key}.{row}", link_text(entry)) for row, entry in value.items()]
    if declared.shape == "records":
        return [(key, link_text(list(record.model_dump().values()))) for record in value]
    return [(key, site) for site in value]


def scenario_settings(pairs: Pairs) -> dict[str, Any]:
    """Values stay text: Scenario turns them into numbers, or says what is wrong with them."""
    given = dict(pairs)
    columns = {
        declared.name: given[declared.setting.link].split(",")
        for declared in BY_PERIOD
        if _is_single(declared) and declared.setting.link in given
    }
    periods = [
        {name: values[period] for name, values in columns.items() if any(values[period : period + 1])}
        | {
            declared.name: _read(declared, f"{declared.setting.link}{period + 1}", pairs)
            for declared in BY_PERIOD
            if not _is_single(declared)
        }
        for period in range(min(max(map(len, columns.values()), default=0), MAX_PERIODS + 1))
    ]
    key = WEIGHTS[0].setting.link
    weights = given[key].split(",", len(WEIGHTS) - 1) if key in given else []
    settings = {
        "weights": {declared.name: weight for declared, weight in zip(WEIGHTS, weights, strict=False)},
        "periods": periods,
        **{declared.name: _read(declared, declared.setting.link, pairs) for declared in OVERALL},
    }
    return {name: value for name, value in settings.items() if value}


def _read(declared: Declared, key: str, pairs: Pairs) -> Any:
    if declared.shape == "table":
        return {row.removeprefix(f"{key}."): value for row, value in pairs if row.startswith(f"{key}.")}
    values = [value for other, value in pairs if other == key]
    if declared.shape == "records":
        # Split from the right: the first field is an id, which may itself hold commas.
        names = list(declared.item.model_fields)
        return [dict(zip(names, value.rsplit(",", len(names) - 1), strict=False)) for value in values]
    return values[-1] if values and _is_single(declared) else values


def link_text(value: Any) -> str:
    if isinstance(value, list):
        return ",".join("" if part is None else link_text(part) for part in value)
    if isinstance(value, bool):
        return str(int(value))
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)
