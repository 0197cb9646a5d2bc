"""The groups' income factors: the user's own, or an official set."""

from collections.abc import Mapping
from typing import NamedTuple

from solver.intake.columns.bands import spelled_out_factors
from solver.intake.reading import Question, Reading
from solver.messages import Message, listing, say


class Preset(NamedTuple):
    """`factors` go by range of ages, as `--income-factor` takes them."""

    factors: Mapping[str, float]
    source: Message


PRESETS = {
    "turkiye-2024": Preset(
        {"0..4": 1.6, "5..64": 0.79, "65..": 1.6},
        say(
            "The income factors start from Türkiye's official ones by age: article 18 of the Aile Hekimliği "
            "Sözleşme ve Ödeme Yönetmeliği, as amended on 30 October 2024 (Resmî Gazete 32707). Its higher "
            "rates for infants, pregnancy and prisoners are left out, and ages 5 to 64 get their "
            "official mean."
        ),
    )
}


def income_factors(
    reading: Reading, groups: tuple[str, ...], earlier: Mapping[str, float] | None
) -> dict[str, float]:
    """The user's factor for a group comes before the preset's, and that before an `earlier` one."""
    given = spelled_out_factors(reading.choices.income_factors, groups)
    if strange := [group for group in given if group not in groups]:
        reading.fault(
            say(
                "There are income factors for {strange}, but the groups are: {groups}.",
                strange=listing(strange),
                groups=listing(groups or "–", 30),
            ),
            "groups",
        )
    known = {**(earlier or {}), **_preset_factors(reading, groups), **given}
    factors = {group: known.get(group, 1.0) for group in groups}
    if groups:
        reading.offer("income_factors", Question(factors, groups))
        if not any(factors.values()):
            message = say("No patient brings any income. Raise at least one income factor above 0.")
            reading.fault(message, "income_factors")
    reading.stop_if_faulty()
    return factors


def _preset_factors(reading: Reading, groups: tuple[str, ...]) -> Mapping[str, float]:
    by_group = {name: spelled_out_factors(preset.factors, groups) for name, preset in PRESETS.items()}
    fitting = [name for name, factors in by_group.items() if groups and factors.keys() == set(groups)]
    chosen = reading.choices.income_preset
    if fitting or chosen in PRESETS:
        reading.ask("income_preset", optional=True)
    if chosen is None or chosen not in PRESETS:
        return {}
    if chosen not in fitting:
        fault = say(
            "These official factors need groups that keep the ages {ages} apart, but the groups "
            "are: {groups}.",
            ages=listing(ages.replace("..", "–") for ages in PRESETS[chosen].factors),
            groups=listing(groups or "–", 30),
        )
        reading.fault(fault, "income_preset", "groups")
        return {}
    reading.note(PRESETS[chosen].source)
    return by_group[chosen]
