"""A swept setting and its values in words."""

from dashboard.language import number, tr
from dashboard.statistics import settings
from solver.problem import Problem
from solver.scenario import SETTINGS
from solver.studies.sweeps import GROWTH, declaration


def setting_label(setting: str, measure: str) -> str:
    if setting == GROWTH:
        return tr("Population growth (%)")
    declared = SETTINGS[setting]
    label = settings.setting_name(declared, measure)
    return (
        f"{label} ({settings.unit_name(declared, measure)})"
        if isinstance(declared.setting.unit, str)
        else label
    )


def value_text(problem: Problem, setting: str, value: float) -> str:
    if setting == GROWTH:
        return number(value / 100, "+.0%" if value == round(value) else "+.1%")
    declared = declaration(problem, setting)
    if declared.setting.fractional and not declared.whole:
        return number(value, ",.1f")
    return settings.value_text(declared, value / declared.scale, problem.distances.measure)
