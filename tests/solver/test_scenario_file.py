import pytest

from solver.errors import InputError
from solver.scenario_file import read_scenario, scenario_from_json, scenario_to_json
from tests.samples import scenario_of

SCENARIO = scenario_of((2, 3), {"districts": 3, "gps": 4, "growth": {"old": 1.1}}, keep_open=["Göztepe"])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_round_trip(encoding):
    assert scenario_from_json(scenario_to_json(SCENARIO).encode(encoding)) == SCENARIO


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b" \n", "s.json is empty"),
        (b'{\n"weights": {},\n}', "s.json is not valid JSON at line"),
        (b'{"periods": [], "periods": []}', "s.json gives periods twice"),
        (scenario_to_json(SCENARIO).encode("cp1254"), "not UTF-8 text at line"),
        (b"[" * 100_000, "nested too deeply"),
        (b"[]", "curly brackets"),
        (b'{"wieghts": 1}', "wieghts is not a setting"),
    ],
    ids=["empty", "comma", "repeat", "code page", "nested", "list", "spelling"],
)
def test_a_bad_file_is_explained(content, words):
    with pytest.raises(InputError, match=words):
        scenario_from_json(content, "s.json")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"gone\.json cannot be read"):
        read_scenario(tmp_path / "gone.json")
