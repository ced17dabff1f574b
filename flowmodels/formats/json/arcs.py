"""The arcs in JSON: a list of objects, a list of rows, or a map from each node to its arcs."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from flowmodels.core.network import Network
from flowmodels.core.text import excerpt
from flowmodels.formats.intake.arcs.reader import read_arc_list
from flowmodels.formats.intake.nodes.supplies import by_commodity
from flowmodels.formats.intake.spreadsheet.reader import read_spreadsheet
from flowmodels.formats.json.values import Value, as_attributes, flattened
from flowmodels.formats.options import Options
from flowmodels.formats.tables.records import Records
from flowmodels.formats.tables.table import Table


def read_arcs(arcs: Value, options: Options) -> Network:
    if not isinstance(arcs.data, dict | list):
        raise arcs.error("the arcs must be a list, or a map from each node to its arcs")
    records, line = (
        _adjacent(arcs, options.lone_field) if isinstance(arcs.data, dict) else (arcs.data, arcs.line)
    )
    if not records:
        if not arcs.path:
            raise arcs.error("the list of arcs is empty")
        return Network.from_arrays(np.zeros(0, int), np.zeros(0, int), 0, nodes=())
    if isinstance(arcs.data, list) and all(map(_is_flat, records)) and (not arcs.path or records[0][3:]):
        return _read_rows(arcs, options)
    return read_arc_list(
        Records(
            arcs.origin,
            [by_commodity(_arc(arcs, line, *item, options.lone_field)) for item in enumerate(records)],
            line,
        ),
        options,
    )


def _is_flat(record: Any) -> bool:
    return isinstance(record, list) and not any(isinstance(cell, dict | list) for cell in record)


def _arc(arcs: Value, line: Callable[[int], int], row: int, record: Any, lone: str) -> Mapping[str, Any]:
    if isinstance(record, dict):
        return flattened(record)
    if not isinstance(record, list) or len(record) != 3:
        cause = 'an arc is written {"from": "s", "to": "t", "capacity": 5} or ["s", "t", 5]'
        raise arcs.origin.error(cause, line(row))
    return {"from": record[0], "to": record[1], **as_attributes(record[2], lone)}


def _read_rows(rows: Value, options: Options) -> Network:
    """A bare list of lists may be a matrix as well as a table."""
    cells = [
        [cell if isinstance(cell, str) else "" if cell is None else str(cell) for cell in row]
        for row in rows.data
    ]
    numbered = [(number, row) for number, row in enumerate(cells, 1) if any(row)]
    if not numbered:
        raise rows.error("the list of arcs is empty")
    origin = replace(rows.origin, unit="row")
    return read_spreadsheet(Table(origin, [row for _, row in numbered], [n for n, _ in numbered]), options)


def _adjacent(arcs: Value, lone: str) -> tuple[list[Any], Callable[[int], int]]:
    """The arcs of {"s": [{"to": "a", ...}]}, {"s": [["a", 5]]} or {"s": {"a": 5}}."""
    records, places = [], []
    for number, (tail, leaving) in enumerate(arcs.data.items()):
        if not isinstance(leaving, dict | list):
            raise arcs.error(f"the arcs out of {excerpt(tail)!r} must be a list or a map", number)
        for place, entry in enumerate(map(list, leaving.items()) if isinstance(leaving, dict) else leaving):
            if isinstance(entry, list) and len(entry) == 2:
                entry = {**as_attributes(entry[1], lone), "to": entry[0]}
            if not isinstance(entry, dict) or entry.get("from", tail) != tail:
                raise arcs.error(
                    f'an arc out of {excerpt(tail)!r} is written {{"to": "t", "capacity": 5}}', number, place
                )
            records.append({**entry, "from": tail})
            places.append((number, place))
    return records, lambda row: arcs.line(*places[row])
