"""Numbers as the text of a cell, which `numerals` reads back exactly."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import MAX_DIGITS, Number, decimal_text, exact_text
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Bound, points

# Cells are text, exact numbers, intervals, fuzzy numbers, or None for an empty one.
Rows: TypeAlias = Iterable[Sequence[object]]


def cell_text(cell: object) -> str:
    if isinstance(cell, int | Fraction | float) and not isinstance(cell, bool):
        return decimal_text(cell)
    return "" if cell is None else str(cell)


def numeral(number: Number) -> str:
    """A decimal where that is exact, else a fraction; never longer than a reader takes."""
    text = decimal_text(number)
    if len(text) > MAX_DIGITS and len(text := exact_text(number)) > MAX_DIGITS:
        raise InputError(f"{excerpt(text)} has more than {MAX_DIGITS} digits, so it could not be read again")
    return text


def bound_numeral(value: Bound) -> str:
    return numeral(value) if isinstance(value, int) else bracketed(value, numeral)


def bracketed(value: Bound, spell: Callable[[Number], str]) -> str:
    """A number, an interval [a, b], or a fuzzy number (a, b, c)."""
    parts = list(map(spell, points(value)))
    inside = ", ".join(parts)
    return inside if len(parts) == 1 else f"[{inside}]" if len(parts) == 2 else f"({inside})"
