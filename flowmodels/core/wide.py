"""Long arrays of integers that pass 64 bits, at nearly NumPy's speed.

Floats read as decimals have 17 digits each, and more over one denominator. An array of Python integers holds
them, but takes fifty times as long for each operation.
"""

import operator
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import zip_longest
from typing import Any, TypeAlias

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import NDArray

# Arrays of int64, the lowest bits first. A single number has plain integers in their place.
Limbs: TypeAlias = list[Any]

# In shorter arrays, Python's integers are quicker.
WIDE_FROM = 256
_BITS, _HALF = 60, 30
_MOST_LIMBS = 40
# So many products of two half limbs add up within 64 bits, with a carry.
_MOST_PRODUCTS = 7


class _NoLimbsError(TypeError):
    """Only Python's own numbers can do this."""


class Wide(NDArrayOperatorsMixin):
    """Stands in for a flat NumPy array of Python integers. Entry `i` is Σ[k] `limbs[k][i]` · 2 ** (60 k).

    The last limb lies in [−2**60, 2**60), and the others in [0, 2**60). No limb is ever written to, so arrays
    may share them. Whatever has no rule here is done by NumPy on Python integers.
    """

    dtype, ndim, strides = np.dtype(object), 1, (8,)

    def __init__(self, limbs: Limbs) -> None:
        self.limbs = limbs

    @staticmethod
    def of(integers: NDArray[Any]) -> Any:
        return Wide(_limbs(integers))

    def compact(self) -> Any:
        """The same numbers, in the kind of array that is quickest for them."""
        limbs = _trimmed(self.limbs)
        return limbs[0] if len(limbs) == 1 else Wide(limbs) if len(self) >= WIDE_FROM else np.asarray(self)

    def __len__(self) -> int:
        return len(self.limbs[0])

    @property
    def shape(self) -> tuple[int]:
        return (len(self),)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, np.ndarray):
            index = np.flatnonzero(index) if index.dtype == bool else index.astype(np.intp, copy=False)
        limbs = [limb[index] for limb in self.limbs]
        return Wide(limbs) if limbs[0].ndim else _integer(limbs, _BITS)

    def __setitem__(self, index: Any, values: Any) -> None:
        """Integers only. `astype(object)` gives an array that takes any number."""
        old, new = _alike(self, values)
        self.limbs = [limb.copy() for limb in old]
        for limb, part in zip(self.limbs, new, strict=True):
            limb[index] = part

    def __iter__(self) -> Iterator[int]:
        return iter(np.asarray(self))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        filled = np.flatnonzero(self != 0)
        *lower, numbers = (limb[filled].astype(object) for limb in self.limbs)
        for limb in reversed(lower):
            numbers = (numbers << _BITS) + limb
        entries = np.zeros(len(self), object)
        entries[filled] = numbers
        return entries.astype(dtype or object, copy=False)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method == "at" and isinstance(inputs[0], Wide):
            raise TypeError("a Wide array cannot be changed in place")
        if isinstance(target := options.get("out", [None])[0], Wide):
            target.limbs = _limbs(ufunc(*inputs))
            return target
        return _apply(ufunc if method == "__call__" else getattr(ufunc, method), inputs, options)

    def __array_function__(self, function: Any, types: Any, inputs: Any, options: Any) -> Any:
        return _apply(function, inputs, options)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "limbs":
            raise AttributeError(name)
        return getattr(np.asarray(self), name)

    def astype(self, dtype: Any, copy: bool = True) -> Any:
        if not copy and self.dtype == dtype:
            return self
        low, *high = _trimmed(self.limbs)
        if dtype == np.int64 and (not high or (len(high) == 1 and _within(high[0], 63 - _BITS))):
            return np.asarray(low + (high[0] << _BITS if high else 0))
        return np.asarray(self, dtype)

    def item(self, index: int) -> int:
        return int(self[index])

    def copy(self) -> "Wide":
        return Wide(self.limbs)

    def any(self) -> bool:
        return any(limb.any() for limb in self.limbs)

    def max(self, initial: int | None = None) -> int:
        return self._extreme(np.max, initial)

    def min(self, initial: int | None = None) -> int:
        return self._extreme(np.min, initial)

    def sum(self) -> int:
        return _integer([half.sum() for half in _halves(self.limbs)], _HALF)

    def sum_by(self, groups: NDArray[Any], count: int) -> Any:
        filled = np.flatnonzero(self != 0)
        halves, groups = _halves(self[filled].limbs), groups[filled].astype(np.intp)
        sums = [np.zeros(count, np.int64) for _ in halves]
        for total, half in zip(sums, halves, strict=True):
            np.add.at(total, groups, half)
        return _from_halves(sums)

    def _extreme(self, pick: Callable[[Any], Any], initial: int | None) -> int:
        if initial is not None:
            return int(pick(np.array([initial, self._extreme(pick, None) if len(self) else initial], object)))
        best: Limbs = []
        limbs = self.limbs
        while limbs:
            best.insert(0, pick(limbs[-1]))
            ties = np.flatnonzero(limbs[-1] == best[0])
            limbs = [limb[ties] for limb in limbs[:-1]]
        return _integer(best, _BITS)


def _apply(function: Any, inputs: Sequence[Any], options: dict[str, Any]) -> Any:
    if function in _RULES and (not options or function is np.zeros_like):
        try:
            return _RULES[function](*inputs, **options)
        except _NoLimbsError:
            pass
    return function(*map(_plain, inputs), **{name: _plain(value) for name, value in options.items()})


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(map(_plain, value))
    return np.asarray(value) if isinstance(value, Wide) else value


def _limbs(value: Any) -> Limbs:
    if isinstance(value, Wide):
        return value.limbs
    if isinstance(value, int | np.integer):
        return _split(int(value), int(value).bit_length())
    if not isinstance(value, np.ndarray) or value.ndim != 1:
        raise _NoLimbsError
    if value.strides == (0,) and len(value):
        return [np.broadcast_to(np.int64(limb), len(value)) for limb in _limbs(value[0])]
    if value.dtype.kind in "ib":
        return _carried([value.astype(np.int64, copy=False)])
    if value.dtype != object or set(map(type, entries := value.tolist())) - {int}:
        raise _NoLimbsError
    return [limb.astype(np.int64) for limb in _split(value, max(map(int.bit_length, entries), default=0))]


def _split(value: Any, bits: int) -> Limbs:
    if bits > _MOST_LIMBS * _BITS:
        raise _NoLimbsError
    return _padded([value], -(-bits // _BITS))


def _integer(parts: Limbs, bits: int) -> int:
    return sum(int(part) << bits * place for place, part in enumerate(parts))


def _within(limb: Any, bits: int) -> bool:
    if isinstance(limb, int):
        return -(1 << bits) <= limb < 1 << bits
    return not len(limb) or (int(limb.max()) < 2**bits and int(limb.min()) >= -(2**bits))


def _padded(limbs: Limbs, count: int, bits: int = _BITS) -> Limbs:
    while len(limbs) < count:
        limbs = [*limbs[:-1], limbs[-1] & (2**bits - 1), limbs[-1] >> bits]
    return limbs


def _trimmed(limbs: Limbs) -> Limbs:
    while len(limbs) > 1 and _within(limbs[-1], 0):
        limbs = [*limbs[:-2], limbs[-2] + (limbs[-1] << _BITS)]
    return limbs


def _carried(sums: Limbs, bits: int = _BITS) -> Limbs:
    """Limbs of so many bits, from sums that may be negative or too large."""
    limbs = sums[:1]
    for total in sums[1:]:
        limbs[-1:] = limbs[-1] & (2**bits - 1), (limbs[-1] >> bits) + total
    while not _within(limbs[-1], bits):
        limbs = _padded(limbs, len(limbs) + 1, bits)
    return limbs


def _alike(*values: Any) -> list[Limbs]:
    each = list(map(_limbs, values))
    return [_padded(limbs, max(map(len, each))) for limbs in each]


def _halves(limbs: Limbs) -> Limbs:
    halves = [half for limb in limbs[:-1] for half in _padded([limb], 2, _HALF)]
    return halves + _carried(limbs[-1:], _HALF)


def _from_halves(sums: Limbs) -> Wide:
    halves = _carried(sums, _HALF)
    pairs = zip_longest(halves[::2], halves[1::2], fillvalue=0)
    return Wide(_trimmed([low + (high << _HALF) for low, high in pairs]))


def _combine(operation: Callable[[Any, Any], Any], left: Any, right: Any) -> Wide:
    pairs = zip_longest(_limbs(left), _limbs(right), fillvalue=0)
    return Wide(_carried([operation(*pair) for pair in pairs]))


def _multiply(left: Any, right: Any) -> Any:
    first, second = sorted((_halves(_limbs(left)), _halves(_limbs(right))), key=len)
    if len(first) > _MOST_PRODUCTS:
        raise _NoLimbsError
    sums: Limbs = [0] * (len(first) + len(second) - 1)
    for place, one in enumerate(first):
        for offset, other in enumerate(second):
            sums[place + offset] += one * other
    return _from_halves(sums)


def _shift_right(value: Any, bits: Any) -> Wide:
    if not isinstance(bits, int) or bits < 0:
        raise _NoLimbsError
    whole, part = divmod(bits, _BITS)
    kept = _padded(value.limbs, whole + 1)[whole:]
    moved = [(limb & (2**part - 1)) << (_BITS - part) for limb in kept[1:]]
    return Wide(_trimmed([(limb >> part) + above for limb, above in zip_longest(kept, moved, fillvalue=0)]))


def _shift_left(value: Any, bits: Any) -> Wide:
    if not isinstance(bits, int) or bits < 0:
        raise _NoLimbsError
    whole = -(-bits // _BITS)
    return _shift_right(Wide(_zeros(value).limbs * whole + value.limbs), whole * _BITS - bits)


def _exceeds(left: Any, right: Any) -> Any:
    (one, other), *higher = zip(*_alike(left, right), strict=True)
    above = one > other
    for one, other in higher:
        above = (one > other) | ((one == other) & above)
    return above


def _differ(left: Any, right: Any) -> Any:
    (one, other), *higher = zip(*_alike(left, right), strict=True)
    unequal = one != other
    for one, other in higher:
        unequal |= one != other
    return unequal


def _where(mask: Any, *choices: Any) -> Wide:
    if isinstance(mask, Wide):
        raise _NoLimbsError
    return Wide([np.where(mask, *pair) for pair in zip(*_alike(*choices), strict=True)])


def _zeros(like: Any, shape: int | None = None) -> Wide:
    return Wide([np.zeros(len(like) if shape is None else shape, np.int64)])


_RULES: dict[Any, Callable[..., Any]] = {
    np.add: partial(_combine, operator.add),
    np.subtract: partial(_combine, operator.sub),
    np.negative: partial(_combine, operator.sub, 0),
    np.absolute: lambda value: _where(value < 0, -value, value),
    np.multiply: _multiply,
    np.right_shift: _shift_right,
    np.left_shift: _shift_left,
    np.greater: _exceeds,
    np.less: lambda left, right: _exceeds(right, left),
    np.not_equal: _differ,
    np.equal: lambda left, right: ~_differ(left, right),
    np.minimum: lambda left, right: _where(_exceeds(left, right), right, left),
    np.maximum: lambda left, right: _where(_exceeds(left, right), left, right),
    np.where: _where,
    np.concatenate: lambda parts: Wide([np.concatenate(each) for each in zip(*_alike(*parts), strict=True)]),
    np.flatnonzero: lambda value: np.flatnonzero(value != 0),
    np.zeros_like: _zeros,
}
