"""A plan over time, in rows of period, kind, from, to and amount, as the flows of the expanded network."""

from collections import defaultdict, deque

from flowmodels.core.network import Network
from flowmodels.core.timeline import ByPeriod
from flowmodels.core.vector import Vector
from flowmodels.formats.tables.numerals import is_void, looks_numeric
from flowmodels.formats.tables.splitting import unguard
from flowmodels.validation.answers.reading.pages import Page

_KEYS = ["period", "kind", "from", "to"]


def as_flow_table(page: Page, net: Network) -> Page:
    """Any other page stays as it is. Rows may come in any order, and those that hold 0 may be left out."""
    numbers = [number for number, line in page.lines.items() if line.strip()]
    if net.timeline is None or not numbers:
        return page
    delimiter = next((mark for mark in "\t;" if mark in page.lines[numbers[0]]), ",")
    header = page.cells(numbers[0], delimiter)
    if header[:5] != [*_KEYS, "amount"]:
        return page
    if (net.timeline.cells < 0).any():
        raise page.origin.error("this table does not give the flow on every arc; give the JSON of the plan")
    grid = ByPeriod(net.timeline, Vector.full(net.arc_count, 0), {}).columns()
    cells = defaultdict[tuple[str, ...], deque[int]](deque)
    for cell, key in enumerate(zip(*(grid[name] for name in _KEYS), strict=True)):
        cells[tuple(map(str, key))].append(cell)
    arcs = {cell: arc for arc, cell in enumerate(net.timeline.cells.tolist())}
    amounts = [["0"] * (len(header) - 4)] * net.arc_count
    for number in numbers[1:]:
        row = page.cells(number, delimiter)
        if len(row) != len(header) or not (own := cells[tuple(map(unguard, row[:4]))]):
            raise page.origin.error("this row is for no arc or store of the plan, or repeats another", number)
        if not all(is_void(cell) or looks_numeric(cell) for cell in row[4:]):
            raise page.origin.error("the amount is not a number", number)
        if (arc := arcs.get(own.popleft())) is not None:
            amounts[arc] = row[4:]
        elif not all(map(is_void, row[4:])):
            raise page.origin.error("the plan has no arc for this: it would leave too late to arrive", number)
    table = [["from", "to", *(title.replace("amount", "flow", 1) for title in header[4:])]]
    ends = zip(net.tails.tolist(), net.heads.tolist(), amounts, strict=True)
    table += [[str(net.nodes[tail]), str(net.nodes[head]), *flows] for tail, head, flows in ends]
    rows = dict(enumerate(table, 1))
    return Page(page.origin, {number: "\t".join(row) for number, row in rows.items()}, rows)
