"""Tables as statistics offices publish them: their words, their totals and their missing headers."""

import subprocess
import sys

import pytest
import shapely

from tests.uploads import (
    PRACTICES,
    UNITS,
    draft_of,
    faults_of,
    geojson,
    listed,
    notes_of,
    region_of,
    square,
    zipped,
)

PEOPLE = [1210, 1530, 1880, 1340]
NAMES = ["Akdere", "Bağlar", "Çamlık", "Dereköy"]
PLACES = {"s.csv": "code,name,lon,lat\n" + "".join(f"9900{k},{n},29.0{k},41\n" for k, n in enumerate(NAMES))}


def population(files, **choices):
    return region_of(files, **choices).columns["population"].tolist()


@pytest.mark.parametrize(
    "labels",
    [
        ("0-14", "15-64", ">64"),
        ("Under 15", "15-64", "Over 64"),
        ("0-14", "15-64", "Over 65"),
        ("≤14", "15–64", "≥65"),
        ("<15", "15 to 64", "older than 64"),
        ("De 0 a 14 años", "De 15 a 64 años", "65 y más años"),
        ("Moins de 15 ans", "15 à 64 ans", "65 ans ou plus"),
        ("0-14", "15-64", "64 yaş üstü"),
    ],
)
def test_ages_count_everyone_once_however_they_are_written(labels):
    wanted = {"population": [111, 222], "age_0_14": [1, 2], "age_15_64": [10, 20], "age_65_plus": [100, 200]}
    rows = "".join(f"U{n},29.0{n},41,{age},{n * 10**k}\n" for n in (1, 2) for k, age in enumerate(labels))
    assert listed(region_of({"long.csv": "id,lon,lat,age,people\n" + rows})) == wanted
    wide = f"id,lon,lat,{','.join(labels)}\nU1,29.01,41,1,10,100\nU2,29.02,41,2,20,200\n"
    assert listed(region_of({"wide.csv": wide}, age_bands="0,15,65")) == wanted


@pytest.mark.parametrize(
    "header",
    [
        "MAHALLENİN NÜFUSU",
        "Köyün nüfusu",
        "Población total",
        "Nombre d'habitants",
        "aantal_inwoners",
        "Население",
    ],
)
def test_the_population_is_found_under_an_inflected_or_foreign_name(header):
    assert population({"u.csv": f"id,lon,lat,{header},km2\nA,29,41,70,3\nB,29.1,41,90,4\n"}) == [70, 90]


@pytest.mark.parametrize("header", ["ERKEK NÜFUSU", "Nüfus yoğunluğu", "Población extranjera"])
def test_a_part_of_the_population_is_not_taken_for_it(header):
    assert "number of people" in faults_of({"u.csv": f"id,lon,lat,{header}\nA,29,41,70\nB,29.1,41,90\n"})


def test_hundreds_of_groups_are_found_to_add_up():
    counts = [[(7 * k + unit) % 5 for k in range(700)] for unit in range(3)]
    rows = "".join(f"U{k},29.0{k},41,{sum(row)},{','.join(map(str, row))}\n" for k, row in enumerate(counts))
    header = "id,lon,lat,population," + ",".join(f"c{k}" for k in range(700))
    assert len(region_of({"u.csv": f"{header}\n{rows}"}).groups) == 700


def test_a_total_under_an_unknown_name_is_not_passed_over():
    def files(miss):
        return {
            "u.csv": f"id,lon,lat,V1,0-64,65+\nA,29,41,{900 + miss},700,200\nB,29.1,41,{500 - miss},400,100\n"
        }

    assert not region_of(files(0)).indicators
    assert "V1 is close to the sum of 0-64, 65+" in faults_of(files(6))
    assert population(files(6), population="V1", scale_groups=True) == [906, 494]
    assert population(files(6), groups=("0-64", "65+")) == [900, 500]


def test_a_row_of_totals_under_an_unknown_label_is_left_out():
    rows = "".join(
        f"U{n},29.0{n},41,{age},{n * c}\n"
        for n in (1, 2)
        for age, c in {"0-64": 7, "65+": 2, "Ukupno": 9}.items()
    )
    assert population({"u.csv": "id,lon,lat,age,people\n" + rows}) == [9, 18]


@pytest.mark.parametrize(
    "form", ["{name};{people}", "9900{k};{people}", "İl(Orta/Orta Bel./{name} Mah.)-9900{k}|{people}.0|"]
)
def test_a_table_of_people_needs_no_header(form):
    text = "".join(form.format(k=k, name=NAMES[k], people=PEOPLE[k]) + "\n" for k in range(4))
    assert population(PLACES | {"t.csv": text}) == PEOPLE


@pytest.mark.parametrize("header", ["Yer,2021", "Yer,2020,2021", "Yer,0,1,2"])
def test_years_and_ages_still_head_their_columns(header):
    rows = "".join(name + f",{10 + k}" * header.count(",") + "\n" for k, name in enumerate(NAMES))
    assert "no header" not in "".join(
        map(str, draft_of(PLACES | {"t.csv": f"{header}\n{rows}"}).report.notes)
    )


def by_sex(town_total):
    rows = [("", town_total), *((f"9900{k}", count) for k, count in enumerate(PEOPLE))]
    sexes = ("Hombres", "Mujeres", "Total")
    lines = (f"Villa;{code};{sex};{n if sex == 'Total' else n // 2}\n" for code, n in rows for sex in sexes)
    return PLACES | {"t.csv": "Municipio;Seccion;Sexo;Personas\n" + "".join(lines)}


def test_totals_with_no_id_are_left_out():
    region = region_of(by_sex(sum(PEOPLE)))
    assert region.columns["population"].tolist() == PEOPLE
    assert "rows 2, 3, 4 have no id and are totals" in notes_of(region)
    assert population({"u.csv": UNITS.replace("02,", ",Town,,,17100,15000,2100\n02,", 1)}) == [
        1200,
        2500,
        13400,
    ]


def test_rows_with_no_id_that_are_no_sum_can_be_left_out():
    assert "If they are totals, choose to leave out" in faults_of(by_sex(9000))
    assert population(by_sex(9000), skip_unmatched=True) == PEOPLE


def test_rows_that_go_on_from_the_area_above_are_never_left_out():
    rows = "".join(f"9900{k},Males,{count}\n,Females,{count}\n" for k, count in enumerate(PEOPLE))
    draft = draft_of(PLACES | {"t.csv": "code,sex,people\n" + rows + "99004,Males,0\n"}, skip_unmatched=True)
    assert "repeat its id" in str(draft.report.faults[0])


@pytest.mark.parametrize("form", ["1kmN2900E{}", "22530006{}000"])
def test_a_grid_cell_whose_id_ends_in_zeros_is_no_total(form):
    cells = {4299: 410, 4300: 106, 4301: 61, 4302: 45, 4410: 1250, 4411: 733}
    rows = "".join(f"{form.format(east)},29.{east},41,{count}\n" for east, count in cells.items())
    assert population({"g.csv": "id,lon,lat,population\n" + rows}) == list(cells.values())


def test_a_polygon_beside_its_supposed_parts_is_no_total():
    people = {"A0100": 106, "A0101": 61, "A0102": 45, "A0201": 700, "A0202": 90}
    shapes = geojson(
        *((square(k), {"id": code, "population": n}) for k, (code, n) in enumerate(people.items()))
    )
    assert population({"u.geojson": shapes}) == list(people.values())


def test_a_join_on_row_numbers_alone_is_noted():
    files = {
        "s.csv": "id,lon,lat\n" + "".join(f"{k + 1},29.0{k},41\n" for k in range(4)),
        "t.csv": "id,population\n" + "".join(f"{k + 1},{count}\n" for k, count in enumerate(PEOPLE)),
    }
    assert "joined by id = id, which may only be row numbers" in notes_of(region_of(files))
    coded = "code,population\n" + "".join(f"9900{k},{count}\n" for k, count in enumerate(PEOPLE))
    assert "row numbers" not in notes_of(region_of(PLACES | {"t.csv": coded}))


def test_roads_are_not_practices():
    roads = geojson(*((shapely.LineString([(29, 41), (29.1, 41 + k)]), {"id": k}) for k in range(3)))
    region = region_of({"town.zip": zipped({"u.csv": UNITS, "network.geojson": roads})})
    assert len(region) == 3
    assert "were not used" in notes_of(region)


def test_a_regions_rows_are_found_late_in_a_national_file():
    elsewhere = "".join(f"A{k:05},E0{k:07},{k % 9 + 1}\n" for k in range(2_500))
    ours = "".join(f"Z9000{k % 2},9900{k},{count}\n" for k, count in enumerate(PEOPLE))
    files = {
        "u.csv": "id,lon,lat,population\n"
        + "".join(f"9900{k},29.0{k},41,{n}\n" for k, n in enumerate(PEOPLE)),
        "practices.csv": "Org,lon,lat\nZ90000,29,41\nZ90001,29.03,41\n",
        "today.csv": "Org,Zone,Patient\n" + elsewhere + ours,
    }
    assert draft_of(files, practice_id="Org").report.questions["today_practice"].answer == "Org"


def test_solving_a_clean_file_does_not_load_pandas(tmp_path):
    (tmp_path / "u.csv").write_text(UNITS, encoding="utf-8")
    script = (
        "import sys; from dashboard.cli import main\n"
        "main(['solve', 'u.csv', '--out', 'plan'], standalone_mode=False)\n"
        "assert 'pandas' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, capture_output=True)


def test_a_wide_matrix_is_known_by_the_places_that_head_its_columns():
    matrix = "zone,West,East,Elsewhere\n01,1,9,30\n02,4,5,31\n03,8,2,32\n"
    assert draft_of({"u.csv": UNITS, "p.csv": PRACTICES, "m.csv": matrix}).roles["m.csv"] == "distances"
