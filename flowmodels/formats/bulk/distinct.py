"""The distinct texts among many cells, found without sorting."""

from collections.abc import Sequence

import numpy as np

from flowmodels.core.number_names import NumberNames
from flowmodels.core.vector import Array
from flowmodels.formats.bulk.digits import ZEROS, eight_digits
from flowmodels.formats.bulk.spans import NEWLINE, WORD, DoubtError, Spans, block_slices, require
from flowmodels.formats.tables.splitting import clean

_LONGEST = 16 * WORD
_MIXER = 0x9E3779B97F4A7C15
_HASH_ROUNDS = 40
# How many strings of digits are shorter than each length; added to its value, it tells 01 from 1.
_SHORTER = (10 ** np.arange(WORD, dtype=np.int64) - 1) // 9
# The least number of each length; none has no digits.
_LEAST = np.array([1, 0, *(10**power for power in range(1, WORD - 1))])


def distinct(cells: Spans) -> tuple[Sequence[str], Array]:
    """The texts in order of appearance, and each cell's position among them."""
    longest = int((cells.stops - cells.starts).max())
    require(longest <= _LONGEST)
    word_count = max(1, -(-longest // WORD))
    digit_codes = _digit_codes(cells) if longest < WORD else None
    codes = _first_alike(cells, word_count) if digit_codes is None else digit_codes
    table = np.full(int(codes.max()) + 1, -1, np.int32)
    pieces = block_slices(len(codes))
    for piece in reversed(pieces):
        # Of several values assigned to one place, the last remains.
        table[codes[piece][::-1].astype(np.intp)] = np.arange(
            piece.stop - 1, piece.start - 1, -1, dtype=np.int32
        )
    leaders = np.sort(table[table >= 0])
    leading_codes = codes.take(leaders)
    table[leading_codes] = np.arange(len(leaders))
    for piece in pieces:
        codes[piece] = table.take(codes[piece])
    names = None if digit_codes is None else _number_names(leading_codes)
    return names or _texts(cells[leaders], word_count), codes


def _number_names(digit_codes: Array) -> NumberNames | None:
    """Unless a text is empty or has a leading zero, its number says it all."""
    lengths = np.searchsorted(_SHORTER, digit_codes, side="right") - 1
    numbers = digit_codes - _SHORTER.take(lengths)
    return NumberNames(numbers) if (numbers >= _LEAST.take(lengths)).all() else None


def _texts(cells: Spans, word_count: int) -> list[str]:
    words = [cells.word(back, cells.stops - cells.starts) for back in reversed(range(word_count))]
    rows = np.column_stack([*words, np.full(len(cells), NEWLINE, np.uint64)]).astype("<u8", copy=False)
    letters = rows.tobytes().translate(None, b"\0")[:-1]
    text = letters.decode()
    texts = text.split("\n")
    if not text.isascii() or any(blank in letters for blank in b" \t\v\f\x1c\x1d\x1e\x1f"):
        require(texts == list(map(str.strip if text.isascii() else clean, texts)))
    return texts


def _digit_codes(cells: Spans) -> Array | None:
    """Short strings of digits can index a table directly."""
    codes = np.empty(len(cells), np.int32)
    for piece in block_slices(len(cells)):
        lengths = (cells.stops[piece] - cells.starts[piece]).astype(np.intp)
        word = cells[piece].word(0, lengths, ZEROS)
        if word.view(np.uint8).max() > 9:
            return None
        codes[piece] = eight_digits(word) + _SHORTER.take(lengths)
    return codes


def _first_alike(cells: Spans, word_count: int) -> Array:
    """For each cell, one cell that stands for all with its text."""
    words = [
        np.concatenate([block.word(back, block.stops - block.starts) for block in cells.blocks()])
        for back in range(word_count)
    ]
    keys = words[0]
    for word in words[1:]:
        keys = (keys ^ (keys >> np.uint64(29))) * np.uint64(_MIXER) + word
    holders = _holders(keys)
    require(word_count == 1 or all(np.array_equal(word.take(holders), word) for word in words))
    return holders


def _holders(keys: Array) -> Array:
    """Keys that lose their slot in the hash table to another key try again in a new table."""
    found, pending, unplaced = np.empty(len(keys), np.int32), np.arange(len(keys)), keys
    for attempt in range(_HASH_ROUNDS):
        bits = len(pending).bit_length()
        slots = (unplaced * np.uint64(pow(_MIXER, attempt + 1, 2**64)) >> np.uint64(64 - bits)).view(np.int64)
        table = np.empty(1 << bits, np.int32)
        table[slots] = pending
        found[pending] = holders = table.take(slots)
        lost = np.flatnonzero(keys.take(holders) != unplaced)
        if not len(lost):
            return found
        pending, unplaced = pending.take(lost), unplaced.take(lost)
    raise DoubtError
