"""Names and numbers as short lines of text, and the room that they take."""

import math
import re
import textwrap
import unicodedata
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from flowmodels.core.numbers import Number, decimal_text, magnitude, rounded_text, simplest
from flowmodels.core.text import printable
from flowmodels.core.uncertain import Bound
from flowmodels.formats.tables.cell_text import bracketed

Lines: TypeAlias = tuple[str, ...]

NAME_SIZE, LABEL_SIZE, KEY_SIZE = 17, 15, 13
LINE_HEIGHT = 1.1

_NAME_COLUMNS, _LONGEST_WORD, _LONGEST_NAME = 13, 20, 36
_LONGEST_INTEGER, _LONGEST_FRACTION = 10, 7
# Widths in ems, a little above those of Times and its relatives.
_WIDTHS = {
    **dict.fromkeys(" .,:;/|!'ijlt′", 0.29),
    **dict.fromkeys("()[]-frI", 0.35),
    **dict.fromkeys("=+−×≈<>", 0.62),
    **dict.fromkeys("mw%&∞", 0.8),
    **dict.fromkeys("MW@…→←", 1.0),
}


def non_empty(*lines: str) -> Lines:
    return tuple(line for line in lines if line)


def name_lines(name: object) -> Lines:
    """A long name loses its middle, since names often differ only at their ends."""
    text = printable(name)
    if len(text) > _LONGEST_NAME:
        text = f"{text[: _LONGEST_NAME - 12]}…{text[-11:]}"
    columns = min(max([_NAME_COLUMNS, *map(len, text.split())]), _LONGEST_WORD)
    return tuple(textwrap.wrap(text, columns)) or (text,)


def number_label(number: Number) -> str:
    """Exact if that is short, and else rounded and marked so."""
    if number == math.inf:
        return "∞"
    exact = simplest(Fraction(number))
    text = decimal_text(exact)
    if len(text.lstrip("-")) > (_LONGEST_INTEGER if exact.denominator == 1 else _LONGEST_FRACTION):
        is_large = 1000 <= magnitude(exact) < 10**_LONGEST_INTEGER
        rounded = round(exact) if is_large else Fraction(rounded_text(exact, 4))
        text = decimal_text(rounded)
        if len(text) > _LONGEST_INTEGER + 1:
            text = re.sub(r"\.?0*e\+?", "e", format(Decimal(text), ".3e"))
        text = text if rounded == exact else f"≈{text}"
    return text.replace("-", "−")


def bound_label(bound: Bound) -> str:
    return bracketed(bound, number_label)


def share_label(flow: Number, capacity: Bound) -> str:
    """`flow/capacity`, with brackets round a fraction."""
    parts = number_label(flow), bound_label(capacity)
    return "/".join(f"({part})" if "/" in part and "," not in part else part for part in parts)


def width_of(text: str, size: float) -> float:
    return size * sum(map(_ems, text))


def extent(lines: Lines, size: float) -> complex:
    """Width and height."""
    return complex(max((width_of(line, size) for line in lines), default=0), len(lines) * size * LINE_HEIGHT)


def wrapped(text: str, size: float, width: float) -> list[str]:
    lines: list[str] = []
    longest = int(width / size)
    for word in re.findall(rf"\S{{1,{longest}}}", text):
        if lines and width_of(f"{lines[-1]} {word}", size) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _ems(character: str) -> float:
    if character in _WIDTHS:
        return _WIDTHS[character]
    if unicodedata.combining(character):
        return 0
    if unicodedata.east_asian_width(character) in "WF":
        return 1.1
    return 0.73 if character.isupper() else 0.51 if character.isascii() else 0.6
