"""Columns over spans, which answer as the careful `Table` would or raise `DoubtError`."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np

from flowmodels.core.number_names import NumberNames
from flowmodels.core.numbers import Number, ratio
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Array, Vector
from flowmodels.formats.bulk.digits import Decimals, parse_decimals, parse_scientific
from flowmodels.formats.bulk.distinct import distinct
from flowmodels.formats.bulk.spans import Spans, require
from flowmodels.formats.files.source import Origin
from flowmodels.formats.tables.columns import Columns, read_cell
from flowmodels.formats.tables.numerals import Numerals, looks_numeric


@dataclass(frozen=True)
class _Parsed:
    """A column's plain and scientific numbers with a sample of each style, and its other cells, such as inf.

    `other_of_row` finds each cell that is not plain among `scientific`, and after those among `others`.
    """

    decimals: Decimals
    samples: dict[str, Number]
    scientific: Vector
    others: list[str]
    other_of_row: Array


@dataclass
class BulkColumns(Columns):
    origin: Origin
    spans: Spans
    first_line: int
    headings: Sequence[str] = ()
    header_line: int | None = None
    delimiter: str | None = None
    _parsed: dict[int, _Parsed] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.spans)

    def line(self, row: int) -> int:
        return self.first_line + row

    def filled(self) -> set[int]:
        starts, stops = self.spans.starts.T, self.spans.stops.T
        columns = range(len(starts))
        return {n for n in columns if stops[n, 0] > starts[n, 0] or (stops[n] > starts[n]).any()}

    def cells(self, column: int) -> list[str]:
        return texts_of(self.spans[:, column])

    def ends(self, tail: int, head: int) -> tuple[Sequence[Hashable], Array, Array]:
        starts, stops = (
            np.column_stack([side[:, tail], side[:, head]]) for side in (self.spans.starts, self.spans.stops)
        )
        names, positions = distinct(Spans(self.spans.data, starts, stops).flat())
        if not isinstance(names, NumberNames):
            lines = "\n".join(["", *names, ""])
            # An empty name, a guarded one, or one such as #REF!.
            require(not any(mark in lines for mark in ("\n\n", "\n'", "\n#")))
        return names, positions[::2], positions[1::2]

    def samples(self, column: int) -> list[str]:
        parsed = self._parse(column)
        return [*parsed.samples, *parsed.others]

    def holds_quantities(self, column: int) -> bool:
        return looks_numeric(texts_of(self.spans[:1, column])[0]) or super().holds_quantities(column)

    def bounds(self, column: int, field: str, numerals: Numerals, default: Number | None = None) -> Bounds:
        parsed = self._parse(column)
        del self._parsed[column]
        require(all(numerals.bound(cell) == value for cell, value in parsed.samples.items()))
        plain = Bounds.from_points(parsed.decimals.vector())
        if not len(parsed.other_of_row):
            return plain
        others = Bounds.of(read_cell(cell, field, numerals, default) for cell in parsed.others)
        order = np.arange(len(self))
        order[~parsed.decimals.plain] = len(self) + parsed.other_of_row
        return Bounds.join([plain, Bounds.from_points(parsed.scientific), others])[order]

    def _parse(self, column: int) -> _Parsed:
        if column not in self._parsed:
            cells = self.spans[:, column]
            found = parse_decimals(cells)
            rows = {int(np.argmax(found.styles == style)) for style in range(1, 5)}
            samples: dict[str, Number] = {
                texts_of(cells[row : row + 1])[0]: ratio(int(found.digits[row]), 10 ** int(found.places[row]))
                for row in rows
                if found.styles[row]
            }
            cells = cells[np.flatnonzero(~found.plain)]
            taken, scientific, marks = parse_scientific(cells)
            for place in np.unique(marks, return_index=True)[1].tolist():
                samples[texts_of(cells[taken[place : place + 1]])[0]] = scientific[place]
            order, others = np.full(len(cells), -1), list[str]()
            order[taken] = np.arange(len(taken))
            if len(left := np.flatnonzero(order < 0)):
                others, positions = _distinct(cells[left])
                order[left] = len(taken) + positions
            self._parsed[column] = _Parsed(found, samples, scientific, others, order)
        return self._parsed[column]


def texts_of(cells: Spans) -> list[str]:
    texts, positions = _distinct(cells)
    return list(map(texts.__getitem__, positions.tolist()))


def _distinct(cells: Spans) -> tuple[list[str], Array]:
    texts, positions = distinct(cells)
    return list(texts), positions
