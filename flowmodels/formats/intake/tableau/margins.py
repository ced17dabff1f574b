"""Finding what stands around a tableau's costs: the supplies, the demands and the names of the rows."""

import re
from collections.abc import Sequence
from itertools import pairwise

from flowmodels.core.text import excerpt
from flowmodels.formats.intake.tableau.block import CORNER, SAMPLE, Block, is_entry, is_numbering
from flowmodels.formats.intake.tableau.words import DEMAND, SUPPLY, TOTAL, margin_named
from flowmodels.formats.options import Options
from flowmodels.formats.tables.headings import words
from flowmodels.formats.tables.numerals import looks_numeric
from flowmodels.models.assignment import Assignment
from flowmodels.models.transportation import Transportation


def refuse_numbers_as_names(block: Block, labels: list[str] | None) -> None:
    """Where only one side has names, the other's may be numbers, such as those of rooms."""
    if (labels is None) == (block.header is None):
        return
    names, first = (labels, block.rows[0]) if labels else (block.header or [], [row[0] for row in block.rows])
    if len(names) < 2 or len(set(first)) < max(len(first), 2) or not all(map(str.isdecimal, first)):
        return
    stems = [re.sub(r"\d+$|\b\w$", "", name) for name in names[:2]]
    is_in_order = all(len(b) < 9 > len(a) and int(b) == int(a) + 1 for a, b in pairwise(first))
    if stems[0] != stems[1] and (is_in_order or len(names) == len(first) + 1):
        line, others = ("row", "columns") if labels else ("column", "rows")
        raise block.table.origin.error(
            f"if the {line} {excerpt(names[0])!r} holds the names of the {others}, empty that cell; "
            f"if not, give the {others} names",
            block.lines[0],
        )


def find_margins(block: Block, options: Options) -> tuple[str, str, int | None, int | None]:
    """What the margin column and the margin row hold, and where they are. Lines of totals are left out."""
    rows, header, is_asked = block.rows, block.header or [], options.problem == Transportation.name
    heads = [
        h if any(looks_numeric(row[n]) for row in rows) and not _holds_names(rows, n) else ""
        for n, h in enumerate(header)
    ]
    tails = [next((c for c in (*row[:3], row[-1]) if margin_named(c)), "") for row in rows]
    column_side, column = _margin_among(heads)
    row_side, row = _margin_among(tails, unlike=column_side)
    if options.problem == Assignment.name and None in (column, row):
        # A job may well be called Production.
        column_side, row_side, column, row = "", "", None, None
    if column is not None and row is not None and column_side == row_side == SUPPLY:
        # Beside a supply, a capacity is what a warehouse can take.
        takes = ["capacit" in label.lower() for label in (heads[column], tails[row])]
        column_side, row_side = (DEMAND if own and not all(takes) else SUPPLY for own in takes)
    shared = set(header[1:]) & {row[0] for row in rows} - {""}
    if column is not None and row is not None and not is_asked:
        # In a matrix of capacities, nodes may well be called Supply and Demand.
        is_chain = shared and (row_side, row, column_side) == (SUPPLY, 0, DEMAND)
        if (
            is_chain
            or (column_side != TOTAL and heads[column] in tails)
            or (row_side != TOTAL and tails[row] in header[1:])
        ):
            return "", "", None, None
    if {column_side, row_side} <= {TOTAL, ""} and not is_asked:
        column = row = None
        column_side = row_side = ""
    _drop_totals(block, heads, tails, column, row, options)
    if column is None and not (header and header[-1] and not is_asked) and len(rows) > 1:
        column = (
            len(rows[0]) - 1 if row is not None or is_asked or _has_bare_margins(block, options) else None
        )
    if row is None and column is not None and len(rows) > 1:
        is_unnamed = not rows[-1][0] or (not rows[-1][column] and is_entry(rows[-1][0]))
        row = len(rows) - 1 if is_unnamed or not column_side else None
    if column_side == row_side != TOTAL and column_side:
        raise block.table.origin.error(
            f"both margins are named as a {column_side}; name one supply, and one demand"
        )
    is_turned = column_side == DEMAND or row_side == SUPPLY
    return (DEMAND, SUPPLY, column, row) if is_turned else (SUPPLY, DEMAND, column, row)


def _holds_names(rows: Sequence[Sequence[str]], column: int) -> bool:
    filled = [row[column] for row in rows[:SAMPLE] if row[column] and not margin_named(row[column])]
    return 2 * sum(not is_entry(cell) for cell in filled) > len(filled) or (
        not any(map(looks_numeric, filled)) and not all(map(is_entry, filled))
    )


def _margin_among(labels: Sequence[str], unlike: str = "") -> tuple[str, int | None]:
    """It stands at an edge. Several labels of one kind, such as Demand A and Demand B, are names."""
    sides = list(map(margin_named, labels))
    for side in (DEMAND, SUPPLY, TOTAL) if unlike == SUPPLY else (SUPPLY, DEMAND, TOTAL):
        places = [place for place, own in enumerate(sides) if own == side]
        if len(places) > 1:
            places = [place for place in places if len(words(labels[place])) == 1]
        if len(places) == 1:
            before, after = labels[: places[0]], sides[places[0] + 1 :]
            if set(after) <= {TOTAL} or places[0] == 0 or (labels[-1] and not any(before)):
                return side, places[0]
    return "", None


def _drop_totals(
    block: Block, heads: list[str], tails: list[str], column: int | None, row: int | None, options: Options
) -> None:
    """Those at the far edge, which are no margin."""
    is_wanted = column is not None or row is not None or options.problem == Assignment.name
    if is_wanted and heads and margin_named(heads[-1]) == TOTAL and column != len(heads) - 1:
        block.take_column(len(heads) - 1)
        block.table.origin.note("the totals are skipped")
    if is_wanted and margin_named(tails[-1]) == TOTAL and row != len(tails) - 1 and len(tails) > 1:
        block.take_row(len(tails) - 1)
        block.table.origin.note("the totals are skipped")


def _has_bare_margins(block: Block, options: Options) -> bool:
    """The last row has no name where the others have one, or it adds up to the same as the last column."""
    *rows, last = block.rows
    if block.header is not None and not last[0] and _holds_names(rows, 0):
        return True
    margins = [last[:-1], [row[-1] for row in rows], [last[-1] or "0"]]
    if len(last) < 4 or not all(
        c.isascii() and c.isdecimal() and len(c) < 19 for side in margins for c in side
    ):
        return False
    # In a symmetric matrix of capacities the two always add up to the same.
    if margins[0] == margins[1] and all(row[n] in ("", "0") for n, row in enumerate(rows)):
        return False
    demand, supply, corner = (sum(map(int, side)) for side in margins)
    return 0 < demand == supply and (
        not last[-1] or (corner == supply and options.problem != Assignment.name)
    )


def take_labels(block: Block, margin_row: int | None) -> list[str] | None:
    """The names of the rows. A word such as Sources may stand to the left of them."""
    labels = None
    while block.rows[0]:
        rows = [row for n, row in enumerate(block.rows) if n != margin_row]
        first, heading = [row[0] for row in rows], block.header[0] if block.header else None
        has_label = margin_row is not None and bool(margin_named(block.rows[margin_row][0]))
        is_blank_margin = margin_row is not None and not block.rows[margin_row][0]
        is_numbered = is_numbering(first) and (is_blank_margin or bool(heading and CORNER.fullmatch(heading)))
        if not (_holds_names(rows, 0) or heading == "" or has_label or (is_numbered and labels is None)):
            if labels is None and heading and is_numbering(first) and margin_row is None:
                cause = f"if the column {excerpt(heading)!r} holds the names of the rows, empty its heading"
                raise block.table.origin.error(f"{cause}; if not, give the rows names", block.lines[0])
            break
        taken = block.take_column(0)
        labels = taken if any(first) else labels
    return labels


def refuse_one_margin(block: Block, labels: list[str] | None, options: Options) -> None:
    if options.problem != Transportation.name:
        if not (labels and block.header) or len(block.header) < 2 or len(set(labels)) < len(labels):
            return
        if set(labels) & set(block.header) or not _holds_names([[label] for label in labels], 0):
            return
    raise block.table.origin.error(
        "this transportation tableau has only one margin; its last column must be headed Supply, "
        "and its last row Demand"
    )
