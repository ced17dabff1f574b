"""The network of a tableau, from its names, its costs and its margins."""

import re
from collections.abc import Sequence
from itertools import compress

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Bound
from flowmodels.core.vector import Array, Mask
from flowmodels.formats.intake.tableau.block import Block
from flowmodels.formats.intake.tableau.words import is_forbidden
from flowmodels.formats.options import Options
from flowmodels.formats.tables.columns import read_cell
from flowmodels.formats.tables.numerals import Numerals, is_blank
from flowmodels.formats.tables.splitting import unguard
from flowmodels.models.min_cost import MinCost
from flowmodels.models.transportation import tableau_network

_DUMMY = re.compile(r"(?i)dummy\b.*|fictitious\b.*")
_INTEGERS = re.compile(r"(?:-?[0-9]{1,18}+,)*+-?[0-9]{1,18}")


def network_of(
    block: Block,
    labels: list[str] | None,
    margins: dict[str, list[object]],
    is_turned: bool,
    numerals: Numerals,
    options: Options,
) -> Network:
    origin, letters = block.table.origin, "RC" if not margins else "DS" if is_turned else "SD"
    if not block.rows:
        raise origin.error("this is a tableau with no costs")
    if options.undirected:
        raise origin.error("this is a tableau, so it cannot be undirected")
    rows = _names(block, labels, len(block.rows), letters[0], "row")
    columns = _names(block, block.header, len(block.rows[0]), letters[1], "column")
    if margins:
        _fill_dummies(block, rows, columns)
    costs, is_allowed = _costs(block, rows, columns, numerals, options)
    if is_turned:
        origin.note("the supplies are in a row, so rows and columns change places")
        rows, columns, costs, is_allowed = columns, rows, costs.T, is_allowed.T
    costs = costs[is_allowed]
    network = tableau_network(
        rows, columns, is_allowed, costs.tolist() if costs.dtype == object else costs, **margins
    )
    network = network.altered(is_turned=is_turned)
    if network.ranges:
        origin.note("the margins hold ranges, so this is a min-cost problem, and it gets no dummy")
    return network.altered(supply_is_float=None, problem=MinCost.name if network.ranges else network.problem)


def _costs(
    block: Block, rows: list[str], columns: list[str], numerals: Numerals, options: Options
) -> tuple[Array, Mask]:
    """The cells, and which of them are allowed. Plain integers are read a row at a time."""
    whole, others = np.zeros((len(rows), len(columns)), np.int64), np.zeros((len(rows), len(columns)), bool)
    known: dict[tuple[type, str], Bound | None] = {}
    found: list[Bound | None] = []
    for place, (row, name, line) in enumerate(zip(block.rows, rows, block.lines, strict=True)):
        if is_plain(row):
            whole[place] = np.fromstring(",".join(row), np.int64, sep=",")
            continue
        odd = [not (len(cell) < 19 and cell.isdecimal() and cell.isascii()) for cell in row]
        others[place] = odd
        whole[place] = [0 if is_odd else int(cell) for cell, is_odd in zip(row, odd, strict=True)]
        for cell, column in compress(zip(row, columns, strict=True), odd):
            if (key := (type(cell), cell)) not in known:
                try:
                    known[key] = _cost(cell, numerals, options)
                except InputError as error:
                    cause = f"for {excerpt(name)} and {excerpt(column)}, the {error}"
                    raise block.table.origin.error(cause, line) from None
            found.append(known[key])
    is_allowed = np.ones_like(others) if options.unlimited is None else whole != options.unlimited
    is_allowed[others] = [cost is not None for cost in found]
    if not is_allowed[others].any():
        return whole, is_allowed
    costs = whole.astype(object)
    costs[others] = np.fromiter(found, dtype=object)
    return costs, is_allowed


def is_plain(row: Sequence[str]) -> bool:
    """Whether each cell is an integer that fits in 64 bits, written in digits alone."""
    text = ",".join(row)
    return text.count(",") == len(row) - 1 and _INTEGERS.fullmatch(text) is not None


def _fill_dummies(block: Block, rows: list[str], columns: list[str]) -> None:
    """A dummy that was typed in with no costs at all is free, and not forbidden."""
    lines = {
        name: [(i, j) for j in range(len(columns))] for i, name in enumerate(rows) if _DUMMY.fullmatch(name)
    }
    lines |= {
        name: [(i, j) for i in range(len(rows))] for j, name in enumerate(columns) if _DUMMY.fullmatch(name)
    }
    for name, cells in lines.items():
        if all(is_blank(block.rows[i][j]) for i, j in cells):
            block.table.origin.note(f"the cells of {excerpt(name)!r} are empty, and are taken to cost 0")
            for i, j in cells:
                block.rows[i][j] = "0"


def _cost(cell: str, numerals: Numerals, options: Options) -> Bound | None:
    if is_forbidden(cell):
        return None
    cost = read_cell(cell, "cost", numerals, None)
    return None if cost in (float("inf"), options.unlimited) else cost


def _names(block: Block, given: Sequence[str] | None, count: int, letter: str, kind: str) -> list[str]:
    origin = block.table.origin
    if given is None:
        origin.note(f"the {kind}s have no names, so they are called {letter}1 to {letter}{count}")
        return [f"{letter}{number + 1}" for number in range(count)]
    seen: set[str] = set()
    for place, name in enumerate(given):
        if not name or name in seen:
            cause = f"two {kind}s are named {excerpt(name)!r}" if name else f"{kind} {place + 1} has no name"
            advice = "; put commas between the cells" if block.table.delimiter == " " else ""
            raise origin.error(cause + advice, block.lines[place] if kind == "row" else None)
        seen.add(name)
    return [unguard(str(name)) for name in given]
