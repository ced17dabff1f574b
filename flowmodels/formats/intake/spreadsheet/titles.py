"""The lines around a table's data, which may name its terminals or say that it is undirected."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile

import numpy as np

from flowmodels.core.network import Network
from flowmodels.core.text import excerpt
from flowmodels.formats.files.source import Origin
from flowmodels.formats.tables.numerals import looks_numeric
from flowmodels.formats.tables.splitting import COMMENT_MARKS
from flowmodels.formats.tables.table import Table

_TERMINAL = re.compile(r"(?i)[#/% ]*+(?:(source|sink)(?: node| vertex)?[ :=]++|([st]) *+= *+)(.+)")
_NEXT_TERMINAL = re.compile(r"(?i)[,; ]++(?=(?:source|sink|s|t) *+[:=])")
_MENTION = re.compile(r"(?i)\b(?:source|sink|start|end|target)s?\b(?:\W++(?:node|vertex|is)s?\b)*+\W++(\w++)")
_SETTING = re.compile(r"[^\W\d][\w ]{,30}(?<! ) ?[:=] ?[\w.]++")
# KONECT writes "% sym".
_UNDIRECTED = re.compile(r"(?i)\bundirected\b|^% sym\b")


def titles_of(table: Table, header: int | None) -> Iterator[Sequence[str]]:
    """All above the header; with none, the opening comments and titles."""
    if header is not None:
        return iter(table.rows[:header])
    return takewhile(lambda row: _is_title(row) or row[0].startswith(COMMENT_MARKS), table.rows)


def states_terminal(line: str) -> bool:
    return _TERMINAL.fullmatch(line) is not None


def note_remarks(network: Network, remarks: Table) -> None:
    """The lines below the arcs are skipped, except those that set a terminal."""
    for row, line in zip(remarks.rows, remarks.lines, strict=True):
        matches = map(_TERMINAL.fullmatch, _NEXT_TERMINAL.split(max(row)[:500]))
        if not all(match and network.find(match[3]) is not None for match in matches):
            remarks.origin.note(f"skipped as a remark: {excerpt(max(row))!r}", line)


def with_titles(network: Network, titles: Iterable[Sequence[str]], origin: Origin) -> Network:
    """Lines such as "Source: s" set a terminal. One that names no node is about the source of the data."""
    stated: dict[str, dict[str, None]] = {}
    unread: list[list[str]] = []
    for cells in (list(filter(None, row)) for row in titles):
        _require_directed(network, " ".join(cells), origin)
        for piece in _NEXT_TERMINAL.split(" ".join(cells)[:500]):
            match = _TERMINAL.fullmatch(piece)
            if match and network.find(match[3]) is not None:
                role = "sources" if (match[1] or match[2]).lower() in ("source", "s") else "sinks"
                stated.setdefault(role, {})[match[3]] = None
            else:
                unread.append(cells)
    doubts = {**network.doubts, **_terminals_in_doubt(network, unread, origin)}
    return network.altered(doubts=doubts, **{role: tuple(nodes) for role, nodes in stated.items()})


def _require_directed(network: Network, title: str, origin: Origin) -> None:
    if _UNDIRECTED.search(title) and not re.search(r"(?i)\bdirected\b", title):
        tails, heads = network.tails.tolist(), network.heads.tolist()
        if not any(
            a != b for a, b in set(zip(tails, heads, strict=True)) & set(zip(heads, tails, strict=True))
        ):
            raise origin.error(
                f"{excerpt(title)!r} says that the arcs have no direction; if so, give --undirected; "
                "if not, remove that line"
            )


def _terminals_in_doubt(network: Network, titles: Sequence[Sequence[str]], origin: Origin) -> dict[str, str]:
    """If a line seems to name a terminal that the shape of the network would never suggest."""
    bare = [
        cell for cells in titles if all(network.find(cell) is not None for cell in cells) for cell in cells
    ]
    for cells in titles:
        names = _MENTION.findall(" ".join(cells)[:500])
        # One number alone is a count.
        if len(bare) > 1 or not any(map(looks_numeric, bare)):
            names += [cell for cell in cells if set(cells) <= set(bare)]
        for name in names:
            node = None if name.lower() in ("s", "t", "source", "sink") else network.find(name)
            if node is not None and np.any(network.tails == node) and np.any(network.heads == node):
                cause = f"{excerpt(' '.join(cells))!r} may name the terminals; give --source and --sink"
                return {"terminals": origin.placed(cause)}
    return {}


def without_titles(body: Table) -> Table:
    if not body.rows:
        raise body.origin.error("the table is empty: it holds only comments")
    start = 0
    while start < len(body) - 1 and _is_title(body.rows[start]):
        if not states_terminal(title := " ".join(filter(None, body.rows[start]))):
            body.origin.note(f"skipped as a title: {excerpt(title)!r}", body.lines[start])
        start += 1
    return body.keeping(range(start, len(body)))


def _is_title(row: Sequence[str]) -> bool:
    """One cell, or a line such as "Nodes: 4" that spaces have split."""
    cells = list(filter(None, row))
    is_short = len(cells) == 2 or cells[1:2] in (["="], [":"])
    return len(cells) == 1 or (is_short and _SETTING.fullmatch(" ".join(cells)) is not None)
