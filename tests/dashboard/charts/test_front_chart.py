from dataclasses import replace

import numpy as np
import pytest
import shapely

from dashboard.charts.front_axes import Axes
from dashboard.charts.front_chart import front_chart
from dashboard.service.planner import FrontView
from dashboard.service.store.fronts import Solve
from solver.exact.engine import solve_exact
from solver.problem import build_problem
from solver.run import Settings, Watch
from solver.scenario import Weights
from solver.studies.front.points import moved_share
from tests.plans import shares_of
from tests.samples import problem_of, scattered

PROBLEM = problem_of(scattered(5, seed=1), (2, 3), {"districts": 3, "gps": 4, "growth": {"old": 2}})
WEIGHTS = [(1, 0, 0), (1, 9, 0), (1, 1, 1), (1, 9, 9), (1, 2, 0.3)]


@pytest.fixture(scope="module")
def front():
    problems = [
        PROBLEM.reweighted(Weights(**dict(zip(Weights.model_fields, w, strict=True)))) for w in WEIGHTS
    ]
    plans = [solve_exact(problem, Settings(), Watch()) for problem in problems]
    return FrontView(
        "done", tuple(Solve.made(f"p{k}", PROBLEM, plan, "quick", True) for k, plan in enumerate(plans))
    )


def traces(front, axes=None, **options):
    figure = front_chart(front, front.points[0], axes or Axes.of(PROBLEM, 1, False), **options)
    return {trace.get("meta"): trace for trace in figure["data"]}


def test_points_are_in_plain_units_or_the_papers(front):
    plain, paper = (traces(front, Axes.of(PROBLEM, 1, normalised))["plans"] for normalised in (False, True))
    point = next(point for point in front.points if point.id == plain["customdata"][0][0])
    distance, income, movers = point.outcomes
    for drawn, (x, colour, y) in (plain, (1000 * distance, income, movers)), (paper, point.criteria):
        assert (drawn["x"][0], drawn["marker"]["color"][0], drawn["y"][0]) == (x, round(colour, 6), y)
    assert all("Proven" in text for text in plain["hovertext"])


@pytest.mark.parametrize("normalised", [False, True])
@pytest.mark.parametrize("colour", range(3))
def test_no_optimal_plan_lies_in_the_shaded_area(front, colour, normalised):
    drawn = traces(front, Axes.of(PROBLEM, colour, normalised))
    corners = np.column_stack([drawn["empty"]["x"], drawn["empty"]["y"]])
    size = np.ptp(corners, axis=0)
    shaded = shapely.make_valid(shapely.Polygon(corners / size)).buffer(-1e-5)
    plans = np.column_stack([drawn["plans"]["x"], drawn["plans"]["y"]]) / size
    assert shaded.area > 0
    assert not shapely.contains_xy(shaded, plans).any()


def test_beaten_plans_and_those_beyond_a_limit_are_grey(front):
    best = front.solves[0]
    worse = replace(best, id="worse", criteria=best.criteria._replace(income_equity=best.criteria[1] + 1))
    with_worse = replace(front, solves=(*front.solves, worse))
    assert [choice[0] for choice in traces(with_worse)["greyed"]["customdata"]] == ["worse"]
    most = min(point.outcomes.movers for point in front.points)
    assert set(traces(front, limits=(None, None, most))["plans"]["y"]) == {most}


def test_an_axis_does_not_zoom_in_on_rounding_noise(front):
    even = replace(front.points[0], outcomes=front.points[0].outcomes._replace(income_deviation=8e-13))
    assert Axes.of(PROBLEM, 2, False).ranges([even])[1] == pytest.approx([-0.05, 0.6])


def test_a_label_stays_text(front):
    """Plotly would show the entities for quotes as they are written."""
    overlays = [('<a href="x">', front)]
    figure = front_chart(front, front.points[0], Axes.of(PROBLEM, 1, False), overlays=overlays)
    assert [trace["name"] for trace in figure["data"] if trace["showlegend"]] == ['&lt;a href="x"&gt;']


@pytest.mark.parametrize("gps", [1, None])
def test_today_is_a_point_in_view_or_a_line_where_its_incomes_are_unknown(front, gps):
    today = shares_of([(unit, 0, 1) for unit in range(5)])
    problem = build_problem(replace(PROBLEM.region, today=today, practices={"u0": gps}), PROBLEM.scenario)
    journey = np.average(problem.distances.between(np.arange(5), np.zeros(5, int)), weights=problem.people[0])
    figure = front_chart(front, front.points[0], Axes.of(problem, 2, False))
    (mark,) = (trace for trace in figure["data"] if trace.get("meta") == "today")
    across, up = (figure["layout"][axis]["range"] for axis in ("xaxis", "yaxis"))
    assert mark["x"] == pytest.approx([1000 * journey] * (1 if gps else 2))
    assert mark["y"] == pytest.approx([0] if gps else up)
    assert across[0] < mark["x"][0] < across[1]
    assert "today" not in traces(front)


def test_a_close_up_keeps_the_selected_plan_and_those_that_move_few(front):
    fewest = min(front.points, key=lambda point: point.outcomes.movers)
    drawn = traces(front, most_moved=moved_share(fewest))["plans"]["y"]
    assert set(np.round(drawn, 3)) == {round(point.outcomes.movers, 3) for point in (fewest, front.points[0])}
    assert len(drawn) < len(traces(front)["plans"]["y"])


def test_the_suggestions_label_gives_way_to_a_plan(front):
    def label(solves):
        view = replace(front, solves=solves)
        star = next(point for point in view.points if point.id == "p2")
        layout = front_chart(view, star, Axes.of(PROBLEM, 1, True), suggested=star)["layout"]
        (note,) = layout["annotations"]
        spans = [np.ptp(layout[axis]["range"]) for axis in ("xaxis", "yaxis")]
        return np.array([note["ax"], note["ay"]]), spans

    (x, y), _ = label(front.solves)
    star = front.solves[2]
    under = replace(star, id="under", criteria=star.criteria._replace(compactness=x, dissimilarity=y))
    place, spans = label((*front.solves, under))
    assert max(abs(place - (x, y)) / spans) > 0.07
