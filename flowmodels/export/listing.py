"""A program row by row and column by column, produced only as far as it is read."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from flowmodels.core.numbers import Number
from flowmodels.core.vector import Array
from flowmodels.lp.expressions import Variables
from flowmodels.lp.indexing import Index
from flowmodels.lp.program import Program, Rows

Relation: TypeAlias = Literal["=", "≤", "≥"]


class Entry(NamedTuple):
    coefficient: Number
    column: int


class Row(NamedTuple):
    """The row `name` of one member of `over`, given by its position in the universe.

    `position` is its place among the program's rows.
    """

    name: str
    over: Index | None
    member: int
    entries: list[Entry]
    relation: Relation
    limit: Number
    position: int = -1


class Column(NamedTuple):
    """A bound that is missing is `None`."""

    block: Variables
    member: int
    lower: Number | None
    upper: Number | None


class Listing:
    def __init__(self, program: Program) -> None:
        self.program, self.form = program, program.matrix_form

    def objective(self) -> Iterator[Entry]:
        worth = self.form.objective
        return (Entry(worth[column], column) for column in map(int, np.flatnonzero(worth.differs(0))))

    def rows(self) -> Iterator[Row]:
        """Each with one limit, since PuLP and most readers take no ranges."""
        for block in self.program.row_blocks.values():
            position_of = {member: row for row, member in enumerate(members(block), block.start)}
            for member, entries, lower, upper in self.rows_of(block):
                position = position_of[member]
                if lower == upper and upper is not None:
                    yield Row(block.name, block.over, member, entries, "=", upper, position)
                    continue
                if lower is not None:
                    yield Row(block.name, block.over, member, entries, "≥", lower, position)
                if upper is not None:
                    name = block.name if lower is None else block.upper_name
                    yield Row(name, block.over, member, entries, "≤", upper, position)

    def rows_of(self, block: Rows) -> Iterator[tuple[int, list[Entry], Number | None, Number | None]]:
        """Each member with its entries and limits, without the rows that have no entries and hold anyway."""
        (_, columns, values), (order, starts) = self.form.matrix, self._by_row
        for row, member in enumerate(members(block), block.start):
            cells = order[starts[row] : starts[row + 1]]
            entries = list(map(Entry, values[cells], columns[cells].tolist()))
            lower, upper = (finite(side[row]) for side in self.form.rows)
            if entries or (lower or 0) > 0 or (upper or 0) < 0:
                yield member, entries, lower, upper

    def column(self, column: int) -> Column:
        block = next(block for block in self.program.variable_blocks.values() if column < block.span.stop)
        member = column - block.start
        if block.over is not block.over.universe:
            member = int(block.over.positions[member])
        return Column(block, member, *(finite(side[column]) for side in self.form.columns))

    def columns(self) -> Iterator[Column]:
        return map(self.column, range(self.form.column_count))

    def place_of_row(self, row: int) -> tuple[Rows, int]:
        block = next(block for block in self.program.row_blocks.values() if row < block.span.stop)
        if block.over is None or block.over is block.over.universe:
            return block, row - block.start
        return block, int(block.over.positions[row - block.start])

    @cached_property
    def _by_row(self) -> tuple[Array, Array]:
        """The matrix's entries by row, positive ones first."""
        matrix = self.form.matrix
        order = np.lexsort((matrix.values < 0, matrix.rows))
        return order, np.searchsorted(matrix.rows[order], np.arange(self.form.row_count + 1))


def members(block: Rows) -> list[int]:
    return [0] if block.over is None else block.over.positions.tolist()


def finite(limit: Number) -> Number | None:
    return None if limit == math.inf else limit


def scaled(entries: Iterable[Entry], factor: Number) -> list[Entry]:
    return [Entry(entry.coefficient * factor, entry.column) for entry in entries]
