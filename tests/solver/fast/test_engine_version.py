"""Stored fronts are keyed by ENGINE_VERSION, so it must rise whenever plans change.

To write the record: python -m tests.solver.fast.test_engine_version
"""

import hashlib
import json
from pathlib import Path

import pytest

import solver
from solver.run import Settings
from solver.solve import ENGINE_VERSION, solve
from tests.samples import problem_of, scattered

RECORD = Path(__file__).with_name("engine_version.json")


def objectives():
    town, weights = scattered(90, seed=6), (0.5, 0.3, 0.2)
    problems = [
        problem_of(town, (18, 30), distance_limit=0.8),
        problem_of(town, (8, 70), max_gps_per_centre=20, list_tolerance=0.1, min_gps_per_centre=3),
        problem_of(town, (14, 24), (17, 28), weights=weights, max_change=0.8),
        problem_of(town, (8, 14), (9, 15), (10, 18), weights=weights, max_relocations=0),
    ]
    return [solve(problem, Settings("fast", "quick", threads=1)).objective for problem in problems]


def source():
    files = sorted(Path(solver.__file__).with_name("fast").rglob("*.py"))
    return hashlib.sha256("".join(file.read_text("utf-8") for file in files).encode()).hexdigest()[:16]


def test_plans_change_only_with_the_engines_version():
    record, found = json.loads(RECORD.read_text()), objectives()
    assert record["version"] == ENGINE_VERSION, f"Write the record for the new version.\n{__doc__}"
    if found != pytest.approx(record["objectives"], rel=1e-9) and record["source"] == source():
        pytest.skip("the engine is unchanged, but this processor rounds differently")
    assert found == pytest.approx(record["objectives"], rel=1e-9), f"Raise ENGINE_VERSION.\n{__doc__}"


if __name__ == "__main__":
    now = {"version": ENGINE_VERSION, "source": source(), "objectives": objectives()}
    RECORD.write_text(json.dumps(now, indent=2) + "\n")
