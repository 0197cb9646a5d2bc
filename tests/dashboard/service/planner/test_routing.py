"""Travel times for an upload, in a process of their own."""

import multiprocessing
import threading

import pytest

from dashboard.service.planner import open_planner, routing
from dashboard.service.store import open_store
from solver.errors import InputError
from solver.intake.streets.rules import Travel
from solver.intake.travel.over_streets import request_for
from tests.networks import KMH, Town, region_of_points
from tests.services import until

EXTRACT = Town().grid(3, 500).xml()
WALK, DRIVE = (
    request_for(region_of_points([(0, 0), (1000, 500)]), Travel(m, KMH)) for m in ("walk", "drive")
)


@pytest.fixture
def planner(tmp_path):
    with open_planner(tmp_path, workers=0) as planner:
        yield planner


@pytest.fixture
def turns(planner):
    """No work begins until the test releases it."""
    planner.routing._turns = threading.Semaphore(0)
    return planner.routing._turns


def test_pieces_are_joined_and_only_the_latest_request_is_worked_on(planner, turns, tmp_path):
    pieces = " ".join(planner.stash(piece) for piece in (EXTRACT[:300], EXTRACT[300:]))
    token = planner.stash(routing.PIECES + pieces.encode())
    assert planner.routing.journeys(token, "town.osm", DRIVE) is None
    assert planner.routing.journeys(token, "town.osm", WALK) is None
    turns.release()
    other_server = routing.Routing(open_store(tmp_path))
    journeys = until(lambda: other_server.journeys(token, "town.osm", WALK))
    assert journeys.minutes.distance.tolist() == [0, 15, 15, 0]
    assert journeys.base_map.levels[-1].lines["minor"]
    assert planner.routing.journeys(token, "town.osm", DRIVE) is None


def test_stopping_ends_the_process_until_the_work_is_asked_for_afresh(planner):
    before, token = set(multiprocessing.active_children()), planner.stash(EXTRACT)
    planner.routing.journeys(token, "town.osm", WALK)
    (child,) = until(lambda: set(multiprocessing.active_children()) - before)
    planner.routing.stop(token)
    until(lambda: child not in multiprocessing.active_children())
    assert planner.routing.journeys(token, "town.osm", WALK) is None
    assert planner.routing.poll(token).state == "stopped"
    planner.routing.forget(token)
    planner.routing.journeys(token, "town.osm", WALK)
    assert planner.routing.poll(token).state == "running"


def test_work_that_nobody_polls_is_given_up(planner, turns, monkeypatch):
    monkeypatch.setattr(routing, "_LEASE_SECONDS", 0.05)
    token = planner.stash(EXTRACT)
    planner.routing.journeys(token, "town.osm", WALK)
    until(lambda: not planner.routing._threads[0].is_alive())
    assert planner.routing.poll(token).state == "stopped"


def test_a_process_that_dies_gives_a_message(planner):
    before, token = set(multiprocessing.active_children()), planner.stash(EXTRACT)
    planner.routing.journeys(token, "town.osm", WALK)
    until(lambda: set(multiprocessing.active_children()) - before).pop().kill()
    with pytest.raises(InputError, match="lack of memory"):
        until(lambda: planner.routing.journeys(token, "town.osm", WALK))


@pytest.mark.parametrize("token", ["0" * 24, "../plan", routing.PIECES + b"gone"])
def test_an_extract_that_is_no_longer_in_the_store(planner, token):
    token = planner.stash(token) if isinstance(token, bytes) else token
    with pytest.raises(InputError, match="Add it again"):
        until(lambda: planner.routing.journeys(token, "town.osm", WALK))
