"""The lines above a table's data, which may name its terminals."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile

from flowmodels.core.network import Network
from flowmodels.core.text import excerpt
from flowmodels.formats.tables.splitting import COMMENT_MARKS
from flowmodels.formats.tables.table import Table

_TERMINAL = re.compile(r"[#/% ]*(source|sink)(?: node)?[ :=]++(.+)", re.IGNORECASE)


def titles_of(table: Table, header: int | None) -> Iterator[Sequence[str]]:
    """All above the header; with none, the opening comments and rows of one cell."""
    if header is not None:
        return iter(table.rows[:header])
    return takewhile(lambda row: _is_lone(row) or row[0].startswith(COMMENT_MARKS), table.rows)


def states_terminal(line: str) -> bool:
    return _TERMINAL.fullmatch(line) is not None


def with_stated_terminals(network: Network, titles: Iterable[Sequence[str]]) -> Network:
    """Lines such as "Source: s". One that names no node is about the source of the data."""
    stated: dict[str, dict[str, None]] = {}
    for row in titles:
        match = _TERMINAL.fullmatch(" ".join(filter(None, row)))
        if match and network.find(match[2]) is not None:
            stated.setdefault(f"{match[1].lower()}s", {})[match[2]] = None
    return network.altered(**{role: tuple(nodes) for role, nodes in stated.items()})


def without_titles(body: Table) -> Table:
    if not body.rows:
        raise body.origin.error("the table is empty: it holds only comments")
    start = 0
    while start < len(body) - 1 and _is_lone(body.rows[start]):
        if not states_terminal(title := max(body.rows[start])):
            body.origin.note(f"skipped as a title: {excerpt(title)!r}", body.lines[start])
        start += 1
    return body.keeping(range(start, len(body)))


def _is_lone(row: Sequence[str]) -> bool:
    return sum(map(bool, row)) == 1
