"""Networks in JSON: our own format, NetworkX's node-link, edge lists and adjacency maps."""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.text import excerpt
from flowmodels.formats.files.source import Origin
from flowmodels.formats.intake.arc_list import read_arc_list
from flowmodels.formats.intake.commodities import TRIP_HEADINGS, with_commodity_names
from flowmodels.formats.intake.graph import SETTINGS, with_setting
from flowmodels.formats.intake.node_list import NodeTables
from flowmodels.formats.intake.spreadsheet import read_spreadsheet
from flowmodels.formats.intake.supplies import by_commodity, is_amount
from flowmodels.formats.intake.vocabulary import AMOUNT_FIELDS
from flowmodels.formats.json.syntax import line_of, parse_json
from flowmodels.formats.options import ARC_ENDS, Options
from flowmodels.formats.tables.headings import Vocabulary, one_slip_apart, spellings
from flowmodels.formats.tables.numerals import Stored
from flowmodels.formats.tables.records import Records, is_remark, node_name
from flowmodels.formats.tables.table import Table

FORMAT_NAME = "flowmodels-network"
_VERSIONS = ("1", "2")

_KEYS = Vocabulary(
    {
        "arcs": "edges links adjacency",
        "nodes": "vertices",
        "source": "sources s sourcenode",
        "sink": "sinks t target targets sinknode",
        "zones": "",
        "supply": "supplies excess excesses initialexcess initialexcesses",
        "demand": "demands",
        "node capacity": "nodecapacities",
        "min supply": "",
        "max supply": "",
        "min demand": "",
        "max demand": "",
        "positions": "pos",
        "commodities": "commodity",
        "trips": "od",
        "allow": "",
        "amount": "requiredflow flowrequired targetflow",
        "maximize": "maximise",
        "bounds at": "",
        **dict.fromkeys(
            ("problem", "name", "directed", "undirected", "multigraph", "graph", "format", "version"), ""
        ),
    }
)
_UNSUPPORTED = Vocabulary(
    {
        "total demand": "flowdemand",
        "lists beside the arcs": "capacity capacities cost costs unitcosts weights lower lowerbounds gains "
        "fixedcost fixedcosts minifused",
    }
)
_HOLDERS = {"commodities": ("commodity", "node", "supply"), "trips": TRIP_HEADINGS}
_PER_NODE = ("nodes", *(field.replace("-", " ") for field in AMOUNT_FIELDS), "node capacity", "positions")


@dataclass(frozen=True)
class _Value:
    """A value, and where it is: its line is looked up only if a message needs it."""

    origin: Origin
    text: bytes
    data: Any
    path: tuple[int, ...] = ()

    def line(self, *steps: int) -> int:
        return line_of(self.text, (*self.path, *steps))

    def error(self, cause: str, *steps: int) -> InputError:
        return self.origin.error(cause, self.line(*steps))

    def members(self) -> dict[str, "_Value"]:
        return {
            key: replace(self, data=data, path=(*self.path, n))
            for n, (key, data) in enumerate(self.data.items())
        }


def read_json_network(origin: Origin, text: bytes, options: Options) -> Network:
    root = _Value(origin, text, parse_json(origin, text, Stored))
    if isinstance(root.data, list):
        return _read_arcs(root, options)
    if not isinstance(root.data, dict):
        raise root.error("a network in JSON is an object with a list of 'arcs'")
    if _is_adjacency_map(root.data):
        return _read_arcs(root, options)
    parts = _parts(root)
    is_ours = _check_version(parts)
    if "arcs" not in parts:
        raise origin.error("there is no list of 'arcs', 'edges' or 'links', and no 'adjacency' map")
    undirected = options.undirected or not _flag(parts, "directed", True) or _flag(parts, "undirected", False)
    if is_ours and options.unlimited is None:
        # No number stands for another in our own files.
        options = replace(options, unlimited=math.inf)
    if "bounds at" in parts and options.bounds_at is None:
        if parts["bounds at"].data not in ARC_ENDS:
            raise parts["bounds at"].error("'bounds_at' must be 'tail' or 'head'")
        options = replace(options, bounds_at=parts["bounds at"].data)
    commodities = _commodity_tables(parts)
    options = with_commodity_names(options, commodities)
    network = _read_arcs(parts["arcs"], replace(options, undirected=undirected))
    tables = NodeTables(network, options)
    for key in _PER_NODE:
        if key in parts and parts[key].data:
            _add_per_node(tables, key, parts[key], is_ours)
    for table in commodities:
        tables.add_commodities(table)
    network = tables.network
    if any(key in parts and parts[key].data == {} for key in ("supply", "demand")):
        network = network.altered(states_supplies=True)
    if ends := [key for key in root.data if spellings(key)[0].removesuffix("node") in ("start", "end")]:
        cause = f"the key {ends[0]!r} may name a terminal; give --source and --sink"
        network = network.altered(doubts={**network.doubts, "terminals": origin.placed(cause)})
    for key in filter(parts.__contains__, SETTINGS):
        try:
            network = with_setting(network, key, parts[key].data)
        except InputError as error:
            raise parts[key].error(str(error)) from None
    return network


def _is_adjacency_map(data: Mapping[str, Any]) -> bool:
    known = set(_KEYS.fields(list(data))) - {"source", "sink"}
    return bool(data) and not known and all(isinstance(value, dict | list) for value in data.values())


def _parts(root: _Value) -> dict[str, _Value]:
    """NetworkX keeps the attributes of the whole graph under "graph"."""
    members = list(root.members().items())
    members += [
        item
        for key, part in members
        if key == "graph" and isinstance(part.data, dict)
        for item in part.members().items()
    ]
    parts: dict[str, _Value] = {}
    for key, part in members:
        field = None if is_remark(key) else _KEYS.field(key)
        if spellings(key)[0] == "adjacency" and not isinstance(part.data, dict):
            raise part.error("'adjacency' must map each node to its arcs; save a matrix as CSV")
        if field in parts:
            raise part.error(f"the key {key!r} means the same as an earlier key; keep only one of them")
        if field is not None and part.data is not None:
            parts[field] = part
        elif field is None and not is_remark(key):
            meant = [
                word
                for word in ("supply", "excess", "source", "nodes", "commodities", "maximize", "amount")
                if one_slip_apart(spellings(key)[0], word)
            ]
            if meant and key.lower() != "notes":
                raise part.error(f"the key {excerpt(key)!r} is unknown; did you mean {meant[0]!r}?")
            if _UNSUPPORTED.field(key) and part.data:
                raise part.error(f"the key {excerpt(key)!r} could change the answer, and cannot be read here")
            root.origin.note(f"the key {excerpt(key)!r} is not used")
    return parts


def _check_version(parts: Mapping[str, _Value]) -> bool:
    if "format" not in parts or parts["format"].data != FORMAT_NAME:
        return False
    version = parts.get("version")
    if version is None or str(version.data).removesuffix(".0") not in _VERSIONS:
        given = "no version" if version is None else f"version {excerpt(str(version.data))}"
        raise (version or parts["format"]).error(
            f"the file has {given}, and this release reads versions {' and '.join(_VERSIONS)}"
        )
    return True


def _flag(parts: Mapping[str, _Value], key: str, default: bool) -> bool:
    if key not in parts:
        return default
    meaning = {"true": True, "1": True, "false": False, "0": False}.get(str(parts[key].data).lower())
    if meaning is None:
        raise parts[key].error(f"{key!r} must be true or false")
    return meaning


def _read_arcs(arcs: _Value, options: Options) -> Network:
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


def _arc(arcs: _Value, line: Callable[[int], int], row: int, record: Any, lone: str) -> Mapping[str, Any]:
    if isinstance(record, dict):
        return _flattened(record)
    if not isinstance(record, list) or len(record) != 3:
        cause = 'an arc is written {"from": "s", "to": "t", "capacity": 5} or ["s", "t", 5]'
        raise arcs.origin.error(cause, line(row))
    return {"from": record[0], "to": record[1], **_attributes(record[2], lone)}


def _flattened(record: Mapping[str, Any]) -> Mapping[str, Any]:
    """Cytoscape and others keep the attributes one level down."""
    inner = next(
        (key for key in ("data", "attributes", "properties") if isinstance(record.get(key), dict)), None
    )
    return record if inner is None else record[inner] | {key: record[key] for key in record if key != inner}


def _attributes(value: Any, key: str) -> Mapping[str, Any]:
    return value if isinstance(value, dict) else {key: value}


def _read_rows(rows: _Value, options: Options) -> Network:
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


def _adjacent(arcs: _Value, lone: str) -> tuple[list[Any], Callable[[int], int]]:
    """The arcs of {"s": [{"to": "a", ...}]}, {"s": [["a", 5]]} or {"s": {"a": 5}}."""
    records, places = [], []
    for number, (tail, leaving) in enumerate(arcs.data.items()):
        if not isinstance(leaving, dict | list):
            raise arcs.error(f"the arcs out of {excerpt(tail)!r} must be a list or a map", number)
        for place, entry in enumerate(map(list, leaving.items()) if isinstance(leaving, dict) else leaving):
            if isinstance(entry, list) and len(entry) == 2:
                entry = {**_attributes(entry[1], lone), "to": entry[0]}
            if not isinstance(entry, dict) or entry.get("from", tail) != tail:
                raise arcs.error(
                    f'an arc out of {excerpt(tail)!r} is written {{"to": "t", "capacity": 5}}', number, place
                )
            records.append({**entry, "from": tail})
            places.append((number, place))
    return records, lambda row: arcs.line(*places[row])


def _add_per_node(tables: NodeTables, key: str, part: _Value, is_ours: bool) -> None:
    if isinstance(part.data, dict):
        records = [{**_attributes(value, key), "node": node} for node, value in part.data.items()]
        if is_amount(key.replace(" ", "-")) and any(isinstance(value, dict) for value in part.data.values()):
            raise part.error(f"{key!r} must map each node to one amount; several go under 'commodities'")
    elif isinstance(part.data, list) and key == "nodes":
        records = [dict(by_commodity(_flattened(_attributes(entry, "node")))) for entry in part.data]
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
    root = _Value(origin, text, parse_json(origin, text, Stored))
    parts = root.members() if isinstance(root.data, dict) else {}
    if not (tables := _commodity_tables(parts if parts.keys() & _HOLDERS.keys() else {"commodities": root})):
        raise root.error("there are no commodities")
    return tables


def _commodity_tables(parts: Mapping[str, _Value]) -> list[Records]:
    return [
        _commodity_table(parts[key], *fields)
        for key, fields in _HOLDERS.items()
        if key in parts and parts[key].data
    ]


def _commodity_table(part: _Value, outer: str, inner: str, amount: str) -> Records:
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
            records.append({**_attributes(value, amount), outer: name, inner: node})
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
