"""How fast an optimum changes as some limits or one cost move one way, and for how far.

A basis gives a rate and a range too, but under degeneracy the rate may hold for no distance at all. So each
figure here is the optimum of another program, over the steps that an optimum can take or over all optima:

              the rate                                   how far it holds
    limits    the best step that follows the limits      the longest move with a solution that is
                                                         complementary to that step's duals
    a cost    the column's best value over all optima    the least loss of a step that changes that value by 1
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from flowmodels.core.numbers import Number, magnitude, ratio
from flowmodels.core.vector import Vector
from flowmodels.lp.auxiliary import smallest_optimum
from flowmodels.lp.matrix import Entries, Limits, MatrixForm, Solution, assemble

Side = Literal["lower", "upper"]


class Move(NamedTuple):
    """One limit moves `by` so much a unit. Variables are the columns, and then the rows."""

    variable: int
    side: Side
    by: Number


class Slope(NamedTuple):
    """The value changes by `rate` a unit, for `reach` units. With no rate, any move leaves no optimum."""

    rate: Number | None
    reach: Number


NO_SLOPE = Slope(None, 0)


class Ranging:
    """Of a program that has an optimum. `solve` must give exact solutions."""

    def __init__(self, program: MatrixForm, solve: Callable[[MatrixForm], Solution]) -> None:
        self._program, self._solve, self._sign = program, solve, 1 if program.maximise else -1
        self._limits, optimum = Limits.join([program.columns, program.rows]), solve(program)
        assert optimum.x is not None and optimum.duals is not None
        self._x, self._duals, self._steps = optimum.x, optimum.duals, self._steps_from(optimum.x)
        self._weights = self._weights_of(optimum.duals)

    def of_limits(self, moves: Sequence[Move]) -> Slope:
        """A limit that is infinite stays so."""
        moves = [move for move in moves if move.by and _at(self._limits, move) != math.inf]
        if all(_loosens(move) and not _binds(self._weights, move) for move in moves):
            return Slope(0, math.inf)
        if not (felt := [move for move in moves if _at(self._steps, move) == 0]):
            return Slope(0, self._longest(moves, self._duals))
        steps = self._steps
        for move in felt:
            steps = _with_limit(steps, move, move.by)
        best = self._best_within(steps)
        if best is None:
            return NO_SLOPE
        assert best.x is not None and best.duals is not None
        return Slope(best.x.dot(self._program.objective), self._longest(moves, best.duals))

    def of_cost(self, column: int, by: Number) -> Slope:
        favoured: Side = "upper" if by * self._sign > 0 else "lower"
        further = Move(column, favoured, ratio(self._sign, by))
        x: Vector | None = self._x
        if self._weights[column] == 0 and _at(self._steps, further) != 0:
            worth = Vector.of([by]).placed(np.array([column]), len(self._x))
            best = self._solve(replace(self._optima, maximise=self._program.maximise, objective=worth))
            x = best.x if best.ray is None else None
        if x is None:
            return NO_SLOPE
        rate, steps = ratio(x[column] * by, 1), self._steps if x is self._x else self._steps_from(x)
        if _at(steps, further) == 0:
            return Slope(rate, math.inf)
        for side in ("lower", "upper"):
            steps = _with_limit(steps, further._replace(side=side), further.by)
        step = self._best_within(steps)
        if step is None or step.x is None:
            return Slope(rate, math.inf)
        return Slope(rate, magnitude(step.x.dot(self._program.objective)))

    @cached_property
    def _optima(self) -> MatrixForm:
        return smallest_optimum(self._program, self._duals)

    def _steps_from(self, x: Vector) -> Limits:
        """Only the limits that `x` has reached restrict a short step."""
        point, nothing = Vector.join([x, self._program.activities(x)]), self._limits.lower.finite() * 0
        free = self._limits.can_fall(point), self._limits.can_rise(point)
        return Limits(*(Vector.where(is_free, math.inf, nothing) for is_free in free))

    def _weights_of(self, duals: Vector) -> Vector:
        """Positive where the duals hold a variable at its upper limit, and negative at its lower."""
        return Vector.join([self._program.reduced_costs(duals), duals]) * self._sign

    def _best_within(self, limits: Limits) -> Solution | None:
        if ((limits.lower > limits.upper) & ~limits.lower.is_unlimited()).any():
            return None
        best = self._solve(self._within(limits))
        return None if best.x is None else best

    def _within(self, limits: Limits) -> MatrixForm:
        size = self._program.column_count
        columns, rows = (
            Limits(*(side[part] for side in limits)) for part in (slice(size), slice(size, None))
        )
        return replace(self._program, columns=columns, rows=rows)

    def _longest(self, moves: Sequence[Move], duals: Vector) -> Number:
        """The distance is a new column. Each moving limit becomes a new row, which takes over its dual."""
        program, limits, weights = self._program, self._limits, self._weights_of(duals)
        size, entries, sides, taken = program.column_count, [program.matrix], [], []
        for row, move in enumerate(moves, start=program.row_count):
            columns, values = np.array([move.variable]), Vector.of([1])
            if move.variable >= size:
                own = program.matrix.rows == move.variable - size
                columns, values = program.matrix.columns[own], program.matrix.values[own]
            values = Vector.join([values, Vector.of([-move.by])])
            entries.append(Entries(np.full(len(values), row), np.append(columns, size), values))
            sides.append(_with_limit(_NO_LIMITS, move._replace(variable=0), _at(self._limits, move)))
            limits = _with_limit(limits, move, math.inf)
            taken.append(weights[move.variable] * self._sign if _binds(weights, move) else 0)
            if taken[-1]:
                duals = Vector.where(np.arange(len(duals)) == move.variable - size, 0, duals)
        rest = self._within(limits)
        moving = replace(
            rest,
            objective=Vector.join([program.objective, Vector.of([0])]),
            columns=Limits.join([rest.columns, _NO_LIMITS]),
            matrix=assemble(entries, program.row_count + len(moves)),
            rows=Limits.join([rest.rows, *sides]),
        )
        optima = smallest_optimum(moving, Vector.join([duals, Vector.of(taken)]))
        distance = Vector.of([1]).placed(np.array([size]), size + 1)
        longest = self._solve(replace(optima, maximise=True, objective=distance))
        assert longest.x is not None
        return longest.x[size] if longest.ray is None else math.inf


_NO_LIMITS = Limits(Vector.of([math.inf]), Vector.of([math.inf]))


def _at(limits: Limits, move: Move) -> Number:
    return (limits.lower if move.side == "lower" else limits.upper)[move.variable]


def _with_limit(limits: Limits, move: Move, limit: Number) -> Limits:
    is_own = np.arange(len(limits.lower)) == move.variable
    if move.side == "lower":
        return Limits(Vector.where(is_own, limit, limits.lower), limits.upper)
    return Limits(limits.lower, Vector.where(is_own, limit, limits.upper))


def _loosens(move: Move) -> bool:
    return (move.by > 0) == (move.side == "upper")


def _binds(weights: Vector, move: Move) -> bool:
    return weights[move.variable] > 0 if move.side == "upper" else weights[move.variable] < 0
