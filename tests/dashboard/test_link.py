import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.link import LAYERS, View, read_link, write_link
from solver.errors import InputError
from solver.scenario import Scenario
from tests.samples import scenario_of

FIRST_VERSION = (
    "http://gp.example/x/?v=1&region=kadikoy&w=0.4,0.4,0.2&p=100,130&n=150,195&people=,508707&cap=3&u=1.25"
    "&hard=1&gamma=0.5&keep=u1&keep=u+2&never=u3&income.young=1&income.old=2&cap.u4=0&growth2.old=1.1"
    "&plan=abc&period=2&layer=dots&tab=access&present=1&shortlist=s&compare=c&lang=tr&fbclid=ignored#top"
)

names = st.text(st.characters(codec="utf-8"), min_size=1, max_size=6)
amounts = st.floats(1e-9, 1e9)
counts = st.integers(1, 10**6)
periods = st.fixed_dictionaries(
    {"districts": counts, "gps": counts},
    optional={"population": amounts, "growth": st.dictionaries(names, amounts, max_size=2)},
)
scenarios = st.fixed_dictionaries(
    {
        "weights": st.fixed_dictionaries({"compactness": amounts}, optional={"similarity": amounts}),
        "max_gps_per_centre": counts,
        "periods": st.lists(periods, min_size=1, max_size=5),
    },
    optional={
        "distance_limit": amounts,
        "hard_distance_limit": st.booleans(),
        "max_change": st.floats(0, 1),
        "income_factors": st.dictionaries(names, amounts, min_size=1, max_size=3),
        "keep_open": st.lists(names, max_size=2),
        "never_open": st.lists(names, max_size=2),
        "capacities": st.dictionaries(names, st.integers(0, 9), max_size=2),
    },
).map(Scenario.from_dict)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(scenarios, st.none() | names, st.sampled_from(LAYERS), st.integers(-1, 0))
def test_a_link_gives_back_exactly_its_view(scenario, name, layer, period):
    view = View(name, scenario, name, period, layer, shortlist=name)
    assert read_link(write_link(view)) == view
    assert View.from_dict(view.to_dict()) == view


def test_a_link_of_the_first_version_still_opens():
    later = {"districts": 130, "gps": 195, "population": 508707, "growth": {"old": 1.1}}
    rules = {"distance_limit": 1.25, "hard_distance_limit": True, "max_change": 0.5}
    locks = {"keep_open": ["u1", "u 2"], "never_open": ["u3"], "capacities": {"u4": 0}}
    scenario = scenario_of((100, 150), later, weights=(0.4, 0.4, 0.2), **rules, **locks)
    assert read_link(FIRST_VERSION) == View(
        "kadikoy", scenario, "abc", 1, "dots", "access", True, "tr", "s", "c"
    )


@pytest.mark.parametrize("link", ["", "/", "http://gp.example/", "?utm_source=mail"])
def test_a_bare_address_leaves_everything_to_the_dashboard(link):
    assert read_link(link) == View()


@pytest.mark.parametrize(
    ("good", "bad", "said"),
    [
        ("v=1", "v=2", "newer"),
        ("p=100,130", "p=100,-5", "periods.2.districts"),
        ("p=100,130", "p=100", "periods.2.districts is missing"),
        ("p=100,130", "p=1,1,1,1,1,1", "periods"),
        ("n=150,195", "n=150,1.5", "whole number"),
        ("u=1.25", "u=nan", "distance_limit"),
        ("w=0.4,0.4,0.2", "w=0,0,0", "all three weights are 0"),
        ("w=0.4,0.4,0.2", "w=1,1,1,1", "weights.similarity"),
        ("gamma=0.5", "gamma=999", "1 or less"),
        ("period=2", "period=3", "period is 3"),
        ("layer=dots", "layer=<b>", "layer is <b>"),
        ("lang=tr", "lang=xx", "en, tr"),
        ("plan=abc", "plan=" + "a" * 999, "too long"),
    ],
)
def test_a_faulty_link_names_its_fault(good, bad, said):
    with pytest.raises(InputError, match=said):
        read_link(FIRST_VERSION.replace(good, bad))
