"""The quick ways through an arc list and a DIMACS file."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.vector import Array
from flowmodels.formats.bulk.columns import BulkColumns, texts_of
from flowmodels.formats.bulk.digits import parse_decimals
from flowmodels.formats.bulk.spans import DoubtError, Spans, require, split, unquoted
from flowmodels.formats.dimacs.reader import ARC_FIELDS, Declarations
from flowmodels.formats.files.decoding import text_lines
from flowmodels.formats.files.source import Origin
from flowmodels.formats.intake.arcs.reader import read_arc_list
from flowmodels.formats.intake.commodities.tables import with_commodity_names
from flowmodels.formats.intake.projects.tables import project_header
from flowmodels.formats.intake.spreadsheet.reader import (
    arc_vocabulary,
    find_arc_header,
    find_matrix,
    unheaded_fields,
)
from flowmodels.formats.intake.spreadsheet.side_tables import (
    node_columns_start,
    stacked_nodes,
    with_side_tables,
)
from flowmodels.formats.intake.spreadsheet.titles import titles_of, with_titles
from flowmodels.formats.options import Options
from flowmodels.formats.tables.table import HEADER_DEPTH, Table, text_table

_HEAD_LINES = HEADER_DEPTH + 50
_WIDEST = 200
# How the characters start that separate cells wherever a space does.
_OTHER_BLANKS = (*b"\t\v\f\x1c\x1d\x1e\x1f", b"\xc2\x85", b"\xc2\xa0", b"\xe1\x9a", b"\xe2", b"\xe3\x80")


def attempt(
    reader: Callable[[Origin, bytes, Options], Network], origin: Origin, text: bytes, options: Options
) -> Network | None:
    """None if the careful way must be taken. That reports errors too, so that they have one wording."""
    trial = replace(origin, notes=list(origin.notes))
    try:
        network = reader(trial, text, options)
    except (DoubtError, InputError):
        return None
    origin.notes[:] = trial.notes
    return network


def quick_table(origin: Origin, text: bytes, options: Options) -> Network:
    """The head of the file is read carefully, to learn its delimiter and header."""
    head = text_table(origin, text[: _offset(text, _HEAD_LINES)], options.delimiter, arc_vocabulary(options))
    header = find_arc_header(head, options)
    require(options.preamble is None and options.layout in (None, "arcs"))
    require(project_header(head, options) is None)
    require(find_matrix(head, header, options) is None and not stacked_nodes(head, header))
    sample = head.below(header)
    require(sample.rows and len(sample.rows[0]) <= _WIDEST and all(sample.headings[-1:]))
    cells = _cells(text, sample)
    table = BulkColumns(origin, cells, sample.lines[0], sample.headings, sample.header_line, sample.delimiter)
    titles = titles_of(head, header)
    if header is None:
        network = read_arc_list(table, options, unheaded_fields(table, sample.rows[0], options))
        require(sample.delimiter != "," or sample.rows[0] != ["0", "1", "2"])
        require(options.layout or not _could_be_preamble(sample.rows[0], network, len(table) - 1))
        return with_titles(network, titles, origin)
    start = node_columns_start(sample.headings)
    side = None if start is None else _node_table(table, start)
    options = with_commodity_names(options, [] if side is None else [side])
    network = read_arc_list(replace(table, spans=cells[:, :start], headings=table.headings[:start]), options)
    network = with_titles(network, titles, origin)
    return network if side is None else with_side_tables(network, side, options)


def _could_be_preamble(row: list[str], network: Network, rows_below: int) -> bool:
    """Whether it holds a number that could count the arcs or the nodes, or could end in the terminals."""
    if not all(cell.isdecimal() and len(cell) < 19 for cell in row):
        return False
    source, sink = map(network.find, row[-2:])
    could_be_source = int(row[-2]) <= 1 or not (network.heads[1:] == source).any()
    names_terminals = source is not None and sink is not None and could_be_source
    counts = {
        str(rows_below),
        str(network.node_count),
        str(network.node_count - 1),
        str(network.node_count - 2),
    }
    is_count = not counts.isdisjoint(row)
    return is_count or (names_terminals and int(row[0]) >= network.node_count)


def _offset(text: bytes, lines: int) -> int:
    """Where the text goes on after so many lines."""
    offset = 0
    for _ in range(lines):
        offset = text.find(b"\n", offset) + 1 or len(text)
    return offset


def _cells(text: bytes, sample: Table) -> Spans:
    delimiter = sample.delimiter or ","
    start, stop = _offset(text, sample.lines[0] - 1), len(text)
    while stop > len(text) - 100 and text[stop - 1 : stop] == b"\n":
        stop -= 1
    if delimiter == " ":
        require(not any(blank in text for blank in _OTHER_BLANKS))
    cells = split(text, start, stop, delimiter, len(sample.headings or sample.rows[0]))
    if any(mark in text for mark in b" \t([<{#" if mark != ord(delimiter)):
        padding = b" \t".replace(delimiter.encode(), b"")
        require(not _among(cells.first_bytes(), padding + b"([<{#").any())
    if text.find(b'"', start) >= 0:
        cells = unquoted(cells)
    # These may start a comment, or be invisible padding before one.
    require(not _among(cells[:, 0].first_bytes(), b"#%/ \v\f\x1c\x1d\x1e\x1f\xc2\xe2\xef").any())
    return cells


def _among(letters: Array, marks: bytes) -> Array:
    table = np.zeros(256, bool)
    table[list(marks)] = True
    return table.take(letters)


def _node_table(table: BulkColumns, start: int) -> Table:
    side = table.spans[:, start:]
    rows = np.flatnonzero((side.stops > side.starts).any(axis=1))
    require(len(rows))
    columns = [texts_of(side[rows, column]) for column in range(side.starts.shape[1])]
    cells = list(map(list, zip(*columns, strict=True)))
    lines = (rows + table.first_line).tolist()
    return Table(table.origin, cells, lines, table.delimiter, table.headings[start:], table.header_line)


def quick_dimacs(origin: Origin, text: bytes, options: Options) -> Network:
    """For a file whose arc lines stand together."""
    start = text.find(b"\na ") + 1
    stop = text.find(b"\n", text.rfind(b"\na ") + 1) % (len(text) + 1)
    require(start)
    declared = Declarations(origin)
    require(not any(declared.read(text_lines(origin, part)).rows for part in (text[:start], text[stop:])))
    fields = list(enumerate(ARC_FIELDS[declared.kind], 3))
    cells = split(text, start, stop, " ", 3 + len(fields))
    letters = cells[:, 0]
    require((letters.first_bytes() == ord("a")).all() and (letters.stops - letters.starts == 1).all())
    table = BulkColumns(origin, cells, text.count(b"\n", 0, start) + 1)
    numerals = table.numerals([column for column, _ in fields], options.decimal)
    values = [table.bounds(column, field, numerals) for column, field in fields]
    ends = [_node_numbers(cells[:, column]) for column in (1, 2)]
    return declared.network(ends, values, table.line, options)


def _node_numbers(cells: Spans) -> Array:
    found = parse_decimals(cells)
    require(found.plain.all() and not found.styles.any() and (cells.stops - cells.starts).max() < 19)
    return found.digits
