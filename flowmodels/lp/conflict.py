"""A minimal set of rows and bounds that no point can meet.

Write each limit of a row or a column as an inequality g_k·x ≤ h_k. Weights y ≥ 0 with Σ y_k g_k = 0 and
Σ y_k h_k < 0 prove that they clash (Farkas). At a vertex of

    minimise Σ y_k h_k    subject to    Σ y_k g_k = 0,    Σ y_k = 1,    y ≥ 0

any of the g_k with y_k > 0 can be left out to make the others independent, and so possible to meet. One LP
therefore gives a conflict that is irreducible (Gleeson and Ryan, 1990).

Where only whole numbers make a program infeasible, there are no such weights. Limits are then dropped for as
long as branch and bound still finds no solution (Chinneck's deletion filter).
"""

import math
from dataclasses import replace
from time import perf_counter

import numpy as np

from flowmodels.core.certificate import Status
from flowmodels.core.errors import FlowError
from flowmodels.core.vector import Array, Vector
from flowmodels.lp.clock import Clock
from flowmodels.lp.matrix import Conflict, Entries, Limits, MatrixForm, assemble
from flowmodels.lp.solver import Solver

_SECONDS_TO_FILTER = 10


def linear_conflict(program: MatrixForm, farkas: Vector, clock: Clock) -> Conflict:
    """From any weights of the rows that prove the program infeasible."""
    lower, upper = program.limits
    size, count = program.column_count, len(lower)
    if (crossed := program.limits.are_crossed()).any():
        place = np.flatnonzero(crossed)[:1]
        return Conflict(place, place, Vector.full(program.row_count, 0))
    rows, columns, values = program.matrix
    # Only the limits that this proof uses are candidates.
    used = Vector.join([program.reduced_costs(farkas) - program.objective, farkas])
    lows, highs = np.flatnonzero(used < 0), np.flatnonzero(used > 0)

    # A column for each inequality, and a row for each x_j; the last row adds up the weights.
    places = np.concatenate([np.arange(size), size + rows])
    variables = np.concatenate([np.arange(size), columns])
    coefficients = Vector.join([Vector.full(size, 1), values])
    total = len(lows) + len(highs)
    blocks = [Entries(np.full(total, size), np.arange(total), Vector.full(total, 1))]
    for side, start, sign in ((lows, 0, -1), (highs, len(lows), 1)):
        column_of = np.full(count, -1)
        column_of[side] = start + np.arange(len(side))
        kept = column_of[places] >= 0
        blocks.append(Entries(variables[kept], column_of[places][kept], coefficients[kept] * sign))
    sums = Vector.join([Vector.full(size, 0), Vector.full(1, 1)])
    alternative = MatrixForm(
        False,
        Vector.join([-lower[lows], upper[highs]]),
        Limits(Vector.full(total, 0), Vector.full(total, math.inf)),
        assemble(blocks, size + 1),
        Limits(sums, sums),
    )
    y = Solver(clock).vertex(alternative)
    of_lows, of_highs = y[: len(lows)], y[len(lows) :]
    weights = (of_highs.placed(highs, count) - of_lows.placed(lows, count))[size:]
    if not weights.is_all(0):
        weights *= Vector.of([max(abs(weights))]).reciprocal()[0]
    return Conflict(lows[of_lows > 0], highs[of_highs > 0], weights)


def integer_conflict(program: MatrixForm, clock: Clock) -> Conflict:
    """If time runs out, or a search fails, the conflict may hold more than it needs."""
    assert program.integer is not None
    is_whole = np.tile(program.integer, 2)
    lower, upper = program.limits
    size, count = program.column_count, len(lower)
    program, is_minimal = replace(program, objective=program.objective * 0), True
    # Entry k is a lower limit, and entry count + k an upper one. A row's two limits go together.
    is_kept = ~np.concatenate([lower.is_unlimited(), upper.is_unlimited()])
    bounds = np.concatenate([np.arange(size), count + np.arange(size)])
    # Last in the list is first to go. A search is surest to end while whole numbers have their bounds.
    groups = [bounds[is_whole & is_kept[bounds]], bounds[~is_whole & is_kept[bounds]], np.arange(size, count)]
    limited = _Shortened(clock, min(_SECONDS_TO_FILTER, clock.seconds_left / 2))

    def conflict(kept: Array) -> Conflict:
        return Conflict(np.flatnonzero(kept[:count]), np.flatnonzero(kept[count:]), None, is_minimal)

    while groups:
        group, trial = groups.pop(), is_kept.copy()
        trial[group] = trial[group[(group >= size) & (group < count)] + count] = False
        try:
            if Solver(limited).solve(conflict(trial).alone_in(program)).status == Status.INFEASIBLE:
                is_kept = trial
            elif len(group) > 1:
                groups += np.array_split(group, 2)
        except (TimeoutError, FlowError):
            is_minimal = False
            break
    return conflict(is_kept)


class _Shortened:
    def __init__(self, clock: Clock, seconds: float) -> None:
        self._clock, self._end = clock, perf_counter() + seconds

    @property
    def seconds_left(self) -> float:
        return self._end - perf_counter()

    def tick(self, doing: str = "") -> None:
        self._clock.tick(doing)
        if self.seconds_left < 0:
            raise TimeoutError
