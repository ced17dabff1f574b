"""The simplex method in exact arithmetic, to finish from a basis that floats found.

Variables are the columns, then one per row for its activity, so that every row reads `A x - s = 0`.
"""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from flowmodels.core.numbers import Number, ratio
from flowmodels.core.vector import Vector
from flowmodels.lp.clock import Clock
from flowmodels.lp.factor import Factor
from flowmodels.lp.program import LinearProgram

# After this many pivots without progress, Bland's rule takes over: it cannot cycle.
_PATIENCE = 30


class Basis(NamedTuple):
    """A guess: variables to make basic, lower ranks first, and others that are at their upper limit."""

    rank: Mapping[int, int]
    at_upper: Iterable[int]


class ExactSimplex:
    def __init__(self, program: LinearProgram) -> None:
        self._size, self._row_count = program.column_count, program.row_count
        self._sign = -1 if program.maximise else 1
        self._costs = {column: cost * self._sign for column, cost in enumerate(program.objective) if cost}
        self._lower = [*program.lower, *program.row_lower]
        self._upper = [*program.upper, *program.row_upper]
        self._columns: list[list[tuple[int, Number]]] = [[] for _ in range(self._size)]
        rows, columns, values = program.matrix
        for row, column, value in zip(rows.tolist(), columns.tolist(), values, strict=True):
            self._columns[column].append((row, value))
        self._columns += [[(row, -1)] for row in range(self._row_count)]

    def start_from(self, basis: Basis) -> None:
        """Any guess will do: rows' own variables complete it."""
        self._factor = Factor(self._columns, basis.rank, self._row_count)
        if len(self._factor.basis) < self._row_count:
            spare = dict.fromkeys(range(self._size, len(self._columns)), 1)
            self._factor = Factor(
                self._columns, spare | dict.fromkeys(self._factor.basis, 0), self._row_count
            )
        self._x = list(self._lower)
        for variable in basis.at_upper:
            if self._upper[variable] != math.inf:
                self._x[variable] = self._upper[variable]
        side: list[Number] = [0] * self._row_count
        for variable, value in enumerate(self._x):
            if value and variable not in self._factor.basis:
                for row, coefficient in self._columns[variable]:
                    side[row] -= coefficient * value
        solved = self._factor.solve(side)
        for variable in self._factor.basis:
            self._x[variable] = solved.get(variable, 0)

    @property
    def point(self) -> Vector:
        """The value of every variable, rows' included."""
        return Vector.of(self._x)

    def violations(self) -> dict[int, Number]:
        """How far each basic variable is above its upper limit, or (negative) below its lower."""
        x, lower, upper = self._x, self._lower, self._upper
        outside = (
            variable
            for variable in self._factor.basis
            if not lower[variable] <= x[variable] <= upper[variable]
        )
        return {v: x[v] - (lower[v] if x[v] < lower[v] else upper[v]) for v in outside}

    def optimise(self, clock: Clock) -> tuple[Vector, Vector] | None:
        """The optimal columns and duals; `None` if the program is infeasible or unbounded."""
        stalled = 0
        while True:
            violations = self.violations()
            costs = {variable: 1 if by > 0 else -1 for variable, by in violations.items()} or self._costs
            duals = self._factor.solve_transposed(costs)
            entering = self._entering(costs, duals, first=stalled > _PATIENCE)
            if entering is None:
                return (
                    None if violations else (Vector.of(self._x[: self._size]), Vector.of(duals) * self._sign)
                )
            clock.tick("pivoting in exact arithmetic")
            step = self._pivot(entering)
            if step is None:
                return None
            stalled = 0 if step else stalled + 1

    def _entering(self, costs: Mapping[int, Number], duals: list[Number], *, first: bool) -> int | None:
        best: tuple[Number, int | None] = (0, None)
        for variable, column in enumerate(self._columns):
            if variable in self._factor.basis or self._lower[variable] == self._upper[variable]:
                continue
            reduced = costs.get(variable, 0) - sum(duals[row] * value for row, value in column if duals[row])
            saving = -reduced if self._x[variable] == self._lower[variable] else reduced
            if saving > best[0]:
                if first:
                    return variable
                best = (saving, variable)
        return best[1]

    def _pivot(self, entering: int) -> Number | None:
        """Move `entering` off its limit as far as possible, and say how far that was."""
        direction = 1 if self._x[entering] == self._lower[entering] else -1
        side: list[Number] = [0] * self._row_count
        for row, value in self._columns[entering]:
            side[row] = -direction * value
        rates = self._factor.solve(side) | {entering: direction}
        stops = [
            (room, variable)
            for variable, rate in rates.items()
            if (room := self._room(variable, rate)) is not None
        ]
        if not stops:
            return None
        step, leaving = min(stops)
        for variable, rate in rates.items():
            self._x[variable] += step * rate
        if leaving != entering:
            basis = self._factor.basis - {leaving} | {entering}
            self._factor = Factor(self._columns, dict.fromkeys(basis, 0), self._row_count)
        return step

    def _room(self, variable: int, rate: Number) -> Number | None:
        """The step at which the variable meets the next limit on its way, if there is one."""
        x, lower, upper = self._x[variable], self._lower[variable], self._upper[variable]
        if rate > 0:
            limit = lower if x < lower else upper if x <= upper else math.inf
        else:
            limit = upper if x > upper else lower if x >= lower else math.inf
        return None if limit == math.inf else ratio(limit - x, rate)
