"""A scenario as a JSON file."""

import json
from pathlib import Path

from solver.json_file import parse_json, read_bytes
from solver.scenario import Scenario


def read_scenario(path: str | Path) -> Scenario:
    return scenario_from_json(read_bytes(path), str(path))


def scenario_from_json(content: bytes | str, source: str = "scenario") -> Scenario:
    """Raises InputError with every fault, under the name `source`."""
    return Scenario.from_dict(parse_json(content, source), source)


def scenario_to_json(scenario: Scenario) -> str:
    return json.dumps(scenario.to_dict(), ensure_ascii=False, indent=2) + "\n"
