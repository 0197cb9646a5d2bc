"""A linear programme that grows, held both in HiGHS and in arrays, so that its duals can be checked."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from solver.arrays import Flags, Floats, Ints

Ending = Literal["optimal", "infeasible", "unfinished"]

_VIOLATED = 1e-7
_ITERATIONS_BETWEEN_POLLS = 100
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
    column_status: Ints
    rows: Ints
    row_status: Ints


class Lp:
    """Columns and rows are added by the array. A negative key is passed over, and gets the index -1.

    A column's cost is a weighted sum of its `measures`. A lazy row joins HiGHS once it is violated.
    `work` grows with what the solves have cost, and is the same on every machine.
    """

    def __init__(self, measures: int, stop_asked: Callable[[], bool]) -> None:
        self.lower, self.upper, self.cost, self.values = np.zeros((4, 0))
        self.row_lower, self.row_upper, self.duals = np.zeros((3, 0))
        self.measures = np.zeros((measures, 0))
        self.work = 0.0
        self._column_keys, self._row_keys, self._live = np.zeros((3, 0), dtype=np.int64)
        self._wanted = np.zeros(0, dtype=bool)
        self._entries: list[tuple[Ints, Ints, Floats]] = []
        self._matrix = sparse.csr_array((0, 0))
        self._sent = np.zeros((3, 0))
        self._start: Basis | None = None
        self._highs = _new_highs(stop_asked)

    def add_columns(self, keys: Ints, lower: ArrayLike, upper: ArrayLike) -> Ints:
        made, first = keys >= 0, len(self.lower)
        self._column_keys = np.append(self._column_keys, keys[made])
        self.lower, self.upper = _extended(self.lower, lower, made), _extended(self.upper, upper, made)
        self.measures = np.hstack([self.measures, np.zeros((len(self.measures), made.sum()))])
        return _numbered(made, first)

    def add_rows(self, keys: Ints, lower: ArrayLike, upper: ArrayLike, lazy: ArrayLike = False) -> Ints:
        made, first = keys >= 0, len(self.row_lower)
        self._row_keys = np.append(self._row_keys, keys[made])
        self.row_lower = _extended(self.row_lower, lower, made)
        self.row_upper = _extended(self.row_upper, upper, made)
        self._wanted = _extended(self._wanted, np.logical_not(lazy), made)
        return _numbered(made, first)

    def put(self, rows: Ints, columns: Ints, values: ArrayLike = 1.0) -> None:
        """The row or the column must have been added since the last solve."""
        rows, columns, amounts = np.broadcast_arrays(rows, columns, values)
        there = (rows >= 0) & (columns >= 0) & (amounts != 0)
        self._entries.append((rows[there], columns[there], amounts[there].astype(float)))

    def charge(self, measure: int, columns: Ints, amounts: ArrayLike) -> None:
        there = columns >= 0
        self.measures[measure, columns[there]] = np.broadcast_to(amounts, columns.shape)[there]

    def value(self, columns: Ints) -> Floats:
        """0 for a column that does not exist."""
        return np.append(self.values, 0.0)[columns]

    def dual(self, rows: Ints) -> Floats:
        return np.append(self.duals, 0.0)[rows]

    def solve(self, cost: Floats, lower: Floats, upper: Floats) -> Ending:
        """The optimum under all rows, the lazy ones included."""
        self.cost = cost
        self._gather()
        if self._start:
            self._wanted |= np.isin(self._row_keys, self._start.rows)
        self._send_columns(np.stack([cost, lower, upper]))
        while True:
            self._send_rows()
            if (ending := self._run()) != "optimal":
                return ending
            activity = self._matrix @ self.values
            violated = (activity > self.row_upper + _VIOLATED) | (activity < self.row_lower - _VIOLATED)
            if not (violated & ~self._wanted).any():
                return ending
            self._wanted |= violated

    def reduced_costs(self) -> Floats:
        return self.cost - self._matrix.T @ self.duals

    def dual_objective(self, reduced: Floats, lower: Floats, upper: Floats) -> float:
        """The least that the Lagrangian takes within the columns' limits: a bound, whatever the duals."""
        used = np.flatnonzero(self.duals)
        sides = np.where(self.duals[used] > 0, self.row_lower[used], self.row_upper[used])
        return float(self.duals[used] @ sides + reduced @ np.where(reduced > 0, lower, upper))

    def basis(self) -> Basis | None:
        """Of the last solve, or None if the programme has changed since."""
        status, basic = self._highs.getBasicVariables()
        if status != highspy.HighsStatus.kOk or len(self.values) != len(self.lower):
            return None
        columns = np.where(self.values > self._sent[1], _UPPER, _LOWER).astype(np.int8)
        columns[basic[basic >= 0]] = _BASIC
        activity = self._matrix @ self.values
        at_upper = abs(activity - self.row_upper) < abs(activity - self.row_lower)
        rows = np.where(at_upper, _UPPER, _LOWER).astype(np.int8)[self._live]
        rows[-1 - basic[basic < 0]] = _BASIC
        by_column, by_row = np.argsort(self._column_keys), np.argsort(live := self._row_keys[self._live])
        return Basis(self._column_keys[by_column], columns[by_column], live[by_row], rows[by_row])

    def start_from(self, basis: Basis) -> None:
        self._start = basis

    def _gather(self) -> None:
        if not self._entries and self._matrix.shape == (len(self.row_lower), len(self.lower)):
            return
        shape = len(self.row_lower), len(self.lower)
        self._matrix.resize(shape)
        if self._entries:
            rows, columns, amounts = (np.concatenate(part) for part in zip(*self._entries, strict=True))
            self._matrix = self._matrix + sparse.csr_array((amounts, (rows, columns)), shape=shape)
        self._entries = []

    def _send_columns(self, wanted: Floats) -> None:
        highs, known = self._highs, self._sent.shape[1]
        changed = wanted[:, :known] != self._sent
        if len(at := np.flatnonzero(changed[0]).astype(np.int32)):
            highs.changeColsCost(len(at), at, wanted[0, at])
        if len(at := np.flatnonzero(changed[1] | changed[2]).astype(np.int32)):
            highs.changeColsBounds(len(at), at, wanted[1, at], wanted[2, at])
        if count := wanted.shape[1] - known:
            part = self._matrix[:, known:][self._live].tocsc()
            highs.addCols(count, *wanted[:, known:], part.nnz, part.indptr[:-1], part.indices, part.data)
        self._sent = wanted

    def _send_rows(self) -> None:
        waiting = self._wanted.copy()
        waiting[self._live] = False
        if len(rows := np.flatnonzero(waiting)):
            part, sides = self._matrix[rows], (self.row_lower[rows], self.row_upper[rows])
            self._highs.addRows(len(rows), *sides, part.nnz, part.indptr[:-1], part.indices, part.data)
            self._live = np.append(self._live, rows)
        if start := self._start:
            columns = _looked_up(self._column_keys, start.columns, start.column_status, _LOWER)
            slacks = _looked_up(self._row_keys[self._live], start.rows, start.row_status, _BASIC)
            basis = highspy.HighsBasis()
            basis.col_status, basis.row_status = _STATUSES[columns].tolist(), _STATUSES[slacks].tolist()
            basis.alien = True  # HiGHS then mends a basis that has too few or too many members.
            self._highs.setBasis(basis)
            self._start = None

    def _run(self) -> Ending:
        highs = self._highs
        highs.run()
        status = highs.getModelStatus()
        if status not in _ENDINGS and status != highspy.HighsModelStatus.kInterrupt:
            highs.clearSolver()  # A basis that has gone numerically bad is not worth keeping.
            highs.run()
            status = highs.getModelStatus()
        iterations = max(highs.getInfo().simplex_iteration_count, 0)
        self.work += (iterations + 40) * (len(self._live) + len(self.lower) / 4 + 1000)
        if (ending := _ENDINGS.get(status, "unfinished")) == "optimal":
            solution = highs.getSolution()
            self.values, self.duals = np.array(solution.col_value), np.zeros(len(self.row_lower))
            self.duals[self._live] = solution.row_dual
            # A bound is true only if no dual leans on a side that its row does not have.
            self.duals[np.isinf(np.where(self.duals > 0, self.row_lower, self.row_upper))] = 0
        return ending


def _new_highs(stop_asked: Callable[[], bool]) -> highspy.Highs:
    """Silent, and on one thread so that its answers repeat."""
    highs, calls = highspy.Highs(), 0
    options = {"output_flag": False, "threads": 1, "presolve": "off", "simplex_dual_edge_weight_strategy": 1}
    for option, value in options.items():
        highs.setOptionValue(option, value)

    def poll(kind: int, message: str, state: Any, answer: Any, data: Any) -> None:
        nonlocal calls
        calls += 1
        answer.user_interrupt = calls % _ITERATIONS_BETWEEN_POLLS == 0 and stop_asked()

    highs.setCallback(poll, None)
    highs.startCallback(highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt)
    return highs


def _extended(old: Any, new: ArrayLike, made: Flags) -> Any:
    return np.append(old, np.broadcast_to(new, made.shape)[made])


def _numbered(made: Flags, first: int) -> Ints:
    numbers = np.full(made.shape, -1)
    numbers[made] = first + np.arange(made.sum())
    return numbers


def _looked_up(keys: Ints, known: Ints, statuses: Ints, default: int) -> Ints:
    at = np.minimum(np.searchsorted(known, keys), len(known) - 1)
    return np.where(known[at] == keys, statuses[at], default)
