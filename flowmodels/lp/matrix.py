"""A program as one sparse matrix of exact numbers, and its solution."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from flowmodels.core.certificate import Status
from flowmodels.core.numbers import Number
from flowmodels.core.vector import Array, Mask, Vector

_NOTHING = Vector.full(0, 0)


class Entries(NamedTuple):
    """Coefficient `values[k]` stands in row `rows[k]` and column `columns[k]`."""

    rows: Array
    columns: Array
    values: Vector


class Limits(NamedTuple):
    """An unlimited entry of `lower` stands for minus infinity, which a `Vector` cannot hold."""

    lower: Vector
    upper: Vector

    @staticmethod
    def join(parts: Sequence["Limits"]) -> "Limits":
        if len(parts) < 2:
            return parts[0] if parts else Limits(_NOTHING, _NOTHING)
        return Limits(
            Vector.join([part.lower for part in parts]), Vector.join([part.upper for part in parts])
        )

    def can_rise(self, values: Vector) -> Mask:
        return values < self.upper

    def can_fall(self, values: Vector) -> Mask:
        return (values > self.lower) | self.lower.is_unlimited()

    def are_broken_by(self, values: Vector) -> Mask:
        return ((values < self.lower) & ~self.lower.is_unlimited()) | (values > self.upper)

    def are_crossed(self) -> Mask:
        return (self.lower > self.upper) & ~self.lower.is_unlimited()

    def floats(self) -> tuple[Array, Array]:
        return np.where(self.lower.is_unlimited(), -np.inf, self.lower.floats()), self.upper.floats()


@dataclass(frozen=True, eq=False)
class MatrixForm:
    """Optimise `objective · x`, with `x` within the limits `columns` and `A x` within the limits `rows`.

    The entries of `A` are nonzero, one to a cell, and sorted by column. `integer` marks whole columns.
    """

    maximise: bool
    objective: Vector
    columns: Limits
    matrix: Entries
    rows: Limits
    integer: Mask | None = None

    @property
    def column_count(self) -> int:
        return len(self.objective)

    @property
    def row_count(self) -> int:
        return len(self.rows.lower)

    @cached_property
    def limits(self) -> Limits:
        """Those of the columns, and then those of the rows."""
        return Limits.join([self.columns, self.rows])

    @cached_property
    def column_starts(self) -> Array:
        return np.searchsorted(self.matrix.columns, np.arange(self.column_count + 1))

    def activities(self, x: Vector) -> Vector:
        return (x[self.matrix.columns] * self.matrix.values).sum_by(self.matrix.rows, self.row_count)

    def reduced_costs(self, duals: Vector) -> Vector:
        charged = duals[self.matrix.rows] * self.matrix.values
        return self.objective - charged.sum_by(self.matrix.columns, self.column_count)


@dataclass(frozen=True, eq=False)
class Solution:
    """An optimum has `x` and `duals`: each the change in the value for a unit more of its row's limit.

    An unbounded program has a feasible `x` and a `ray`. An infeasible one has a Farkas ray in `duals`:
    weights of the rows, positive on upper limits, whose sum no `x` within its bounds can meet. Where the
    answer rests on branch and bound, there are no duals, and a search that was cut short gives a `bound`.
    """

    status: Status
    x: Vector | None = None
    duals: Vector | None = None
    ray: Vector | None = None
    bound: Number | None = None


class Conflict(NamedTuple):
    """The `lower` and `upper` limits at these places, which count the columns and then the rows, clash.

    `weights` are those of the rows, as in a Farkas ray. There are none if it takes branch and bound to tell.
    """

    lower: Array
    upper: Array
    weights: Vector | None
    is_minimal: bool = True

    def alone_in(self, program: MatrixForm) -> MatrixForm:
        """The program without any other limit."""
        size, limits = program.column_count, program.limits
        lower, upper = (
            Vector.where(np.isin(np.arange(len(side)), kept), side, math.inf)
            for side, kept in zip(limits, (self.lower, self.upper), strict=True)
        )
        return replace(
            program, columns=Limits(lower[:size], upper[:size]), rows=Limits(lower[size:], upper[size:])
        )


def assemble(blocks: Sequence[Entries], row_count: int) -> Entries:
    """One matrix from blocks. Entries in one cell are summed."""
    if not blocks:
        return Entries(np.zeros(0, np.int64), np.zeros(0, np.int64), _NOTHING)
    rows = np.concatenate([block.rows for block in blocks], dtype=np.int64)
    cells = np.concatenate([block.columns for block in blocks], dtype=np.int64) * row_count + rows
    order = cells.argsort(kind="stable")
    cells, values = cells[order], Vector.join([block.values for block in blocks])[order]
    if np.count_nonzero(cells[1:] == cells[:-1]):
        cells, cell_of = np.unique(cells, return_inverse=True)
        values = values.sum_by(cell_of, len(cells))
    if np.count_nonzero(values.data) < len(cells):
        nonzero = values.differs(0)
        cells, values = cells[nonzero], values[nonzero]
    columns, rows = np.divmod(cells, max(row_count, 1))
    return Entries(rows, columns, values)
