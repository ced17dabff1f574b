"""Plain integers and decimals, parsed from whole words at once."""

from dataclasses import dataclass

import numpy as np

from flowmodels.core.decimals import from_digits
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.formats.bulk.spans import WORD, Spans

ZEROS = int.from_bytes(b"0" * WORD)
_POINT, _COMMA = ord(".") ^ ord("0"), ord(",") ^ ord("0")
_MOST_WORDS = 3
# No float has a larger one.
_LARGEST_EXPONENT = 324
_POWERS = 10 ** np.arange(19, dtype=np.int64)


@dataclass(frozen=True)
class Decimals:
    """Cell `i` is `digits[i] / 10 ** places[i]` where `plain[i]`, if its one mark is a decimal mark.

    `styles` tells apart the ways of writing that a file's decimal mark bears on; 0 is an integer.
    """

    digits: Array
    places: Array
    styles: Array
    plain: Mask

    def vector(self) -> Vector:
        """With 0 for the cells that are not plain."""
        most = int(self.places.max())
        if not most:
            return Vector(self.digits)
        shifts = most - self.places
        if most < len(_POWERS) and (np.abs(self.digits) <= ((2**63 - 1) // _POWERS).take(shifts)).all():
            scaled = self.digits * _POWERS.take(shifts)
            while most and not (scaled[:64] % 10).any() and not (scaled % 10).any():
                scaled, most = scaled // 10, most - 1
            return Vector(scaled, 10**most)
        return from_digits(self.digits, self.places)


def parse_decimals(cells: Spans) -> Decimals:
    return Decimals(*map(np.concatenate, zip(*map(_parse, cells.blocks()), strict=True)))


def parse_scientific(cells: Spans) -> tuple[Array, Vector, Array]:
    """The cells that programs write as 1.25e-07: their positions, their numbers, and their second letters."""

    def letters(positions: Array) -> Array:
        return cells.data.take(positions, mode="clip")

    negative = cells.first_bytes() == ord("-")
    first = cells.starts + negative
    e = np.where(letters(cells.stops - 4) | 32 == ord("e"), cells.stops - 4, cells.stops - 5)
    lead, mark, sign = letters(first) - np.uint8(ord("0")), letters(first + 1), letters(e + 1)
    is_signed = (sign == ord("+")) | (sign == ord("-"))
    rows = np.flatnonzero((e > first) & (lead <= 9) & (letters(e) | 32 == ord("e")) & is_signed)
    if len(rows):
        first, e = first[rows], e[rows]
        places = np.maximum(e - first - 2, 0)
        fraction, has_fraction = _whole_numbers(Spans(cells.data, e - places, e))
        power, has_power = _whole_numbers(Spans(cells.data, e + 2, cells.stops[rows]))
        has_fraction &= (mark[rows] == ord(".")) | (mark[rows] == ord(","))
        fits = (has_fraction | (e == first + 1)) & has_power & (power <= _LARGEST_EXPONENT)
        rows, places, fraction, power = rows[fits], places[fits], fraction[fits], power[fits]
    if not len(rows):
        return rows, Vector.of([]), mark[rows]
    signs, power = np.where(negative[rows], -1, 1), np.where(sign[rows] == ord("-"), -power, power)
    # NumPy writes 19 digits, which do not fit in 64 bits together.
    numbers = from_digits(signs * lead[rows], -power) + from_digits(signs * fraction, places - power)
    return rows, numbers, mark[rows]


def _whole_numbers(cells: Spans) -> tuple[Array, Mask]:
    found = parse_decimals(cells)
    return found.digits, found.plain & (found.styles == 0) & (cells.first_bytes() != ord("-"))


def _parse(cells: Spans) -> tuple[Array, Array, Array, Mask]:
    first = cells.first_bytes()
    negative = first == ord("-")
    lengths = cells.stops - cells.starts - negative
    value, plain = np.zeros(len(cells), np.int64), (lengths > 0) & (lengths <= _MOST_WORDS * WORD)
    marks, places, styles = np.zeros((3, len(cells)), np.uint8)
    for back in range(min(_MOST_WORDS, -(-int(lengths.max()) // WORD))):
        word = cells.word(back, lengths, ZEROS)
        letters = word.view(np.uint8)
        if letters.max() > 9:
            is_mark = (letters == _POINT) | (letters == _COMMA)
            styles |= (letters == _COMMA).view("<u8") != 0
            letters *= ~is_mark
            plain &= (letters > 9).view("<u8") == 0
            bits = is_mark.view("<u8")
            marks += np.bitwise_count(bits)
            places += (bits != 0) * (WORD * back + 7 - (np.bitwise_count(bits - np.uint64(1)) >> 3))
        number = eight_digits(word)
        if back == _MOST_WORDS - 1:
            plain &= number < 900
        value += number * 10 ** (WORD * back)
    if marks.any():
        plain &= (marks == 0) | ((marks == 1) & (places > 0) & (places < lengths - 1))
        places *= plain
        value = _without_mark(value, places)
        leading = cells.data.take(cells.starts + negative)
        either_way = (places == 3) & (lengths <= 7) & (leading != ord("0"))
        styles = (1 + styles + either_way.view(np.uint8) * 2) * (places > 0)
    return np.where(negative, -value, value) * plain, places, styles, plain


def eight_digits(word: Array) -> Array:
    """Neighbouring digits merge into pairs, the pairs into fours, and the fours into one number."""
    for width, keep in ((1, 0x00FF00FF00FF00FF), (2, 0x0000FFFF0000FFFF), (4, 0xFFFFFFFF)):
        word *= np.uint64((10**width << 8 * width) + 1)
        word >>= np.uint64(8 * width)
        word &= np.uint64(keep)
    return word.view("<i8")


def _without_mark(value: Array, places: Array) -> Array:
    """The mark was read as the digit 0."""
    fraction = value % _POWERS.take(places, mode="clip")
    return np.where((places > 0) & (places < len(_POWERS)), (value - fraction) // 10 + fraction, value)
