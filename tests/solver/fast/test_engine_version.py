"""Stored fronts are keyed by ENGINE_VERSION, so it must rise whenever plans change, whatever changed them.

After raising it, write the record: python -m tests.solver.fast.test_engine_version
A version's record is the one first committed, so writing it again does not help.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
from dataclasses import replace
from pathlib import Path

import pytest

from solver.fast.kernel_cache import processor
from solver.run import Settings
from solver.scenario import Weights
from solver.solve import ENGINE_VERSION, engine_for, solve
from tests.random_problems import city_with_practices
from tests.samples import problem_of, scattered

ROOT = Path(__file__).parents[3]
RECORD = "tests/solver/fast/engine_version.json"
QUICK = Settings("fast", "quick", threads=1)


def objectives():
    town, weights = scattered(90, seed=6), (0.5, 0.3, 0.2)
    city = city_with_practices(1, size=60).changed(part_time=True, from_today=True, list_tolerance=0.2)
    problems = {
        "a distance limit": problem_of(town, (18, 30), distance_limit=0.8),
        "a band": problem_of(town, (8, 70), max_gps_per_centre=20, list_tolerance=0.1, min_gps_per_centre=3),
        "a change cap": problem_of(town, (14, 24), (17, 28), weights=weights, max_change=0.8),
        "three periods": problem_of(town, (8, 14), (9, 15), (10, 18), weights=weights, max_relocations=0),
        "from today": city.changed(max_relocations=0),
        "from today, with free sites": city,
    }
    assert {engine_for(problem, QUICK) for problem in problems.values()} == {"fast", "linear"}
    plans = {name: solve(problem, QUICK) for name, problem in problems.items()}
    first = plans["a distance limit"]
    for name, problem in (
        ("near a plan", problem_of(town, (19, 30), distance_limit=0.8)),
        ("at new weights", problems["a distance limit"].reweighted(Weights(compactness=1))),
    ):
        plans[name] = solve(problem, replace(QUICK, near=first), starts=[first])
    return {name: plan.objective for name, plan in plans.items()}


def git(root, *arguments):
    """Nothing where there is no git, or no history."""
    try:
        return subprocess.run(["git", "-C", root, *arguments], capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return b""


def first_record(root, version):
    """The commit that first recorded a version, and that record. Before any has, the file as it is."""
    for commit in git(root, "log", "--reverse", "--format=%H", "--", RECORD).decode().split():
        record = json.loads(git(root, "show", f"{commit}:{RECORD}") or "{}")
        if record.get("version") == version:
            return commit, record
    return None, json.loads((root / RECORD).read_text())


def objectives_of(commit, folder):
    """What that commit's code gives on this processor. Unless the kernels differ, nothing is compiled."""
    with tarfile.open(fileobj=io.BytesIO(git(ROOT, "archive", commit, "solver", "tests"))) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)
    command = [sys.executable, "-m", "tests.solver.fast.test_engine_version"]
    subprocess.run(command, cwd=folder, env=os.environ | {"PYTHONPATH": str(folder)}, check=True)
    return json.loads((folder / RECORD).read_text())["objectives"]


def test_plans_change_only_with_the_engines_version(tmp_path):
    (commit, record), found = first_record(ROOT, ENGINE_VERSION), objectives()
    assert record["version"] == ENGINE_VERSION, f"Write the record for the new version.\n{__doc__}"
    expected = record["objectives"]
    # Processors round differently, as with AVX2 and AVX-512, and the search then finds other plans.
    if found != pytest.approx(expected, rel=1e-9):
        if commit:
            expected = objectives_of(commit, tmp_path)
        elif record["processor"] != processor():
            pytest.skip("the record is of another processor, and there is no git history to run on this one")
    assert found == pytest.approx(expected, rel=1e-9), f"Raise ENGINE_VERSION.\n{__doc__}"


def test_a_record_that_is_written_again_does_not_count(tmp_path):
    if not git(tmp_path, "init"):
        pytest.skip("git is not installed")
    (tmp_path / RECORD).parent.mkdir(parents=True)
    author = "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"
    for version, objective in ((1, 0.1), (2, 0.2), (2, 0.3)):
        (tmp_path / RECORD).write_text(json.dumps({"version": version, "objectives": [objective]}))
        git(tmp_path, "add", ".")
        git(tmp_path, *author, "commit", "-m", "Record")
    assert first_record(tmp_path, 2)[1]["objectives"] == [0.2]


if __name__ == "__main__":
    now = {"version": ENGINE_VERSION, "processor": processor(), "objectives": objectives()}
    (ROOT / RECORD).write_text(json.dumps(now, indent=2) + "\n")
