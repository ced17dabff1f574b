"""Adjacency lists, which have a line for each node with its neighbours. They are recognised, but not read."""

import re
from collections.abc import Sequence

from flowmodels.core.errors import InputError
from flowmodels.formats.files.source import Origin
from flowmodels.formats.tables.numerals import looks_numeric
from flowmodels.formats.tables.splitting import COMMENT_MARKS

_ADVICE = "write each arc on a line of its own, with its two nodes and its number, as in s,a,5"
_LABEL = re.compile(r"\s*\w+ *:(\s.*)?")
_TITLE = re.compile(r"(?i)adjacen|neighbo")
_WORD = re.compile(r"\w+(?:\.\d+)?")
_LONGEST = 100_000


def refuse_adjacency_list(origin: Origin, text: bytes, failure: InputError | None = None) -> None:
    """Before a table is read, only lines such as "s: a 5" are sure signs. After a `failure`, less will do."""
    lines = text.decode().splitlines() if len(text) < _LONGEST else []
    lines = [line for line in lines if line.strip() and not line.startswith(COMMENT_MARKS)]
    if lines and _TITLE.search(lines[0]):
        del lines[0]
    is_labelled = all(_LABEL.fullmatch(line) for line in lines)
    if not is_labelled and failure is None:
        return
    rows = [row for row in map(_WORD.findall, lines) if row]
    if not _lists_neighbours(rows, is_labelled):
        return
    # Among numbered nodes, a damaged list of arcs looks much the same.
    if not is_labelled and any(looks_numeric(row[0]) for row in rows):
        cause = f"{str(failure).rstrip('.?')}. If the file is an adjacency list, which is not read"
        raise InputError(f"{cause}, {_ADVICE}") from None
    raise origin.error(f"the file looks like an adjacency list, which is not read; {_ADVICE}") from None


def _lists_neighbours(rows: Sequence[Sequence[str]], is_labelled: bool) -> bool:
    tails, heads = {row[0] for row in rows}, {row[1] for row in rows if row[1:]}
    if is_labelled:
        return not heads.isdisjoint(tails)
    # Each node starts one row, except perhaps the sink, and some row names two neighbours.
    if len(tails) < len(rows) or len(heads - tails) > 1 or len(set(map(len, rows))) < 2:
        return False
    # A header names no node.
    if tails.isdisjoint(rows[0][1:]):
        return False
    nodes = tails | heads
    return any(len(nodes.intersection(row[1:])) > 1 for row in rows)
