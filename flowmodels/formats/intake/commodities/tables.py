"""Tables of commodities: finding them, and telling their shapes apart."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from flowmodels.formats.intake.nodes.supplies import commodity_columns
from flowmodels.formats.intake.spreadsheet.matrix import matrix_entries
from flowmodels.formats.intake.spreadsheet.rows import is_units, require_aligned
from flowmodels.formats.intake.vocabulary import ARC_WORDS, COMMODITY_WORDS, NODE_WORDS, TRIP_WORDS
from flowmodels.formats.options import Options
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import spellings, words
from flowmodels.formats.tables.numerals import looks_numeric
from flowmodels.formats.tables.splitting import COMMENT_MARKS
from flowmodels.formats.tables.table import Table

SHAPES = (
    "a table of commodities needs a header such as commodity,node,supply or origin,destination,amount "
    "or node,supply:coal,supply:grain"
)
TRIP_HEADINGS = ("origin", "destination", "amount")

_CORNER_WORDS = {"from", "to", "origin", "destination", "o", "d", "od", "zone", "trips", "demand", "matrix"}
_TITLES = {"commodities", "commodity", "trips", "od", "odmatrix", "odpairs", "origindestination"}


def commodity_table(table: Table) -> Table:
    """The rows under the header, or the entries of a matrix of trips."""
    if (header := _header(table)) is None:
        return _matrix(table)
    body = table.below(header)
    require_aligned(body, Options())
    body = body.keeping(range(1, len(body))) if body.rows and is_units(body.rows[0], [["", ""]]) else body
    if not body.rows:
        raise body.origin.error("the table is empty: it has a header but no commodities")
    return body


def _header(table: Table) -> int | None:
    header = table.find_header(COMMODITY_WORDS, least=1)
    row = [] if header is None else table.rows[header]
    fields = COMMODITY_WORDS.fields(row).keys()
    is_known = fields >= {"from", "to"} or ("commodity" in fields and len(fields) > 1)
    return header if is_known or commodity_columns(row) else None


def _matrix(table: Table) -> Table:
    """A row for each origin, and a column for each destination."""
    rows = [n for n, row in enumerate(table.rows) if any(row[1:]) and not row[0].startswith(COMMENT_MARKS)]
    grid = table.keeping(rows)
    if len(grid) > 1:
        grid = grid.part(min(grid.filled()))
        top, body = grid.rows[0][: grid.width(0)], grid.keeping(range(1, len(grid)))
        # Typed with spaces, or saved by R, the header has no corner.
        is_short = all(body.width(row) == len(top) + 1 for row in range(len(body)))
        top = ["", *top] if top[0] and is_short else top
        is_square = top[1:] == body.cells(0) and not looks_numeric(top[0])
        if set(words(top[0])) <= _CORNER_WORDS or is_square:
            entries = matrix_entries(replace(body, headings=top, header_line=grid.lines[0]))[0]
            return replace(entries, headings=TRIP_HEADINGS)
    raise table.error(f"{SHAPES}; a matrix of trips needs labels and an empty corner", 0)


def commodity_sheets(sheets: Mapping[str, Table]) -> list[str]:
    """The titles of the sheets that hold commodities, among those that may hold arcs or nodes."""
    found = [title for title, table in sheets.items() if _holds_commodities(title, table)]
    return found if len(found) < len(sheets) else []


def chosen_commodity_sheets(sheets: Mapping[str, Table]) -> list[str]:
    """Of a workbook that is given for its commodities."""
    headed = [
        title for title, table in sheets.items() if _header(table) is not None and not _lists_arcs(table)
    ]
    return commodity_sheets(sheets) or headed


def _lists_arcs(table: Table) -> bool:
    header = table.find_header(ARC_WORDS)
    fields = set() if header is None else ARC_WORDS.fields(table.rows[header]).keys()
    return fields >= {"from", "to"} and not fields.isdisjoint({"capacity", "cost"})


def _holds_commodities(title: str, table: Table) -> bool:
    if _lists_arcs(table) or not any(any(row[1:]) for row in table.rows):
        return False
    header = _header(table)
    row = [] if header is None else table.rows[header]
    said = {spellings(text)[-1] for text in (title, *row)}
    if header is None and table.rows[0][: table.width(0)] == ["", *table.cells(0)[1:]]:
        return bool(said & {*_TITLES, "demand", "demands"})
    are_trips = COMMODITY_WORDS.fields(row).keys() >= {"from", "to", "amount"} and "flow" not in said
    is_about_trips = bool(said & {"demand", "demands", "trips", "origin", "commodity", "product"})
    return (are_trips and is_about_trips) or spellings(title)[0] in _TITLES


def with_commodity_names(options: Options, tables: Iterable[Columns]) -> Options:
    """They tell what an arc's column such as "coal cost" means."""
    names = dict.fromkeys(options.commodity_names)
    for table in tables:
        if isinstance(table, Table) and not table.headings and (header := _header(table)) is not None:
            table = replace(table.keeping(range(header + 1, len(table))), headings=table.rows[header])
        for column in (n for n in commodity_column(table) if words(table.heading(n)) != ("name",)):
            names |= dict.fromkeys(str(name) for name in table.labels(column) if name is not None)
        names |= dict.fromkeys(field.partition(":")[2] for field in commodity_columns(table.headings))
    return replace(options, commodity_names=tuple(filter(None, names)))


def commodity_column(table: Columns) -> list[int]:
    """In a table that is known to be of commodities, "item" or "name" will do."""
    if commodity_columns(table.headings):
        return []
    found = (vocabulary.fields(table.headings).get("commodity") for vocabulary in (NODE_WORDS, TRIP_WORDS))
    return next(filter(None, found), [])
