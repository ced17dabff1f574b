"""Excel workbooks: a sheet of arcs, and others of nodes and commodities if there is more to say."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from flowmodels.core.network import Network
from flowmodels.formats.files.source import Origin
from flowmodels.formats.intake.commodities.tables import (
    commodity_sheets,
    commodity_table,
    with_commodity_names,
)
from flowmodels.formats.intake.nodes.reader import NodeTables
from flowmodels.formats.intake.spreadsheet.reader import arc_vocabulary, read_spreadsheet
from flowmodels.formats.intake.spreadsheet.side_tables import node_sheets, node_table
from flowmodels.formats.network_columns import (
    activity_column,
    arc_data,
    cannot_hold,
    commodity_columns,
    end_columns,
    headed,
    node_columns,
    table_names,
)
from flowmodels.formats.options import Options
from flowmodels.formats.tables.cell_text import Rows, bound_numeral
from flowmodels.formats.tables.table import TOTALS


def read_workbook(
    origin: Origin, data: bytes, options: Options, with_nodes: bool, with_commodities: bool
) -> Network:
    from flowmodels.formats.tables.sheet_reader import choose_sheet, read_sheets

    sheets = read_sheets(origin, data)
    sheets = {title: sheet for title, sheet in sheets.items() if title not in options.other_sheets} or sheets
    of_commodities = commodity_sheets(sheets)
    of_nodes = [title for title in node_sheets(sheets) if title not in of_commodities]
    others = {title: table for title, table in sheets.items() if title not in (*of_nodes, *of_commodities)}
    candidates = others if others and options.sheet is None else sheets
    title = choose_sheet(origin, candidates, options.sheet, arc_vocabulary(options))
    arcs = sheets[title]
    kept = [row for row, line in enumerate(arcs.lines) if line > (options.skip or 0)]
    if not kept:
        raise arcs.origin.error("the sheet is empty below the rows that are skipped")
    of_nodes = [other for other in of_nodes if with_nodes and other != title]
    of_commodities = [other for other in of_commodities if with_commodities and other != title]
    commodities = [commodity_table(sheets[other]) for other in of_commodities]
    options = with_commodity_names(options, [*commodities, *(sheets[other] for other in of_nodes)])
    tables = NodeTables(read_spreadsheet(arcs.keeping(kept), options), options)
    for other in of_nodes:
        tables.add(node_table(sheets[other], tables.network))
    for table in commodities:
        tables.add_commodities(table)
    used = [title, *of_nodes, *of_commodities]
    if options.sheet is None and (unused := [repr(title) for title in sheets if title not in used]):
        origin.note(f"the sheet {title!r} is read, and not {', '.join(unused[:10])}")
    return tables.network


def sheets(network: Network) -> dict[str, tuple[Sequence[str], Rows]]:
    names = table_names(network, "A workbook")
    for node in np.setdiff1d(np.arange(len(names)), np.concatenate([network.tails, network.heads])):
        if names[node].lower() in TOTALS:
            raise cannot_hold(
                "A workbook", f"a node with no arcs named {names[node]!r}, which would be read as a total"
            )
    tables = {
        "Arcs": end_columns(network, names) | headed(arc_data(network)) | activity_column(network),
        "Nodes": node_columns(network, names),
        "Commodities": commodity_columns(network, names),
    }
    if network.commodities:
        tables["Commodities"]["commodity"] = list(map(str, tables["Commodities"]["commodity"]))
    return {
        title: (list(table), zip_longest(*(map(_sheet_cell, cells) for cells in table.values())))
        for title, table in tables.items()
        if table
    }


def _sheet_cell(value: Any) -> object:
    """Numbers stay numbers, unless they need one of our own spellings."""
    if value is None or isinstance(value, str):
        return value
    text = bound_numeral(value)
    return value if text.lstrip("-").replace(".", "").isdecimal() else text
