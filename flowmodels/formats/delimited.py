"""CSV and other delimited text."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.formats.adjacency_list import refuse_adjacency_list
from flowmodels.formats.files.decoding import text_lines
from flowmodels.formats.files.source import Origin
from flowmodels.formats.intake.spreadsheet.reader import arc_vocabulary, read_spreadsheet
from flowmodels.formats.intake.spreadsheet.titles import states_terminal
from flowmodels.formats.network_columns import (
    activity_column,
    arc_data,
    commodity_columns,
    end_columns,
    headed,
    node_columns,
    table_names,
)
from flowmodels.formats.options import Options
from flowmodels.formats.tables.cell_text import bound_numeral
from flowmodels.formats.tables.numerals import looks_numeric
from flowmodels.formats.tables.saving import csv_cell
from flowmodels.formats.tables.splitting import COMMENT_MARKS, clean
from flowmodels.formats.tables.table import Table, text_table
from flowmodels.models.table import model_named, state_problem
from flowmodels.models.transportation import Transportation

# Only a colon can end a name that has spaces in it.
_ARROW = re.compile(
    r'([^,;:"]+?)\s*(<?-+>|[→↔])\s*([^,;:">→]+(?=:)|[^\s,;:">→]+)'
    r"\s*(?:[:\s]|[,;](?![^\[(]*[,;]))\s*(\S.*)"
)


def read_delimited(origin: Origin, text: bytes, options: Options) -> Network:
    refuse_adjacency_list(origin, text)
    has_arrows = any(arrow.encode() in text for arrow in ("->", "→", "↔"))
    try:
        table = _arrow_table(origin, text, options) if has_arrows else None
        table = table or text_table(origin, text, options.delimiter, arc_vocabulary(options))
        return read_spreadsheet(table, options)
    except InputError as error:
        refuse_adjacency_list(origin, text, error)
        raise


def _arrow_table(origin: Origin, text: bytes, options: Options) -> Table | None:
    """If every line is an arc such as "s -> a: 10", a comment, or a terminal above the arcs."""
    titles: dict[int, list[str]] = {}
    arcs: dict[int, list[str]] = {}
    for number, line in enumerate(map(str.strip, text_lines(origin, text)), 1):
        arc = _ARROW.fullmatch(line) if len(line) < 500 else None
        if arc and looks_numeric(arc[4]) and not line.startswith(COMMENT_MARKS):
            arcs[number] = [*map(clean, arc.group(1, 3, 4)), "yes" if arc[2][0] in "<↔" else "no"]
        elif not arcs and states_terminal(line) and "->" not in line and "→" not in line:
            titles[number] = [clean(line)]
        elif line and not line.startswith("# "):
            return None
    rows = [*titles.values(), ["from", "to", options.lone_field, "two-way"], *arcs.values()]
    return Table(origin, rows, [*titles, 1, *arcs])


def csv_text(network: Network, delimiter: str = ",") -> str:
    """Nodes and commodities stand to the right of the arcs, so that other programs still see one table."""
    names = table_names(network, "CSV")
    if model_named(network.problem).is_tableau and (tableau := _tableau_text(network, delimiter)):
        return tableau
    others = headed(arc_data(network) | activity_column(network))
    for field, cells in node_columns(network, names).items():
        others["node capacity" if field == "capacity" else field] = cells
    for field, cells in commodity_columns(network, names).items():
        is_name = field == "commodity"
        others[field if is_name else f"commodity {field}"] = list(map(str, cells)) if is_name else cells
    columns = end_columns(network, [csv_cell(name, delimiter) for name in names])
    columns |= {csv_cell(field, delimiter): _quoted(cells, delimiter) for field, cells in others.items()}
    rows = zip_longest(*columns.values(), fillvalue="")
    return "\n".join([delimiter.join(columns), *map(delimiter.join, rows), ""])


def _tableau_text(network: Network, delimiter: str) -> str | None:
    """None unless it reads back as the same network. A list of arcs can hold more."""
    if (
        network.allow
        or network.amount is not None
        or network.positions
        or "supply" in network.uncertain_columns
    ):
        return None
    origin, has_margins = Origin("the tableau"), network.problem == Transportation.name
    try:
        problem = state_problem(network)
        assert isinstance(problem, Transportation)
        if problem.cells.size > 2 * network.arc_count + 100:
            return None
        corner = f"{network.problem} {'profit' if network.maximize else 'cost'}"
        costs, supply = [*network.cost.tolist(), "-"], abs(network.supply)
        rows: list[list[Any]] = [[corner, *map(str, problem.names(problem.columns.tolist())), "supply"]]
        for node, arcs in zip(problem.rows.tolist(), problem.cells.tolist(), strict=True):
            rows.append([str(network.nodes[node]), *(costs[arc] for arc in arcs), supply[node]])
        rows = (
            [*rows, ["demand", *supply[problem.columns], None]] if has_margins else [row[:-1] for row in rows]
        )
        text = "".join(
            delimiter.join("-" if cell == "'-" else cell for cell in _quoted(row, delimiter)) + "\n"
            for row in rows
        )
        again = read_delimited(origin, text.encode(), Options())
    except InputError:
        return None
    is_same = (again.problem, again.maximize) == (network.problem, network.maximize) and not origin.notes
    return text if is_same and again == network.altered(nodes=tuple(map(str, network.nodes))) else None


def _quoted(values: Sequence[Any], delimiter: str) -> list[str]:
    def spelt(value: Any) -> str:
        if value is None or isinstance(value, str):
            return csv_cell(value, delimiter)
        return f'"{text}"' if "," in (text := bound_numeral(value)) else text

    return list(map(spelt, values))
