"""A sparse linear program, with whole numbers where asked, solved by HiGHS.

Callers write in their own units, such as money. Each variable and row states its usual `size`, and the
program is scaled by these, so that the solver's tolerances are relative ones.
"""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csc_array

from actuarial.core.arrays import Floats
from actuarial.errors import InputError

Indices = NDArray[np.intp]

_SCALED_SIZE = 1000.0
"""What a usual size becomes. HiGHS works to 1e-8 here, which is then 1e-11 of it."""
_NO_SLACK = 1e-6
_MANY_COUNTS, _REACH = 100, 8
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "primal_feasibility_tolerance": 1e-8,
    "small_matrix_value": 1e-12,
    "mip_max_nodes": 500,
}
"""The search for whole numbers is limited by nodes, not by time, so that every run gives the same answer."""

_Status = highspy.HighsModelStatus


class SolverError(InputError):
    """The solver gave no answer that can be trusted."""


class Entries(NamedTuple):
    """Sparse coefficients: `values` at (`rows`, `variables`). Repeats add up; one number serves for all."""

    rows: ArrayLike
    variables: ArrayLike
    values: ArrayLike


def dense(variables: Indices, matrix: ArrayLike) -> Entries:
    """The entries of a [row, variable] matrix, or of a single row."""
    values = np.atleast_2d(np.asarray(matrix, dtype=np.float64))
    rows, columns = np.nonzero(values)
    return Entries(rows, variables[columns], values[rows, columns])


@dataclass(frozen=True, eq=False)
class Solution:
    """The variables' values, and the labels of the conditions that had to give way.

    `gap` is the most by which a whole-number answer may exceed the best, as a share of its objective.
    """

    values: Floats
    relaxed: tuple[str, ...]
    gap: float
    solver_seconds: float


@dataclass(frozen=True, eq=False)
class _Group:
    label: str
    rank: int | None
    first_row: int
    lower: Floats
    upper: Floats
    units: Floats


class Program:
    """Variables, and named groups of conditions on them.

    The search for whole numbers stops within `gap` of the best, as a share of the objective.
    """

    def __init__(self, gap: float = 1e-6) -> None:
        self.gap = gap
        self._variables: list[Floats] = []
        self._groups: list[_Group] = []
        self._entries: list[tuple[NDArray, ...]] = []
        self._columns = self._rows = 0

    def variables(
        self,
        count: int,
        *,
        size: float = _SCALED_SIZE,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        whole: bool = False,
    ) -> Indices:
        """Add variables, and give their indices."""
        block = np.empty((4, count))
        block[0], block[1], block[2], block[3] = lower, upper, 1.0 if whole else size / _SCALED_SIZE, whole
        self._variables.append(block)
        self._columns += count
        return np.arange(self._columns - count, self._columns)

    def require(
        self,
        label: str,
        *terms: Entries,
        lower: ArrayLike = -math.inf,
        upper: ArrayLike = math.inf,
        size: ArrayLike,
        rank: int | None = None,
    ) -> None:
        """Add the rows lower <= sum of terms <= upper; a bound or the size has one value for each row.

        `nearest` keeps the conditions of a low `rank` before those of a higher, and never relaxes one with none.
        """
        low, high, units = np.broadcast_arrays(np.atleast_1d(lower), upper, np.divide(size, _SCALED_SIZE))
        self._groups.append(_Group(label, rank, self._rows, low, high, units))
        for term in terms:
            rows, variables, values = map(np.ravel, np.broadcast_arrays(*term))
            self._entries.append((rows + self._rows, variables, values / units[rows]))
        self._rows += len(units)

    def solve(self, *objectives: Sequence[Entries]) -> Solution | None:
        """Minimise each objective in turn, keeping the earlier ones at their least. None if none is found."""
        if len(objectives) == 1 and (found := self._round(self._costs(objectives[0]))):
            return found
        run = self._start()
        return run.solution(()) if all(run.minimise(self._costs(terms)) for terms in objectives) else None

    def nearest(self, *objectives: Sequence[Entries]) -> Solution:
        """Break the conditions of each rank as little as the lower ranks allow; then minimise the objectives."""
        run = self._start()
        slacks = [(group, run.add_slacks(group)) for group in self._groups if group.rank is not None]
        for rank in sorted({group.rank or 0 for group, _ in slacks}):
            columns = np.concatenate([columns for group, columns in slacks if group.rank == rank])
            costs = np.zeros(run.highs.getNumCol())
            costs[columns] = 1.0
            if not run.minimise(costs) and not run.values.size:
                raise SolverError(
                    "The solver stopped with the status '{status}'. "
                    "Look for amounts, prices or limits of an extreme size, or use smaller lots.",
                    status=run.status,
                )
        for terms in objectives:
            run.minimise(self._costs(terms))  # Should rounding defeat this, the last answer still stands.
        broken = (group.label for group, columns in slacks if run.values[columns].sum() > _NO_SLACK)
        return run.solution(tuple(dict.fromkeys(broken)))

    def _round(self, costs: Floats) -> Solution | None:
        """With very many counts, search only beside the answer that allows fractions, which also bounds the gap."""
        lower, upper, _, whole = np.concatenate(self._variables, axis=1)
        counts = np.flatnonzero((whole > 0) & np.isinf(upper))
        if len(counts) <= _MANY_COUNTS:
            return None
        loose = self._start()
        loose.highs.setOptionValue("solve_relaxation", True)
        if not loose.minimise(costs):
            return None
        near, bound = loose.values[counts], float(costs @ loose.values)
        reach = np.where(np.abs(near - near.round()) > _NO_SLACK, _REACH, 0)
        run = self._start()
        run.highs.setOptionValue("mip_rel_gap", 20 * self.gap)
        least = np.maximum(near.round() - reach, lower[counts])
        run.highs.changeColsBounds(len(counts), counts, least, near.round() + reach)
        if not run.minimise(costs):
            return None
        found = float(costs @ run.values)
        run.gap, run.seconds = (found - bound) / (found or 1.0), run.seconds + loose.seconds
        return run.solution(())

    def _costs(self, terms: Sequence[Entries]) -> Floats:
        costs = np.zeros(self._columns)
        for term in terms:
            np.add.at(costs, np.asarray(term.variables), term.values)
        costs *= np.concatenate([block[2] for block in self._variables])
        return costs / (np.abs(costs).max() or 1.0)

    def _start(self) -> _SolverSession:
        lower, upper, units, whole = np.concatenate(self._variables, axis=1)
        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = csc_array((values * units[columns], (rows, columns)), shape=(self._rows, self._columns))
        highs = highspy.Highs()
        for name, value in {**_OPTIONS, "mip_rel_gap": self.gap}.items():
            highs.setOptionValue(name, value)
        status = highs.passModel(
            self._columns,
            self._rows,
            matrix.nnz,
            int(highspy.MatrixFormat.kColwise),
            int(highspy.ObjSense.kMinimize),
            0.0,
            np.zeros(self._columns),
            lower / units,
            upper / units,
            np.concatenate([group.lower / group.units for group in self._groups]),
            np.concatenate([group.upper / group.units for group in self._groups]),
            matrix.indptr,
            matrix.indices,
            matrix.data,
            whole.astype(np.int32),
        )
        if status == highspy.HighsStatus.kError or not np.isfinite(matrix.data).all():
            raise SolverError(
                "The solver refused the problem. Look for amounts or limits of an extreme size."
            )
        return _SolverSession(highs, units, whole > 0)


class _SolverSession:
    """One model inside the solver, taken through a series of objectives."""

    def __init__(self, highs: highspy.Highs, units: Floats, whole: NDArray[np.bool_]) -> None:
        self.highs, self.units, self.whole = highs, units, whole
        self.values: Floats = np.empty(0)
        self.status, self.gap, self.seconds = "", 0.0, 0.0
        self._last_costs: Floats = np.empty(0)

    def add_slacks(self, group: _Group) -> Indices:
        """A variable for each bound of each row, by which it may be broken."""
        below, above = np.flatnonzero(np.isfinite(group.lower)), np.flatnonzero(np.isfinite(group.upper))
        rows = group.first_row + np.concatenate((below, above))
        signs = np.concatenate((np.ones(len(below)), -np.ones(len(above))))
        first, count, zeros = self.highs.getNumCol(), len(rows), np.zeros(len(rows))
        self.highs.addCols(count, zeros, zeros, zeros + math.inf, count, np.arange(count), rows, signs)
        return np.arange(first, first + count)

    def minimise(self, costs: Floats) -> bool:
        """Whether an answer was found that keeps the last objective at its least."""
        self._hold_last_objective()
        count = self.highs.getNumCol()
        costs = np.concatenate((costs, np.zeros(count - len(costs))))
        self.highs.changeColsCost(count, np.arange(count), costs)
        if self.whole.any() and self.values.size:
            self.highs.setSolution(count, np.arange(count, dtype=np.int32), self.values)
        if not self._run():
            return False
        self.values, self._last_costs = np.array(self.highs.getSolution().col_value), costs
        if self.whole.any() and costs @ self.values > _NO_SLACK:
            self.gap = max(self.gap, self.highs.getInfo().mip_gap)
        return True

    def solution(self, relaxed: tuple[str, ...]) -> Solution:
        values = self.values[: len(self.units)] * self.units
        return Solution(np.where(self.whole, values.round(), values), relaxed, self.gap, self.seconds)

    def _hold_last_objective(self) -> None:
        used = np.flatnonzero(self._last_costs)
        if used.size:
            least = float(self._last_costs @ self.values)
            self.highs.addRow(-math.inf, least, len(used), used, self._last_costs[used])
            self._last_costs = np.empty(0)

    def _run(self) -> bool:
        started = time.perf_counter()
        self.highs.run()
        self.seconds += time.perf_counter() - started
        status = self.highs.getModelStatus()
        self.status = self.highs.modelStatusToString(status)
        found = self.highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
        return status == _Status.kOptimal or (status == _Status.kSolutionLimit and found)
