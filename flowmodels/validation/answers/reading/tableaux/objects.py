"""Allocations and assignments as Python objects: matrices, frames, pairs and SciPy's arrays."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from flowmodels.core.numbers import Number
from flowmodels.validation.answers.reading.documents.values import finite, is_collection
from flowmodels.validation.answers.reading.tableaux.allocation import COLUMN, DUMMY, ROW, Allocation


class TableauObjects(Allocation):
    def take(self, thing: Any) -> bool:
        self._choose_layout(lambda trial: int(trial._object(thing)))
        return self._object(thing)

    def _object(self, thing: Any) -> bool:
        """An allocation as a table; or an assignment as pairs, a mapping, or SciPy's two arrays."""
        height, width = map(len, self.sides)
        if hasattr(thing, "columns"):
            heads, tails = (
                [self.place(n, COLUMN) for n in thing.columns],
                [self.place(n, ROW) for n in thing.index],
            )
            if None in heads or None in tails:
                is_turned = all(self.place(n, ROW) is not None for n in thing.columns) and all(
                    self.place(n, COLUMN) is not None for n in thing.index
                )
                return is_turned and self._object(thing.T)
            for i, row in zip(tails, thing.fillna(0).to_numpy().tolist(), strict=True):
                for j, cell in zip(heads, row, strict=True):
                    self.allocate(i or 0, j or 0, finite(cell, "an allocation"))
            return True
        if isinstance(thing, Mapping):
            return self.is_assignment and self._take_pairs(list(thing.items()))
        if not isinstance(thing, list | tuple | np.ndarray) or not np.size(np.array(thing, dtype=object)):
            return False
        items = (
            thing.tolist()
            if isinstance(thing, np.ndarray)
            else [x.tolist() if hasattr(x, "tolist") else x for x in thing]
        )
        if not isinstance(items, list):
            return False
        if not all(map(is_collection, items)):
            is_choice = self.is_assignment and len(items) == height != self.net.arc_count
            if not is_choice or any(map(is_collection, items)):
                return False
            if height == width and set(items) == set(range(1, width + 1)):
                return self._permutation(list(map(str, items)))
            return self._take_pairs(list(enumerate(items)), True)
        if not all(isinstance(row, list | tuple) for row in items):
            return False
        lengths = set(map(len, items))
        is_numeric = all(cell is None or isinstance(cell, Number) for row in items for cell in row)
        if (
            self.is_assignment
            and isinstance(thing, tuple)
            and len(items) == 2
            and isinstance(thing[0], np.ndarray)
        ):
            return len(lengths) == 1 and self._take_pairs(list(zip(*items, strict=True)), True)
        shapes = {
            (height, width),
            (height + 1, width),
            (height, width + 1),
            *[(max(height, width),) * 2][: self.is_assignment],
        }
        is_grid = is_numeric and len(lengths) == 1
        is_list = lengths == {3} and all(self.names.arcs_of(row[:2]) for row in items)
        is_turned = self.is_turned or (
            not self.is_assignment and (len(items), *lengths) == (width, height) != (height, width)
        )
        grid = list(zip(*items, strict=True)) if is_grid and is_turned else items
        is_grid = is_grid and bool(grid) and (len(grid), len(grid[0])) in shapes
        if self.is_assignment and lengths == {2}:
            # Positions can look like a matrix of two columns, but a matrix has no number above 1.
            is_grid = (
                is_grid
                and isinstance(thing[0], list | np.ndarray)
                and all(sum(filter(None, r)) <= 1 for r in items)
            )
            if not is_grid:
                return self._take_pairs(items) or self._take_pairs(items, True)
        if is_grid and not is_list:
            self._matrix(grid)
            return True
        return False

    def _matrix(self, rows: Sequence[Sequence[Any]]) -> None:
        """Further rows and columns are the dummy's."""
        height, width = map(len, self.sides)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                amount = (
                    None
                    if cell is None or cell != cell
                    else finite(int(cell) if isinstance(cell, bool | np.bool_) else cell, "an allocation")
                )
                self.allocate(i if i < height else DUMMY, j if j < width else DUMMY, amount)

    def _take_pairs(self, pairs: Sequence[Sequence[Any]], by_position: bool = False) -> bool:
        def place(name: Any, side: int) -> int | None:
            if by_position and type(name) is int:
                return name if 0 <= name < len(self.sides[side]) else DUMMY
            return self.place(name, side)

        cells = [(place(first, ROW), place(second, COLUMN)) for first, second in pairs]
        if not cells or any(None in cell for cell in cells):
            return False
        for i, j in cells:
            self.allocate(i or 0, j or 0, 1)
        return True
