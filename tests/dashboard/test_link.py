from dataclasses import replace

import pytest
import segno
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.link import LAYERS, View, read_link, write_link
from dashboard.page.common.opening import open_page
from dashboard.service.planner import Refused, open_planner
from solver.analysis.costs import Rates
from solver.errors import InputError
from solver.scenario import Scenario
from tests.samples import scenario_of

FIRST_VERSION = (
    "http://gp.example/x/?v=1&region=kadikoy&w=0.4,0.4,0.2&p=100,130&n=150,195&people=,508707&cap=3&u=1.25"
    "&hard=1&gamma=0.5&keep=u1&keep=u+2&never=u3&income.young=1&income.old=2&cap.u4=0&growth2.old=1.1"
    "&plan=abc&period=2&layer=dots&tab=access&present=1&shortlist=s&compare=c&lang=tr&fbclid=ignored#top"
)
RELEASED_DEMO = (
    "/?v=2&region=kadikoy-practices&w=0.4,0.4,0.2&p=37,37&n=150,150&cap=12&u=2.1&band=0.2&least=2&moves=0"
    "&income.age_0_4=1.6&income.age_5_64=0.79&income.age_65_plus=1.6&period=1"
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
        "assign": st.dictionaries(names, names, max_size=2),
        "developments": st.lists(
            st.fixed_dictionaries({"unit": names | st.just("a,1"), "people": amounts, "period": st.just(1)}),
            max_size=2,
        ),
        "max_relocations": st.integers(0, 2),
    },
).map(Scenario.from_dict)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(scenarios, st.none() | names, st.sampled_from(LAYERS), st.integers(-1, 0))
def test_a_link_gives_back_exactly_its_view(scenario, name, layer, period):
    view = View(
        name,
        scenario,
        name,
        period,
        layer,
        shortlist=name,
        against=name,
        overlay=name,
        most_moved=0,
        near=0.5,
        edits=({"kind": "close", "site": name}, {"kind": "gps", "count": 1.5}),
        baseline=scenario,
        rates=Rates(gp_cost=95000.5, currency="£"),
        longest_list=2500,
        limits=(0.25, None, 0),
        colour=0,
        units="paper",
        reach="near",
        stopped=True,
    )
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
        ("v=1", "v=4", "newer"),
        ("tab=access", "edit=[1]", "edit cannot be read"),
        ("tab=access", "was.p=4", "weights is missing"),
        ("tab=access", "rate.gp_cost=-1", "A rate must be"),
        ("tab=access", "limits=1,2", "limits cannot be read"),
        ("tab=access", "limits=1,x,", "limits is x"),
        ("tab=access", "colour=3", "colour is 3"),
        ("tab=access", "moved=2", "moved is 2"),
        ("tab=access", "near=nan", "near is nan"),
        ("tab=access", "homes=u1,50", "developments.1.period is missing"),
        ("tab=access", "more=abc", "the server that made it"),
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


@pytest.fixture
def planner(tmp_path):
    with open_planner(tmp_path, workers=0) as opened:
        yield opened


def crowded(sites):
    """Every list and table as long as `sites`, in five periods, with every other part of a view."""
    ids = [f"Kadıköy ASM {site}" for site in range(sites)]
    period = {
        "districts": 989,
        "gps": 4321,
        "population": 15_655_924.5,
        "growth": dict.fromkeys(ids[:40], 1.1),
    }
    scenario = scenario_of(
        *[period] * 5,
        weights=(0.09426, 0.001769, 0.904),
        keep_open=ids,
        capacities=dict.fromkeys(ids, 4),
        assign=dict.fromkeys(ids, ids[0]),
        developments=[{"unit": site, "people": 12.5, "period": 2} for site in ids],
    )
    key = "f" * 24
    return View(key, scenario, key, 4, "movers", "districts", True, "tr", key, f"{key}.1-{key}.2", key, key)


@pytest.mark.parametrize("sites", [3, 75, 989])
def test_a_long_link_is_shelved_and_its_code_can_be_scanned(planner, sites):
    link = write_link(crowded(sites), planner)
    assert read_link(link, planner) == crowded(sites)
    assert "p=989,989" in link
    assert segno.make_qr("https://planning.example.org/gp-districts" + link, error="L").version <= 16


def test_a_short_link_stays_as_it_was_released(planner):
    short = (
        "/?v=1&region=r&w=1,0,0&p=4,5&n=7,8&cap=3&u=2&keep=u2&income.old=2&cap.u4=2&growth2.old=1.1&period=1"
    )
    assert write_link(read_link(short), planner) == short


def test_an_older_server_would_refuse_a_rule_that_it_does_not_know(planner):
    assert write_link(View(scenario=scenario_of((4, 7), one_piece=True))).startswith("/?v=2&")
    assert write_link(View(scenario=scenario_of((4, 7), keep_open=["u"] * 99)), planner).startswith("/?v=2&")


@pytest.mark.parametrize(
    "part",
    [
        {"layer": "indicator-2"},
        {"rates": Rates(gp_cost=1)},
        {"edits": ({"close": ["u1"] * 200},)},
        {"baseline": scenario_of((4, 7))},
    ],
)
def test_a_what_if_a_cost_or_a_new_layer_needs_the_third_version_even_when_it_is_stored(planner, part):
    view = View(scenario=scenario_of((4, 7)), **part)
    link = write_link(view, planner)
    assert link.startswith("/?v=3&") and read_link(link, planner) == view


def test_a_full_store_leaves_the_whole_link(planner, monkeypatch):
    def refuse(text):
        raise Refused

    monkeypatch.setattr(planner, "keep_link_part", refuse)
    assert read_link(write_link(crowded(75), planner)) == crowded(75)


def test_a_released_link_to_the_demo_with_practices_keeps_its_own_rules(planner):
    page, faults = open_page(planner, RELEASED_DEMO)
    assert (faults, page.scenario) == ([], read_link(RELEASED_DEMO).scenario)
    assert planner.starting_scenario(page.region_key).from_today and not page.scenario.from_today
    assert write_link(replace(page.view, language=None)) == RELEASED_DEMO
