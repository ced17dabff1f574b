import math
import operator
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from flowmodels import InputError
from flowmodels.core.decimals import decimals
from flowmodels.core.numbers import decimal_text, exact, exact_text, show
from flowmodels.core.vector import Vector

EDGES = [0, 1, -7, 2**31, 2**62, 2**63 - 1, -(2**63), 2**63, 10**400, Fraction(1, 3), Fraction(-7, 10**19)]
EDGES += [Fraction(1, 10**130 + 1), Fraction(2**62, 3)]


@pytest.mark.parametrize(
    ("given", "number"),
    [
        (0.1, Fraction(1, 10)),
        (np.float32(0.1), Fraction(1, 10)),
        (1e25, 10**25),
        (Decimal("2.50"), Fraction(5, 2)),
        (" 1/3 ", Fraction(1, 3)),
        ("1.5/0.5", 3),
        (np.uint64(2**64 - 1), 2**64 - 1),
        ("Infinity", math.inf),
    ],
)
def test_numbers_mean_what_they_spell(given, number):
    assert exact(given) == number
    assert type(exact(given)) is type(number)


@pytest.mark.parametrize(
    "given", [math.nan, -math.inf, True, None, "", "1/0", "1e99999", "9" * 5000, "1_0", "٣", 1j]
)
def test_anything_else_is_refused(given):
    with pytest.raises(InputError):
        exact(given)


def test_numbers_of_any_length_are_written():
    assert len(exact_text(Fraction(10**5000 + 1, 3))) == 5003
    assert [decimal_text(Fraction(*pair)) for pair in ((7, 5), (-1, 8), (1, 3))] == ["1.4", "-0.125", "1/3"]
    assert show(Fraction(10**5000 + 1, 3)) == "≈3.333333333e+4999"


def test_vectors_compute_as_fractions_do_and_never_wrap():
    rng = random.Random(0)
    for _ in range(400):
        left, right = ([rng.choice(rng.sample(EDGES, 2)) for _ in range(3)] for _ in range(2))
        second = Vector.of(right)
        if rng.random() < 0.3:
            right, second = right[:1] * 3, Vector.full(3, right[0])
        for operation in (operator.add, operator.sub, operator.mul, operator.lt, operator.gt):
            assert list(operation(Vector.of(left), second)) == list(map(operation, left, right))
        assert Vector.of(left).dot(second) == sum(map(operator.mul, left, right))
        assert second.sum_by(np.array([1, 1, 0]), 2) == [right[2], right[0] + right[1]]
        assert Vector.join([Vector.of(left), second]) == left + right


def test_unlimited_entries_stay_above_everything():
    vector = Vector.of([math.inf, 10**400])
    assert list(vector > 10**500) == [True, False]
    assert list(vector - 10**400) == [math.inf, 0]
    assert list(vector.differs(0)) == [True, True]


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_float_arrays_mean_the_decimals_that_they_print_as(dtype):
    random_floats = np.random.default_rng(0).random(200)
    for floats in (
        random_floats,
        random_floats.round(3),
        random_floats.round(2) * 1e20,
        [*[1.0] * 99, 1e-9, np.inf],
    ):
        array = np.array(floats, dtype=dtype)
        assert decimals(array) == [exact(entry) for entry in array]


@pytest.mark.parametrize("size", [1e-3, 1, 100, 1e30])
def test_floats_come_back_as_they_went_in(size):
    floats = np.append(np.random.default_rng(0).uniform(size, 9 * size, 200), np.inf)
    assert np.array_equal(decimals(floats).floats(), floats)
