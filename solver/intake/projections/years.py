"""Which of a projection's years become periods, and from which of them growth is counted."""

from collections.abc import Mapping, Sequence

from solver.intake.projections.projected import YEAR
from solver.intake.reading import Reading
from solver.messages import listing, say
from solver.scenario import MAX_PERIODS

NO_BASE = "none"
# Two counts of one year's people differ by less than this, and by clearly less than the next year's.
_SAME_YEAR = 0.005
_CLEARLY = 2


def stated_year(header: str | None) -> int | None:
    """Of a column such as "Population 2021"."""
    years = YEAR.findall(header or "")
    return int(years[0]) if len(years) == 1 else None


def period_names(periods: Mapping[int, int], stated: int | None) -> tuple[str, ...]:
    """Each period's year. That of the first is empty if neither the projections nor the region state it."""
    years = {period: year for year, period in periods.items()}
    if min(periods, default=0) <= MAX_PERIODS:
        return ()
    if stated and stated < min(periods):
        years.setdefault(1, stated)
    return tuple(str(years.get(period, "")) for period in range(1, max(years) + 1))


def likely_base(misses: Mapping[int, float], stated: int | None) -> str | None:
    """`misses` tell by what share each period's people differ from the region's, of the year `stated`."""
    if max(misses) <= MAX_PERIODS:
        return "1" if 1 in misses else NO_BASE
    if stated in misses:
        return str(stated)
    if len(misses) == 1:
        return NO_BASE
    best, second, *_ = sorted(misses, key=misses.__getitem__)
    is_clear = misses[best] < _SAME_YEAR and misses[second] > _CLEARLY * misses[best]
    return str(best) if is_clear else None


def choose_base(
    reading: Reading, file: str, labels: Sequence[int], guess: str | None, people: float
) -> int | None:
    options = (*map(str, labels), NO_BASE)
    answer = reading.ask("projection_base", guess, options=options)
    if answer not in options:
        reading.fault(
            say(
                "{file} is for larger areas. From which of its years ({years}) should growth be counted? "
                "Choose the one that the region's {people:,.0f} people are from. If it has none and the "
                "region holds the whole of each area, choose none: each area's projected people are then "
                "shared out.",
                file=file,
                years=listing(labels, 15),
                people=people,
            ),
            "projection_base",
        )
    return int(answer) if answer in options[:-1] else None


def choose_periods(reading: Reading, file: str, labels: Sequence[int], base: int | None) -> dict[int, int]:
    """The period that each label in use becomes. Labels that are not years are periods already."""
    if labels[0] <= MAX_PERIODS:
        if labels[0] >= 1 and labels[-1] <= MAX_PERIODS:
            return {label: label for label in labels}
        reading.fault(
            say(
                "{file} has the periods {periods}. A plan has at most {most}, and the first is the "
                "region as it is now. Keep those that you need.",
                file=file,
                periods=listing(labels),
                most=MAX_PERIODS,
            )
        )
        return {}
    later = tuple(str(label) for label in labels if base is None or label > base)
    chosen = set(reading.ask("projection_years", later if len(later) < MAX_PERIODS else (), options=later))
    years = sorted(map(int, chosen.intersection(later)))
    if not later and not chosen - {str(base)}:
        reading.note(say("{file} has no year after {year}, the region's own.", file=file, year=base))
        return {}
    if not 0 < len(years) < MAX_PERIODS or chosen - {*later, str(base)}:
        reading.fault(
            say(
                "{file}: which years should be planned for? Choose up to {most} of {years}. The first "
                "period is the region as it is now.",
                file=file,
                most=MAX_PERIODS - 1,
                years=listing(later, 30) or "–",
            ),
            "projection_years",
        )
        return {}
    periods = ({} if base is None else {base: 1}) | {year: k for k, year in enumerate(years, start=2)}
    pairs = listing(f"{year} = {period}" for year, period in periods.items())
    reading.note(say("{file}: its years are the periods {periods}.", file=file, periods=pairs))
    return periods
