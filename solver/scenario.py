"""What the planner asks for: weights, limits and each period's centres, GPs and people."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, PlainSerializer, ValidationError

from solver.errors import InputError
from solver.messages import Message, say
from solver.setting import Setting, declared_on

MAX_PERIODS = 5


def _plain(number: float) -> float:
    """A whole number stays an int, so that files, links and stored keys write 3 and never 3.0."""
    return int(number) if number == int(number) else number


_PLAIN = AfterValidator(_plain)
_AS_IT_IS = PlainSerializer(_plain, return_type=Any)

Staff = Annotated[float, Field(gt=0, le=10**9), _PLAIN, _AS_IT_IS]
Room = Annotated[float, Field(ge=0, le=10**9), _PLAIN, _AS_IT_IS]
Count = Annotated[int, Field(ge=1, le=10**9)]
Positive = Annotated[float, Field(gt=0, le=1e12)]
NonNegative = Annotated[float, Field(ge=0, le=1e12)]


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def _weight(label: Message, symbol: str, help: Message) -> Setting:
    return Setting(label, "w", "weights", symbol, say("weight"), help, (0, 1), 0.01, most=1000)


class Weights(_Frozen):
    """α: how much each criterion counts. Used as given, so they need not add up to 1."""

    compactness: Annotated[
        NonNegative,
        _weight(say("Short journeys"), "α_comp", say("Compact districts, with centres near people.")),
    ] = 0.0
    income_equity: Annotated[
        NonNegative, _weight(say("Equal incomes"), "α_inc", say("Every GP earns about the same."))
    ] = 0.0
    similarity: Annotated[
        NonNegative, _weight(say("Few changes"), "α_sim", say("Patients keep their centre over time."))
    ] = 0.0

    def as_tuple(self) -> tuple[float, float, float]:
        return self.compactness, self.income_equity, self.similarity


class Period(_Frozen):
    """p centres and N GPs. People are the region's, times `growth`, then scaled to `population`.

    `data_period` says which of the data's periods, counted from 1, gives its people and its year.
    Without it, that is the period's own place in the list.
    """

    districts: Annotated[
        Count, Setting(say("Centres"), "p", "period", "p", say("centres"), say("Each serves one district."))
    ]
    gps: Annotated[
        Staff,
        Setting(
            say("Family doctors"),
            "n",
            "period",
            "N",
            say("GPs"),
            say("They share the patients."),
            fractional=True,
        ),
    ]
    growth: Annotated[
        dict[str, NonNegative],
        Setting(say("Growth by age group"), "growth", "period", unit="share", most=100),
    ] = {}
    population: Annotated[
        Positive | None,
        Setting(
            say("Population"),
            link="people",
            place="period",
            symbol="B",
            unit=say("people"),
            help=say("The projected total. Blank: as in the data."),
            most=10**9,
        ),
    ] = None
    data_period: Annotated[
        Annotated[int, Field(ge=1, le=99)] | None,
        Setting(say("People as in the data's period"), "data", "period", control=False),
    ] = None


class Development(_Frozen):
    """New housing: from `period` on, counted from 1, `unit` gains so many people."""

    unit: str
    people: Positive
    period: Annotated[int, Field(ge=1, le=MAX_PERIODS)]


class Scenario(_Frozen):
    """`capacities` overrides the region's, by unit id. The settings after it go beyond the paper."""

    weights: Weights
    max_gps_per_centre: Annotated[
        Count,
        Setting(
            say("Room at a centre"),
            link="cap",
            place="rules",
            symbol="c",
            unit=say("GPs"),
            help=say("The most GPs at a site that has no capacity of its own."),
            most=10_000,
        ),
    ]
    periods: Annotated[tuple[Period, ...], Field(min_length=1, max_length=MAX_PERIODS)]
    distance_limit: Annotated[
        Positive | None,
        Setting(
            say("Distance limit"),
            link="u",
            place="limit",
            symbol="U",
            unit="distance",
            help=say("Few people may go farther or, if hard, nobody."),
        ),
    ] = None
    hard_distance_limit: Annotated[bool, Setting(say("Nobody is sent beyond the limit"), "hard", "limit")] = (
        False
    )
    max_change: Annotated[
        Annotated[float, Field(ge=0, le=1)] | None,
        Setting(
            say("Change cap"),
            link="gamma",
            place="rules",
            symbol="γ",
            unit="share",
            help=say("The most of an area's people who may join or leave a centre between periods."),
            span=(0, 1),
            step=0.05,
        ),
    ] = None
    income_factors: Annotated[
        dict[str, NonNegative] | None, Setting(say("Income factors"), "income", "rules", "l", "factor")
    ] = None
    keep_open: Annotated[tuple[str, ...], Setting(say("Kept open"), "keep", "sites")] = ()
    never_open: Annotated[tuple[str, ...], Setting(say("Ruled out"), "never", "sites")] = ()
    capacities: Annotated[
        dict[str, Room], Setting(say("Most GPs at a site"), "cap", "sites", fractional=True)
    ] = {}
    list_tolerance: Annotated[
        float,
        Field(ge=0, le=0.9),
        Setting(
            say("Lists may differ by"),
            link="band",
            place="beyond",
            symbol="τ",
            unit="share",
            help=say("How far a centre's patients per GP may be from the average."),
            span=(0, 0.5),
            step=0.01,
        ),
    ] = 0.0
    min_gps_per_centre: Annotated[
        Count,
        Setting(
            say("Smallest new centre"),
            link="least",
            place="beyond",
            symbol="g",
            unit=say("GPs"),
            help=say("The fewest GPs at a centre that is not one of today's."),
            most=10_000,
        ),
    ] = 1
    min_gps: Annotated[
        dict[str, Staff], Setting(say("Fewest GPs at a site"), "least", "sites", fractional=True)
    ] = {}
    max_relocations: Annotated[
        Annotated[int, Field(ge=0, le=10**9)] | None,
        Setting(
            say("Centres that may move"),
            link="moves",
            place="beyond",
            symbol="K",
            unit=say("centres"),
            help=say("From today, and from each period to the next. Blank: any number."),
            span=(0, 20),
        ),
    ] = None
    assign: Annotated[dict[str, str], Setting(say("Sent to a chosen centre"), "to", "sites")] = {}
    developments: Annotated[
        tuple[Development, ...],
        Setting(
            say("New housing"), "homes", "sites", entry=say("{unit}: +{people:,.0f} from period {period}")
        ),
    ] = ()
    one_piece: Annotated[
        bool,
        Setting(
            say("Every district in one piece"),
            link="whole",
            place="beyond",
            help=say("The areas that a centre serves all touch."),
        ),
    ] = False
    part_time: Annotated[
        bool,
        Setting(
            say("GPs may work part-time"),
            link="part",
            place="beyond",
            help=say("A centre may have 4.5 GPs, counted as full-time posts."),
        ),
    ] = False
    max_gps_moved: Annotated[
        NonNegative | None,
        Setting(
            say("GPs who may move"),
            link="restaff",
            place="beyond",
            symbol="M",
            unit=say("GPs"),
            help=say("How many may be taken from centres that stay open. Blank: any number."),
            span=(0, 20),
            step=0.1,
        ),
    ] = None
    from_today: Annotated[
        bool,
        Setting(
            say("Today is allowed as it is"),
            link="asis",
            place="beyond",
            help=say("Today's lists and journeys may stay, even beyond the limits."),
        ),
    ] = False
    patients_stay: Annotated[
        bool,
        Setting(
            say("Patients stay with their centre"),
            link="stay",
            place="beyond",
            help=say("They change only if it closes, or to join a new one. Lists may be any size."),
        ),
    ] = False
    branch_of: Annotated[dict[str, str], Setting(say("Branch of a practice"), "branch", "sites")] = {}
    candidates: Annotated[tuple[str, ...], Setting(say("Plots for new centres"), "plots", "sites")] = ()

    @classmethod
    def from_dict(cls, settings: Any, source: str = "scenario") -> Self:
        """Validate settings, reporting all faults at once under the name `source`."""
        try:
            scenario = cls.model_validate(settings)
        except ValidationError as error:
            faults = error.errors()
            # A list whose items fail is also reported as too short, which would mislead.
            real = [f for f in faults if f["type"] != "too_short" or not f["input"]]
            raise InputError(*(_explain(fault, source) for fault in real)) from None
        if not any(scenario.weights.as_tuple()):
            raise InputError(say("{source}: all three weights are 0. Raise at least one.", source=source))
        if not scenario.part_time and (fractions := list(scenario._fractions(source))):
            raise InputError(*fractions)
        return scenario

    def _fractions(self, source: str) -> Iterator[Message]:
        numbers = {
            f"periods.{number}.{declared.name}": getattr(period, declared.name)
            for number, period in enumerate(self.periods, start=1)
            for declared in BY_PERIOD
            if declared.setting.fractional
        } | {
            f"{declared.name}.{site}": value
            for declared in OVERALL
            if declared.setting.fractional
            for site, value in getattr(self, declared.name).items()
        }
        for place, value in numbers.items():
            if value != int(value):
                yield say(
                    "{source}: {place} is {value}. Use a whole number, or let GPs work part-time.",
                    source=source,
                    place=place,
                    value=repr(value),
                )

    def data_period(self, period: int) -> int:
        """Which of the data's periods gives this one its people. Both are counted from 0."""
        return (self.periods[period].data_period or period + 1) - 1

    def named_units(self) -> dict[str, list[str]]:
        """The ids that each setting names."""
        return {declared.name: declared.units_in(getattr(self, declared.name)) for declared in OVERALL}

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True) | {"weights": self.weights.model_dump()}

    def changed(self, **settings: Any) -> Self:
        """A validated copy with some settings replaced."""
        return self.from_dict(self.to_dict() | settings)

    def canonical(self) -> Self:
        """The same for all weights, and for every way of writing the same scenario."""
        periods = tuple(
            period.model_copy(
                update={
                    "growth": {name: by for name, by in period.growth.items() if by != 1},
                    "data_period": None if period.data_period == number else period.data_period,
                }
            )
            for number, period in enumerate(self.periods, start=1)
        )
        lists = {
            declared.name: tuple(sorted(set(getattr(self, declared.name))))
            for declared in OVERALL
            if declared.shape == "ids"
        }
        records = {
            declared.name: tuple(sorted(getattr(self, declared.name), key=repr))
            for declared in OVERALL
            if declared.shape == "records"
        }
        return self.model_copy(update={"weights": Weights(), "periods": periods, **lists, **records})


WEIGHTS = tuple(declared_on(Weights))
BY_PERIOD = tuple(declared_on(Period))
OVERALL = tuple(declared_on(Scenario, "weights", "periods"))
SETTINGS = {declared.name: declared for declared in (*BY_PERIOD, *WEIGHTS, *OVERALL)}


def _explain(fault: Any, source: str) -> Message:
    place = ".".join(str(part + 1 if isinstance(part, int) else part) for part in fault["loc"]) or "{…}"
    where = {"source": source, "place": place, "value": repr(fault["input"])[:40]}
    kind, limits = fault["type"], fault.get("ctx", {})
    if kind == "extra_forbidden":
        return say("{source}: {place} is not a setting. Check its spelling, or remove it.", **where)
    if kind == "missing":
        return say("{source}: {place} is missing. Add it.", **where)
    if kind == "greater_than":
        return say("{source}: {place} is {value}. Use more than {least:g}.", least=limits["gt"], **where)
    if kind == "greater_than_equal":
        return say("{source}: {place} is {value}. Use {least:g} or more.", least=limits["ge"], **where)
    if kind == "less_than_equal":
        return say("{source}: {place} is {value}. Use {most:g} or less.", most=limits["le"], **where)
    if kind in ("too_short", "too_long"):
        return say("{source}: {place} must hold 1 to {most} periods.", most=MAX_PERIODS, **where)
    if kind.startswith("int_"):
        return say("{source}: {place} is {value}. Use a whole number.", **where)
    if kind.startswith(("float_", "finite_")):
        return say("{source}: {place} is {value}. Use a number, with a point for decimals.", **where)
    if kind.startswith("bool_"):
        return say("{source}: {place} is {value}. Use true or false.", **where)
    if kind.startswith("string_"):
        return say("{source}: {place} is {value}. Put ids in double quotes.", **where)
    if kind.startswith("tuple_"):
        return say("{source}: {place} is {value}. Use a list in square brackets.", **where)
    return say("{source}: {place} is {value}. Use named settings in curly brackets.", **where)
