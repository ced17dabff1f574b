"""Exact sparse LU factorisation, which on a nearly triangular basis is little more than substitution."""

import heapq
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from flowmodels.core.numbers import Number, ratio
from flowmodels.lp.clock import Clock

Column: TypeAlias = Sequence[tuple[int, Number]]


class _Pivot(NamedTuple):
    row: int
    column: int
    value: Number
    rest: dict[int, Number]
    eliminated: list[tuple[int, Number]]


class LU:
    """Picks independent columns, by rising `rank`, until each row has one; then solves with them."""

    def __init__(
        self, columns: Sequence[Column], rank: Mapping[int, int], row_count: int, clock: Clock
    ) -> None:
        self._clock = clock
        rows: list[dict[int, Number]] = [{} for _ in range(row_count)]
        rows_of = {column: {row for row, _ in columns[column]} for column in rank}
        for column in rank:
            for row, value in columns[column]:
                rows[row][column] = value
        queue = [(rank[column], len(rows_of[column]), column) for column in rank]
        heapq.heapify(queue)
        self._pivots: list[_Pivot] = []
        while queue and len(self._pivots) < row_count:
            column = heapq.heappop(queue)[2]
            if live := rows_of.pop(column, None):
                clock.tick()
                pivot = _eliminate(rows, rows_of, column, live)
                self._pivots.append(pivot)
                for other in pivot.rest:
                    heapq.heappush(queue, (rank[other], len(rows_of[other]), other))
        self.basis = {pivot.column for pivot in self._pivots}

    def solve(self, right_side: Sequence[Number]) -> dict[int, Number]:
        """The nonzero x, by column, with B x = right_side."""
        side = list(right_side)
        for pivot in self._pivots:
            for row, multiple in pivot.eliminated:
                side[row] -= multiple * side[pivot.row]
        x: dict[int, Number] = {}
        for pivot in reversed(self._pivots):
            self._clock.tick()
            left = side[pivot.row] - sum(
                value * x[column] for column, value in pivot.rest.items() if column in x
            )
            if left:
                x[pivot.column] = _divide(left, pivot.value)
        return x

    def solve_transposed(self, costs: Mapping[int, Number]) -> list[Number]:
        """The y, by row, with y B = costs."""
        side = dict(costs)
        y: list[Number] = [0] * len(self._pivots)
        for pivot in self._pivots:
            self._clock.tick()
            if left := side.get(pivot.column):
                y[pivot.row] = price = _divide(left, pivot.value)
                for column, value in pivot.rest.items():
                    side[column] = side.get(column, 0) - value * price
        for pivot in reversed(self._pivots):
            for row, multiple in pivot.eliminated:
                y[pivot.row] -= multiple * y[row]
        return y


def _eliminate(
    rows: list[dict[int, Number]], rows_of: dict[int, set[int]], column: int, live: set[int]
) -> _Pivot:
    row = min(live, key=lambda candidate: len(rows[candidate]))
    rest = rows[row]
    value = rest.pop(column)
    for other in rest:
        rows_of[other].remove(row)
    eliminated = [(target, _divide(rows[target].pop(column), value)) for target in live if target != row]
    for target, multiple in eliminated:
        for other, entry in rest.items():
            if updated := rows[target].get(other, 0) - multiple * entry:
                rows[target][other] = updated
                rows_of[other].add(target)
            else:
                del rows[target][other]
                rows_of[other].remove(target)
    return _Pivot(row, column, value, rest, eliminated)


def _divide(numerator: Number, denominator: Number) -> Number:
    return (
        numerator if denominator == 1 else -numerator if denominator == -1 else ratio(numerator, denominator)
    )
