"""Matrices of capacities or distances: a row for each tail, a column for each head, and 0 for no arc."""

from dataclasses import replace
from typing import Any

import numpy as np

from flowmodels.core.columns import name_nodes
from flowmodels.core.network import Network
from flowmodels.core.text import excerpt
from flowmodels.formats.intake.arcs.claims import UNHEADED_CAPACITY
from flowmodels.formats.intake.assembly import Arcs, assemble, only_minus_one
from flowmodels.formats.options import Options
from flowmodels.formats.tables.headings import words
from flowmodels.formats.tables.numerals import is_void
from flowmodels.formats.tables.splitting import unguard
from flowmodels.formats.tables.table import TOTALS, Table

_COSTS = {"cost", "costs", "distance", "distances", "price", "prices", "profit", "profits"}


def read_matrix(matrix: Table, options: Options) -> Network:
    if options.wants_lengths:
        return _read_distances(matrix, options)
    if _COSTS & set(words(matrix.heading(0))):
        raise matrix.header_error(
            "this is a matrix of costs, not of capacities; list the arcs as from,to,cost, "
            "or give --problem shortest-path or --problem assignment"
        )
    if options.unlimited == 0:
        raise matrix.origin.error("in a matrix, 0 means no arc, so it cannot also stand for no limit")
    entries, tails, heads = matrix_entries(matrix)
    _note_unlimited(entries)
    capacity = entries.bounds(2, "capacity", entries.numerals([2], options.decimal))
    # Zero has more spellings than is_void knows, such as 0.00E+00.
    present = np.flatnonzero(capacity.low().differs(0) | capacity.high().differs(0))
    network = _network(
        entries.keeping(present.tolist()), [*tails, *heads], options, capacity=capacity[present]
    )
    doubt = UNHEADED_CAPACITY if set(tails) & set(heads) else "min-cost"
    no_costs = matrix.origin.placed("a matrix holds capacities and no costs; list costs as from,to,cost")
    return network.altered(doubts={doubt: no_costs})


def _read_distances(matrix: Table, options: Options) -> Network:
    """A blank, 0, ∞ or M is no arc."""
    entries, tails, heads = matrix_entries(matrix)
    entries = entries.keeping([row for row, cell in enumerate(entries.cells(2)) if cell != "M"])
    lengths = entries.bounds(2, "length", entries.numerals([2], options.decimal))
    is_arc = lengths.high().differs(0) & ~lengths.high().is_unlimited()
    if options.unlimited is not None:
        is_arc &= lengths.high().differs(options.unlimited)
    elif only_minus_one(lengths):
        matrix.origin.note("-1 is read as a length; if it stands for no arc, give --unlimited=-1")
    cells = (zip(heads, row[1:], strict=False) for row in matrix.rows)
    if any(
        cell == "0" and head != tail for tail, row in zip(tails, cells, strict=True) for head, cell in row
    ):
        matrix.origin.note("0 is read as no arc; for an arc of length 0, list the arcs as from,to,length")
    present = np.flatnonzero(is_arc)
    return _network(entries.keeping(present.tolist()), [*tails, *heads], options, cost=lengths[present])


def _network(entries: Table, labels: list[str], options: Options, **numbers: Any) -> Network:
    nodes = [name for name in labels if name and name.lower() not in TOTALS]
    arcs = Arcs(entries.origin, entries.line, *name_nodes(entries.cells(0), entries.cells(1), nodes))
    options = replace(options, undirected=options.undirected and _needs_twins(entries))
    return assemble(arcs, options, **numbers)


def matrix_entries(matrix: Table) -> tuple[Table, list[str], list[str]]:
    """A row of two labels and a cell for each entry that is not void; and the labels of rows and columns."""
    tails, heads = _labels(matrix)
    entries = Table(matrix.origin, [], [], matrix.delimiter)
    for tail, row, line in zip(tails, matrix.rows, matrix.lines, strict=True):
        if any(row[len(heads) + 1 :]):
            raise matrix.origin.error(
                f"this row has more cells than the matrix has columns ({len(heads)})", line
            )
        for head, cell in zip(heads, row[1:], strict=False):
            if not is_void(cell) and tail.lower() not in TOTALS and head.lower() not in TOTALS:
                if not head:
                    raise matrix.origin.error(f"{excerpt(cell)!r} stands in a column with no label", line)
                entries.rows.append([tail, head, cell])
                entries.lines.append(line)
    if any(label.lower() in TOTALS for label in (*tails, *heads)):
        matrix.origin.note("the totals are skipped")
    return entries, tails, heads


def _labels(matrix: Table) -> tuple[list[str], list[str]]:
    tails, heads = matrix.names(0, "row's label"), [unguard(str(head)) for head in matrix.headings[1:]]
    for labels, kind in ((tails, "rows"), (heads, "columns")):
        seen: set[str] = set()
        for position, label in enumerate(labels):
            if label in seen and label:
                line = matrix.lines[position] if labels is tails else matrix.header_line
                raise matrix.origin.error(f"two {kind} are labelled {excerpt(label)!r}", line)
            seen.add(label)
    return tails, heads


def _note_unlimited(entries: Table) -> None:
    for row, (tail, head, cell) in enumerate(entries.rows):
        if tail != head and cell.lower().startswith(("inf", "∞")):
            entries.origin.note(f"{cell} is read as an arc with no limit; 0 means no arc", entries.line(row))
            return


def _needs_twins(entries: Table) -> bool:
    """A symmetric matrix already holds both directions."""
    cells = {(tail, head): cell for tail, head, cell in entries.rows if tail != head}
    if cells and all(cells.get((head, tail)) == cell for (tail, head), cell in cells.items()):
        return False
    for row, (tail, head, _) in enumerate(entries.rows):
        if (head, tail) in cells:
            cause = "an undirected matrix must be symmetric, or give each pair of nodes once"
            raise entries.error(f"{cause}; see {excerpt(tail)} and {excerpt(head)}", row)
    return True
