"""Cells as spans of one byte array, handled eight bytes at a time."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from flowmodels.core.vector import Array
from flowmodels.formats.files import limits

WORD = 8
NEWLINE, QUOTE = ord("\n"), ord('"')

# Entry n keeps the last n bytes of a little-endian word.
_LAST_BYTES = np.array([2**64 - 2 ** (8 * (WORD - n)) for n in range(WORD + 1)], np.uint64)
_BLOCK_BYTES = 1 << 18
_BLOCK_CELLS = 1 << 16


class DoubtError(Exception):
    """The file is not as plain as array code needs it to be."""


def require(condition: object) -> None:
    if not condition:
        raise DoubtError


def block_slices(count: int) -> list[slice]:
    """Pieces whose working arrays fit the processor's cache."""
    return [slice(start, min(start + _BLOCK_CELLS, count)) for start in range(0, count, _BLOCK_CELLS)]


@dataclass(frozen=True)
class Spans:
    """Cell `i` is `data[starts[i]:stops[i]]`. `data` has a word of padding in front."""

    data: Array
    starts: Array
    stops: Array

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, index: Any) -> "Spans":
        return Spans(self.data, self.starts[index], self.stops[index])

    def flat(self) -> "Spans":
        return Spans(self.data, self.starts.ravel(), self.stops.ravel())

    def blocks(self) -> list["Spans"]:
        return [self[piece] for piece in block_slices(len(self))]

    def first_bytes(self) -> Array:
        return self.data.take(self.starts)

    def word(self, back: int, lengths: Array, fill: int = 0) -> Array:
        """Word `back` from each cell's end, XOR `fill`, with zeros for what lies before the cell."""
        unaligned = np.ndarray(len(self.data) - WORD + 1, "<u8", self.data, strides=(1,))
        positions = self.stops - WORD * (back + 1)
        words: Array = unaligned[np.maximum(positions, 0) if back else positions]
        if fill:
            words ^= np.uint64(fill)
        words &= _LAST_BYTES.take(lengths - WORD * back if back else lengths, mode="clip")
        return words


def split(text: bytes, start: int, stop: int, delimiter: str, width: int) -> Spans:
    """`text[start:stop]` as a row of `width` cells for each line. A space stands for any run of blanks."""
    data = _padded(text, start, stop, delimiter)
    has_quotes = text.find(b'"', start, stop) >= 0
    marks = _positions(data, ord(delimiter))
    if delimiter == " " and (len(marks) % width or (np.diff(marks) == 1).any()):
        require(not has_quotes)
        cells = _split_at_blanks(data, width)
    else:
        cells = _split_at(data, _outside_quotes(data, marks) if has_quotes else marks, width)
    require(sum(np.count_nonzero(block == NEWLINE) for _, block in _byte_blocks(data)) == len(cells))
    require((cells.stops[:, -1] - cells.starts[:, 0]).max() <= limits.MAX_LINE_LENGTH)
    return cells


def _padded(text: bytes, start: int, stop: int, delimiter: str) -> Array:
    """The bytes with a word before and a line feed after. If a header can be that word, nothing is copied."""
    before = text[max(start - WORD, 0) : start]
    if len(before) == WORD and QUOTE not in before and delimiter != " " and text[stop : stop + 1] == b"\n":
        return np.frombuffer(text, np.uint8, WORD + stop - start + 1, start - WORD)
    data = np.full(WORD + stop - start + 1, NEWLINE, np.uint8)
    data[WORD:-1] = np.frombuffer(text, np.uint8, stop - start, start)
    return data


def _byte_blocks(data: Array) -> list[tuple[int, Array]]:
    return [(start, data[start : start + _BLOCK_BYTES]) for start in range(WORD, len(data), _BLOCK_BYTES)]


def _positions(data: Array, mark: int) -> Array:
    """Of the mark and of line feeds."""
    found = []
    for start, block in _byte_blocks(data):
        found.append(np.flatnonzero((block == mark) | (block == NEWLINE)).astype(np.int32) + start)
    return np.concatenate(found)


def _outside_quotes(data: Array, marks: Array) -> Array:
    inside = np.logical_xor.accumulate(data == QUOTE)
    return marks[~inside.take(marks)]


def _split_at(data: Array, stops: Array, width: int) -> Spans:
    require(
        len(stops) and len(stops) % width == 0 and (data.take(stops[width - 1 :: width]) == NEWLINE).all()
    )
    starts = np.empty_like(stops)
    starts[0] = WORD
    np.add(stops[:-1], 1, out=starts[1:])
    return Spans(data, starts.reshape(-1, width), stops.reshape(-1, width))


def _split_at_blanks(data: Array, width: int) -> Spans:
    filled = (data != ord(" ")) & (data != NEWLINE)
    edges = np.flatnonzero(filled[1:] != filled[:-1]).astype(np.int32) + 1
    line_ends = _positions(data, NEWLINE)
    require(len(edges) == 2 * width * len(line_ends))
    starts, stops = (edges[side::2].reshape(-1, width) for side in (0, 1))
    require((stops[:, -1] <= line_ends).all() and (line_ends[:-1] < starts[1:, 0]).all())
    return Spans(data, starts, stops)


def unquoted(cells: Spans) -> Spans:
    """Quotes may only stand around whole cells."""
    quoted = cells.first_bytes() == QUOTE
    closed = (cells.data.take(cells.stops - 1) == QUOTE) & (cells.stops - cells.starts > 1)
    require(np.array_equal(quoted, closed))
    require(np.count_nonzero(cells.data == QUOTE) == 2 * np.count_nonzero(quoted))
    return Spans(cells.data, cells.starts + quoted, cells.stops - quoted)
