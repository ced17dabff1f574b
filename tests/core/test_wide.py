"""Wide arrays beside arrays of Python integers, and arrays of floats beside how each one prints."""

import copy
import math
import operator
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import flowmodels as fm
from flowmodels.core.decimals import decimals, shortest_digits
from flowmodels.core.numbers import exact
from flowmodels.core.vector import Vector
from flowmodels.core.wide import Wide

SIZE = 40
EDGES = (0, 1, 29, 30, 31, 59, 60, 61, 63, 64, 90, 119, 120, 121, 180, 250)


def _integers(rng, most):
    """Many lie where a carry runs through every limb."""
    bits = [rng.choice([edge for edge in EDGES if edge <= most]) for _ in range(SIZE)]
    sizes = [rng.choice([0, 2**bit, 2**bit - 1, rng.getrandbits(bit)]) for bit in bits]
    return np.array([rng.choice([-1, 1]) * size for size in sizes], object)


def _operands(seed):
    """A wide array, and something to combine it with; then both as Python's integers."""
    rng = random.Random(seed)
    left, right, narrow = (_integers(rng, most) for most in (rng.choice(EDGES), rng.choice(EDGES), 61))
    one, repeated = right[0], np.broadcast_to(right[:1], SIZE)
    others = [(Wide.of(right), right), (right, right), (narrow.astype(np.int64), narrow), (one, one)]
    other, plain = rng.choice([*others, (repeated, repeated)])
    return Wide.of(left), other, left, plain


@pytest.mark.parametrize(
    "operation",
    [
        operator.add,
        operator.sub,
        operator.mul,
        operator.lt,
        operator.gt,
        operator.eq,
        operator.ne,
        operator.ge,
    ],
)
def test_arithmetic_is_that_of_python_integers(operation):
    for seed in range(150):
        wide, other, left, right = _operands(seed)
        assert operation(wide, other).tolist() == operation(left, right).tolist()
        assert operation(other, wide).tolist() == operation(right, left).tolist()
        assert (operation(wide, other) * wide + wide).tolist() == (
            operation(left, right) * left + left
        ).tolist()


def test_other_operations_are_those_of_python_integers():
    mask, groups = np.arange(SIZE) % 3 == 0, np.arange(SIZE) % 4
    for seed in range(200):
        wide, other, left, right = _operands(seed)
        whole = np.broadcast_to(np.array(right, object), SIZE)
        for operation in (abs, operator.neg, np.flatnonzero, np.unique, lambda a: a[mask], lambda a: a // 7):
            assert operation(wide).tolist() == operation(left).tolist()
        bits = EDGES[seed % len(EDGES)]
        assert (wide >> bits).tolist() == (left >> bits).tolist()
        assert (wide << bits).tolist() == (left << bits).tolist()
        assert (wide.min(), wide.max(), wide.sum(), wide[5]) == (left.min(), left.max(), left.sum(), left[5])
        assert np.where(mask, wide, other).tolist() == np.where(mask, left, whole).tolist()
        assert np.minimum(wide, other).tolist() == np.minimum(left, whole).tolist()
        assert np.maximum(wide, other).tolist() == np.maximum(left, whole).tolist()
        assert np.concatenate([wide, whole]).tolist() == [*left, *whole]
        assert wide.sum_by(groups, 5).tolist() == [sum(left[groups == group]) for group in range(5)]
        assert wide.compact().tolist() == left.tolist()


def test_writing_changes_no_other_array():
    wide = Wide.of(np.array([2**70, 1, 2], object))
    changed = wide[:]
    changed[np.array([1])] -= 2**200
    assert (wide.tolist(), changed.tolist()) == ([2**70, 1, 2], [2**70, 1 - 2**200, 2])
    with pytest.raises(TypeError):
        np.add.at(wide, [0], 1)


def test_nothing_is_cut_to_fit():
    assert Wide.of(np.array([2**63 - 1, -(2**63)], object)).astype(np.int64).tolist() == [2**63 - 1, -(2**63)]
    wide = Wide.of(np.array([2**63, 1], object))
    with pytest.raises(OverflowError):
        wide.astype(np.int64)
    assert (wide + np.array([Fraction(1, 3), 0])).tolist() == [2**63 + Fraction(1, 3), 1]
    assert (wide * 10**2000).tolist() == [2**63 * 10**2000, 10**2000]


def _with_neighbours(floats):
    return np.concatenate([floats, np.nextafter(floats, 0), np.nextafter(floats, np.inf)])


COUNT = 10_000
FLOATS = {
    "any bits": lambda rng: rng.integers(0, 2**64, COUNT, dtype=np.uint64).view(np.float64),
    "uniform": lambda rng: rng.random(COUNT),
    "ties": lambda rng: (10 ** rng.uniform(-5, 9, COUNT)).astype(np.float32).astype(np.float64),
    "ends of the interval": lambda rng: (
        rng.integers(2**52, 2**53, COUNT) * 2.0 ** rng.integers(-5, 12, COUNT)
    ),
    "short": lambda rng: _with_neighbours(rng.integers(1, 999, 3000) / 10.0 ** rng.integers(-22, 22, 3000)),
    "powers of two": lambda rng: _with_neighbours(2.0 ** np.arange(-1074, 1023)),
    "float32": lambda rng: rng.integers(0, 2**32, COUNT, dtype=np.uint32).view(np.float32),
    "float16": lambda rng: np.arange(0, 2**16, 7, dtype=np.uint16).view(np.float16),
}


@pytest.mark.parametrize("kind", FLOATS)
def test_the_digits_are_those_that_are_printed(kind):
    floats = FLOATS[kind](np.random.default_rng(1))
    floats = floats[np.isfinite(floats)]
    found = zip(*(part.tolist() for part in shortest_digits(floats)), strict=True)
    assert [Decimal(f"{digits}e{-places}") for digits, places in found] == [Decimal(str(x)) for x in floats]


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.longdouble])
@pytest.mark.parametrize("orders", [0, 12, 30])
def test_arrays_and_lists_of_floats_mean_their_decimals(dtype, orders):
    rng = np.random.default_rng(orders)
    floats = (rng.random(600) * 10 ** rng.uniform(-orders, orders, 600)).astype(dtype)
    floats[:4] = 0, np.inf, 1, 0.1
    ends, wanted = np.zeros(600, int), list(map(exact, floats))
    for column in (floats, list(floats)):
        capacity = fm.Network.from_arrays(ends, ends + 1, column).capacity.crisp
        assert capacity == wanted
        assert capacity.floats().tolist() == list(map(float, wanted))
    assert pickle.loads(pickle.dumps(capacity)) == copy.deepcopy(capacity) == Vector.of(wanted)


def test_whole_floats_stay_whole():
    found = decimals(np.array([3.0, 1e25, -7e15] * 100))
    assert (found.scale, found[:3]) == (1, [3, 10**25, -7 * 10**15])


@pytest.mark.parametrize(
    ("odd", "cause"), [(math.nan, "not a number"), (True, "not a number"), (-0.3, "negative")]
)
def test_a_bad_entry_among_many_floats_is_named(odd, cause):
    with pytest.raises(fm.InputError, match=f"arc 400 .*{cause}"):
        fm.Network.from_arrays([0] * 401, [1] * 401, [1 / 3] * 400 + [odd])


def test_a_long_integer_among_floats_keeps_its_digits():
    assert (
        fm.Network.from_arrays([0] * 401, [1] * 401, [1 / 3] * 400 + [2**53 + 1]).capacity[400] == 2**53 + 1
    )
