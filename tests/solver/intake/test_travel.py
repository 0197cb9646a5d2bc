import math

import numpy as np
import pytest

from tests.uploads import PRACTICES, UNITS, draft_of, faults_of, notes_of, region_of

MATRIX = [[0, 12.5, 20], [13, 0, 9], [24, 9.5, 0]]
LONG = "unit,site,minutes\n" + "".join(f"0{a + 1},0{b + 1},{MATRIX[a][b]}\n" for a, b in np.ndindex(3, 3))
WIDE = "minutes,01,02,03\n01,0,12.5,20\n02,13,0,9\n03,24,9.5,0\n"
FORMS = {
    "long": LONG,
    "wide": WIDE,
    "long, in German": LONG.replace("unit,site,minutes", "Von,Nach,Fahrzeit (Minuten)")
    .replace(",", ";")
    .replace(".", ","),
    "wide, as a spreadsheet leaves it": "Travel\ndakika;Name;3;2;1\n1;A;20;12,5;0\n2;B;9;;13\n3;C;0;9,5;24\n",
    "wide, ids last": "01,02,03,minutes\n0,12.5,20,01\n13,0,9,02\n24,9.5,0,03\n",
}


def with_matrix(text, **choices):
    return region_of({"u.csv": UNITS, "travel.csv": text}, **choices)


def matrix_of(region):
    return region.distances.block(np.arange(3), np.arange(len(region))).tolist()


@pytest.mark.parametrize("text", FORMS.values(), ids=FORMS)
def test_each_form_gives_the_same_matrix_and_its_unit(text):
    region = with_matrix(text)
    assert (matrix_of(region), region.distances.measure) == (MATRIX, "min")


def test_an_unstated_unit_is_asked_for():
    text = WIDE.replace("minutes", "")
    assert "Say which unit" in faults_of({"u.csv": UNITS, "travel.csv": text})
    assert with_matrix(text, measure="s").distances.measure == "s"


@pytest.mark.parametrize("blank", ["", "NaN"])
@pytest.mark.parametrize("text", [LONG, WIDE], ids=["long", "wide"])
def test_a_blank_cell_is_a_forbidden_pair_that_is_named(text, blank):
    region = with_matrix(text.replace("12.5", blank))
    assert matrix_of(region)[0] == [0, math.inf, 20]
    assert "(01 → 02) have no value" in notes_of(region)


def test_the_ninth_pair_is_forbidden_and_never_zero():
    region = with_matrix(LONG.replace("03,01,24\n", ""))
    assert matrix_of(region)[2] == [math.inf, 9.5, 0]
    assert "such as 03 → 01 (1 in all)" in notes_of(region)


def test_a_matrix_from_the_practices_is_turned_round():
    files = {"u.csv": UNITS, "practices.csv": PRACTICES, "travel.csv": "km,01,02,03\nP1,1,2,3\nP2,4,5,6\n"}
    region = region_of(files, only_practices=True)
    assert [row[3:] for row in matrix_of(region)] == [[1, 4], [2, 5], [3, 6]]
    assert "other way round" in notes_of(region)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LONG.replace("12.5", "-1"), "rows 3 (01 → 02) hold something other than a distance"),
        (WIDE.replace("9.5", "far"), "rows 4 (03 → 02) hold something other than a distance"),
        (LONG + "01,02,99\n", "rows 11 (01 → 02) repeat a pair"),
        (LONG + "01,77,5\n", "rows 11 (77) match nothing"),
        (WIDE.replace("02,03", "02,77"), "the columns 77 match no id"),
    ],
)
def test_faults_are_named(text, cause):
    assert cause in faults_of({"u.csv": UNITS, "travel.csv": text})


TIMES = [[3, 8], [5, 10.5], [7, 12]]
PAIRS = [(unit, site, TIMES[unit][site]) for unit, site in np.ndindex(3, 2)]
NAMES = ["Kadıköy", "Şifa Mah", "Göztepe"], ["West", "East"]
NUMBERED = {"u.csv": UNITS.replace("\n0", "\n"), "practices.csv": PRACTICES.replace("\nP", "\n")}


def clock(minutes):
    return f"{int(minutes):02}:{round(minutes % 1 * 60):02}"


def lines(header, row):
    return header + "\n" + "".join(row(*pair) + "\n" for pair in PAIRS)


def to_practices(text, files=None, **choices):
    files = files or {"u.csv": UNITS, "practices.csv": PRACTICES}
    return [row[3:] for row in matrix_of(region_of(files | {"travel.csv": text}, **choices))]


ROUTERS = {
    "by name": lines("from,to,minutes", lambda a, b, t: f"{NAMES[0][a]},{NAMES[1][b]},{t}"),
    "wide, by name": "minutes,West,East\nKADIKÖY,3,8\nŞifa Mah,5,10.5\nGöztepe,7,12\n",
    "unfamiliar headers": lines(
        "FID,minutes,Store,Tract", lambda a, b, t: f"{2 * a + b},{t},P{b + 1},0{a + 1}"
    ),
    "ArcGIS": lines(
        "ObjectID,Name,OriginID,DestinationID,DestinationRank,Total_TravelTime,Total_Kilometers",
        lambda a, b, t: f"{2 * a + b + 1},0{a + 1} - P{b + 1},{3 - a},{2 - b},{b + 1},{t},1",
    ),
    "ArcGIS, with a name for each end": lines(
        "OriginOID,OriginName,DestinationOID,DestinationName,DestinationRank,Total_Time",
        lambda a, b, t: f"{3 - a},0{a + 1},{2 - b},P{b + 1},{b + 1},{t}",
    ),
    "hh:mm:ss": lines("from_id,to_id,duration", lambda a, b, t: f"0{a + 1},P{b + 1},00:{clock(t)}"),
    "with days": lines("from_id,to_id,duration", lambda a, b, t: f"0{a + 1},P{b + 1},0 days 00:{clock(t)}"),
}


@pytest.mark.parametrize("text", ROUTERS.values(), ids=ROUTERS)
def test_each_routers_form_gives_the_same_times(text):
    assert to_practices(text, measure="min") == TIMES


def test_arcgis_names_may_hold_a_dash():
    files = {"u.csv": UNITS.replace("Göztepe", "Leith - 01"), "practices.csv": PRACTICES}
    text = ROUTERS["ArcGIS"]
    for unit, name in (("01", "Kadıköy"), ("02", "Şifa Mah"), ("03", "Leith - 01")):
        text = text.replace(f",{unit} - ", f",{name} - ")
    assert to_practices(text, files, measure="min") == TIMES


def test_arcgis_row_numbers_are_never_taken_for_ids():
    text = ROUTERS["ArcGIS"].replace(",0", ",Location ")
    assert "which columns hold the unit" in faults_of(NUMBERED | {"travel.csv": text}, measure="min")


def test_a_time_with_one_colon_is_asked_about():
    text = lines("from,to,time", lambda a, b, t: f"0{a + 1},P{b + 1},{clock(t)}")
    assert "could be hours and minutes" in faults_of(
        {"u.csv": UNITS, "practices.csv": PRACTICES, "travel.csv": text}
    )
    assert to_practices(text, clock="m:ss") == TIMES
    assert to_practices(text, clock="h:mm", measure="h") == TIMES


@pytest.mark.parametrize("marker", ["2147483647", "99999", "9999", "999", "65535", "35791394.1", "1.79e308"])
@pytest.mark.parametrize("text", [LONG, WIDE], ids=["long", "wide"])
def test_a_routers_value_for_no_route_forbids_the_pair(text, marker):
    region = with_matrix(text.replace("12.5", marker))
    assert matrix_of(region) == [[0, math.inf, 20], *MATRIX[1:]]
    assert "forbidden" in notes_of(region)


@pytest.mark.parametrize("value", ["1440", "-1"])
def test_a_doubtful_value_is_asked_about(value):
    text = LONG.replace("12.5", value)
    assert "no_route" in draft_of({"u.csv": UNITS, "travel.csv": text}).report.unsettled
    assert matrix_of(with_matrix(text, no_route=value))[0] == [0, math.inf, 20]


def test_long_journeys_are_kept():
    assert matrix_of(with_matrix(LONG.replace("12.5", "1440"), no_route="none"))[0][1] == 1440
    metres = "m,01,02,03\n01,5,9999,12000\n02,9000,0,7000\n03,12500,7100,0\n"
    assert matrix_of(with_matrix(metres))[0] == [5, 9999, 12000]


def test_people_with_no_route_are_counted():
    region = with_matrix(WIDE.replace("24,9.5", "99999,99999"))
    assert "from 03, where 13,400 people live" in notes_of(region)


@pytest.mark.parametrize(
    "text",
    [
        lines("origin_id,destination_id,minutes", lambda a, b, t: f"{a + 1},{b + 1},{t}"),
        lines("origin_id,destination_id,minutes", lambda a, b, t: f"{b + 1},{a + 1},{t}"),
        lines("from,to,minutes", lambda a, b, t: f"practice-{b + 1},{a + 1},{t}"),
        "minutes,1,2,3\n1,3,5,7\n2,8,10.5,12\n",
    ],
    ids=["to them", "from them", "the region's ids", "wide"],
)
def test_direction_where_both_are_numbered_from_one(text):
    assert to_practices(text, NUMBERED) == TIMES


def test_direction_is_asked_where_there_are_as_many_practices_as_units():
    files = NUMBERED | {"practices.csv": NUMBERED["practices.csv"] + "3,Mid,29.02,41.015,\n"}
    text = "minutes,1,2,3\n1,1,2,3\n2,4,5,6\n3,7,8,9\n"
    assert draft_of(files | {"travel.csv": text}).report.unsettled == ("distance_direction",)
    assert to_practices(text, files, distance_direction="from-sites")[0] == [1, 4, 7]


def test_a_practice_elsewhere_is_not_taken_for_the_unit_with_its_number():
    text = lines("unit,site,minutes", lambda a, b, t: f"{a + 1},{b + 1},{t}") + "1,3,44\n"
    assert "the sites 3 are not practices" in faults_of(NUMBERED | {"travel.csv": text})
    assert 44 not in region_of(NUMBERED | {"travel.csv": text}, skip_unmatched=True).travel.distance


@pytest.mark.parametrize(
    ("header", "measure"),
    [
        ("time_m", "min"),
        ("DriveTime (m)", "min"),
        ("distance_m", "m"),
        ("min_dist_km", "km"),
        ("time_s", "s"),
    ],
)
def test_what_a_header_measures(header, measure):
    assert with_matrix(LONG.replace("minutes", header)).travel.measure == measure


@pytest.mark.parametrize("header", ["cost_m", "walk_m", "min_distance"])
def test_a_header_that_may_mean_time_or_length_is_asked_about(header):
    assert "Say which unit" in faults_of({"u.csv": UNITS, "travel.csv": LONG.replace("minutes", header)})


@pytest.mark.parametrize("form", ["wide", "wide, ids last", "long"])
def test_a_matrix_of_a_larger_area_gives_the_regions_part(form):
    ids = [f"X{k}" for k in range(50)] + ["01", "02", "03"]
    minutes = np.full((53, 53), 40.0)
    minutes[50:, 50:] = MATRIX
    if form != "long":
        rows = [["minutes", *ids], *([unit, *row] for unit, row in zip(ids, minutes, strict=True))]
    else:
        rows = [["a", "b", "minutes"], *([ids[a], ids[b], minutes[a, b]] for a, b in np.ndindex(53, 53))]
    text = "\n".join(",".join(map(str, row[::-1] if "last" in form else row)) for row in rows)
    assert "choose to leave out" in faults_of({"u.csv": UNITS, "travel.csv": text})
    assert matrix_of(with_matrix(text, skip_unmatched=True)) == MATRIX
