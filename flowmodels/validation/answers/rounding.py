"""How far a number in an answer may be from the one that is meant."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

from flowmodels.core import tolerances
from flowmodels.core.curve import FuzzyValue
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, decimal_text, exact, exact_argument, magnitude, show, to_float
from flowmodels.core.result import Value
from flowmodels.core.uncertain import Interval

# The share of its size by which a floating-point number may be off.
FLOAT_NOISE = exact(tolerances.PROOF)
# But 1234567890999.5 is not 1234567890123.5: past this much, only a float's very last digits are noise.
_MOST_NOISE = Fraction(1, 1000)
_LAST_DIGITS = Fraction(1, 10**14)
_FLOAT_STEPS = 10**13
_FLOAT_DIGITS = range(13, 18)
# Subtraction in floats leaves a residue on arcs that should be empty, or whole.
_RESIDUE = exact(tolerances.RESIDUE)


def finite_non_negative(name: str, given: object) -> Number:
    number = exact_argument(name, given)
    if number < 0 or isinstance(number, float):
        raise InputError(f"{name} must be a finite number, at least 0, not {show(number)}")
    return number


def is_floating(number: Number) -> bool:
    """Whether it has the digits of a float, as 0.30000000000000004 does and 0.3 and 1/3 do not."""
    if not isinstance(number, Fraction):
        return False
    text = decimal_text(number)
    return "." in text and len(text.lstrip("-0.").replace(".", "")) in _FLOAT_DIGITS


def is_nearest_float(rounded: Number, precise: Number) -> bool:
    if math.inf in (rounded, precise) or (isinstance(rounded, int) and isinstance(precise, int)):
        return rounded == precise
    return magnitude(rounded - precise) <= magnitude(precise) * FLOAT_NOISE + exact(math.ulp(0))


def agree(stated: Number, true: Number, error: Number) -> bool:
    """Within the error, and the noise of a stated float."""
    if math.inf in (magnitude(stated), magnitude(true)):
        return stated == true
    # JSON gives the nearest float, which may have few digits.
    if isinstance(true, Fraction) and true.denominator > _FLOAT_STEPS and to_float(stated) == to_float(true):
        return True
    return stated == true or magnitude(stated - exact(true)) <= allowances([stated], error)[0]


def allowances(numbers: Sequence[Number], tolerance: Number, scale: Number = 0) -> list[Number]:
    """For each number, the tolerance plus floating-point noise. `scale` is the size of the data."""
    floating = list(map(is_floating, numbers))
    if not any(floating):
        return [tolerance] * len(numbers)
    least = tolerance + min(max(scale, *map(magnitude, numbers)) * _RESIDUE, FLOAT_NOISE)
    return [
        least + _noise(magnitude(number)) if noisy else least
        for number, noisy in zip(numbers, floating, strict=True)
    ]


def _noise(size: Number) -> Number:
    return min(size * FLOAT_NOISE, max(_MOST_NOISE, size * _LAST_DIGITS))


def last_place(numbers: Iterable[Number]) -> Number | None:
    """What rounding, or cutting off, may have cost numbers with two decimal places or more."""
    places = max((len(decimal_text(number).partition(".")[2]) for number in numbers), default=0)
    return Fraction(1, 10**places) if places > 1 else None


def numbers_of(value: Value) -> list[Number | None]:
    if isinstance(value, FuzzyValue):
        return [*value.alpha, *value.low, *value.high]
    return list(value) if isinstance(value, Interval) else [value]
