"""A sparse linear program in exact numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from flowmodels.core.vector import Array, Vector


class Entries(NamedTuple):
    """Coefficient `values[k]` stands in row `rows[k]` and column `columns[k]`."""

    rows: Array
    columns: Array
    values: Vector


@dataclass(frozen=True, eq=False)
class LinearProgram:
    """Optimise `objective · x` with `row_lower <= A x <= row_upper` and `lower <= x <= upper`.

    Lower limits are finite. The entries of `A` are nonzero, one to a cell, and sorted by column.
    """

    maximise: bool
    objective: Vector
    lower: Vector
    upper: Vector
    matrix: Entries
    row_lower: Vector
    row_upper: Vector

    @property
    def column_count(self) -> int:
        return len(self.objective)

    @property
    def row_count(self) -> int:
        return len(self.row_lower)

    @cached_property
    def column_starts(self) -> Array:
        return np.searchsorted(self.matrix.columns, np.arange(self.column_count + 1))

    def activities(self, x: Vector) -> Vector:
        return (x[self.matrix.columns] * self.matrix.values).sum_by(self.matrix.rows, self.row_count)

    def reduced_costs(self, duals: Vector) -> Vector:
        charged = duals[self.matrix.rows] * self.matrix.values
        return self.objective - charged.sum_by(self.matrix.columns, self.column_count)


def assemble(blocks: Sequence[Entries], row_count: int) -> Entries:
    """One matrix from blocks. Entries in one cell are summed, and those in row -1 dropped."""
    rows, columns = (np.concatenate([block[part] for block in blocks]).astype(np.int64) for part in (0, 1))
    kept = rows >= 0
    cells, cell_of = np.unique((columns * row_count + rows)[kept], return_inverse=True)
    values = Vector.join([block.values for block in blocks])[kept].sum_by(cell_of, len(cells))
    nonzero = values.differs(0)
    columns, rows = np.divmod(cells[nonzero], max(row_count, 1))
    return Entries(rows, columns, values[nonzero])
