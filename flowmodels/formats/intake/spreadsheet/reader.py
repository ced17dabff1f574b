"""Networks from tables: finding the header, and telling what kind of table it is."""

from collections.abc import Callable, Sequence

from flowmodels.core.network import Network
from flowmodels.core.text import excerpt
from flowmodels.formats.intake.arcs.reader import read_arc_list
from flowmodels.formats.intake.column_choice import Fields, arc_references, is_number
from flowmodels.formats.intake.commodities.tables import with_commodity_names
from flowmodels.formats.intake.projects.tables import project_header, read_activity_table
from flowmodels.formats.intake.spreadsheet.layout import as_matrix
from flowmodels.formats.intake.spreadsheet.matrix import read_matrix
from flowmodels.formats.intake.spreadsheet.preamble import Preamble, evident_preamble, stated_preamble
from flowmodels.formats.intake.spreadsheet.rows import arcs_alone, require_aligned
from flowmodels.formats.intake.spreadsheet.side_tables import (
    node_columns_start,
    stacked_nodes,
    with_side_tables,
    with_stacked,
)
from flowmodels.formats.intake.spreadsheet.titles import note_remarks, titles_of, with_titles, without_titles
from flowmodels.formats.intake.unused import names_label
from flowmodels.formats.intake.vocabulary import ACTIVITY_WORDS, ARC_WORDS, END_PAIRS, LEADING_WORDS, WEIGHTS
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
        from flowmodels.formats.intake.tableau.reader import read_tableau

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
        return with_stacked(network, table.keeping(stacked), options)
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
    below = listed.keeping([row for row, line in enumerate(listed.lines) if line > arcs.lines[-1]])
    note_remarks(network, below)
    network = with_titles(network, [*titles_of(table, header), *below.rows], table.origin)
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
