"""What JSON says about nodes and commodities."""

from collections.abc import Hashable, Mapping
from typing import Any

from flowmodels.formats.files.source import Origin
from flowmodels.formats.intake.commodities.tables import TRIP_HEADINGS
from flowmodels.formats.intake.nodes.reader import NodeTables
from flowmodels.formats.intake.nodes.supplies import by_commodity, is_amount
from flowmodels.formats.json.syntax import parse_json
from flowmodels.formats.json.values import Value, as_attributes, flattened
from flowmodels.formats.tables.numerals import Stored
from flowmodels.formats.tables.records import Records, node_name

_HOLDERS = {"commodities": ("commodity", "node", "supply"), "trips": TRIP_HEADINGS}


def add_per_node(tables: NodeTables, key: str, part: Value, is_ours: bool) -> None:
    if isinstance(part.data, dict):
        records = [{**as_attributes(value, key), "node": node} for node, value in part.data.items()]
        if is_amount(key.replace(" ", "-")) and any(isinstance(value, dict) for value in part.data.values()):
            raise part.error(f"{key!r} must map each node to one amount; several go under 'commodities'")
    elif isinstance(part.data, list) and key == "nodes":
        records = [dict(by_commodity(flattened(as_attributes(entry, "node")))) for entry in part.data]
    elif key == "nodes" and isinstance(part.data, Stored):
        return
    else:
        raise part.error(f"{key!r} must map nodes to values")
    for record in records:
        for place in ("pos", "position", "positions"):
            if isinstance(record.get(place), list) and len(record[place]) == 2:
                record["x"], record["y"] = record.pop(place)
    names = [_own_name(record.get("id")) for record in records] if is_ours and key == "nodes" else []
    tables.add(Records(part.origin, records, part.line), () if None in names else names)


def read_json_commodities(origin: Origin, text: bytes) -> list[Records]:
    root = Value(origin, text, parse_json(origin, text, Stored))
    parts = root.members() if isinstance(root.data, dict) else {}
    if not (tables := commodity_tables(parts if parts.keys() & _HOLDERS.keys() else {"commodities": root})):
        raise root.error("there are no commodities")
    return tables


def commodity_tables(parts: Mapping[str, Value]) -> list[Records]:
    return [
        _commodity_table(parts[key], *fields)
        for key, fields in _HOLDERS.items()
        if key in parts and parts[key].data
    ]


def _commodity_table(part: Value, outer: str, inner: str, amount: str) -> Records:
    """Of a list of records, or of a map of maps whose keys and values are these three fields."""
    if isinstance(part.data, list) and all(isinstance(entry, dict) for entry in part.data):
        return Records(part.origin, part.data, part.line)
    if not isinstance(part.data, dict) or not all(isinstance(own, dict) for own in part.data.values()):
        raise part.error(
            'commodities are written {"coal": {"p": 5, "x": -5}}, '
            'or [{"origin": "p", "destination": "x", "amount": 5}]'
        )
    records: list[dict[str, Any]] = []
    places: list[tuple[int, ...]] = []
    for number, (name, own) in enumerate(part.data.items()):
        for place, (node, value) in enumerate(own.items()):
            records.append({**as_attributes(value, amount), outer: name, inner: node})
            places.append((number, place))
        if not own and outer == "commodity":
            records.append({outer: name, inner: None, amount: None})
            places.append((number,))
    return Records(part.origin, records, lambda row: part.line(*places[row]))


def _own_name(value: Any) -> Hashable:
    """Our own format keeps the node 7 a number."""
    if (
        isinstance(value, Stored)
        and len(value) < 19
        and value.removeprefix("-").isdecimal()
        and value != "-0"
    ):
        return int(value)
    return None if value is None else node_name(value)
