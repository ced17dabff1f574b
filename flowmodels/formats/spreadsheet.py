"""Networks from tables: finding the header, the arcs, and any nodes listed beside them."""

import re
from collections.abc import Mapping, Sequence

from flowmodels.core.network import Network
from flowmodels.core.numbers import excerpt
from flowmodels.formats.arc_fields import Fields
from flowmodels.formats.arc_list import read_arc_list
from flowmodels.formats.column_choice import chosen_columns, is_number
from flowmodels.formats.columns import Columns
from flowmodels.formats.decoding import text_lines
from flowmodels.formats.headings import Vocabulary, spellings
from flowmodels.formats.layout import as_matrix
from flowmodels.formats.matrix import read_matrix
from flowmodels.formats.node_list import add_nodes
from flowmodels.formats.numerals import looks_numeric
from flowmodels.formats.options import Options
from flowmodels.formats.source import Origin
from flowmodels.formats.splitting import COMMENT_MARKS, clean
from flowmodels.formats.tables import Table, text_table, unpacked
from flowmodels.formats.tidying import arcs_alone, require_aligned
from flowmodels.formats.titles import states_terminal, titles_of, with_stated_terminals, without_titles
from flowmodels.formats.vocabulary import ARC_WORDS, LEADING_WORDS, NODE_WORDS

# Only a colon can end a name that has spaces in it.
_ARROW = re.compile(
    r'([^,;:"]+?)\s*(?:-+>|→)\s*([^,;:">→]+(?=:)|[^\s,;:">→]+)' r"\s*(?:[:\s]|[,;](?![^\[(]*[,;]))\s*(\S.*)"
)


def arc_vocabulary(options: Options) -> Vocabulary:
    """The usual headings, and those that the user has named."""
    named = {
        f"named {name}": spellings(name)[0] for name in chosen_columns(options.columns) if not is_number(name)
    }
    return Vocabulary(
        {field: " ".join(names) for field, names in ARC_WORDS.synonyms.items()} | named, LEADING_WORDS
    )


def read_delimited(origin: Origin, text: bytes, options: Options) -> Network:
    table = _arrow_table(origin, text) if b"->" in text or "→".encode() in text else None
    return read_spreadsheet(
        table or text_table(origin, text, options.delimiter, arc_vocabulary(options)), options
    )


def _arrow_table(origin: Origin, text: bytes) -> Table | None:
    """If every line is an arc such as "s -> a: 10", a comment, or a terminal above the arcs."""
    titles: dict[int, list[str]] = {}
    arcs: dict[int, list[str]] = {}
    for number, line in enumerate(map(str.strip, text_lines(origin, text)), 1):
        arc = _ARROW.fullmatch(line) if len(line) < 500 else None
        if arc and looks_numeric(arc[3]) and not line.startswith(COMMENT_MARKS):
            arcs[number] = list(map(clean, arc.groups()))
        elif not arcs and states_terminal(line) and "->" not in line and "→" not in line:
            titles[number] = [clean(line)]
        elif line and not line.startswith("# "):
            return None
    rows = [*titles.values(), ["from", "to", "capacity"], *arcs.values()]
    return Table(origin, rows, [*titles, 1, *arcs])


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
