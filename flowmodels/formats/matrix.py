"""Capacity matrices: a row for each tail, a column for each head, and a blank or 0 where there is no arc."""

from collections.abc import Sequence
from dataclasses import replace

from flowmodels.core.columns import name_nodes
from flowmodels.core.network import Network
from flowmodels.core.numbers import excerpt
from flowmodels.formats.assembly import Arcs, assemble
from flowmodels.formats.headings import words
from flowmodels.formats.numerals import is_blank, looks_numeric
from flowmodels.formats.options import Options
from flowmodels.formats.splitting import COMMENT_MARKS, unguard
from flowmodels.formats.tables import TOTALS, Table

_NO_ARC = {"0", ".", "x", "X", "×", "*"}
_CORNER_WORDS = {"from", "to", "node", "nodes", "i", "j", "capacity", "capacities", "matrix"}


def _is_entry(cell: str) -> bool:
    return looks_numeric(cell) or _is_void(cell)


def _is_void(cell: str) -> bool:
    return cell in _NO_ARC or is_blank(cell) or (looks_numeric(cell) and not cell.strip("0.,"))


def as_matrix(table: Table, layout: str | None, has_header: bool) -> Table | None:
    """The table with the heads as headings and the tails in its first column, or None if it lists arcs."""
    if layout == "arcs":
        return None
    grid = _trimmed(table)
    found = None
    if grid.rows:
        found = _labelled(grid, layout, has_header)
        if found is None and (layout or not has_header):
            found = _bare(grid, layout)
    if found is None and layout:
        raise table.origin.error("is no matrix: it must be square, or have labelled rows and columns")
    return found


def _trimmed(table: Table) -> Table:
    """Without titles, comments and the empty columns on the left."""
    kept = [position for position, row in enumerate(table.rows) if not row[0].startswith(COMMENT_MARKS)]
    start = next((n for n, position in enumerate(kept) if not _is_title(table.rows[position])), len(kept))
    grid = table.keeping(kept[start:])
    if not grid.rows or any(row[0] for row in grid.rows):
        return grid
    return grid.part(min(grid.filled()))


def _is_title(row: Sequence[str]) -> bool:
    filled = list(filter(None, row))
    return len(filled) == 1 and not _is_entry(filled[0])


def _without_tail(row: Sequence[str]) -> list[str]:
    cells = list(row)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _labelled(grid: Table, layout: str | None, has_header: bool) -> Table | None:
    top, body = _without_tail(grid.rows[0]), grid.keeping(range(1, len(grid)))
    labels = body.cells(0)
    # Typed with spaces, or saved by R, the header has no corner.
    if top[0] and max((len(_without_tail(row)) for row in body.rows), default=0) == len(top) + 1:
        top = ["", *top]
    matrix = replace(body, headings=top, header_line=grid.lines[0])
    corner = set(words(top[0])) <= _CORNER_WORDS
    if not labels or len(top) < 2 or (looks_numeric(top[0]) and top[1:] != labels):
        return None
    if looks_numeric(top[0]):
        if layout is None and len(top) > 3:
            cause = "if the first row and column are labels, empty the corner; if not, give --layout matrix"
            raise grid.error(cause, 0)
        return None
    shared = set(top[1:]) & set(labels)
    if (
        not shared
        and len(top) == len(labels)
        and top[0]
        and all(map(_is_entry, labels))
        and (layout or not has_header)
    ):
        return _bare(body, layout, top)
    if layout is not None:
        return matrix
    is_matrix = (
        bool(shared) and (corner or 2 * len(shared) >= len(labels) > 2) and len(set(labels)) == len(labels)
    )
    is_numeric = all(_is_entry(cell) for row in body.rows for cell in row[1:])
    if is_matrix and (is_numeric or not (top[0] or has_header)) and (corner or not has_header):
        return matrix if corner or len(top) > 3 or not looks_numeric(top[-1]) else None
    if corner and is_numeric and not has_header and not top[0]:
        raise grid.error("if this is a matrix, give --layout matrix; if it lists arcs, give --columns", 0)
    return None


def _bare(grid: Table, layout: str | None, names: Sequence[str] = ()) -> Table | None:
    size = len(grid)
    if max(map(len, map(_without_tail, grid.rows))) > size or max(map(len, grid.rows)) < size:
        return None
    rows = [[*row[:size], *[""] * (size - len(row))] for row in grid.rows] if size <= 20_000 else []
    if not rows or (layout is None and not all(_is_entry(cell) for row in rows for cell in row)):
        return None
    # Both kinds of matrix have nothing where a node meets itself.
    square, shifted = (all(_is_void(rows[n][n - step]) for n in range(step, size)) for step in (0, 1))
    if layout is None and size == 3 and not (square or shifted):
        return None
    if layout is None and (size == 3 or not square):
        raise grid.error(
            f"these {size} × {size} numbers can be read in several ways; say which with --layout arcs, "
            "--layout matrix, or --layout max-flow-matrix (no column for the source, no row for the sink)",
            0,
        )
    step = int(layout == "max-flow-matrix" and not names)
    names = names or [str(number) for number in range(1, size + 1 + step)]
    labelled = [[name, *row] for name, row in zip(names, rows, strict=False)]
    return replace(grid, rows=labelled, headings=["", *names[step:]])


def read_matrix(matrix: Table, options: Options) -> Network:
    tails, heads = _labels(matrix)
    entries = Table(matrix.origin, [], [], matrix.delimiter)
    for tail, row, line in zip(tails, matrix.rows, matrix.lines, strict=True):
        if any(row[len(heads) + 1 :]):
            raise matrix.origin.error(
                f"this row has more cells than the matrix has columns ({len(heads)})", line
            )
        for head, cell in zip(heads, row[1:], strict=False):
            if not _is_void(cell) and tail.lower() not in TOTALS and head.lower() not in TOTALS:
                if not head:
                    raise matrix.origin.error(f"{excerpt(cell)!r} stands in a column with no label", line)
                entries.rows.append([tail, head, cell])
                entries.lines.append(line)
    _note_oddities(matrix, entries, [*tails, *heads])
    nodes = [name for name in [*tails, *heads] if name and name.lower() not in TOTALS]
    arcs = Arcs(matrix.origin, entries.line, *name_nodes(entries.cells(0), entries.cells(1), nodes))
    capacity = entries.bounds(2, "capacity", entries.numerals([2], options.decimal))
    two_way = options.undirected and _needs_twins(entries)
    return assemble(arcs, capacity=capacity, two_way=two_way)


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


def _note_oddities(matrix: Table, entries: Table, labels: list[str]) -> None:
    if any(label.lower() in TOTALS for label in labels):
        matrix.origin.note("the totals are skipped")
    for row, (tail, head, cell) in enumerate(entries.rows):
        if tail != head and cell.lower().startswith(("inf", "∞")):
            matrix.origin.note(f"{cell} is read as an arc with no limit; 0 means no arc", entries.line(row))
            return


def _needs_twins(entries: Table) -> bool:
    """A symmetric matrix already holds both directions."""
    cells = {(tail, head): cell for tail, head, cell in entries.rows if tail != head}
    if cells and all(cells.get((head, tail)) == cell for (tail, head), cell in cells.items()):
        return False
    for row, (tail, head, _) in enumerate(entries.rows):
        if (head, tail) in cells:
            cause = "with --undirected a matrix must be symmetric, or give each pair of nodes once"
            raise entries.error(f"{cause}; see {excerpt(tail)} and {excerpt(head)}", row)
    return True
