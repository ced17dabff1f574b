"""Tableaux as people save them: costs, with supplies and demands in the margins, or a matrix to assign by.

The block of numbers is found first, then its header, its margins and its names. Titles may stand above it.
"""

import re

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, show
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Fuzzy, Interval
from flowmodels.formats.intake.tableau.block import find_block, skip_rest
from flowmodels.formats.intake.tableau.margins import (
    find_margins,
    refuse_numbers_as_names,
    refuse_one_margin,
    take_labels,
)
from flowmodels.formats.intake.tableau.network import is_plain, network_of
from flowmodels.formats.intake.tableau.words import SUPPLY
from flowmodels.formats.options import Options
from flowmodels.formats.tables.headings import words
from flowmodels.formats.tables.numerals import Numerals
from flowmodels.formats.tables.table import Table
from flowmodels.models.assignment import Assignment
from flowmodels.models.min_cost import MinCost

_PROFITS = re.compile(r"(?i)\b(?:profits?|revenues?|maximi[sz]\w+)\b")
# Beside these, a word for profit may mean something else.
_COSTS = re.compile(r"(?i)\b(?:costs?|minimi[sz]\w+|non|not|lost|loss(?:es)?|fore?gone|missed)\b")
_LIKE_PROFITS = re.compile(r"(?i)\b(?:contributions?|margins?|earnings|income|returns?|benefits?|scores?)\b")
_RULE = re.compile(r":?-{3,}:?")


def read_tableau(table: Table, options: Options) -> Network | None:
    """None if the table is something else, such as a list of arcs or a matrix of capacities."""
    if table.delimiter == "|":
        # Markdown rules off the header.
        is_rule = [all(map(_RULE.fullmatch, filter(None, row))) for row in table.rows]
        table = table.keeping([n for n in range(len(table)) if not is_rule[n]])
    if (block := find_block(table)) is None:
        return None
    above = " ".join(cell for row in (*block.titles, (block.header or [""])[:1]) for cell in row)
    column_side, row_side, margin_column, margin_row = find_margins(block, options)
    corner = block.header[0] if block.header else ""
    is_assignment = margin_column is None and margin_row is None
    if is_assignment and not (options.problem == Assignment.name or _says_assignment(corner, options)):
        return None
    lengths, width = [*block.lengths], len(block.rows[0])
    if (
        margin_row is not None
        and margin_column is not None
        and table.delimiter == " "
        and lengths[margin_row] == width - 1
    ):
        # Typed with spaces, an empty corner is not there at all.
        block.rows[margin_row].insert(margin_column, block.rows[margin_row].pop())
    beside = None if margin_column is None else block.take_column(margin_column)
    labels = take_labels(block, margin_row)
    if not block.rows[0] or (len(block.rows[0]) < 2 and len(block.rows[0]) + 1 + bool(beside) < width):
        return None
    if (margin_column is None) != (margin_row is None):
        refuse_one_margin(block, labels, options)
        return None
    for row, length in enumerate(lengths):
        if table.delimiter and length < width and row != margin_row:
            cause = f"this row has {length} cells, but the tableau has {width}; write - in a forbidden cell"
            raise table.origin.error(cause, block.lines[row])
    cells = (cell for row in (*block.rows, beside or []) if not is_plain(row) for cell in row)
    numerals = Numerals.infer(cells, table.delimiter, options.decimal)
    margins = {}
    if beside is not None and margin_row is not None:
        (under, line), total = block.take_row(margin_row), beside.pop(margin_row)
        labels = labels and labels[:margin_row] + labels[margin_row + 1 :]
        margins[column_side] = _amounts(table, beside, block.lines, column_side, numerals)
        margins[row_side] = _amounts(table, under, [line] * len(under), row_side, numerals)
        _note_total(table, total, margins, numerals, line)
    else:
        refuse_numbers_as_names(block, labels)
    network = network_of(block, labels, margins, row_side == SUPPLY, numerals, options)
    skip_rest(block.rest)
    return _with_direction(network, above, corner, table)


def _says_assignment(corner: str, options: Options) -> bool:
    """A title will not do, since homework on any network may be called Assignment 2."""
    is_named = words(corner) in (("assignment",), ("assignment", "cost"), ("assignment", "profit"))
    return is_named and options.layout is None and options.problem in (None, MinCost.name)


def _amounts(table: Table, cells: list[str], lines: list[int], side: str, numerals: Numerals) -> list[object]:
    margin = Table(table.origin, [[cell] for cell in cells], lines, table.delimiter, [side])
    found = margin.amounts(0, side, numerals)
    for place in range(len(cells)):
        if place not in found:
            advice = "; if names hold spaces, put commas between the cells" if table.delimiter == " " else ""
            raise margin.error(f"a {side} is missing{advice}", place)
        if isinstance(amount := found[place], Number) and not 0 <= amount < float("inf"):
            raise margin.error(f"the {side} {excerpt(cells[place])} must be finite, and not negative", place)
    return list(found.values())


def _note_total(
    table: Table, cell: str, margins: dict[str, list[object]], numerals: Numerals, line: int
) -> None:
    if any(isinstance(amount, Interval | Fuzzy) for side in margins.values() for amount in side):
        return
    sums = [sum(amount for amount in side if isinstance(amount, Number)) for side in margins.values()]
    try:
        total = numerals.number(cell)
    except InputError:
        return
    if "/" not in cell and total not in (*sums, 0):
        both = " and ".join(dict.fromkeys(map(show, sums)))
        table.origin.note(f"the corner says {show(total)}, but the margins add up to {both}", line)


def _with_direction(network: Network, above: str, corner: str, table: Table) -> Network:
    """A title may say that the numbers are profits."""
    if (found := _PROFITS.search(above) or _LIKE_PROFITS.search(above)) is None:
        return network
    if _COSTS.search(above) or not _PROFITS.search(above):
        table.origin.note(
            f"the numbers are read as costs, though the title has {found[0]!r}; for profits, give --maximize"
        )
        return network
    if not _PROFITS.search(corner):
        table.origin.note(
            f"the title has {found[0]!r}, so the numbers are read as profits, and maximised; "
            "if they are costs, remove that word"
        )
    return network.altered(maximize=True)
