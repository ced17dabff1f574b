"""A plan over time, in rows of period, kind, from, to and amount, as the flows of the expanded network."""

from collections import defaultdict, deque

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, exact_text
from flowmodels.core.problem import Problem
from flowmodels.core.timeline import ByPeriod, Timeline
from flowmodels.core.vector import Vector
from flowmodels.formats.tables.numerals import is_void
from flowmodels.formats.tables.splitting import unguard
from flowmodels.validation.answers.reading.pages import Page
from flowmodels.validation.answers.reading.prose.lines import Prose

_KEYS = ["period", "kind", "from", "to"]


def as_flow_table(page: Page, prose: Prose) -> Page:
    """Any other page stays as it is. Rows may come in any order, and those that hold 0 may be left out."""
    net, numbers = prose.problem.stated, [number for number, line in page.lines.items() if line.strip()]
    if net.timeline is None or not numbers:
        return page
    delimiter = next((mark for mark in "\t;" if mark in page.lines[numbers[0]]), ",")
    header = page.cells(numbers[0], delimiter)
    if header[:5] != [*_KEYS, "amount"]:
        return page
    arcs = _arcs_by_key(net.timeline)
    amounts: list[list[Number]] = [[0] * (len(header) - 4)] * net.arc_count
    for number in numbers[1:]:
        row = page.cells(number, delimiter)
        try:
            if len(row) != len(header) or not (own := arcs[tuple(map(unguard, row[:4]))]):
                raise InputError("this row matches no arc or store of the plan, or it repeats another row")
            given = [0 if is_void(cell) else prose.scanner.number(cell) for cell in row[4:]]
            if (arc := own.popleft()) is not None:
                amounts[arc] = given
            elif any(given):
                raise InputError("the plan has no arc for this: it would leave too late to arrive")
        except InputError as error:
            raise page.origin.error(str(error), number) from None
    _fill_in(amounts, np.flatnonzero(net.timeline.cells < 0).tolist(), prose.problem, page)
    table = [["from", "to", *(title.replace("amount", "flow", 1) for title in header[4:])]]
    ends = zip(net.tails.tolist(), net.heads.tolist(), amounts, strict=True)
    table += [[str(net.nodes[a]), str(net.nodes[b]), *map(exact_text, flows)] for a, b, flows in ends]
    rows = dict(enumerate(table, 1))
    return Page(page.origin, {number: "\t".join(row) for number, row in rows.items()}, rows)


def _arcs_by_key(timeline: Timeline) -> dict[tuple[str, ...], deque[int | None]]:
    """Parallel arcs share a key. What would arrive after the last period has no arc."""
    grid = ByPeriod(timeline, Vector.full(len(timeline.cells), 0), {}).columns()
    arc_of = {cell: arc for arc, cell in enumerate(timeline.cells.tolist())}
    arcs = defaultdict[tuple[str, ...], deque[int | None]](deque)
    for cell, key in enumerate(zip(*(grid[name] for name in _KEYS), strict=True)):
        arcs[tuple(map(str, key))].append(arc_of.get(cell))
    return arcs


def _fill_in(amounts: list[list[Number]], unlisted: list[int], problem: Problem, page: Page) -> None:
    """An arc that a store brought in is the only way out of its tail, so it carries all that the tail has."""
    net, tails = problem.stated, problem.stated.tails[unlisted]
    may_keep = problem.is_ranged[tails] | ((net.supply[tails] > 0) & (not problem.meets_supplies))
    if may_keep.any() or (unlisted and net.commodities):
        raise page.origin.error(
            "this table does not show all of the first and last stock; give the answer as JSON"
        )
    has = (Vector.of(row[0] for row in amounts) * net.gain).sum_by(net.heads, net.node_count) + net.supply
    for arc, tail in zip(unlisted, tails.tolist(), strict=True):
        amounts[arc] = [has[tail]]
