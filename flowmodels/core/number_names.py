"""Nodes that a file names by numbers. The names are text, but a million strings are made only on demand."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import overload

import numpy as np

from flowmodels.core.vector import Array


class NumberNames(Sequence[str]):
    """Stands in for the tuple of these distinct numbers as text."""

    def __init__(self, numbers: Array) -> None:
        self._numbers = numbers

    def __len__(self) -> int:
        return len(self._numbers)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[str, ...]: ...
    def __getitem__(self, index: int | slice) -> str | tuple[str, ...]:
        if isinstance(index, slice):
            return tuple(map(str, self._numbers[index].tolist()))
        return str(self._numbers.item(index))

    def __iter__(self) -> Iterator[str]:
        return map(str, self._numbers.tolist())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, tuple | NumberNames) and self[:] == other[:]

    def __repr__(self) -> str:
        return repr(self[:])

    def position_of(self, number: int) -> int | None:
        if not 0 <= number < 2**63:
            return None
        rank = int(np.searchsorted(self._numbers, number, sorter=self._order))
        found = rank < len(self) and self._numbers[self._order[rank]] == number
        return int(self._order[rank]) if found else None

    @cached_property
    def _order(self) -> Array:
        return np.argsort(self._numbers)
