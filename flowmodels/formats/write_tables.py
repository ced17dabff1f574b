"""Networks as CSV and as workbooks: a table of arcs, and one of nodes if there is more to say."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from flowmodels.core.network import Network
from flowmodels.core.numbers import exact, excerpt
from flowmodels.formats import limits
from flowmodels.formats.output import csv_cell
from flowmodels.formats.splitting import clean
from flowmodels.formats.tables import TOTALS
from flowmodels.formats.written import (
    NODE_DEFAULTS,
    Rows,
    arc_numbers,
    bound_numeral,
    cannot_hold,
    coordinates,
    node_names,
    node_numbers,
    roles,
)


def csv_text(network: Network, delimiter: str = ",") -> str:
    """The nodes stand to the right of the arcs, so that the file is still one table for other programs."""
    names = [csv_cell(name, delimiter) for name in _names(network, "CSV")]
    numbers = {field: _quoted(values) for field, values in arc_numbers(network).items()}
    columns = _ends(network, names) | numbers
    for field, cells in _node_columns(network, names).items():
        is_text = field in ("node", "role", "problem")
        columns["node capacity" if field == "capacity" else field] = cells if is_text else _quoted(cells)
    rows = zip_longest(*columns.values(), fillvalue="")
    return "\n".join([delimiter.join(columns), *map(delimiter.join, rows), ""])


def _quoted(values: Sequence[Any]) -> list[str]:
    texts = ("" if value is None else bound_numeral(value) for value in values)
    return [f'"{text}"' if "," in text else text for text in texts]


def sheets(network: Network) -> dict[str, tuple[Sequence[str], Rows]]:
    names = _names(network, "A workbook")
    for node in np.setdiff1d(np.arange(len(names)), np.concatenate([network.tails, network.heads])):
        if names[node].lower() in TOTALS:
            raise cannot_hold(
                "A workbook", f"a node with no arcs named {names[node]!r}, which reads as a total"
            )
    tables = {"Arcs": _ends(network, names) | arc_numbers(network), "Nodes": _node_columns(network, names)}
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


def _names(network: Network, format: str) -> list[str]:
    if not network.arc_count:
        raise cannot_hold(format, "a network with no arcs")
    names = node_names(network)
    for name in names:
        if (
            not name
            or name != clean(name)
            or "\r" in name
            or "\0" in name
            or len(name) > limits.MAX_LINE_LENGTH // 8
        ):
            raise cannot_hold(format, f"the name {excerpt(name)!r} as it is")
    return names


def _ends(network: Network, names: list[str]) -> dict[str, Sequence[Any]]:
    return {
        "from": list(map(names.__getitem__, network.tails.tolist())),
        "to": list(map(names.__getitem__, network.heads.tolist())),
    }


def _node_columns(network: Network, names: list[str]) -> dict[str, Sequence[Any]]:
    """Only the nodes with something to say, unless the arcs do not tell all the nodes in their order."""
    given: dict[str, dict[int, Any]] = {"role": roles(network)}
    for field, values in node_numbers(network).items():
        given[field] = {node: value for node, value in enumerate(values) if value != NODE_DEFAULTS[field]}
    for field, places in coordinates(network).items():
        given[field] = {node: exact(place) for node, place in places.items()}
    listed = sorted(set().union(*given.values())) if _is_in_order(network) else range(network.node_count)
    if not listed and not network.problem:
        return {}
    # The problem needs a row to stand in.
    listed = listed or [0]
    columns: dict[str, Sequence[Any]] = {"node": [names[node] for node in listed]}
    for field, cells in given.items():
        if cells:
            columns[field] = [cells.get(node, "" if field == "role" else None) for node in listed]
    return columns | ({"problem": [str(network.problem)]} if network.problem else {})


def _is_in_order(network: Network) -> bool:
    highest = np.maximum.accumulate(np.column_stack([network.tails, network.heads]).ravel())
    return bool(highest[0] == 0 and highest[-1] == network.node_count - 1 and (np.diff(highest) <= 1).all())
