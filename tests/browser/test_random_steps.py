"""Whatever a visitor does, the controls, the link and the plan on the map tell of the same scenario."""

import random
from functools import reduce

import pytest
from playwright.sync_api import expect

from dashboard.language import speaking
from dashboard.page.common.typed import typed_number
from dashboard.service.planner import open_planner
from solver.problem import build_problem
from solver.scenario import SETTINGS
from solver.studies.freedom import FREEDOMS
from solver.studies.periods import add_period, remove_period

# What may be typed in a box, and whether it may be emptied.
TYPED = {
    "weights.income_equity": ((0.1234, 0.5, 2), False),
    "distance_limit": ((2.5, 3.25), True),
    "periods.0.gps": ((7, 8, 9), False),
    "periods.0.population": ((18_000, 25_000), True),
    "max_relocations": ((0, 1), True),
    "list_tolerance": ((10, 25), True),
}
BOXES = "boxes => boxes.map(box => [box.dataset.box, box.querySelector('input').value])"


def value_at(scenario, key):
    def part(holder, name):
        if isinstance(holder, dict):
            return holder.get(name, 1)
        return holder[int(name)] if name.isdigit() else getattr(holder, name)

    return reduce(part, key.split("."), scenario)


class Walk:
    """Each step acts, and gives the scenario that should follow, or None where the page decides."""

    def __init__(self, screen, planner, seed):
        self.screen, self.page, self.planner, self.random = screen, screen.page, planner, random.Random(seed)
        self.view = screen.answered().view
        self.region = planner.region(self.view.region)
        self.earlier, self.pages_left = [], []

    @property
    def scenario(self):
        return self.view.scenario

    def take(self, step):
        before, steps_before = self.scenario, len(self.earlier)
        self.page.locator("#rules").evaluate("rules => rules.open = true")
        expected = step(self)
        self.view = self.screen.answered().view
        assert expected is None or self.scenario == expected
        if self.scenario != before and step not in (Walk.undo, Walk.back):
            self.earlier.append(before)
        if len(self.earlier) == steps_before == 0:
            expect(self.page.locator("#undo")).to_be_disabled()
        self.page.evaluate("gp.history.endGesture()")

    def check(self):
        problem = build_problem(self.region, self.scenario)
        boxes = dict(self.page.locator("[data-box]").evaluate_all(BOXES))
        assert sum(key.endswith(".gps") for key in boxes) == len(problem.periods)
        for key, text in boxes.items():
            value, path = value_at(self.scenario, key), key.split(".")
            if path[-1] == "population":
                value = round(problem.people[int(path[1])].sum())
            elif key == "max_change" and value is None:
                value = 1
            scale = next(SETTINGS[name].scale for name in reversed(path) if name in SETTINGS)
            with speaking(self.view.language):
                shown = typed_number(text) if text else None
            assert shown == (None if value is None else pytest.approx(value * scale)), key
        if not self.page.evaluate("gp.isOutOfDate()"):
            assert self.screen.painted == self.view.plan
            solved = self.planner.plan(self.view.plan).scenario
            assert solved.canonical() == self.scenario.canonical()

    def with_value(self, key, value):
        settings, (*path, name) = self.scenario.to_dict(), key.split(".")
        holder = reduce(lambda part, step: part[int(step) if step.isdigit() else step], path, settings)
        holder.pop(name, None)
        holder.update({} if value is None else {name: value / SETTINGS[name].scale})
        return self.scenario.from_dict(settings)

    def type(self):
        key = self.random.choice(list(TYPED))
        value = self.random.choice(TYPED[key][0])
        self.screen.type(key, str(value).replace(".", "," if self.view.language == "tr" else "."))
        return self.with_value(key, value)

    def empty(self):
        key = self.random.choice(list(TYPED))
        self.screen.type(key, "")
        return self.with_value(key, None) if TYPED[key][1] else self.scenario

    def drag(self):
        slider = self.screen.slider(
            self.random.choice(["weights.compactness", "distance_limit", "periods.0.gps"])
        )
        slider.hover()
        box = slider.bounding_box()
        self.page.mouse.down()
        self.page.mouse.move(box["x"] + self.random.choice([-15, 25]), box["y"] + 5, steps=3)
        self.page.mouse.up()

    def add(self):
        if len(self.scenario.periods) == 3:
            return self.remove()
        self.page.click("#add-period")
        return add_period(self.region, self.scenario)

    def remove(self):
        if len(self.scenario.periods) == 1:
            return self.add()
        period = self.random.randrange(len(self.scenario.periods))
        self.page.locator("[data-action=removePeriod]").nth(period).dblclick()
        return remove_period(self.region, self.scenario, period)

    def free(self):
        name = self.random.choice(list(FREEDOMS))
        self.page.locator(f"#freedom input[value={name}]").check()
        return self.scenario.changed(**FREEDOMS[name])

    def point(self):
        before = self.scenario
        if not self.page.evaluate("gp.isOutOfDate()"):
            self.screen.with_plan().click_point(
                self.random.choice(self.screen.points() or self.screen.points("greyed"))
            )
        self.page.click("#next-plan")
        self.earlier.append(None)  # These may be one step or two, so Undo is not foretold beyond them.
        return before.changed(weights=self.screen.view.scenario.weights.model_dump())

    def undo(self):
        if not self.earlier or None in self.earlier[-2:]:
            return self.scenario
        self.page.click("#undo")
        return self.earlier.pop()

    def speak(self):
        self.pages_left.append((self.scenario, list(self.earlier)))
        with self.page.expect_event("load"):
            self.page.locator("[data-action=speak]").click()
        return self.scenario

    def back(self):
        if not self.pages_left:
            return self.speak()
        with self.page.expect_event("load"):
            self.page.evaluate("history.back()")
        scenario, self.earlier = self.pages_left.pop()
        return scenario

    def reload(self):
        self.page.reload()
        return self.scenario


@pytest.mark.parametrize("seed", [1])
def test_controls_link_and_plan_agree_after_every_step(dashboard, visit, practices, seed):
    edits = [
        Walk.type,
        Walk.empty,
        Walk.type,
        Walk.undo,
        Walk.drag,
        Walk.add,
        Walk.remove,
        Walk.free,
        Walk.undo,
    ]
    steps = [*edits, Walk.empty, Walk.point, Walk.speak, Walk.back, Walk.reload]
    with open_planner(dashboard.cache, workers=0) as planner:
        walk = Walk(visit(practices), planner, seed)
        walk.random.shuffle(steps)
        for step in steps:
            print(step.__name__)
            walk.take(step)
            walk.check()
