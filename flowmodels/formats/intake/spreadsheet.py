"""Networks from tables: finding the header, the arcs, and any nodes listed beside them."""

from collections.abc import Mapping, Sequence

from flowmodels.core.network import Network
from flowmodels.core.text import excerpt
from flowmodels.formats.intake.arc_fields import Fields
from flowmodels.formats.intake.arc_list import read_arc_list
from flowmodels.formats.intake.column_choice import chosen_columns, is_number
from flowmodels.formats.intake.layout import as_matrix
from flowmodels.formats.intake.matrix import read_matrix
from flowmodels.formats.intake.node_list import add_nodes
from flowmodels.formats.intake.rows import arcs_alone, require_aligned
from flowmodels.formats.intake.titles import titles_of, with_stated_terminals, without_titles
from flowmodels.formats.intake.vocabulary import ARC_WORDS, LEADING_WORDS, NODE_WORDS
from flowmodels.formats.options import Options
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import Vocabulary, spellings
from flowmodels.formats.tables.numerals import looks_numeric
from flowmodels.formats.tables.splitting import COMMENT_MARKS
from flowmodels.formats.tables.table import Table, unpacked


def arc_vocabulary(options: Options) -> Vocabulary:
    """The usual headings, and those that the user has named."""
    named = {
        f"named {name}": spellings(name)[0] for name in chosen_columns(options.columns) if not is_number(name)
    }
    return Vocabulary(
        {field: " ".join(names) for field, names in ARC_WORDS.synonyms.items()} | named, LEADING_WORDS
    )


def read_spreadsheet(table: Table, options: Options) -> Network:
    table = unpacked(table, ARC_WORDS)
    header = find_arc_header(table, options)
    matrix = find_matrix(table, header, options)
    if matrix is not None:
        return with_stated_terminals(read_matrix(matrix, options), titles_of(table, None))
    titles = titles_of(table, header)
    if header is None:
        body = arcs_alone(without_titles(table.below(None)))
        network = read_arc_list(body, options, unheaded_fields(body, body.rows[0], options))
        return with_stated_terminals(network, titles)
    body = table.below(header)
    require_aligned(body, options)
    start = node_columns_start(body.headings)
    network = read_arc_list(arcs_alone(body if start is None else body.part(0, start)), options)
    network = with_stated_terminals(network, titles)
    return network if start is None else add_nodes(network, body.part(start), options.decimal)


def find_arc_header(table: Table, options: Options) -> int | None:
    header = table.find_header(arc_vocabulary(options), least=2)
    if header is None and chosen_columns(options.columns):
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


def find_matrix(table: Table, header: int | None, options: Options) -> Table | None:
    if options.columns is not None and options.layout is None:
        return None
    named = {} if header is None else ARC_WORDS.fields(table.rows[header])
    if options.layout is None and named.keys() >= {"from", "to", "capacity"}:
        return None
    return as_matrix(table, options.layout, has_header=named.keys() >= {"from", "to"})


def node_columns_start(headings: Sequence[str]) -> int | None:
    """Where a table of nodes begins, if one stands to the right of the arcs."""
    for column, heading in enumerate(headings):
        if column > 2 and spellings(heading)[0] in ("node", "nodes", "nodename"):
            is_complete = ARC_WORDS.fields(headings[:column]).keys() >= {"from", "to"}
            return (
                column if is_complete and ARC_WORDS.fields(headings[column:]).keys() <= {"capacity"} else None
            )
    return None


def unheaded_fields(body: Columns, first: Sequence[str], options: Options) -> Fields | None:
    """With no header and no --columns, three columns are from, to and capacity."""
    if options.columns is not None:
        return None
    columns = sorted(body.filled())
    if len(columns) == 3 and len(first) > columns[2] and looks_numeric(first[columns[2]].partition(" #")[0]):
        return {"from": columns[:1], "to": columns[1:2], "capacity": columns[2:]}
    shown = excerpt((body.delimiter or ",").join(first), 60)
    if len(columns) < 3:
        raise body.error(f"{shown!r} is no arc, which needs three cells: from, to and capacity", 0)
    if len(columns) == 3 or not any(map(looks_numeric, first)):
        cause = f"{shown!r} is neither an arc nor a header that is known"
        raise body.error(f"{cause}; name the columns, as in --columns from=1,to=2,capacity=3", 0)
    row = next(position for position, cell in enumerate(body.cells(columns[3])) if cell)
    cause = "with no header, more than three columns need names, as in --columns from,to,capacity,lower"
    raise body.error(cause, row)


def add_node_table(network: Network, table: Table, options: Options) -> Network:
    header = table.find_header(NODE_WORDS, least=1)
    if header is None:
        raise table.error("a table of nodes needs a header, such as node,capacity,supply", 0)
    body = table.below(header, set(map(str, network.nodes)))
    require_aligned(body, Options())
    return add_nodes(network, body, options.decimal)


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
    return NODE_WORDS.field(title) == "node" or ("node" in fields and len(fields) > 1)
