"""How far a number in an answer may be from the one that is meant."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, decimal_text, exact_argument, magnitude, show

# The share of its size by which a floating-point number may be off.
FLOAT_NOISE = Fraction(1, 10**9)
# But 1234567890999.5 is not 1234567890123.5: past this much, only a float's very last digits are noise.
_MOST_NOISE = Fraction(1, 1000)
_LAST_DIGITS = Fraction(1, 10**14)
_FLOAT_DIGITS = range(13, 18)
# Subtraction in floats leaves dust on arcs that should be empty, or whole.
_DUST = Fraction(1, 10**12)
_MOST_DUST = Fraction(1, 10**9)


def finite_non_negative(name: str, given: object) -> Number:
    number = exact_argument(name, given)
    if number < 0 or isinstance(number, float):
        raise InputError(f"{name} must be a finite number from 0 up, not {show(number)}")
    return number


def is_floating(number: Number) -> bool:
    """Whether it has the digits of a float, as 0.30000000000000004 does and 0.3 and 1/3 do not."""
    if not isinstance(number, Fraction):
        return False
    text = decimal_text(number)
    return "." in text and len(text.lstrip("-0.").replace(".", "")) in _FLOAT_DIGITS


def allowances(numbers: Sequence[Number], tolerance: Number, scale: Number = 0) -> list[Number]:
    """For each number, the tolerance plus floating-point noise. `scale` is the size of the data."""
    floating = list(map(is_floating, numbers))
    if not any(floating):
        return [tolerance] * len(numbers)
    least = tolerance + min(max(scale, *map(magnitude, numbers)) * _DUST, _MOST_DUST)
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
