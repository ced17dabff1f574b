"""Arrays of exact numbers, at NumPy's speed whenever 64 bits hold them."""

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, exact_text, simplest, to_float
from flowmodels.core.public import Documented
from flowmodels.core.wide import WIDE_FROM, Wide

Array: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]

_LARGEST_INT64 = 2**63 - 1
# Past this a common denominator costs more than one Fraction per entry.
_LARGEST_SCALE = 10**120
# Except for decimals, up to the places that the smallest floats have.
_FINEST_DECIMAL = 10**345
_SELECTIONS = slice, np.ndarray
# Python goes through so few entries before NumPy has started.
_FEW = 48
_NO = np.frombuffer(bytes(1), dtype=bool)


class Vector(Documented, Sequence[Number]):
    """A read-only sequence whose entry `i` is `data[i] / scale`, or infinite where `unlimited[i]`.

    `data` is int64 while no operation can overflow, and from then on Python numbers or a `Wide` array that
    stands in for them; it is float64 only in a result that states a tolerance. Unlimited entries hold 0 in
    `data`, and stay unlimited through arithmetic. `<` and `>` compare entry by entry; `==` compares whole
    sequences, as lists do.

    Methods
    -------
    count, index, tolist
    """

    def __init__(self, data: Array, scale: int = 1, unlimited: Mask | None = None) -> None:
        if isinstance(data, Wide):
            data = data.compact()
        if isinstance(data, np.ndarray):
            data = data.view()
            data.setflags(write=False)
        self.data = data
        self.scale = scale
        self.is_exact = data.dtype.kind != "f"
        self.unlimited = unlimited if unlimited is not None and anywhere(unlimited) else None
        same_limit = self.unlimited is None or self.unlimited.strides == (0,)
        self._repeats = data.strides == (0,) and len(data) > 0 and same_limit
        self._magnitude: int | None = None

    @staticmethod
    def of(numbers: Iterable[Number]) -> "Vector":
        """From integers, fractions and `math.inf`."""
        entries: list[Any] = list(numbers)
        kinds = set(map(type, entries))
        unlimited = None
        if float in kinds:
            if any(type(entry) is float and entry != math.inf for entry in entries):
                raise TypeError("a Vector holds exact numbers, not floats")
            unlimited = np.array([type(entry) is float for entry in entries])
            entries = [0 if type(entry) is float else entry for entry in entries]
        scale = _common_denominator(entries) if Fraction in kinds else 1
        if scale is None:
            return Vector(np.array(entries, dtype=object), 1, unlimited)
        if Fraction in kinds:
            entries = [entry.numerator * (scale // entry.denominator) for entry in entries]
        return Vector(integers(entries), scale, unlimited)

    @staticmethod
    @lru_cache(maxsize=256, typed=True)
    def full(size: int, number: Number) -> "Vector":
        """One number repeated, in no memory."""
        is_float = isinstance(number, float) and number != math.inf
        one = Vector(np.array([number])) if is_float else Vector.of([number])
        unlimited = None if one.unlimited is None else _repeated(one.unlimited, size)
        return Vector(_repeated(one.data, size), one.scale, unlimited)

    @staticmethod
    def join(parts: Sequence["Vector"]) -> "Vector":
        arrays, scale = aligned(parts)
        unlimited = np.concatenate([part.is_unlimited() for part in parts])
        return Vector(np.concatenate(arrays), scale, unlimited)

    @staticmethod
    def where(mask: Mask, chosen: "Vector | Number", other: "Vector | Number") -> "Vector":
        first, second = _vector(chosen, len(mask)), _vector(other, len(mask))
        (left, right), scale = aligned([first, second])
        if first.unlimited is None and second.unlimited is None:
            return Vector(np.where(mask, left, right), scale)
        return Vector(
            np.where(mask, left, right), scale, np.where(mask, first.is_unlimited(), second.is_unlimited())
        )

    def __len__(self) -> int:
        return len(self.data)

    @overload
    def __getitem__(self, index: int) -> Number: ...
    @overload
    def __getitem__(self, index: slice | Array) -> "Vector": ...
    def __getitem__(self, index: int | slice | Array) -> "Number | Vector":
        if not isinstance(index, _SELECTIONS):
            index = as_position(index)
            if self.unlimited is not None and self.unlimited[index]:
                return math.inf
            return self._number(self.data.item(index))
        if self._repeats and isinstance(index, np.ndarray):
            return Vector.full(
                int(np.count_nonzero(index)) if index.dtype == bool else len(index), self._first
            )
        return Vector(self.data[index], self.scale, None if self.unlimited is None else self.unlimited[index])

    def __iter__(self) -> Iterator[Number]:
        return iter(self.tolist())

    def tolist(self) -> list[Number]:
        entries: list[Number] = self.data.tolist()
        if self.scale != 1:
            # Making a Fraction is slow, and columns repeat their values.
            number_of = {entry: self._number(entry) for entry in set(entries)}
            entries = [number_of[entry] for entry in entries]
        elif self.data.dtype == object:
            entries = [self._number(entry) for entry in entries]
        if self.unlimited is not None:
            for position in np.flatnonzero(self.unlimited).tolist():
                entries[position] = math.inf
        return entries

    def floats(self) -> NDArray[np.float64]:
        """The nearest floats, as a new array."""
        values: NDArray[np.float64]
        # NumPy rounds long integers to floats before it divides them, and so would round twice.
        if self.data.dtype == object or (self.scale > 1 and max(self.scale, self.magnitude) > 2**53):
            try:
                values = (np.asarray(self.data, object) / self.scale).astype(np.float64)
            except OverflowError:
                values = np.array([to_float(entry, self.scale) for entry in self.data.tolist()])
        else:
            values = self.data / self.scale
        if self.unlimited is not None:
            values[self.unlimited] = math.inf
        return values

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        whole = self.scale == 1 and self.unlimited is None and self.data.dtype == np.int64
        entries = self.tolist() if dtype == np.dtype(object) else self.data if whole else self.floats()
        return np.array(entries, dtype=dtype)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Vector):
            return len(self) == len(other) and not anywhere(self.differs(other))
        return isinstance(other, list | tuple | np.ndarray) and self.tolist() == list(other)

    def __repr__(self) -> str:
        shown = ", ".join(map(exact_text, self[:20]))
        return f"[{shown}]" if len(self) <= 20 else f"[{shown}, … {len(self)} in all]"

    @property
    def magnitude(self) -> int:
        """A bound on the size of `data`'s entries."""
        if self._magnitude is None:
            data = self.data[:1] if self._repeats else self.data
            ends = data.tolist() if len(data) <= _FEW else map(self._plain, (data.max(), data.min()))
            self._magnitude = math.ceil(max(map(abs, ends), default=0))
        return self._magnitude

    @cached_property
    def _first(self) -> Number:
        return self[0]

    def is_unlimited(self) -> Mask:
        return nowhere(len(self)) if self.unlimited is None else self.unlimited

    def is_all(self, number: Number) -> bool:
        return not len(self) or (
            self._first == number and (self._repeats or not anywhere(self.differs(number)))
        )

    def finite(self) -> "Vector":
        """With 0 for each unlimited entry."""
        return self if self.unlimited is None else Vector(self.data, self.scale)

    def __add__(self, other: "Vector | Number") -> "Vector":
        return self._combine(operator.add, _vector(other, len(self)))

    def __sub__(self, other: "Vector | Number") -> "Vector":
        return self._combine(operator.sub, _vector(other, len(self)))

    def __rsub__(self, other: Number) -> "Vector":
        return -self + other

    def __neg__(self) -> "Vector":
        return self * -1 if self._repeats else Vector(-self.data, self.scale, self.unlimited)

    def __abs__(self) -> "Vector":
        return Vector(np.abs(self.data), self.scale, self.unlimited)

    def __mul__(self, other: "Vector | Number") -> "Vector":
        factor = _vector(other, len(self))
        for one, rest in ((factor, self), (self, factor)):
            if one._repeats and one._first == 1:
                return rest
        if not (self.is_exact and factor.is_exact):
            return self._carrying(factor, self.finite().floats() * factor.finite().floats(), 1)
        return self._carrying(
            factor, self._widened(factor.magnitude) * factor.data, self.scale * factor.scale
        )

    def reciprocal(self) -> "Vector":
        """Of exact, finite numbers other than 0."""
        distinct, places = np.unique(self.data, return_inverse=True)
        return Vector.of(simplest(self.scale / Fraction(entry)) for entry in distinct.tolist())[places]

    def __lt__(self, other: "Vector | Number") -> Mask:
        return Vector.__gt__(_vector(other, len(self)), self)

    def __gt__(self, other: "Vector | Number") -> Mask:
        bound = _vector(other, len(self))
        if self._repeats and bound._repeats and self.is_exact and bound.is_exact:
            return np.full(len(self), self._first > bound._first)
        (left, right), _ = aligned([self, bound])
        above: Mask = left > right
        if self.unlimited is not None:
            above |= self.unlimited
        if bound.unlimited is not None:
            above &= ~bound.unlimited
        return above

    def differs(self, other: "Vector | Number") -> Mask:
        second = _vector(other, len(self))
        (left, right), _ = aligned([self, second])
        unequal: Mask = left != right
        if self.unlimited is not None and second.unlimited is not None:
            unequal |= self.unlimited != second.unlimited
        elif self.unlimited is not None or second.unlimited is not None:
            unequal |= (second if self.unlimited is None else self).is_unlimited()
        return unequal

    def total(self) -> Number:
        if self._repeats and self.is_exact and self._first == 0:
            return 0
        return math.inf if self.unlimited is not None else self._number(self._widened(len(self)).sum())

    def dot(self, other: "Vector") -> Number:
        if len(self) >= WIDE_FROM and self.is_exact and other.unlimited is None:
            # Most arcs carry no flow.
            filled = np.flatnonzero(self.differs(0))
            if 2 * len(filled) < len(self):
                return (self[filled] * other[filled]).total()
        return (self * other).total()

    def sum_by(self, groups: Array, count: int) -> "Vector":
        """Entry `g` of the result is the sum of the finite entries whose group is `g`."""
        data = self._widened(len(self))
        if isinstance(data, Wide):
            return Vector(data.sum_by(groups, count), self.scale)
        sums = np.zeros(count, dtype=data.dtype)
        np.add.at(sums, np.asarray(groups, np.intp), data)
        return Vector(sums, self.scale)

    def placed(self, positions: Array, size: int) -> "Vector":
        """A longer vector of zeros, with these entries at `positions`."""
        data, unlimited = np.zeros_like(self.data, shape=size), np.zeros(size, dtype=bool)
        data[positions], unlimited[positions] = self.data, self.is_unlimited()
        return Vector(data, self.scale, unlimited)

    @staticmethod
    def _plain(entry: Any) -> Any:
        return entry.item() if isinstance(entry, np.generic) else entry

    def _number(self, entry: Any) -> Number:
        plain: Number = entry if type(entry) is int else self._plain(entry)
        if type(plain) is int:
            return plain if self.scale == 1 else _quotient(plain, self.scale)
        if isinstance(plain, float):
            return plain
        if isinstance(plain, Fraction):
            return simplest(plain if self.scale == 1 else plain / self.scale)
        return _quotient(int(plain), self.scale)

    def _widened(self, factor: int) -> Array:
        """`data`, in a type that still holds it when multiplied by `factor`."""
        if self.data.dtype == np.int64 and max(self.magnitude, 1) * factor > _LARGEST_INT64:
            return Wide.of(self.data) if len(self) >= WIDE_FROM else self.data.astype(object)
        return self.data

    def _combine(self, operation: Callable[[Array, Array], Array], other: "Vector") -> "Vector":
        if other._repeats and other._first == 0:
            return self
        (left, right), scale = aligned([self, other], headroom=2)
        return self._carrying(other, operation(left, right), scale)

    def _carrying(self, other: "Vector", data: Array, scale: int) -> "Vector":
        if self.unlimited is None and other.unlimited is None:
            return Vector(data, scale)
        unlimited = self.is_unlimited() | other.is_unlimited()
        data[unlimited] = 0
        return Vector(data, scale, unlimited)


def integers(entries: Sequence[int]) -> Array:
    """In int64 if that holds them and their negatives."""
    with suppress(OverflowError):
        if (array := np.fromiter(entries, np.int64, len(entries))).min(initial=0) >= -_LARGEST_INT64:
            return array
    return np.array(entries, dtype=object)


def as_position(index: Any) -> int:
    try:
        return operator.index(index)
    except TypeError:
        hint = "use network.arcs_between(tail, head) for positions, or result.flow(tail, head) for a flow"
        raise InputError(f"entries are found by position, not by {index!r}: {hint}") from None


@lru_cache(maxsize=256)
def nowhere(size: int) -> Mask:
    """A read-only mask of `False`, in no memory."""
    return _repeated(_NO, size)


def _repeated(one: Array, size: int) -> Array:
    return (
        np.broadcast_to(one, size) if one.dtype == object else np.ndarray(size, one.dtype, one, strides=(0,))
    )


def anywhere(mask: Mask) -> bool:
    return bool(np.count_nonzero(mask[:1] if mask.strides == (0,) else mask))


def _quotient(numerator: int, denominator: int) -> int | Fraction:
    whole, remainder = divmod(numerator, denominator)
    return Fraction(numerator, denominator) if remainder else whole


def _vector(value: Vector | Number, size: int) -> Vector:
    return value if type(value) is not int and isinstance(value, Vector) else Vector.full(size, value)


def _common_denominator(entries: Sequence[int | Fraction]) -> int | None:
    scale = 1
    for denominator in {entry.denominator for entry in entries}:
        scale = math.lcm(scale, denominator)
        if scale > _LARGEST_SCALE and _FINEST_DECIMAL % scale:
            return None
    return scale


def aligned(vectors: Sequence[Vector], headroom: int = 1) -> tuple[list[Array], int]:
    """Each vector's data over one common scale."""
    for vector in vectors:
        if (
            vector.scale != 1
            or not vector.is_exact
            or (headroom > 1 and vector._widened(headroom) is not vector.data)
        ):
            break
    else:
        return [vector.data for vector in vectors], 1
    if not all(vector.is_exact for vector in vectors):
        return [vector.finite().floats() for vector in vectors], 1
    scale = math.lcm(*(vector.scale for vector in vectors))
    arrays = []
    for vector in vectors:
        factor = scale // vector.scale
        if factor * headroom == 1 or (vector.data.dtype == np.int64 and vector.magnitude == 0):
            arrays.append(vector.data)
        else:
            data = vector._widened(factor * headroom)
            arrays.append(data if factor == 1 else data * factor)
    return arrays, scale
