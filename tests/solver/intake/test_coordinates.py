"""Marks for no place, and degrees without their decimal point."""

import pytest

from tests.uploads import UNITS, faults_of, notes_of, region_of


@pytest.mark.parametrize("place", ["0.000000,99.999999", "99.999999,99.999999", "-999,-999"])
def test_a_mark_for_no_place_is_left_out_and_not_called_swapped(place):
    files = {"u.csv": f"{UNITS}04,Ada,{place},5,4,1\n"}
    assert "rows 5 (04) have no usable coordinates" in faults_of(files)
    assert region_of(files, skip_unmatched=True).ids == ("01", "02", "03")


def test_one_row_that_fits_only_the_other_way_round_is_called_swapped():
    table = "id,lon,lat,population\nA,151.2,-33.8,5\nB,151.3,-33.9,5\nC,-33.7,151.1,5\n"
    assert "rows 4 (C). Longitude and latitude look swapped" in faults_of({"u.csv": table})


def test_zeros_among_metres_are_no_place():
    table = "id,x,y,population\nA,430000,433000,5\nB,431000,433000,5\nC,0,0,5\n"
    assert "rows 4 (C) have no usable" in faults_of({"u.csv": table}, crs="27700")


def whole_numbers(digits, lon=-75.7, lat=45.4, headers="lon,lat"):
    rows = (f"U{k},{round((lon + k / 100) * 10**digits)},{round(lat * 10**digits)},100" for k in range(3))
    return {"u.csv": "\n".join([f"id,{headers},population", *rows])}


@pytest.mark.parametrize(("lon", "lat"), [(-75.7, 45.4), (3.4, 6.5)])
def test_millionths_are_asked_about_and_the_advice_is_the_cure(lon, lat):
    files = whole_numbers(6, lon, lat)
    assert f"If they mean {lon}, {lat}, give “millionths”" in faults_of(files)
    region = region_of(files, crs="millionths")
    assert (region.lon[0], region.lat[0]) == pytest.approx((lon, lat))


@pytest.mark.parametrize("files", [whole_numbers(7), whole_numbers(6, headers="longitudeE6,latitudeE6")])
def test_a_scale_that_alone_fits_is_taken_and_noted(files):
    assert "were read as the degrees -75.7, 45.4" in notes_of(region_of(files))


def test_a_system_that_would_put_the_town_at_the_pole_or_off_the_earth_is_refused():
    assert "far outside the area" in faults_of(whole_numbers(6), crs="3857")
    assert "cannot mean" in faults_of(whole_numbers(7), crs="millionths")
    assert "cannot mean" in faults_of({"u.csv": UNITS}, crs="millionths")
