"""Practices, branches and plots that have a postcode and no coordinates."""

import gzip
import io

import pytest

from solver.errors import InputError
from solver.intake.today import postcode_stream
from solver.intake.today.postcode_stream import directory_at, streamed_directory
from tests.uploads import draft_of, faults_of, notes_of, region_of, zipped

AREAS = "id,lon,lat,population\nA,-1.48,53.37,1500\nB,-1.46,53.39,1600\nC,-1.45,53.37,1400\n"
FILES = {"u.csv": AREAS, "practices.csv": "code,postcode\nP1,zz1 1aa\nP2,ZZ12BB\n"}
DIRECTORY = """\
pcd,pcds,lat,long
ZZ11AA,ZZ1 1AA,53.38,-1.47
ZZ12BB,ZZ1 2BB,53.375,-1.455
ZZ13CC,ZZ1 3CC,99.999999,0
"""


def test_postcodes_match_in_any_spacing_or_case():
    region = region_of(FILES | {"onspd.csv": DIRECTORY})
    assert (region.lon[3:].tolist(), region.lat[3:].tolist()) == ([-1.47, -1.455], [53.38, 53.375])


def test_code_point_has_no_header_and_is_on_the_british_grid():
    rows = '"ZZ1 1AA",10,435000,387000,"E9"\n"ZZ1 2BB",10,436000,386500,"E9"\n"ZZ1 3CC",90,0,0,"E9"\n'
    region = region_of(FILES | {"zz.csv": rows})
    assert (region.lon[3], region.lat[3]) == pytest.approx((-1.4753, 53.3787), abs=2e-4)


def test_a_rows_own_coordinates_come_first():
    practices = "code,postcode,lon,lat\nP1,ZZ1 1AA,,\nP2,ZZ1 2BB,-1.46,53.38\n"
    assert region_of(FILES | {"practices.csv": practices, "onspd.csv": DIRECTORY}).lon[3:].tolist() == [
        -1.47,
        -1.46,
    ]


def test_postcodes_without_a_place_are_named():
    files = FILES | {
        "practices.csv": FILES["practices.csv"] + "P3,ZZ1 3CC\nP4,ZZ9 9ZZ\n",
        "onspd.csv": DIRECTORY,
    }
    assert "postcodes of practices.csv: ZZ1 3CC (P3), ZZ9 9ZZ (P4)" in faults_of(files)
    region = region_of(files, skip_unmatched=True)
    assert list(region.practices) == ["P1", "P2"]
    assert "ZZ9 9ZZ" in notes_of(region)


def test_without_a_directory_one_is_asked_for():
    report = draft_of(FILES).report
    assert (len(report.faults), report.unsettled[0]) == (1, "postcodes")


def test_units_that_are_postcodes_are_no_directory():
    units = "postcode,lon,lat,population\nZZ1 1AA,-1.48,53.37,1500\nZZ1 2BB,-1.46,53.39,1600\n"
    files = {"postcodes.csv": units, "practices.csv": "code,postcode,lon,lat\nP1,ZZ1 1AA,-1.47,53.38\n"}
    assert list(draft_of(files).roles.values()) == ["units", "practices"]


def organisation(code, postcode, closed="", status="", parent=""):
    cells = [
        code,
        f"THE {code} SURGERY",
        "Y01",
        "Q01",
        "1 QUAY",
        "",
        "",
        "",
        "",
        postcode,
        "19900401",
        closed,
    ]
    return ",".join(f'"{cell}"' for cell in [*cells, status, "B", parent]) + "\n"


def test_the_nhs_lists_without_a_header_give_names_statuses_and_parents():
    practices = [
        ("Z81001", "ZZ1 1AA", "", "A"),
        ("Z81002", "ZZ1 2BB", "", "A"),
        ("Z81003", "ZZ1 2BB", "", "D"),
    ]
    branches = [
        (f"Z8100100{k}", "ZZ1 2BB", closed, "", "Z81001") for k, closed in enumerate(("", "", "20150101"))
    ]
    files = {"u.csv": AREAS, "onspd.csv": DIRECTORY} | {
        name: "".join(organisation(*row) for row in rows)
        for name, rows in (("epraccur.csv", practices), ("ebranchs.csv", branches))
    }
    assert "Status Code is “A” (2), “D” (1)" in faults_of(files)
    region = region_of(files, practice_rows={"Status Code": ["A"]}, branch_rows={"Close Date": [""]})
    assert region.names[3:5] == ("THE Z81001 SURGERY", "THE Z81002 SURGERY")
    assert region.branches == {"Z81001000": "Z81001", "Z81001001": "Z81001"}


HEADER = "name,postcode,lat,long\r\n"
ROWS = [f'"Town, {k}","Q{k} 1AA",53.{k:05},-1.5\r\n' for k in range(60_000)]
WHOLE = "".join([HEADER, *ROWS]).encode()
BY_AREA = {f"Data/{k}.csv": "".join([HEADER, *ROWS[k::6]]) for k in range(6)}


def streamed(name, data):
    return streamed_directory(name, len(data), lambda: io.BytesIO(data))


@pytest.mark.parametrize(
    ("name", "pack"),
    [
        ("all.csv", lambda: WHOLE),
        ("all.csv.gz", lambda: gzip.compress(WHOLE, 0)),
        ("parts.zip", lambda: zipped(BY_AREA | {"Doc/licence.txt": "Open"})),
        ("both.zip", lambda: zipped(BY_AREA | {"all.csv": WHOLE})),
    ],
)
def test_a_large_directory_gives_only_the_wanted_rows(name, pack):
    rows = streamed(name, pack()).rows_with("postcode", frozenset({"Q71AA", "Q599991AA", "NONE"}))
    assert sorted(rows.texts("lat")) == ["53.00007", "53.59999"]


def test_a_folder_of_postcodes_is_one_directory(tmp_path):
    (tmp_path / "Data").mkdir()
    for name, text in BY_AREA.items():
        (tmp_path / name).write_text(text, newline="")
    assert len(directory_at(tmp_path).rows_with("postcode", frozenset({"Q71AA", "Q81AA"}))) == 2


def test_small_and_other_files_are_not_streamed():
    assert streamed("few.csv", DIRECTORY.encode()) is None
    assert streamed("grid.csv", WHOLE.replace(b"postcode", b"cell").replace(b" 1AA", b"")) is None
    assert streamed("broken.zip", b"PK") is None


def test_a_directory_has_its_own_limit_and_may_be_cut_short(monkeypatch):
    with pytest.raises(InputError, match="cut short"):
        streamed("all.csv.gz", gzip.compress(WHOLE, 0)[:-5000]).rows_with("postcode", frozenset({"NONE"}))
    monkeypatch.setattr(postcode_stream, "MAX_POSTCODE_BYTES", len(WHOLE) // 2)
    with pytest.raises(InputError, match="MB for postcodes"):
        streamed("all.csv", WHOLE).rows_with("postcode", frozenset({"NONE"}))
