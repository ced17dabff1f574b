"""The index sets of a program, and the data over them.

Each has a `name` for code, a `symbol` for formulas, and a `meaning` in words.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from flowmodels.core.numbers import Number
from flowmodels.core.vector import Array, Mask, Vector


@dataclass(frozen=True, eq=False)
class Set:
    """Its `members` have names, or are tuples of `parts`. Each is a `noun`, and `letter` runs over them.

    A product has every pair from the sets of its two parts, in the order of two nested loops.
    """

    name: str
    symbol: str
    meaning: str
    noun: str
    letter: str
    members: Sequence[Hashable] = ()
    parts: tuple["Part", ...] = ()
    is_product: bool = False

    def __len__(self) -> int:
        return len(self.parts[0].positions if self.parts else self.members)

    @property
    def universe(self) -> "Set":
        return self

    @property
    def positions(self) -> Array:
        return np.arange(len(self))

    @property
    def mask(self) -> Mask:
        return np.ones(len(self), dtype=bool)

    @property
    def factors(self) -> tuple["Set", ...]:
        """The sets whose members it takes to name one of this."""
        return tuple(part.set for part in self.parts) if self.is_product else () if self is ONE else (self,)

    def without(self, others: Sequence["Subset"], name: str, symbol: str, meaning: str) -> "Subset":
        mask = self.mask
        for other in others:
            mask &= ~other.mask
        return Subset(self, name, symbol, meaning, mask.nonzero()[0], excluded=tuple(others))


@dataclass(frozen=True, eq=False)
class Subset:
    """Some members of `universe`, by position. If it has a `noun`, a summary of the program lists them."""

    universe: Set
    name: str
    symbol: str
    meaning: str
    positions: Array
    noun: str = ""
    excluded: tuple["Subset", ...] = ()

    def __len__(self) -> int:
        return len(self.positions)

    @cached_property
    def mask(self) -> Mask:
        mask = np.zeros(len(self.universe), dtype=bool)
        mask[self.positions] = True
        return mask


Index: TypeAlias = Set | Subset


@dataclass(frozen=True, eq=False)
class Part:
    """One place in a set of tuples: for each tuple, the position in `set` of the `noun` that stands there.

    `name`, `symbol` and `meaning` are those of the group of tuples that share one member in this place.
    A part that is `lifted_from` another takes the pair (k, a) of a product to the pair (k, that part of a).
    """

    set: Set
    positions: Array
    noun: str
    letter: str
    name: str
    symbol: str
    meaning: str
    lifted_from: "Part | None" = None

    def lifted(self, pairs: Set, to: Set) -> "Part":
        first, second = pairs.parts
        positions = first.positions * len(self.set) + self.positions[second.positions]
        return replace(
            self, set=to, positions=positions, letter=f"{first.letter},{self.letter}", lifted_from=self
        )


# The index of a single variable.
ONE = Set("", "", "", "", "", members=(None,))


def product(first: Set, second: Set) -> Set:
    places = np.divmod(np.arange(len(first) * len(second)), max(len(second), 1))
    parts = tuple(
        Part(each, positions, each.noun, each.letter, "", "", "")
        for each, positions in zip((first, second), places, strict=True)
    )
    name, symbol = f"{first.noun}_{second.name}", f"{first.symbol} × {second.symbol}"
    noun, letter = f"{first.noun} and {second.noun}", f"{first.letter},{second.letter}"
    return Set(name, symbol, "", noun, letter, parts=parts, is_product=True)


@dataclass(frozen=True, eq=False)
class Parameter:
    """A number for each member of `over`, or a single one. `values` has an entry for the whole universe.

    Formulas and scripts leave out a parameter that is `default` everywhere. In Pyomo, a user may change
    one that is `mutable`.
    """

    name: str
    symbol: str
    meaning: str
    noun: str
    over: Index | None
    values: Vector
    default: Number | None = None
    mutable: bool = True

    @cached_property
    def is_default(self) -> bool:
        return self.default is not None and values_over(self, self.over).is_all(self.default)


Data: TypeAlias = Parameter | Number


def values_over(data: Data, index: Index | None) -> Vector:
    """An entry for each member of the index; with no index, one entry."""
    size = 1 if index is None else len(index)
    if not isinstance(data, Parameter):
        return Vector.full(size, data)
    if data.over is None:
        return Vector.full(size, data.values[0])
    if index is not None and index.universe is not data.over.universe:
        # Data over one factor of a product is the same for every member of the other.
        part = next(part for part in index.universe.parts if part.set is data.over.universe)
        return data.values[part.positions[index.positions]]
    return data.values[index.positions] if isinstance(index, Subset) else data.values


def shown(data: Data) -> Data:
    """The number that a parameter is everywhere, if that is its default."""
    return (
        data.default if isinstance(data, Parameter) and data.default is not None and data.is_default else data
    )
