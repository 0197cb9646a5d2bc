"""Each rule on a short cut of 1 km from A to B, beside an ordinary street of 3 km."""

import pytest

A, B, MIDDLE = (0, 0), (1000, 0), (500, 0)
KMH = {"walk": 6, "cycle": 16, "drive": 30}


def about(*minutes):
    return pytest.approx(minutes, abs=0.02)


@pytest.fixture
def town(town):
    town.street(A, (0, 1000), (1000, 1000), B)
    return town


def takes_short_cut(town, mode):
    """There, and back."""
    long_way = 180 / KMH[mode]
    return tuple(bool(abs(minutes - long_way) > 0.02) for minutes in town.there_and_back(A, B, mode=mode))


@pytest.mark.parametrize(
    ("tags", "allowed"),
    [
        ({}, "walk cycle drive"),
        ({"highway": "trunk"}, "walk cycle drive"),
        ({"highway": "motorway"}, "drive"),
        ({"highway": "motorway_link"}, "drive"),
        ({"highway": "motorway", "access": "yes", "vehicle": "yes"}, "drive"),
        ({"highway": "trunk", "motorroad": "yes"}, "drive"),
        ({"highway": "footway"}, "walk cycle"),
        ({"highway": "footway", "bicycle": "no"}, "walk"),
        ({"highway": "footway", "foot": "private"}, ""),
        ({"highway": "footway", "access": "yes"}, "walk cycle"),
        ({"highway": "footway", "bicycle": "designated"}, "walk cycle"),
        ({"highway": "steps"}, "walk cycle"),
        ({"highway": "pedestrian", "motor_vehicle": "delivery"}, "walk cycle"),
        ({"highway": "cycleway"}, "walk cycle"),
        ({"highway": "cycleway", "foot": "no"}, "cycle"),
        ({"highway": "path"}, "walk cycle"),
        ({"highway": "track"}, "walk cycle"),
        ({"highway": "track", "motor_vehicle": "yes"}, "walk cycle drive"),
        ({"highway": "busway"}, ""),
        ({"highway": "construction", "foot": "yes"}, ""),
        ({"highway": "proposed"}, ""),
        ({"access": "private"}, ""),
        ({"access": "no", "foot": "yes"}, "walk"),
        ({"access": "no", "foot": "unknown"}, ""),
        ({"access": "permissive"}, "walk cycle drive"),
        ({"access": "agricultural;forestry"}, ""),
        ({"vehicle": "no"}, "walk"),
        ({"vehicle": "no", "bicycle": "yes"}, "walk cycle"),
        ({"motor_vehicle": "no"}, "walk cycle"),
        ({"motor_vehicle": "no", "motorcar": "yes"}, "walk cycle drive"),
        ({"foot": "use_sidepath", "bicycle": "use_sidepath"}, "drive"),
        ({"access": "destination"}, "walk cycle drive"),
        ({"access": "restricted"}, ""),
        ({"access": "foot"}, "walk"),
        ({"motor_vehicle": "taxi"}, "walk cycle"),
        ({"service": "emergency_access", "access": "yes"}, "walk cycle"),
        ({"smoothness": "impassable"}, "walk cycle"),
        ({"impassable": "yes"}, ""),
        ({"maxwidth": "1.5 m"}, "walk cycle"),
        ({"maxwidth": "6'6\""}, "walk cycle drive"),
        ({"maxheight": "default"}, "walk cycle drive"),
    ],
    ids=str,
)
def test_who_may_use_a_way(town, tags, allowed):
    town.street(A, B, **tags)
    assert [mode for mode in KMH if takes_short_cut(town, mode)[0]] == allowed.split()


BOTH, ALONG, AGAINST, NEITHER = (True, True), (True, False), (False, True), (False, False)


@pytest.mark.parametrize(
    ("tags", "mode", "directions"),
    [
        ({"oneway": "yes"}, "drive", ALONG),
        ({"oneway": "yes"}, "cycle", ALONG),
        ({"oneway": "yes"}, "walk", BOTH),
        ({"oneway": "-1"}, "drive", AGAINST),
        ({"oneway": "alternating"}, "drive", BOTH),
        ({"oneway": "reversible"}, "drive", NEITHER),
        ({"junction": "roundabout"}, "drive", ALONG),
        ({"junction": "circular"}, "cycle", ALONG),
        ({"junction": "roundabout"}, "walk", BOTH),
        ({"highway": "motorway"}, "drive", ALONG),
        ({"highway": "motorway_link"}, "drive", ALONG),
        ({"highway": "motorway", "oneway": "no"}, "drive", BOTH),
        ({"oneway": "yes", "oneway:bicycle": "no"}, "cycle", BOTH),
        ({"oneway": "yes", "oneway:bicycle": "no"}, "drive", ALONG),
        ({"oneway": "yes", "cycleway:left": "opposite_lane"}, "cycle", BOTH),
        ({"highway": "footway", "oneway:foot": "yes"}, "walk", ALONG),
        ({"motor_vehicle:forward": "no"}, "drive", AGAINST),
    ],
    ids=str,
)
def test_one_way_streets(town, tags, mode, directions):
    town.street(A, B, **tags)
    assert takes_short_cut(town, mode) == directions


@pytest.mark.parametrize(
    ("tags", "mode", "kmh"),
    [
        ({}, "drive", 30),
        ({"highway": "primary"}, "drive", 50),
        ({"highway": "service"}, "drive", 15),
        ({"highway": "motorway"}, "drive", 110),
        ({"maxspeed": "60"}, "drive", 60),
        ({"maxspeed": "20 mph"}, "drive", 32.19),
        ({"maxspeed": "10 knots"}, "drive", 18.52),
        ({"maxspeed": "RO:urban"}, "drive", 50),
        ({"maxspeed": "DE:zone:20"}, "drive", 20),
        ({"maxspeed": "GB:zone20"}, "drive", 32.19),
        ({"maxspeed": "GB:nsl_single"}, "drive", 97),
        ({"maxspeed": "none"}, "drive", 130),
        ({"maxspeed": "40;60"}, "drive", 40),
        ({"maxspeed": "signals"}, "drive", 30),
        ({"maxspeed": "0"}, "drive", 30),
        ({"maxspeed": "60"}, "walk", 6),
        ({"maxspeed": "60"}, "cycle", 16),
        ({"maxspeed": "10"}, "cycle", 10),
        ({"bicycle": "dismount"}, "cycle", 6),
        ({"highway": "footway", "bridge": "yes"}, "cycle", 6),
        ({"highway": "footway", "bicycle": "yes"}, "cycle", 16),
    ],
    ids=str,
)
def test_speeds(town, tags, mode, kmh):
    town.street(A, B, **tags)
    assert town.minutes(A, B, mode=mode)[0, 1] == pytest.approx(60 / kmh, abs=0.01)


def test_each_direction_has_its_own_speed_limit(town):
    town.street(A, B, maxspeed=60, maxspeed__backward=20)
    assert town.there_and_back(A, B, mode="drive") == about(1, 3)


@pytest.mark.parametrize(
    ("tags", "allowed"),
    [
        ({"barrier": "bollard"}, "walk cycle"),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, "walk cycle drive"),
        ({"barrier": "yes"}, "walk cycle"),
        ({"barrier": "cattle_grid"}, "walk cycle drive"),
        ({"barrier": "kerb", "kerb": "raised"}, "walk cycle"),
        ({"barrier": "height_restrictor", "maxheight": "1.8"}, "walk cycle"),
        ({"barrier": "stile"}, "walk"),
        ({"barrier": "fence"}, ""),
        ({"barrier": "gate"}, "walk cycle drive"),
        ({"barrier": "gate", "locked": "yes"}, ""),
        ({"barrier": "gate", "access": "private", "foot": "yes"}, "walk"),
    ],
    ids=str,
)
def test_barriers(town, tags, allowed):
    town.street(A, MIDDLE, B)
    town.node(MIDDLE, **tags)
    assert [mode for mode in KMH if any(takes_short_cut(town, mode))] == allowed.split()


@pytest.mark.parametrize("access", ["destination", "residents"])
def test_a_street_for_residents_is_no_way_through_by_car(town, access):
    town.street(A, MIDDLE, B, access=access)
    town.street(MIDDLE, (500, -250))
    town.street((-500, 0), A)
    town.street(B, (1500, 0))
    points = (-500, 0), (1500, 0), (250, 0), (500, -250)
    expected = [[0, 8, 1.5, 2.5], [8, 0, 2.5, 2.5], [1.5, 2.5, 0, 1], [2.5, 2.5, 1, 0]]
    assert town.minutes(*points, mode="drive").tolist() == [list(row) for row in expected]
    assert town.minutes(*points)[0, 1] == pytest.approx(20, abs=0.02)


@pytest.mark.parametrize(
    ("duration", "minutes"), [("7", 7), ("00:07", 7), ("0:07:30", 7.5), ("PT7M", 7), ("soon", 4)]
)
def test_a_ferry_takes_its_stated_time(town, duration, minutes):
    town.line(A, (200, 0), B, route="ferry", duration=duration)
    assert town.there_and_back(A, B) == about(minutes, minutes)


@pytest.mark.parametrize(
    ("tags", "allowed"),
    [
        ({}, "walk cycle"),
        ({"motor_vehicle": "yes", "foot": "no"}, "cycle drive"),
        ({"access": "private"}, ""),
    ],
    ids=str,
)
def test_whom_a_ferry_carries(town, tags, allowed):
    town.line(A, B, route="ferry", **tags)
    assert [mode for mode in KMH if any(takes_short_cut(town, mode))] == allowed.split()


def test_a_ferry_may_be_a_relation_that_leaves_from_a_pier(town):
    town.line(A, (100, 0), man_made="pier")
    town.relation(town.line((100, 0), MIDDLE), town.line(MIDDLE, B), type="route", route="ferry")
    assert town.there_and_back(A, B) == about(4.6, 4.6)


def test_a_ferry_keeps_its_own_time_and_rules_within_a_relation(town):
    town.relation(town.line(A, B, route="ferry", duration=9), type="route", route="ferry")
    assert town.there_and_back(A, B) == about(9, 9)


@pytest.mark.parametrize("leg", [{}, {"route": "ferry"}], ids=str)
def test_a_routes_time_is_shared_among_its_legs_by_length(town, leg):
    town.relation(
        town.line(A, (250, 0), **leg), town.line((250, 0), B, **leg), route="ferry", duration="00:12"
    )
    town.street((250, 0), (250, -100))
    assert town.minutes(A, B, (250, -100))[0, 1:].tolist() == about(12, 4)


def test_a_leg_with_its_own_time_leaves_the_rest_to_the_others(town):
    legs = town.line(A, MIDDLE, route="ferry", duration=2), town.line(MIDDLE, B, route="ferry")
    town.relation(*legs, route="ferry", duration=12)
    assert town.there_and_back(A, B) == about(12, 12)


def test_the_time_of_a_route_that_leaves_the_extract_is_not_one_legs(town):
    town.relation(town.line(A, B, route="ferry"), 999, route="ferry", duration="03:00")
    assert town.there_and_back(A, B) == about(4, 4)


@pytest.mark.parametrize(("leg", "directions"), [({}, BOTH), ({"motor_vehicle": "no"}, NEITHER)], ids=str)
def test_a_leg_carries_the_cars_of_its_route_unless_it_says_otherwise(town, leg, directions):
    town.relation(town.line(A, B, route="ferry", **leg), route="ferry", motorcar="yes")
    assert takes_short_cut(town, "drive") == directions


def test_a_bicycle_is_pushed_along_the_pier_to_its_ferry(town):
    town.line(A, (100, 0), man_made="pier")
    town.line((100, 0), B, route="ferry", duration=3)
    assert town.there_and_back(A, B, mode="cycle") == about(4, 4)


SQUARE = A, (0, -400), (1000, -400), B, (1000, 400), (0, 400), A


def test_a_square_is_crossed_in_a_straight_line(town):
    town.street(*SQUARE, highway="pedestrian", area="yes")
    assert town.there_and_back(A, B) == about(10, 10)
    assert takes_short_cut(town, "drive") == NEITHER


def test_a_closed_street_is_no_square(town):
    town.street(*SQUARE, highway="pedestrian")
    assert town.there_and_back(A, B) == about(18, 18)


def test_a_walk_over_a_square_goes_round_what_stands_in_it(town):
    halves = town.line(*SQUARE[:4]), town.line(*SQUARE[3:])
    pond = town.line((400, -300), (600, -300), (600, 300), (400, 300), (400, -300))
    town.relation(*halves, pond, type="multipolygon", highway="pedestrian")
    assert town.there_and_back(A, B) == about(12, 12)
