"""Fairness, sharing, Stop and the limits."""

import json
from dataclasses import replace
from unittest.mock import patch

import pytest

from dashboard.service.jobs import dispatcher, early_plans
from dashboard.service.jobs.queue_state import QUEUE_STATE, QueueState, Rank, change_queue, read_queue
from dashboard.service.planner import open_planner
from dashboard.service.store import open_store
from dashboard.service.store.disk import DiskStore
from dashboard.service.store.fronts import front_key
from solver.errors import NoPlanFound
from solver.messages import say
from solver.scenario import Weights
from tests.office import Office, growing, in_order
from tests.samples import four_in_a_row, scenario_of
from tests.services import until

A, B, C, D = (growing(population) for population in (400, 500, 600, 700))


@pytest.fixture
def office(tmp_path):
    with Office(tmp_path) as office:
        yield office


def order(office, jobs, **scenarios):
    names = {front_key(office.region, scenario): name for name, scenario in scenarios.items()}
    return "".join(names[job.front] for job in jobs)


def test_everyones_first_plan_comes_before_any_refinement(office):
    office.planner.refine("ada", office.region, A)
    office.ask("bo", B)
    office.ask("cem", C)
    office.hire()
    jobs = office.finish_all()
    assert order(office, jobs, a=A, b=B, c=C).startswith("abca")
    assert [job.rank for job in jobs] == sorted(job.rank for job in jobs)
    assert [job.effort for job in jobs[:5]] == ["quick", "quick", "quick", "normal", "quick"]


def test_a_sweep_takes_turns_with_other_visitors(office):
    office.planner.sweep("ada", office.region, [A, B, C])
    office.planner.sweep("bo", office.region, [D])
    assert [view.place for view in office.planner.sweep("ada", office.region, [A, B, C])] == [1, 3, 4]
    assert office.planner.sweep("bo", office.region, [D])[0].place == 2
    office.hire()
    assert order(office, office.finish_all(), a=A, b=B, c=C, d=D) == "adbc"
    views = office.planner.sweep("ada", office.region, [A, B, C])
    assert [(view.state, len(view.points)) for view in views] == [("done", 1)] * 3


def test_a_visitor_sees_their_place_and_moves_up(office):
    assert [office.ask(name, each).place for name, each in zip("abcd", (A, B, A, C), strict=True)] == [
        1,
        2,
        1,
        3,
    ]
    office.hire()
    office.jobs()
    assert (office.ask("a", A).state, office.ask("b", B).place, office.ask("d", C).place) == ("solving", 1, 2)


def test_a_scenario_is_solved_once_however_many_ask_and_however_it_is_written(office):
    office.hire()
    office.hire()
    plain = scenario_of((2, 2), never_open=["u0", "u3"])
    wordy = scenario_of(
        {"districts": 2, "gps": 2, "growth": {"old": 1}}, never_open=["u3", "u0"], weights=(1, 9, 0)
    )
    for visitor in range(30):
        office.ask(f"visitor {visitor}", wordy if visitor % 2 else plain)
    jobs = office.finish_all()
    assert len({job.front for job in jobs}) == 1
    assert len({job.weights for job in jobs}) == len(jobs)
    assert office.ask("late", wordy).state == "done"
    assert office.jobs() == []


def test_a_job_is_dropped_only_when_nobody_waits_for_it(office):
    office.ask("ada", A)
    office.ask("bo", A)
    office.hire()
    office.jobs()
    office.ask("ada", B)
    assert not office.jobs()[0].cancelled
    office.planner.stop("bo")
    assert office.jobs()[0].cancelled


def test_another_slot_keeps_its_scenario(office):
    office.ask("ada", A, slot="overlay")
    office.ask("ada", B)
    office.ask("ada", C)
    office.hire()
    assert set(order(office, office.finish_all(), a=A, c=C)) == {"a", "c"}


def test_a_closed_tab_lets_go_of_its_job(office, monkeypatch):
    office.ask("ada", A)
    office.hire()
    assert not office.jobs()[0].cancelled
    monkeypatch.setattr(dispatcher, "REQUEST_LIFETIME", 0)
    assert office.jobs()[0].cancelled


def test_a_refinement_makes_way_for_a_newcomer_and_is_taken_up_again(office):
    office.solved(A)
    office.planner.refine("ada", office.region, A)
    assert office.jobs()[0].rank == Rank.CHOSEN_WEIGHTS
    office.planner.sweep("bo", office.region, [B])
    assert office.jobs()[0].cancelled
    assert order(office, office.finish_all(), a=A, b=B) == "aba"
    assert office.planner.refine("ada", office.region, A).state == "done"


def test_a_long_first_solve_makes_way_once_it_has_shown_a_plan(office, monkeypatch):
    monkeypatch.setattr(dispatcher, "FIRST_SOLVE_GRACE", 0)
    cancelled = []

    def solve(problem, settings, watch, starts):
        office.ask("bo", B)
        cancelled.append(office.jobs()[0].cancelled)
        watch.on_plan(in_order(problem))
        cancelled.append(office.jobs()[0].cancelled)
        return in_order(problem)

    office.solve = solve
    office.ask("ada", A)
    office.hire()
    office.finish()
    assert cancelled == [False, True]


def test_a_page_that_was_left_waits_for_those_who_are_watching(office):
    office.ask("left", A)
    change_queue(office.store, lambda state, now: state.amend(state.requests, seen=now - 30))
    office.ask("watching", B)
    office.hire()
    assert order(office, office.finish_all(), a=A, b=B).startswith("bab")


def test_one_write_tells_the_queue_of_all_who_have_polled(tmp_path, monkeypatch):
    with open_planner(tmp_path, workers=0) as planner:
        region, store = planner.add_region(four_in_a_row()), open_store(tmp_path)

        def seen_after_poll(visitor, at):
            monkeypatch.setattr(DiskStore, "now", lambda self: at)
            planner.front(visitor, region, A)
            return sorted(request.seen for request in read_queue(store).requests)

        for visitor in ("ada", "bo", "left"):
            seen_after_poll(visitor, 100)
        assert seen_after_poll("ada", 103) == [100, 100, 100]
        assert seen_after_poll("bo", 105) == [100, 103, 105]


def test_a_new_refinement_replaces_the_visitors_last(office):
    office.solved(A)
    first, second = (A.changed(weights={"compactness": 1, "income_equity": w}) for w in (3, 7))
    office.planner.refine("ada", office.region, first)
    office.jobs()
    office.planner.refine("ada", office.region, second)
    assert [(job.weights, job.cancelled) for job in office.finish_all()] == [
        (first.weights, True),
        (second.weights, False),
    ]
    doubled = A.changed(weights={"compactness": 2, "income_equity": 14, "similarity": 5})
    assert office.planner.refine("ada", office.region, doubled).state == "done"


def test_stop_keeps_the_plans_so_far_and_holds_until_resumed(office):
    office.ask("ada", A)
    office.hire()
    office.finish()
    office.planner.stop("ada")
    office.finish_all()
    view = office.ask("ada", A)
    assert (view.state, office.jobs()) == ("stopped", [])
    assert view.points
    office.planner.resume("ada")
    assert office.ask("ada", A).busy
    office.finish_all()
    assert office.ask("ada", A).state == "done"


def test_an_early_plan_is_shown_then_replaced_but_its_link_lasts(office):
    seen = []

    def solve(problem, settings, watch, starts):
        watch.on_plan(in_order(problem.reweighted(Weights(income_equity=1))))
        seen.append(office.ask("ada", A))
        return in_order(problem)

    office.solve = solve
    office.ask("ada", A)
    office.hire()
    office.finish()
    (early,) = seen[0].points
    assert (seen[0].state, early.final) == ("solving", False)
    assert office.ask("ada", A).best(A.weights).final
    assert office.planner.plan(early.id).plan.criteria == early.criteria


def test_solves_start_from_the_nearest_known_plans(office):
    near, far = scenario_of((3, 4)), scenario_of((2, 2))
    office.solved(near)
    office.solved(far)
    given = []
    office.solve = lambda *arguments: given.append(arguments[3]) or in_order(*arguments)
    office.solved(scenario_of((3, 5)))
    assert [starts[0].periods[0].gps.sum() for starts in given[:2]] == [4, 5]


def test_the_plan_that_ignores_similarity_comes_second(office):
    scenario = scenario_of((2, 2), (3, 3), weights=(0.4, 0.4, 0.2))
    office.ask("ada", scenario)
    office.hire()
    office.finish()
    assert office.ask("ada", scenario).ignoring_similarity(scenario.weights) is None
    office.finish()
    assert office.ask("ada", scenario).ignoring_similarity(scenario.weights).weights.as_tuple() == (
        0.4,
        0.4,
        0,
    )


def test_proven_impossible_and_none_found_stay_distinct(office):
    view = office.solved(scenario_of((3, 2)))
    assert view.state == "impossible"
    assert "3" in str(view.messages[0])
    efforts = []

    def solve(problem, settings, *rest):
        efforts.append(settings.effort)
        raise NoPlanFound(say("Nothing yet."))

    office.solve = solve
    assert (office.solved(A).state, efforts[:2]) == ("none_found", ["quick", "normal"])


def test_weights_that_give_no_plan_do_not_hold_up_the_front(office):
    def solve(problem, *rest):
        if problem.weights != A.weights:
            raise NoPlanFound(say("Nothing yet."))
        return in_order(problem, *rest)

    office.solve = solve
    office.ask("ada", A)
    office.hire()
    assert not any(job.repairs for job in office.finish_all())
    view = office.ask("ada", A)
    assert (view.state, len(view.points)) == ("done", 1)


def test_a_visitor_who_has_a_plan_on_screen_lets_first_plans_go_ahead(office):
    office.ask("ada", A, has_plan=True)
    office.hire()
    assert (office.jobs()[0].rank, office.jobs()[0].weights) == (Rank.REST_OF_FRONT, A.weights)
    office.planner.sweep("bo", office.region, [B])
    assert order(office, office.finish_all(), a=A, b=B).startswith("aba")
    assert office.ask("ada", A, has_plan=True).state == "done"


def test_a_proven_plan_gets_no_longer_search(office):
    def solve(problem, *rest):
        plan = in_order(problem)
        return replace(plan, lower_bound=plan.objective)

    office.solve = solve
    office.solved(A)
    assert office.planner.refine("ada", office.region, A).state == "done"
    office.planner.refine("ada", office.region, A.changed(weights={"compactness": 1, "income_equity": 7}))
    assert len(office.finish_all()) == 1


def test_only_the_fast_engine_waits_for_the_compiler(office):
    office.engine = "linear"
    office.hire(compiling=True)
    office.ask("ada", A)
    office.finish()
    assert office.ask("ada", A).state == "solving"
    office.finish_all()
    assert office.ask("ada", A).state == "done"


@pytest.mark.parametrize("lasts", [False, True])
def test_a_linear_solve_shows_an_early_plan_only_if_it_lasts(office, monkeypatch, lasts):
    monkeypatch.setattr(early_plans, "PATIENCE", 0.05 if lasts else 3600)

    def solve(problem, settings, watch, starts):
        watch.on_plan(in_order(problem))
        until(lambda: not lasts or office.ask("ada", A).solves)
        return in_order(problem)

    office.solve, office.engine = solve, "linear"
    office.ask("ada", A)
    office.hire()
    office.finish()
    assert [solve.final for solve in office.ask("ada", A).solves] == [False] * lasts + [True]


def test_the_first_start_says_that_it_is_compiling(office):
    office.hire(ready=False, compiling=True)
    assert (office.ask("ada", A).state, office.jobs()) == ("compiling", [])


def test_a_damaged_queue_state_is_rebuilt_by_those_who_wait(office):
    office.ask("ada", A)
    office.store.put(QUEUE_STATE, b"{damaged")
    assert office.solved(A).state == "done"


def test_nothing_stays_in_the_queue_of_those_who_were_served(office):
    office.solved(A)
    assert read_queue(office.store).requests == []


def test_a_full_queue_refuses_new_scenarios_only(tmp_path):
    with Office(tmp_path, queue=2) as office:
        office.ask("ada", A)
        office.ask("bo", B)
        view = office.ask("cem", C)
        assert (view.state, view.messages[0].values) == ("refused", {"most": 2})
        assert len(office.store.keys("front/")) == 2
        assert office.ask("cem", A).busy
        assert office.ask("bo", D).busy


def test_the_rate_counts_new_requests_not_polls(tmp_path):
    with Office(tmp_path, rate=2) as office:
        states = [office.ask("ada", scenario).state for scenario in (A, A, A, B, B, C)]
        assert states == ["waiting"] * 5 + ["refused"]
        assert office.ask("bo", C).busy


def test_a_problem_past_the_size_limit_is_refused_with_its_numbers(tmp_path):
    with Office(tmp_path, size=7) as office:
        one, two = office.planner.sweep("ada", office.region, [A, scenario_of((2, 2), (2, 2))])
        assert (one.state, two.state) == ("waiting", "refused")
        assert two.messages[0].values == {"units": 4, "periods": 2, "most": 7}


def test_bad_input_is_refused_by_name(office):
    assert "nowhere" in str(office.ask("ada", growing(400, keep_open=["nowhere"])).messages[0])
    assert office.planner.front("ada", "../board", A).state == "refused"
    assert {view.state for view in office.planner.sweep("ada", office.region, [A] * 26)} == {"refused"}


def test_a_short_first_solve_makes_way_only_when_several_wait_for_a_plan(office):
    cancelled = []

    def solve(problem, settings, watch, starts):
        watch.on_plan(in_order(problem))
        for visitor, scenario in (("bo", B), ("cem", C)):
            office.ask(visitor, scenario)
            cancelled.append(office.jobs()[0].cancelled)
        return in_order(problem)

    office.solve = solve
    office.ask("ada", A)
    office.hire()
    with patch.object(dispatcher, "FIRST_SOLVE_GRACE", 3600):
        office.finish()
    assert cancelled == [False, True]


def test_the_queue_is_one_json_document_however_it_is_laid_out(office):
    office.ask("ada", A, slot="two\nlines")
    office.ask("bo", B)
    written = office.store.get(QUEUE_STATE)
    state = read_queue(office.store)
    assert QueueState.decoded(QUEUE_STATE, written) == state
    office.store.put(QUEUE_STATE, json.dumps(json.loads(written)).encode())
    assert [request.slot for request in read_queue(office.store).requests] == ["two\nlines", "main"]
