"""Telling a capacity matrix from a list of arcs, and finding its labels."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from flowmodels.formats.tables.headings import words
from flowmodels.formats.tables.numerals import is_void, looks_numeric
from flowmodels.formats.tables.splitting import COMMENT_MARKS
from flowmodels.formats.tables.table import HEADER_DEPTH, TOTALS, Table

_CORNER_WORDS = {
    *("from", "to", "node", "nodes", "i", "j"),
    *("capacity", "capacities", "matrix", "distance", "distances"),
}
_ARC_WIDTH = 3


def _is_entry(cell: str) -> bool:
    return looks_numeric(cell) or is_void(cell) or cell == "M"


def as_matrix(table: Table, layout: str | None, has_header: bool, first: Callable[[], int]) -> Table | None:
    """The table with the heads as headings and the tails in its first column, or None if it lists arcs.

    `first` gives the number of the first node, if there are no labels.
    """
    if layout == "arcs":
        return None
    grid = _trimmed(table)
    found = _labelled(grid, layout, has_header) if len(grid) > 1 else None
    if found is None and grid.rows and (layout or not has_header):
        found = _bare(grid, layout, first=first)
    if found is None and layout:
        raise table.origin.error("this is not a matrix: it must be square, or have labelled rows and columns")
    return found


def _trimmed(table: Table) -> Table:
    """Without titles, comments and the empty columns on the left."""
    labels = {cell for row in table.rows[:HEADER_DEPTH] for cell in row[1:]}
    if table.delimiter != " ":
        labels.add("#")
    kept = [
        position
        for position, row in enumerate(table.rows)
        if row[0] in labels or not row[0].startswith(COMMENT_MARKS)
    ]
    start = next((n for n, position in enumerate(kept) if not _is_title(table.rows[position])), len(kept))
    grid = table.keeping(kept[start:])
    return grid if not grid.rows or any(row[0] for row in grid.rows) else grid.part(min(grid.filled()))


def _is_title(row: Sequence[str]) -> bool:
    filled = list(filter(None, row))
    return len(filled) == 1 and not _is_entry(filled[0])


def _labelled(grid: Table, layout: str | None, has_header: bool) -> Table | None:
    body = grid.keeping(range(1, len(grid)))
    labels, top = body.cells(0), grid.rows[0][: grid.width(0)]
    is_text = not any(map(looks_numeric, top))
    # Typed with spaces, or saved by R, the header has no corner.
    is_short = max(map(body.width, range(len(body)))) == len(top) + 1
    # Arcs between named nodes, under a line of names.
    if layout is None and not any(map(_is_entry, body.cells(1))):
        return None
    if top[0] and ((is_short and (is_text or top == labels)) or (is_text and top[0] in labels)):
        top = ["", *top]
    if looks_numeric(top[0]):
        if layout is None and top[1:] == labels and len(top) > _ARC_WIDTH:
            cause = "if the first row and column are labels, empty the corner; if not, give --layout matrix"
            raise grid.error(cause, 0)
        return None
    if is_text and top[0] and len(top) == len(labels) and all(map(_is_entry, labels)):
        return _bare(body, layout, top) if layout or not has_header else None
    if layout is not None or _is_labelled_matrix(top, body, has_header):
        return replace(body, headings=top, header_line=grid.lines[0])
    if not top[0] and not has_header and is_text and _is_numeric(body):
        if set(map(str.casefold, top[1:])) & set(map(str.casefold, labels)):
            raise grid.error("the labels of the rows and the columns differ in case; spell them alike", 0)
        raise grid.error(
            "the rows and columns share no label; if this is a matrix of capacities, give --layout matrix; "
            "if it lists arcs, give --layout arcs; if it holds the costs of pairs, give --problem assignment",
            0,
        )
    return None


def _is_labelled_matrix(top: Sequence[str], body: Table, has_header: bool) -> bool:
    """Its rows and columns have labels in common, which an arc list has only by chance."""
    tails, heads = (
        {label for label in side if label.lower() not in TOTALS} for side in (body.cells(0), top[1:])
    )
    shared = tails & heads - {""}
    if not shared:
        return False
    has_corner = set(words(top[0])) <= _CORNER_WORDS
    if not any(map(looks_numeric, shared)) and not looks_numeric(top[-1]):
        if has_corner:
            return not (top[0] or has_header) or _is_numeric(body)
        return not has_header and _is_numeric(body)
    # The max-flow matrix lacks the source's column and the sink's row.
    is_complete = len(tails - heads) <= 1 and len(heads - tails) <= 1 and len(tails) + 1 >= len(body)
    is_wide = len(top) > _ARC_WIDTH
    return (
        is_complete
        and _is_numeric(body)
        and ((has_corner and (is_wide or tails == heads)) or len(shared) > 2)
    )


def _is_numeric(body: Table) -> bool:
    return all(_is_entry(cell) for row in body.rows for cell in row[1:])


def _bare(
    grid: Table, layout: str | None, names: Sequence[str] = (), first: Callable[[], int] = int
) -> Table | None:
    size, widths = len(grid), set(map(grid.width, range(len(grid))))
    if max(widths) > size or max(map(len, grid.rows)) < size:
        return None
    if layout is None and not _is_square_by_itself(grid, widths):
        return None
    step = int(layout == "max-flow-matrix" and not names)
    if not names:
        names = [str(number + first()) for number in range(size + step)]
        grid.origin.note(f"the matrix has no labels, so its nodes are named {names[0]} to {names[-1]}")
    labelled = [[name, *row] for name, row in zip(names, grid.rows, strict=False)]
    return replace(grid, rows=labelled, headings=["", *names[step:]])


def _is_square_by_itself(grid: Table, widths: set[int]) -> bool:
    """False for an arc list, and an error if it could be either."""
    size = len(grid)
    if not all(_is_entry(cell) for row in grid.rows for cell in row):
        return False
    # Both kinds of matrix have nothing where a node meets itself.
    square, shifted = (
        all(is_void("".join(grid.rows[n][n - step : n - step + 1])) for n in range(step, size))
        for step in (0, 1)
    )
    if widths == {_ARC_WIDTH} and (size > _ARC_WIDTH or not (square or shifted)):
        return False
    if widths == {_ARC_WIDTH} or not square:
        raise grid.error(
            f"these {size} × {size} numbers can be read in several ways; say which with --layout arcs, "
            "--layout matrix, or --layout max-flow-matrix (no column for the source, no row for the sink)",
            0,
        )
    return True
