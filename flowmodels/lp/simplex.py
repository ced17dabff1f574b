"""The simplex method in exact arithmetic, to finish from a basis that floats found.

Variables are the columns, then one per row for its activity, so that every row reads `A x - s = 0`.
"""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from flowmodels.core.numbers import Number, ratio
from flowmodels.core.vector import Vector
from flowmodels.lp.clock import Clock
from flowmodels.lp.lu import LU
from flowmodels.lp.matrix import MatrixForm

# After this many pivots without progress, Bland's rule takes over: it cannot cycle.
_PATIENCE = 30


class Basis(NamedTuple):
    """A guess: variables to make basic, lower ranks first, and others that are at their upper limit."""

    rank: Mapping[int, int]
    at_upper: Iterable[int]


class ExactSimplex:
    def __init__(self, program: MatrixForm, clock: Clock) -> None:
        self._clock = clock
        self._size, self._row_count = program.column_count, program.row_count
        self._sign = -1 if program.maximise else 1
        self._costs = {column: cost * self._sign for column, cost in enumerate(program.objective) if cost}
        lower, upper = program.limits
        self._lower = [-limit if limit == math.inf else limit for limit in lower]
        self._upper = upper.tolist()
        self._columns: list[list[tuple[int, Number]]] = [[] for _ in range(self._size)]
        rows, columns, values = program.matrix
        for row, column, value in zip(rows.tolist(), columns.tolist(), values, strict=True):
            self._columns[column].append((row, value))
        self._columns += [[(row, -1)] for row in range(self._row_count)]

    def start_from(self, basis: Basis) -> None:
        """Any guess will do: rows' own variables complete it."""
        self._factorise(basis.rank)
        if len(self._lu.basis) < self._row_count:
            spare = dict.fromkeys(range(self._size, len(self._columns)), 1)
            self._factorise(spare | dict.fromkeys(self._lu.basis, 0))
        # A variable outside the basis rests at a limit, or at 0 if it has none.
        self._x = [
            lower if lower != -math.inf else upper if upper != math.inf else 0
            for lower, upper in zip(self._lower, self._upper, strict=True)
        ]
        for variable in basis.at_upper:
            if self._upper[variable] != math.inf:
                self._x[variable] = self._upper[variable]
        side: list[Number] = [0] * self._row_count
        for variable, value in enumerate(self._x):
            if value and variable not in self._lu.basis:
                for row, coefficient in self._columns[variable]:
                    side[row] -= coefficient * value
        solved = self._lu.solve(side)
        for variable in self._lu.basis:
            self._x[variable] = solved.get(variable, 0)

    @property
    def point(self) -> Vector:
        """The value of every variable, rows' included."""
        return Vector.of(self._x)

    def violations(self) -> dict[int, Number]:
        """How far each basic variable is above its upper limit, or (negative) below its lower."""
        x, lower, upper = self._x, self._lower, self._upper
        outside = (
            variable for variable in self._lu.basis if not lower[variable] <= x[variable] <= upper[variable]
        )
        return {v: x[v] - (lower[v] if x[v] < lower[v] else upper[v]) for v in outside}

    def optimise(self) -> tuple[Vector, Vector] | None:
        """The optimal columns and duals; `None` if the program is infeasible or unbounded."""
        stalled = 0
        while True:
            violations = self.violations()
            costs = {variable: 1 if by > 0 else -1 for variable, by in violations.items()} or self._costs
            duals = self._lu.solve_transposed(costs)
            entering = self._entering(costs, duals, first=stalled > _PATIENCE)
            if entering is None:
                return (
                    None if violations else (Vector.of(self._x[: self._size]), Vector.of(duals) * self._sign)
                )
            self._clock.tick("pivoting in exact arithmetic")
            step = self._pivot(*entering)
            if step is None:
                return None
            stalled = 0 if step else stalled + 1

    def _factorise(self, rank: Mapping[int, int]) -> None:
        self._lu = LU(self._columns, rank, self._row_count, self._clock)

    def _entering(
        self, costs: Mapping[int, Number], duals: list[Number], *, first: bool
    ) -> tuple[int, int] | None:
        """The variable that saves most a unit, or the first that saves anything, and which way it moves."""
        best = None
        most: Number = 0
        for variable, column in enumerate(self._columns):
            if variable in self._lu.basis or self._lower[variable] == self._upper[variable]:
                continue
            self._clock.tick()
            reduced = costs.get(variable, 0) - sum(duals[row] * value for row, value in column if duals[row])
            direction, limit = (1, self._upper) if reduced < 0 else (-1, self._lower)
            if self._x[variable] != limit[variable] and (saving := -direction * reduced) > most:
                best, most = (variable, direction), saving
                if first:
                    break
        return best

    def _pivot(self, entering: int, direction: int) -> Number | None:
        """Move `entering` as far as possible, and say how far that was."""
        side: list[Number] = [0] * self._row_count
        for row, value in self._columns[entering]:
            side[row] = -direction * value
        rates = self._lu.solve(side) | {entering: direction}
        stops = [
            (step, variable)
            for variable, rate in rates.items()
            if (step := self._ratio_test(variable, rate)) is not None
        ]
        if not stops:
            return None
        shortest, leaving = min(stops)
        for variable, rate in rates.items():
            self._x[variable] += shortest * rate
        if leaving != entering:
            basis = self._lu.basis - {leaving} | {entering}
            self._factorise(dict.fromkeys(basis, 0))
        return shortest

    def _ratio_test(self, variable: int, rate: Number) -> Number | None:
        """The step at which the variable meets the next limit on its way, if there is one."""
        x, lower, upper = self._x[variable], self._lower[variable], self._upper[variable]
        if rate > 0:
            limit = lower if x < lower else upper if x <= upper else math.inf
        else:
            limit = upper if x > upper else lower if x >= lower else math.inf
        return None if isinstance(limit, float) else ratio(limit - x, rate)
