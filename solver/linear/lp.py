"""A linear programme that grows, held both in HiGHS and in arrays, so that its duals can be checked."""

import math
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from solver.arrays import Flags, Floats, Ints

Ending = Literal["optimal", "infeasible", "unfinished"]

_VIOLATED, _HELPFUL = 1e-7, 2e-7
_ITERATIONS_BETWEEN_POLLS = 100
# One thread, so that answers repeat. Presolve and steepest edges would slow a warm start.
_OPTIONS: dict[str, bool | float | str] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "simplex_dual_edge_weight_strategy": 1,
}
# Perturbed costs keep a long solve from stalling, but undo a warm start. With each, the most iterations.
_ATTEMPTS = (0.0, 1000), (1.0, 2**31 - 1), (1.0, 2**31 - 1)
_STATUS = highspy.HighsBasisStatus
_STATUSES = np.array([_STATUS.kLower, _STATUS.kBasic, _STATUS.kUpper], dtype=object)
_LOWER, _BASIC, _UPPER = range(3)
_ENDINGS: dict[highspy.HighsModelStatus, Ending] = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
}


class Basis(NamedTuple):
    """By key, so that it also fits a programme that was built for another scenario."""

    columns: Ints
    column_status: NDArray[np.int8]
    rows: Ints
    row_status: NDArray[np.int8]


class Lp:
    """Columns and rows are added by the array. A negative key is passed over, and gets the index -1.

    A column's cost is a weighted sum of its `measures`. HiGHS is given a lazy row only once it is violated,
    and a lazy column once it would help. `work` grows with what the solves have cost, alike on any machine.
    """

    def __init__(self, measures: int, stop_asked: Callable[[], bool]) -> None:
        self.lower, self.upper, self.cost, self.values, self.reduced = np.zeros((5, 0))
        self.row_lower, self.row_upper, self.duals = np.zeros((3, 0))
        self.measures = np.zeros((measures, 0))
        self.work, self.iterations = 0.0, 0
        self._columns, self._rows = _Members(), _Members()
        self._group, self._cap = np.zeros((2, 0), dtype=np.int64)
        self._entries: list[tuple[Ints, Ints, Floats]] = []
        self._matrix = sparse.csr_array((0, 0))
        self._sent = np.zeros((3, 0))
        self._start: Basis | None = None
        self._highs, self._poll = _new_highs(stop_asked)

    def add_columns(
        self, keys: Ints, lower: ArrayLike, upper: ArrayLike, lazy: ArrayLike = False, group: ArrayLike = 0
    ) -> Ints:
        """Of the lazy columns of one `group`, only the best comes in at a time."""
        made = keys >= 0
        if made.any():
            self.lower, self.upper = _extended(self.lower, lower, made), _extended(self.upper, upper, made)
            self._group, self._cap = _extended(self._group, group, made), _extended(self._cap, -1, made)
            self.measures = np.hstack([self.measures, np.zeros((len(self.measures), made.sum()))])
        return self._columns.add(keys, lazy)

    def add_rows(self, keys: Ints, lower: ArrayLike, upper: ArrayLike, lazy: ArrayLike = False) -> Ints:
        if (made := keys >= 0).any():
            self.row_lower = _extended(self.row_lower, lower, made)
            self.row_upper = _extended(self.row_upper, upper, made)
        return self._rows.add(keys, lazy)

    def put(self, rows: Ints, columns: Ints, values: ArrayLike = 1.0) -> None:
        """The row or the column must have been added since the last solve."""
        if (rows >= 0).any():
            rows, columns, amounts = np.broadcast_arrays(rows, columns, values)
            there = (rows >= 0) & (columns >= 0) & (amounts != 0)
            self._entries.append((rows[there], columns[there], amounts[there].astype(float)))

    def cap(self, rows: Ints, columns: Ints) -> None:
        """Put the columns in lazy rows that limit their sum. While one fills its row, its limit serves."""
        self.put(rows, columns)
        self._cap[columns[columns >= 0]] = np.broadcast_to(rows, columns.shape)[columns >= 0]

    def charge(self, measure: int, columns: Ints, amounts: ArrayLike) -> None:
        there = columns >= 0
        self.measures[measure, columns[there]] = np.broadcast_to(amounts, columns.shape)[there]

    def value(self, columns: Ints) -> Floats:
        """0 for a column that does not exist."""
        return np.append(self.values, 0.0)[columns]

    def dual(self, rows: Ints) -> Floats:
        return np.append(self.duals, 0.0)[rows]

    def solve(self, cost: Floats, lower: Floats, upper: Floats, most_work: float = math.inf) -> Ending:
        """The optimum with all rows and columns, lazy or not, unless `work` would pass `most_work`."""
        self.cost, limits = cost, np.stack([cost, lower, upper])
        self._gather()
        if self._start:
            self._rows.wanted |= np.isin(self._rows.keys, self._start.rows)
            self._columns.wanted |= np.isin(self._columns.keys, self._start.columns)
        while True:
            self._send(limits)
            self._poll.iterations_left = (most_work - self.work) / self._iteration_work
            if (ending := self._run()) != "optimal":
                return ending
            activity = self._matrix @ self.values
            self._rows.wanted |= (activity > self.row_upper + _VIOLATED) | (
                activity < self.row_lower - _VIOLATED
            )
            self._price(activity)
            self._want_columns(upper)
            if not len(self._rows.waiting()) and not len(self._columns.waiting()):
                return ending

    def dual_objective(self, reduced: Floats, lower: Floats, upper: Floats) -> float:
        """The least that the Lagrangian takes within the columns' limits: a bound, whatever the duals."""
        used = np.flatnonzero(self.duals)
        sides = np.where(self.duals[used] > 0, self.row_lower[used], self.row_upper[used])
        return float((self.duals[used] * sides).sum() + (reduced * np.where(reduced > 0, lower, upper)).sum())

    def basis(self) -> Basis | None:
        """Of the last solve, or None if the programme has changed since."""
        status, basic = self._highs.getBasicVariables()
        if status != highspy.HighsStatus.kOk or len(self.values) != len(self.lower):
            return None
        columns = np.where(self.values[self._columns.live] > self._sent[1], _UPPER, _LOWER).astype(np.int8)
        columns[basic[basic >= 0]] = _BASIC
        activity = self._matrix @ self.values
        at_upper = abs(activity - self.row_upper) < abs(activity - self.row_lower)
        rows = np.where(at_upper, _UPPER, _LOWER).astype(np.int8)[self._rows.live]
        rows[-1 - basic[basic < 0]] = _BASIC
        return Basis(*self._columns.by_key(columns), *self._rows.by_key(rows))

    def start_from(self, basis: Basis) -> None:
        self._start = basis

    @property
    def _iteration_work(self) -> float:
        return len(self._rows.live) + len(self._columns.live) / 3 + 2000

    def _gather(self) -> None:
        shape = len(self.row_lower), len(self.lower)
        if self._matrix.shape != shape:
            self._matrix.resize(shape)
        if self._entries:
            rows, columns, amounts = (np.concatenate(part) for part in zip(*self._entries, strict=True))
            self._matrix = self._matrix + sparse.csr_array((amounts, (rows, columns)), shape=shape)
        self._entries = []

    def _send(self, limits: Floats) -> None:
        highs, wanted = self._highs, limits[:, self._columns.live]
        changed = wanted != self._sent
        if len(at := np.flatnonzero(changed[0]).astype(np.int32)):
            highs.changeColsCost(len(at), at, wanted[0, at])
        if len(at := np.flatnonzero(changed[1] | changed[2]).astype(np.int32)):
            highs.changeColsBounds(len(at), at, wanted[1, at], wanted[2, at])
        if len(new := self._columns.admit()):
            part = self._matrix[self._rows.live][:, new].tocsc()
            highs.addCols(len(new), *limits[:, new], part.nnz, part.indptr[:-1], part.indices, part.data)
        self._sent = limits[:, self._columns.live]
        if len(new := self._rows.admit()):
            part, sides = self._matrix[new][:, self._columns.live], (self.row_lower[new], self.row_upper[new])
            highs.addRows(len(new), *sides, part.nnz, part.indptr[:-1], part.indices, part.data)
        if start := self._start:
            basis, self._start = highspy.HighsBasis(), None
            basis.col_status = self._columns.statuses(start.columns, start.column_status, _LOWER)
            basis.row_status = self._rows.statuses(start.rows, start.row_status, _BASIC)
            basis.alien = True  # HiGHS then mends a basis that has too few or too many members.
            highs.setBasis(basis)

    def _run(self) -> Ending:
        highs, rows, columns = self._highs, self._rows.live, self._columns.live
        iterations = 0
        for perturbation, most_iterations in _ATTEMPTS:
            highs.setOptionValue("dual_simplex_cost_perturbation_multiplier", perturbation)
            highs.setOptionValue("simplex_iteration_limit", most_iterations)
            highs.run()
            iterations += max(highs.getInfo().simplex_iteration_count, 0)
            if (
                status := highs.getModelStatus()
            ) in _ENDINGS or status == highspy.HighsModelStatus.kInterrupt:
                break
            if status != highspy.HighsModelStatus.kIterationLimit:
                highs.clearSolver()  # A basis that has gone numerically bad is not worth keeping.
        self.iterations += iterations
        self.work += (iterations + 150) * self._iteration_work + 2 * self._matrix.nnz
        if (ending := _ENDINGS.get(status, "unfinished")) == "optimal":
            solution = highs.getSolution()
            self.values, self.duals = np.zeros(len(self.lower)), np.zeros(len(self.row_lower))
            self.values[columns], self.duals[rows] = solution.col_value, solution.row_dual
            # A bound is true only if no dual leans on a side that its row does not have.
            self.duals[np.isinf(np.where(self.duals > 0, self.row_lower, self.row_upper))] = 0
        return ending

    def _price(self, activity: Floats) -> None:
        """A full cap that HiGHS has not been given takes over its column's reduced cost as its dual."""
        self.reduced = self.cost - self._matrix.T @ self.duals
        filling = np.flatnonzero((self._cap >= 0) & (self.values > 0))
        caps = self._cap[filling]
        full = (activity[caps] >= self.row_upper[caps] - _VIOLATED / 100) & ~self._rows.is_live()[caps]
        if full.any():
            self.duals[caps[full]] = -np.inf
            np.maximum.at(self.duals, caps[full], np.minimum(self.reduced[filling[full]], 0))
            self.reduced = self.cost - self._matrix.T @ self.duals

    def _want_columns(self, upper: Floats) -> None:
        helpful = np.flatnonzero((self.reduced < -_HELPFUL) & (upper > 0) & ~self._columns.wanted)
        helpful = helpful[np.argsort(self.reduced[helpful], kind="stable")]
        best = helpful[np.unique(self._group[helpful], return_index=True)[1]]
        self._columns.wanted[best] = True
        self._rows.wanted[self._cap[best][self._cap[best] >= 0]] = True


class _Members:
    """The columns or the rows. `live` are those that HiGHS has, in its order."""

    def __init__(self) -> None:
        self.keys, self.live = np.zeros((2, 0), dtype=np.int64)
        self.wanted = np.zeros(0, dtype=bool)

    def add(self, keys: Ints, lazy: ArrayLike) -> Ints:
        made, numbers = keys >= 0, np.full(keys.shape, -1)
        if count := made.sum():
            numbers[made] = len(self.keys) + np.arange(count)
            self.keys = np.append(self.keys, keys[made])
            self.wanted = _extended(self.wanted, np.logical_not(lazy), made)
        return numbers

    def is_live(self) -> Flags:
        flags = np.zeros(len(self.keys), dtype=bool)
        flags[self.live] = True
        return flags

    def waiting(self) -> Ints:
        return np.flatnonzero(self.wanted & ~self.is_live())

    def admit(self) -> Ints:
        self.live = np.append(self.live, new := self.waiting())
        return new

    def by_key(self, statuses: NDArray[np.int8]) -> tuple[Ints, NDArray[np.int8]]:
        order = np.argsort(keys := self.keys[self.live])
        return keys[order], statuses[order]

    def statuses(self, known: Ints, statuses: NDArray[np.int8], default: int) -> list[Any]:
        keys = self.keys[self.live]
        at = np.minimum(np.searchsorted(known, keys), len(known) - 1)
        return list(_STATUSES[np.where(known[at] == keys, statuses[at], default)])


class _Poll:
    """HiGHS calls it at each iteration."""

    def __init__(self, stop_asked: Callable[[], bool]) -> None:
        self._stop_asked, self._calls, self.iterations_left = stop_asked, 0, math.inf

    def __call__(self, kind: int, message: str, state: Any, answer: Any, data: Any) -> None:
        self._calls += 1
        self.iterations_left -= 1
        due = self._calls % _ITERATIONS_BETWEEN_POLLS == 0
        answer.user_interrupt = due and (self.iterations_left < 0 or self._stop_asked())


def _new_highs(stop_asked: Callable[[], bool]) -> tuple[Any, _Poll]:
    highs: Any = highspy.Highs()  # Its type stubs lag behind it.
    poll = _Poll(stop_asked)
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    highs.setCallback(poll, None)
    highs.startCallback(highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt)
    return highs, poll


def _extended(old: Any, new: ArrayLike, made: Flags) -> Any:
    return np.append(old, np.broadcast_to(new, made.shape)[made])
