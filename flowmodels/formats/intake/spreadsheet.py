"""Networks from tables: finding the header, the arcs, and any nodes listed beside them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from flowmodels.core.network import Network
from flowmodels.core.text import excerpt
from flowmodels.formats.intake.activities import project_header, read_activity_table
from flowmodels.formats.intake.arc_list import read_arc_list
from flowmodels.formats.intake.column_choice import Fields, arc_references, is_number
from flowmodels.formats.intake.commodities import commodity_table, with_commodity_names
from flowmodels.formats.intake.layout import as_matrix
from flowmodels.formats.intake.matrix import read_matrix
from flowmodels.formats.intake.node_list import NodeTables
from flowmodels.formats.intake.preamble import Preamble, evident_preamble, stated_preamble
from flowmodels.formats.intake.rows import arcs_alone, is_units, require_aligned
from flowmodels.formats.intake.supplies import commodity_columns, is_amount
from flowmodels.formats.intake.titles import titles_of, with_titles, without_titles
from flowmodels.formats.intake.unused import names_label
from flowmodels.formats.intake.vocabulary import (
    ACTIVITY_WORDS,
    ARC_WORDS,
    END_PAIRS,
    LEADING_WORDS,
    NODE_WORDS,
    WEIGHTS,
)
from flowmodels.formats.options import Options
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import Vocabulary, spellings
from flowmodels.formats.tables.numerals import looks_numeric
from flowmodels.formats.tables.splitting import COMMENT_MARKS
from flowmodels.formats.tables.table import Table, unpacked


def arc_vocabulary(options: Options) -> Vocabulary:
    """The usual headings, and those that the user has named."""
    names = [name for name in arc_references(options.columns) if not is_number(name)]
    named = {f"named {name}": spellings(name)[0] for name in names}
    named |= {f"end {end}": end for pair in END_PAIRS[:-1] for end in pair} | {"weight": WEIGHTS[1]}
    # These only help to find the header of a table of lengths or of activities.
    named |= {"distance": "time duration", "activity": "task"}
    named["predecessors"] = " ".join(ACTIVITY_WORDS.synonyms["predecessors"])
    return Vocabulary(
        {field: " ".join(names) for field, names in ARC_WORDS.synonyms.items()} | named, LEADING_WORDS
    )


def read_spreadsheet(table: Table, options: Options) -> Network:
    table = unpacked(table, ARC_WORDS)
    if (header := project_header(table, options)) is not None:
        return read_activity_table(table, header, options)
    if options.preamble is None and _could_be_tableau(table, options):
        from flowmodels.formats.intake.tableau import read_tableau

        if (tableau := read_tableau(table, options)) is not None:
            return tableau
    if options.preamble is not None:
        preamble = stated_preamble(table, str(options.preamble))
        header = find_arc_header(preamble.body, options)
    else:
        header = find_arc_header(table, options)
        preamble = evident_preamble(table, options) if header is None else Preamble(table)
    table = preamble.body
    if (matrix := find_matrix(table, header, options, preamble.first_label)) is not None:
        network, titles = read_matrix(matrix, options), titles_of(table, None)
        return preamble.applied(with_titles(network, titles, table.origin), network.arc_count)
    if stacked := stacked_nodes(table, header):
        options = with_commodity_names(options, [table.keeping(stacked)])
        network = read_spreadsheet(table.keeping([n for n in range(len(table)) if n not in stacked]), options)
        return _with_stacked(network, table.keeping(stacked), options)
    if header is None:
        body, start = without_titles(table.below(None)), None
        if body.delimiter == "," and list(filter(None, body.rows[0])) == ["0", "1", "2"]:
            advice = f"if it is the header that pandas writes, give --skip {body.lines[0]}"
            body.origin.note(f"0,1,2 is read as an arc; {advice}", body.lines[0])
    else:
        body = table.below(header)
        require_aligned(body, options)
        start = node_columns_start(body.headings)
    listed = body if start is None else body.part(0, start)
    arcs = arcs_alone(listed)
    options = options if start is None else with_commodity_names(options, [body.part(start)])
    network = read_arc_list(arcs, options, unheaded_fields(arcs, arcs.rows[0], options))
    below = [row for row, line in zip(listed.rows, listed.lines, strict=True) if line > arcs.lines[-1]]
    network = with_titles(network, [*titles_of(table, header), *below], table.origin)
    network = preamble.applied(network, len(arcs))
    return network if start is None else with_side_tables(network, body.part(start), options)


def _could_be_tableau(table: Table, options: Options) -> bool:
    if options.layout == "arcs" or arc_references(options.columns) or options.wants_lengths:
        return False
    header = find_arc_header(table, options)
    row = [] if header is None else table.rows[header]
    named = ARC_WORDS.fields(row)
    if not named.keys() >= {"from", "to"}:
        return True
    # From and To may also stand over a tableau's names, in a row of their own. To may be a merged cell.
    after = row[named["to"][0] + 1 :][:1]
    return len(named) == 2 and after in ([""], [row[named["to"][0]]])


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


def _with_stacked(network: Network, stacked: Table, options: Options) -> Network:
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


def find_arc_header(table: Table, options: Options) -> int | None:
    header = table.find_header(arc_vocabulary(options), least=2)
    if header is None and arc_references(options.columns):
        # With --columns by number, a row with no number where the data has them is a header.
        return next(
            (n for n, row in enumerate(table.rows[:20]) if _is_header_of(row, table.rows[n + 1 : n + 2])),
            None,
        )
    return header


def _is_header_of(row: Sequence[str], following: Sequence[Sequence[str]]) -> bool:
    is_text = sum(map(bool, row)) > 2 and not any(map(looks_numeric, row))
    return (
        is_text
        and not row[0].startswith(COMMENT_MARKS)
        and any(looks_numeric(cell) for cells in following for cell in cells)
    )


def find_matrix(
    table: Table, header: int | None, options: Options, first: Callable[[], int] = int
) -> Table | None:
    if options.layout == "arcs" or (arc_references(options.columns) and options.layout is None):
        return None
    named = {} if header is None else ARC_WORDS.fields(table.rows[header])
    has_header = named.keys() >= {"from", "to"}
    if header is not None and named.keys() & {"capacity", "cost"}:
        spelt = {spellings(cell)[0] for cell in table.rows[header]}
        has_header = has_header or any(spelt.issuperset(pair) for pair in END_PAIRS[:-1])
    if options.layout is None and has_header and named.keys() & {"capacity", "cost"}:
        return None
    return as_matrix(table, options.layout, has_header, first)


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


def unheaded_fields(body: Columns, first: Sequence[str], options: Options) -> Fields | None:
    """With no header and no --columns, three columns are from, to and capacity."""
    if body.headings or arc_references(options.columns):
        return None
    columns = sorted(body.filled())
    if len(columns) == 3 and len(first) > columns[2] and looks_numeric(first[columns[2]].partition(" #")[0]):
        return {"from": columns[:1], "to": columns[1:2], options.lone_field: columns[2:]}
    shown = excerpt((body.delimiter or ",").join(first), 60)
    if len(columns) < 3:
        raise body.error(
            f"{shown!r} is not an arc; an arc needs three cells: from, to and {options.lone_field}", 0
        )
    if sum(map(bool, first)) < 3:
        raise body.error(f"{shown!r} is not an arc; to leave out the first N lines, give --skip N", 0)
    if len(columns) == 3 or not any(map(looks_numeric, first)):
        # An index with no heading, or one such as "id", comes before the ends.
        named = [n for n, cell in enumerate(first) if cell]
        named = named[len(named) > 3 and names_label(first[named[0]]) :]
        example = body.advice(**dict(zip(("from", "to", options.lone_field), named, strict=False)))
        cause = f"{shown!r} is neither an arc nor a known header"
        raise body.error(f"{cause}; if it is a header, name its columns, as in {example}", 0)
    row = next(position for position, cell in enumerate(body.cells(columns[3])) if cell)
    raise body.error(
        "with no header, more than three columns are ambiguous; name them in their order, "
        "as in --columns from,to,capacity,cost or --columns from,to,lower,capacity, "
        "with _ for a column to leave out",
        row,
    )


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
