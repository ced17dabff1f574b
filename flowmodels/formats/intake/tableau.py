"""Tableaux as people save them: costs, with supplies and demands in the margins, or a matrix to assign by.

The block of numbers is found first, then its header, its margins and its names. Titles may stand above it.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, pairwise

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, show
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Bound, Fuzzy, Interval
from flowmodels.core.vector import Array, Mask
from flowmodels.formats.files import limits
from flowmodels.formats.intake.margins import DEMAND, SUPPLY, TOTAL, is_forbidden, margin_named
from flowmodels.formats.options import Options
from flowmodels.formats.tables.columns import read_cell
from flowmodels.formats.tables.headings import words
from flowmodels.formats.tables.numerals import Numerals, is_blank, looks_numeric
from flowmodels.formats.tables.splitting import COMMENT_MARKS, unguard
from flowmodels.formats.tables.table import HEADER_DEPTH, Table
from flowmodels.models.assignment import Assignment
from flowmodels.models.min_cost import MinCost
from flowmodels.models.transportation import Transportation, tableau_network

_CORNER = re.compile(
    r"(?i).*[/\\].*|(?:from|to|source|origin|plant|factory|worker|person|job|task|machine|operator|name|row"
    r"|cost|time|profit|assignment(?: cost| profit)?)s?"
)
_PROFITS = re.compile(r"(?i)\b(?:profits?|revenues?|maximi[sz]\w+)\b")
# Beside these, a word for profit may mean something else.
_COSTS = re.compile(r"(?i)\b(?:costs?|minimi[sz]\w+|non|not|lost|loss(?:es)?|fore?gone|missed)\b")
_LIKE_PROFITS = re.compile(r"(?i)\b(?:contributions?|margins?|earnings|income|returns?|benefits?|scores?)\b")
_DUMMY = re.compile(r"(?i)dummy\b.*|fictitious\b.*")
_ANSWER = re.compile(r"(?i)(?:total|min\w*|max\w*|optim\w+) (?:cost|profit)\b")
_RULE = re.compile(r":?-{3,}:?")
_INTEGERS = re.compile(r"(?:-?[0-9]{1,18}+,)*+-?[0-9]{1,18}")
_SAMPLE = 50


@dataclass
class _Block:
    """Rows of one width, under a header of that width. Names and margins are taken out as they are found."""

    table: Table
    titles: list[list[str]]
    header: list[str] | None
    rows: list[list[str]]
    lines: list[int]
    # How many cells each row was written with, and the rows below the block.
    lengths: list[int]
    rest: Table

    def take_column(self, column: int) -> list[str]:
        if self.header is not None:
            del self.header[column]
        return [row.pop(column) for row in self.rows]

    def take_row(self, row: int) -> tuple[list[str], int]:
        del self.lengths[row]
        return self.rows.pop(row), self.lines.pop(row)


def read_tableau(table: Table, options: Options) -> Network | None:
    """None if the table is something else, such as a list of arcs or a matrix of capacities."""
    if table.delimiter == "|":
        # Markdown rules off the header.
        is_rule = [all(map(_RULE.fullmatch, filter(None, row))) for row in table.rows]
        table = table.keeping([n for n in range(len(table)) if not is_rule[n]])
    if (block := _block(table)) is None:
        return None
    above = " ".join(cell for row in (*block.titles, (block.header or [""])[:1]) for cell in row)
    column_side, row_side, margin_column, margin_row = _find_margins(block, options)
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
    labels = _take_labels(block, margin_row)
    if not block.rows[0] or (len(block.rows[0]) < 2 and len(block.rows[0]) + 1 + bool(beside) < width):
        return None
    if (margin_column is None) != (margin_row is None):
        _refuse_one_margin(block, labels, options)
        return None
    for row, length in enumerate(lengths):
        if table.delimiter and length < width and row != margin_row:
            cause = f"this row has {length} cells, but the tableau has {width}; write - in a forbidden cell"
            raise table.origin.error(cause, block.lines[row])
    cells = (cell for row in (*block.rows, beside or []) if not _is_plain(row) for cell in row)
    numerals = Numerals.infer(cells, table.delimiter, options.decimal)
    margins = {}
    if beside is not None and margin_row is not None:
        (under, line), total = block.take_row(margin_row), beside.pop(margin_row)
        labels = labels and labels[:margin_row] + labels[margin_row + 1 :]
        margins[column_side] = _amounts(table, beside, block.lines, column_side, numerals)
        margins[row_side] = _amounts(table, under, [line] * len(under), row_side, numerals)
        _note_total(table, total, margins, numerals, line)
    else:
        _refuse_numbers_as_names(block, labels)
    network = _network(block, labels, margins, row_side == SUPPLY, numerals, options)
    _skip_rest(block.rest)
    return _with_direction(network, above, corner, table)


def _refuse_numbers_as_names(block: _Block, labels: list[str] | None) -> None:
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


def _says_assignment(corner: str, options: Options) -> bool:
    """A title will not do, since homework on any network may be called Assignment 2."""
    is_named = words(corner) in (("assignment",), ("assignment", "cost"), ("assignment", "profit"))
    return is_named and options.layout is None and options.problem in (None, MinCost.name)


def _is_entry(cell: str) -> bool:
    return looks_numeric(cell) or is_forbidden(cell)


def _is_data(row: Sequence[str]) -> bool:
    """Mostly numbers, so that one slip in it is reported as that."""
    filled = [cell for cell in row[:_SAMPLE] if cell][1:]
    has_number = any(looks_numeric(cell) or is_blank(cell) for cell in filled) or filled[:2] == ["M", "M"]
    return has_number and 2 * sum(map(_is_entry, filled)) >= len(filled)


def _block(table: Table) -> _Block | None:
    rows, is_spaced = table.rows, table.delimiter == " "
    data = [n for n, row in enumerate(rows[:HEADER_DEPTH]) if _is_data(row) and not _is_comment(row)]
    # A title may hold a number too, but it is narrower than the tableau.
    least = min(3, max(map(table.width, data), default=0))
    least = max(least, max((len(rows[n]) for n in data), default=0) - 2) if is_spaced else least
    start = next((n for n in data if table.width(n) >= least or (n and _is_header(table, n - 1))), None)
    if start is None:
        return None
    stop = start + 1
    for n in range(start + 1, len(rows)):
        if _is_comment(rows[n]) or (sum(map(bool, rows[n])) == 1 and not _is_data(rows[n])):
            stop = n + 1 if stop == n and len(rows[n]) > 1 and _is_name(rows[n]) else stop
        elif sum(map(bool, rows[n])) == 2 and _ANSWER.match(next(filter(None, rows[n]))):
            break
        elif _is_data(rows[n]) or any(map(margin_named, rows[n][:2])):
            stop = n + 1
        else:
            break
    while start and len(rows[start - 1]) > 1 and _is_name(rows[start - 1]) and _is_header(table, start - 2):
        start -= 1
    body = table.keeping([n for n in range(start, stop) if not _is_comment(rows[n])])
    titles = list(rows[:start])
    header: list[str] | None
    if len(body) > 1 and _heads_by_number(body):
        header, body = body.rows[0], body.keeping(range(1, len(body)))
    else:
        header = titles.pop() if _is_header(table, start - 1) else None
    width = max(map(body.width, range(len(body))))
    if width * len(body) > limits.MAX_ARCS:
        return None
    if header is not None:
        # Typed with spaces, or saved by R, the header has no corner.
        header = ["", *header] if header[0] and len(header) == width - 1 and table.delimiter else [*header]
        if (
            is_spaced
            and len(header) != width
            and not any(map(margin_named, header))
            and len(titles) + 1 == start
        ):
            titles, header = [*titles, header], None
    if header is not None:
        width = max(width, max(column for column, cell in enumerate(header, 1) if cell))
        header = _padded(header, width)
        for title in titles[-1:]:
            header = [
                own or (upper if margin_named(upper) else "")
                for own, upper in zip(header, _padded(title, width), strict=True)
            ]
    block = _Block(
        table,
        titles,
        header,
        [_padded(row, width) for row in body.rows],
        [*body.lines],
        list(map(len, body.rows)),
        table.keeping(range(stop, len(table))),
    )
    for column in reversed(range(width)):
        if not (header and header[column]) and not any(row[column] for row in block.rows):
            block.take_column(column)
            block.lengths = [length - (length > column) for length in block.lengths]
    return block


def _padded(row: Sequence[str], width: int) -> list[str]:
    return [*row[:width], *[""] * (width - len(row))]


def _is_comment(row: Sequence[str]) -> bool:
    return row[0].startswith(COMMENT_MARKS) and not row[0][1:].isdecimal()


def _is_name(row: Sequence[str]) -> bool:
    """A row whose cells are all blank, and so forbidden. A remark is longer."""
    return sum(map(bool, row)) == 1 and len(max(row).split()) < 3 and ":" not in max(row)


def _is_header(table: Table, row: int) -> bool:
    return row >= 0 and len(set(filter(None, table.rows[row]))) > 1 and not _is_comment(table.rows[row])


def _heads_by_number(body: Table) -> bool:
    """Whether the first row names the columns, though it has numbers in it."""
    top, left = body.rows[0], next(n for n, cell in enumerate(body.rows[1]) if cell)
    filled = [cell for cell in top if cell]
    if margin_named(filled[-1]) and margin_named(filled[-1]) != margin_named(filled[0]):
        return True
    is_named = not _is_entry(body.rows[1][left]) or _is_numbering(
        [row[left] for row in body.rows[1:] if row[left:]]
    )
    if not any(top[: left + 1]):
        return is_named
    return (_is_numbering(filled[1:]) and bool(_CORNER.fullmatch(filled[0]))) or (
        _is_numbering(filled) and len(top) < len(body.rows[1]) and is_named
    )


def _is_numbering(cells: Sequence[str]) -> bool:
    numbers = [int(cell) if cell.isascii() and cell.isdecimal() and len(cell) < 9 else -2 for cell in cells]
    return len(numbers) > 1 and numbers[0] in (0, 1) and all(b == a + 1 for a, b in pairwise(numbers))


def _find_margins(block: _Block, options: Options) -> tuple[str, str, int | None, int | None]:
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
        is_unnamed = not rows[-1][0] or (not rows[-1][column] and _is_entry(rows[-1][0]))
        row = len(rows) - 1 if is_unnamed or not column_side else None
    if column_side == row_side != TOTAL and column_side:
        raise block.table.origin.error(
            f"both margins are named as a {column_side}; name one supply, and one demand"
        )
    is_turned = column_side == DEMAND or row_side == SUPPLY
    return (DEMAND, SUPPLY, column, row) if is_turned else (SUPPLY, DEMAND, column, row)


def _holds_names(rows: Sequence[Sequence[str]], column: int) -> bool:
    filled = [row[column] for row in rows[:_SAMPLE] if row[column] and not margin_named(row[column])]
    return 2 * sum(not _is_entry(cell) for cell in filled) > len(filled) or (
        not any(map(looks_numeric, filled)) and not all(map(_is_entry, filled))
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
    block: _Block, heads: list[str], tails: list[str], column: int | None, row: int | None, options: Options
) -> None:
    """Those at the far edge, which are no margin."""
    is_wanted = column is not None or row is not None or options.problem == Assignment.name
    if is_wanted and heads and margin_named(heads[-1]) == TOTAL and column != len(heads) - 1:
        block.take_column(len(heads) - 1)
        block.table.origin.note("the totals are skipped")
    if is_wanted and margin_named(tails[-1]) == TOTAL and row != len(tails) - 1 and len(tails) > 1:
        block.take_row(len(tails) - 1)
        block.table.origin.note("the totals are skipped")


def _has_bare_margins(block: _Block, options: Options) -> bool:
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


def _take_labels(block: _Block, margin_row: int | None) -> list[str] | None:
    """The names of the rows. A word such as Sources may stand to the left of them."""
    labels = None
    while block.rows[0]:
        rows = [row for n, row in enumerate(block.rows) if n != margin_row]
        first, heading = [row[0] for row in rows], block.header[0] if block.header else None
        has_label = margin_row is not None and bool(margin_named(block.rows[margin_row][0]))
        is_blank_margin = margin_row is not None and not block.rows[margin_row][0]
        is_numbered = _is_numbering(first) and (
            is_blank_margin or bool(heading and _CORNER.fullmatch(heading))
        )
        if not (_holds_names(rows, 0) or heading == "" or has_label or (is_numbered and labels is None)):
            if labels is None and heading and _is_numbering(first) and margin_row is None:
                cause = f"if the column {excerpt(heading)!r} holds the names of the rows, empty its heading"
                raise block.table.origin.error(f"{cause}; if not, give the rows names", block.lines[0])
            break
        taken = block.take_column(0)
        labels = taken if any(first) else labels
    return labels


def _refuse_one_margin(block: _Block, labels: list[str] | None, options: Options) -> None:
    if options.problem != Transportation.name:
        if not (labels and block.header) or len(block.header) < 2 or len(set(labels)) < len(labels):
            return
        if set(labels) & set(block.header) or not _holds_names([[label] for label in labels], 0):
            return
    raise block.table.origin.error(
        "this transportation tableau has only one margin; it needs a supply column and a demand row"
    )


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


def _network(
    block: _Block,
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
    block: _Block, rows: list[str], columns: list[str], numerals: Numerals, options: Options
) -> tuple[Array, Mask]:
    """The cells, and which of them are allowed. Plain integers are read a row at a time."""
    whole, others = np.zeros((len(rows), len(columns)), np.int64), np.zeros((len(rows), len(columns)), bool)
    known: dict[tuple[type, str], Bound | None] = {}
    found: list[Bound | None] = []
    for place, (row, name, line) in enumerate(zip(block.rows, rows, block.lines, strict=True)):
        if _is_plain(row):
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


def _is_plain(row: Sequence[str]) -> bool:
    """Whether each cell is an integer that fits in 64 bits, written in digits alone."""
    text = ",".join(row)
    return text.count(",") == len(row) - 1 and _INTEGERS.fullmatch(text) is not None


def _fill_dummies(block: _Block, rows: list[str], columns: list[str]) -> None:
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


def _names(block: _Block, given: Sequence[str] | None, count: int, letter: str, kind: str) -> list[str]:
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


def _skip_rest(rest: Table) -> None:
    for position, row in enumerate(rest.rows):
        if _is_comment(row):
            continue
        if _is_data(row) and sum(map(looks_numeric, row)) > 1:
            raise rest.error(
                "more numbers stand below the tableau; keep one table in a file or a sheet", position
            )
        rest.origin.note(
            f"skipped as a remark: {excerpt(' '.join(filter(None, row)))!r}", rest.lines[position]
        )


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
