"""The distinct texts among many cells, found without sorting."""

import numpy as np

from flowmodels.core.vector import Array
from flowmodels.formats.bulk.digits import ZEROS, eight_digits
from flowmodels.formats.bulk.spans import NEWLINE, WORD, DoubtError, Spans, require
from flowmodels.formats.splitting import clean

_LONGEST = 16 * WORD
_MIXER = 0x9E3779B97F4A7C15
_HASH_ROUNDS = 40
# How many strings of digits are shorter than each length; added to its value, it tells 01 from 1.
_SHORTER = (10 ** np.arange(WORD, dtype=np.int64) - 1) // 9


def distinct(cells: Spans) -> tuple[str, Array]:
    """The texts in order of appearance, one to a line, and each cell's position among them."""
    longest = int((cells.stops - cells.starts).max())
    require(longest <= _LONGEST)
    word_count = max(1, -(-longest // WORD))
    codes = _digit_codes(cells) if longest < WORD else None
    if codes is None:
        codes = _first_alike(cells, word_count)
    table = np.full(int(codes.max()) + 1, -1, np.int32)
    # Of several values assigned to one place, the last remains.
    table[codes[::-1]] = np.arange(len(codes) - 1, -1, -1, dtype=np.int32)
    leaders = np.sort(table[table >= 0])
    table[codes.take(leaders)] = np.arange(len(leaders))
    return _lines(cells[leaders], word_count), table.take(codes)


def _lines(cells: Spans, word_count: int) -> str:
    words = [cells.word(back, cells.stops - cells.starts) for back in reversed(range(word_count))]
    rows = np.column_stack([*words, np.full(len(cells), NEWLINE, np.uint64)]).astype("<u8", copy=False)
    letters = rows.tobytes().translate(None, b"\0")[:-1]
    text = letters.decode()
    if not text.isascii() or any(blank in letters for blank in b" \t\v\f\x1c\x1d\x1e\x1f"):
        texts = text.split("\n")
        require(texts == list(map(str.strip if text.isascii() else clean, texts)))
    return text


def _digit_codes(cells: Spans) -> Array | None:
    """Short strings of digits can index a table directly."""
    codes = []
    for block in cells.blocks():
        lengths = block.stops - block.starts
        word = block.word(0, lengths, ZEROS)
        if word.view(np.uint8).max() > 9:
            return None
        codes.append(eight_digits(word) + _SHORTER.take(lengths))
    return np.concatenate(codes)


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
    found, pending, unplaced = np.empty(len(keys), np.intp), np.arange(len(keys)), keys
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
