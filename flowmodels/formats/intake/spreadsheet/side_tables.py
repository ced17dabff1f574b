"""Finding the tables of nodes and commodities: beside the arcs, above or below them, or on other sheets."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from flowmodels.core.network import Network
from flowmodels.formats.intake.commodities.tables import commodity_table
from flowmodels.formats.intake.nodes.reader import NodeTables
from flowmodels.formats.intake.nodes.supplies import commodity_columns, is_amount
from flowmodels.formats.intake.spreadsheet.rows import is_units, require_aligned
from flowmodels.formats.intake.vocabulary import ARC_WORDS, NODE_WORDS
from flowmodels.formats.options import Options
from flowmodels.formats.tables.headings import spellings
from flowmodels.formats.tables.numerals import looks_numeric
from flowmodels.formats.tables.table import Table


def with_side_tables(network: Network, side: Table, options: Options) -> Network:
    """Those to the right of the arcs: of nodes, and then of commodities."""
    tables, start = NodeTables(network, options), _commodity_columns_start(side.headings)
    if start != 0:
        tables.add(side.part(0, start))
    if start is not None:
        first, *others = side.headings[start:]
        headings = [first, *(heading.removeprefix("commodity ") for heading in others)]
        tables.add_commodities(replace(side.part(start), headings=headings))
    return tables.network


def with_stacked(network: Network, stacked: Table, options: Options) -> Network:
    tables = NodeTables(network, options)
    starts = [position for position, row in enumerate(stacked.rows) if _is_stacked_header(row)]
    for start, stop in pairwise([*starts, len(stacked)]):
        # A lone cell above the next header is its title.
        stop -= stop < len(stacked) and stacked.width(stop - 1) == 1
        part = stacked.keeping(range(start, stop))
        if NODE_WORDS.field(part.rows[0][0]) == "commodity":
            tables.add_commodities(commodity_table(part))
        else:
            tables.add(node_table(part, tables.network))
    return tables.network


def stacked_nodes(table: Table, header: int | None) -> range:
    """The rows of the tables of nodes and commodities that stand above or below the arcs and their header."""
    if header is None:
        return range(0)
    for position, row in enumerate(table.rows):
        if position != header and _is_stacked_header(row):
            stop = header if position < header else len(table)
            # A lone cell above the arcs' header is their title.
            return range(position, stop - (position < header and table.width(stop - 1) == 1))
    return range(0)


def _is_stacked_header(row: Sequence[str]) -> bool:
    if row[0].lower() not in ("node", "nodes", "commodity") or any(map(looks_numeric, row)):
        return False
    fields = NODE_WORDS.fields(row[1:]).keys() - {"node"} or commodity_columns(row)
    return bool(fields) and not ARC_WORDS.fields(row).keys() & {"from", "to"}


def node_columns_start(headings: Sequence[str]) -> int | None:
    """Where the tables of nodes and commodities begin, if any stand to the right of the arcs."""
    for column, heading in enumerate(headings):
        is_start = spellings(heading)[0] in ("node", "nodes", "nodename", "commodity")
        if column > 2 and is_start and "node" in NODE_WORDS.fields(headings[column : column + 2]):
            is_complete = ARC_WORDS.fields(headings[:column]).keys() >= {"from", "to"}
            is_of_nodes = ARC_WORDS.fields(headings[column:]).keys() <= {"capacity"}
            return column if is_complete and is_of_nodes else None
    return None


def _commodity_columns_start(headings: Sequence[str]) -> int | None:
    fields = [NODE_WORDS.field(heading) for heading in headings]
    return next((n for n, pair in enumerate(pairwise(fields)) if pair == ("commodity", "node")), None)


def node_table(table: Table, network: Network) -> Table:
    """The rows under the header."""
    header = table.find_header(NODE_WORDS, least=1)
    if header is None:
        # Headings such as "city" and "b" are too common to mark a header, unless it stands over a node.
        for position, (row, below) in enumerate(pairwise(table.rows[:20])):
            if network.find(below[0]) is not None and network.find(row[0]) is None and any(row[1:]):
                header = None if any(map(looks_numeric, row[1:])) else position
                break
    if header is None:
        raise table.error("a table of nodes needs a header, such as node,capacity,supply", 0)
    body = table.below(header, {*map(str, network.nodes), *map(str, network.aliases)})
    require_aligned(body, Options())
    if body.rows and is_units(body.rows[0]) and all(network.find(cell) is None for cell in body.rows[0]):
        return body.keeping(range(1, len(body)))
    return body


def node_sheets(sheets: Mapping[str, Table]) -> list[str]:
    """The titles of the sheets that list nodes."""
    return [title for title, table in sheets.items() if _lists_nodes(title, table)]


def _lists_nodes(title: str, table: Table) -> bool:
    header = table.find_header(NODE_WORDS, least=1)
    if header is None or any(
        ARC_WORDS.fields(row).keys() >= {"from", "to"} for row in table.rows[: header + 1]
    ):
        return False
    fields = NODE_WORDS.fields(table.rows[header])
    fields |= commodity_columns(table.rows[header])
    is_titled = NODE_WORDS.field(title) in ("node", "supply", "demand")
    has_amounts = any(columns != [0] for field, columns in fields.items() if is_amount(field))
    return is_titled or has_amounts or ("node" in fields and bool(fields.keys() - {"node", "commodity"}))
