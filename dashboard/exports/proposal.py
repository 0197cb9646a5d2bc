"""The report's first page: what is proposed, what it gains and what it costs, in words."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dashboard.exports.export_input import ExportInput
from dashboard.language import render, tr
from dashboard.statistics import catalogue
from dashboard.statistics.centres import CentreChange, centre_changes, doubtful_lists, restaffed_count
from dashboard.statistics.losers import hardest_hit
from dashboard.statistics.number_format import SHARE
from dashboard.statistics.period_view import PeriodView
from dashboard.statistics.settings import setting_lines
from dashboard.statistics.statistic import ABSENT, Statistic, Topic
from dashboard.statistics.wording import change_name, distance_text, period_name, site_name
from solver.analysis.snapshot import TODAY
from solver.region.modelled_today import modelled_note

# The centres that the first page has room for, and the room that a list's title and last line take.
_MOST_LISTED = 84
_ROOM_OF_A_LIST = 9
_FEWEST_LISTED = 6


class CentreList(NamedTuple):
    """Each entry is a centre's name and its GPs. `rest` speaks of those left out."""

    title: str
    entries: list[tuple[str, str]]
    rest: str


class Proposal(NamedTuple):
    """`against` names the yardstick of `gains` and `costs`, and is empty where there is none."""

    proposed: list[str]
    rules: list[str]
    against: str
    gains: list[str]
    costs: list[str]
    centres: list[CentreList]


def proposal(takeaway: ExportInput) -> Proposal:
    last = takeaway.planned[-1]
    base, proposed = last.yardstick, list(_proposed(takeaway))
    if base is None:
        alone = tr(
            "The data says nothing of today's centres, and the plan has one period. So there is nothing to "
            "compare with."
        )
        return Proposal([*proposed, alone], _rules(takeaway), "", [], [], [])
    if not catalogue.CLOSED.overall(takeaway.problem, takeaway.plan):
        proposed.append(tr("No centre closes."))
    steps = list(_steps(base, last, takeaway.near_journey))
    gains = [text for verdict, text in steps if verdict > 0]
    costs = [
        *_upheaval(takeaway, base),
        *(text for verdict, text in steps if verdict < 0),
        *hardest_hit(base.state, last.state),
    ]
    return Proposal(
        proposed,
        _rules(takeaway),
        _against(base, last),
        gains or [tr("None of the figures on journeys, lists and incomes improves.")],
        costs,
        list(_centre_lists(takeaway.entered)),
    )


def _proposed(takeaway: ExportInput) -> Iterator[str]:
    for side in takeaway.sides.values():
        size = {"centres": catalogue.CENTRES.text_of(side), "gps": catalogue.GPS.text_of(side)}
        if side.period != TODAY:
            size |= {
                "people": catalogue.PEOPLE.text_of(side),
                "each": catalogue.PEOPLE_PER_GP.text_of(side),
            }
            if len(takeaway.planned) > 1:
                yield tr(
                    "Period {number}: {centres} centres and {gps} GPs serve {people} people, {each} per GP.",
                    number=side.period + 1,
                    **size,
                )
            else:
                yield tr(
                    "In this plan, {centres} centres and {gps} GPs serve {people} people, {each} per GP.",
                    **size,
                )
        elif not (known := np.isfinite(side.state.gps)).any():
            yield tr("Today there are {centres} centres.", **size)
        elif not known.all():
            size |= {
                "gps": catalogue.GPS.text(side.state.gps[known].sum()),
                "known": catalogue.CENTRES.text(known.sum()),
            }
            yield tr(
                "Today there are {centres} centres, with {gps} GPs at the {known} that give their staff.",
                **size,
            )
        else:
            yield tr("Today there are {centres} centres and {gps} GPs.", **size)


def _rules(takeaway: ExportInput) -> list[str]:
    """What was asked for beyond the paper's model, and of single sites."""
    lines = setting_lines(takeaway.problem, most=3)
    return [f"{line.label}: {line.text}" for line in lines if line.text and line.place in ("beyond", "sites")]


def _against(base: PeriodView, last: PeriodView) -> str:
    if base.period != TODAY:
        return tr(
            "{later} against {earlier}.", later=period_name(last.period), earlier=period_name(base.period)
        )
    words = (
        tr("Period {number} against today.", number=last.period + 1)
        if last.period
        else tr("The plan against today.")
    )
    note = modelled_note(base.problem.region)
    return " ".join([words, *([render(note)] if note else []), *doubtful_lists(base)])


def _steps(base: PeriodView, last: PeriodView, near: float) -> Iterator[tuple[int, str]]:
    """Each with its verdict. Of the gains only the main ones are told, but every loss is."""
    sentences = _sentences(base, last, near)
    # With some of today's GPs unknown, today's people per GP is only that of the other centres.
    workload = [] if catalogue.GPS.of(base) is None else [catalogue.PEOPLE_PER_GP]
    listed = [*catalogue.figures(Topic.JOURNEYS, Topic.WORKLOAD, near=near), *workload, catalogue.IN_PIECES]
    for figure in dict.fromkeys([*sentences, *listed]):
        verdict = figure.verdict(figure.of(base), figure.of(last), last.measure)
        if figure in sentences:
            yield verdict, sentences[figure]
        elif verdict < 0 or figure is catalogue.PEOPLE_PER_GP:
            label = figure.label(last.measure)
            yield (
                verdict,
                tr("{figure}: {after}, against {before}.", figure=label, **_ends(figure, base, last)),
            )


def _ends(figure: Statistic, base: PeriodView, last: PeriodView) -> dict[str, str]:
    return {"before": figure.text_of(base), "after": figure.text_of(last)}


def _sentences(base: PeriodView, last: PeriodView, near: float) -> dict[Statistic, str]:
    def ends(figure: Statistic) -> dict[str, str]:
        return _ends(figure, base, last)

    before, after = catalogue.MEAN_JOURNEY.of(base) or 0, catalogue.MEAN_JOURNEY.of(last) or 0
    mean = ends(catalogue.MEAN_JOURNEY) | {"share": SHARE.text(abs(after / before - 1)) if before else ABSENT}
    lists = {
        when: " – ".join(
            dict.fromkeys(ends(end)[when] for end in (catalogue.SHORTEST_LIST, catalogue.LONGEST_LIST))
        )
        for when in ("before", "after")
    }
    return {
        catalogue.MEAN_JOURNEY: tr("The average journey falls by {share}, from {before} to {after}.", **mean)
        if after < before
        else tr("The average journey grows by {share}, from {before} to {after}.", **mean),
        catalogue.within(near): tr(
            "{after} of people live within {distance} of their centre, against {before}.",
            distance=distance_text(near, last.measure, trimmed=True),
            **ends(catalogue.within(near)),
        ),
        catalogue.PAST_NEAREST: tr(
            "{after} people go over {distance} past their nearest centre, against {before}.",
            distance=catalogue.well_past_text(last.measure),
            **ends(catalogue.PAST_NEAREST),
        ),
        catalogue.LONGEST_LIST: tr("Lists hold {after} people per GP, against {before}.", **lists),
        catalogue.INCOME: tr(
            "The average GP's income is {after} from the mean, against {before}.", **ends(catalogue.INCOME)
        ),
    }


def _upheaval(takeaway: ExportInput, base: PeriodView) -> Iterator[str]:
    problem, plan, last = takeaway.problem, takeaway.plan, takeaway.planned[-1]
    for side in takeaway.entered:
        movers, staying = catalogue.MOVERS.of(side) or 0, catalogue.STAYING.of(side) or 0
        words = tr("Nobody changes centre.")
        if round(movers):
            words = tr(
                "{people} people ({share}) change centre.",
                people=catalogue.MOVERS.text(movers),
                share=SHARE.text(1 - staying),
            )
        yield f"{change_name(side.period)}: {words}" if len(takeaway.entered) > 1 else words
    opened, closed = catalogue.OPENED.overall(problem, plan), catalogue.CLOSED.overall(problem, plan)
    if closed:
        yield tr("Centres to close: {count:,.0f}.", count=closed)
    if opened:
        yield tr("New centres to house: {count:,.0f}.", count=opened)
    if restaffed := restaffed_count(takeaway.entered):
        yield tr("Centres that gain or lose GPs: {count:,}.", count=restaffed)
    before, after = catalogue.GPS.of(base), catalogue.GPS.of(last)
    if before is not None and after is not None and catalogue.GPS.unit.rounded(after - before) > 0:
        yield tr("More GPs to find: {count}.", count=catalogue.GPS.text(after - before))


def kind_names() -> dict[str, str]:
    return {
        "opens": tr("Centres that open"),
        "closes": tr("Centres that close"),
        "restaffed": tr("Centres that change staff"),
    }


def _centre_lists(entered: Sequence[PeriodView]) -> Iterator[CentreList]:
    """Where the page cannot hold them all, the longest lists are cut."""
    lists = [
        (side, name, own)
        for side in entered
        for changes in [centre_changes(side)]
        for kind, name in kind_names().items()
        if (own := [change for change in changes if change.kind == kind])
    ]
    room, most = _MOST_LISTED - _ROOM_OF_A_LIST * len(lists), _MOST_LISTED
    while most > _FEWEST_LISTED and sum(min(len(own), most) for *_, own in lists) > room:
        most -= 3  # A line of the page.
    for side, name, own in lists:
        entries = [(site_name(side.problem.region, each.site), _staff(each)) for each in own[:most]]
        more = len(own) - len(entries)
        rest = tr("And {count:,} more, which the workbook lists.", count=more) if more else ""
        title = tr("{centres} ({count:,}), with their GPs", centres=name, count=len(own))
        yield CentreList(f"{change_name(side.period)}: {title}" if len(entered) > 1 else title, entries, rest)


def _staff(change: CentreChange) -> str:
    before, after = map(catalogue.GPS.text, change.gps)
    return {"opens": after, "closes": before, "restaffed": f"{before} → {after}"}[change.kind]
