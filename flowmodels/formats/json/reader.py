"""Networks in JSON, in our own format or in another shape: the keys at the top, and what they say."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.text import excerpt
from flowmodels.formats.files.source import Origin
from flowmodels.formats.intake.commodities.tables import with_commodity_names
from flowmodels.formats.intake.graph import SETTINGS, with_setting
from flowmodels.formats.intake.nodes.reader import NodeTables
from flowmodels.formats.intake.vocabulary import AMOUNT_FIELDS
from flowmodels.formats.json.arcs import read_arcs
from flowmodels.formats.json.nodes import add_per_node, commodity_tables
from flowmodels.formats.json.syntax import parse_json
from flowmodels.formats.json.values import Value
from flowmodels.formats.options import ARC_ENDS, Options
from flowmodels.formats.tables.headings import Vocabulary, one_slip_apart, spellings
from flowmodels.formats.tables.numerals import Stored
from flowmodels.formats.tables.records import is_remark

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
_PER_NODE = ("nodes", *(field.replace("-", " ") for field in AMOUNT_FIELDS), "node capacity", "positions")


def read_json_network(origin: Origin, text: bytes, options: Options) -> Network:
    root = Value(origin, text, parse_json(origin, text, Stored))
    if isinstance(root.data, list):
        return read_arcs(root, options)
    if not isinstance(root.data, dict):
        raise root.error("a network in JSON is an object with a list of 'arcs'")
    if _is_adjacency_map(root.data):
        return read_arcs(root, options)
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
    commodities = commodity_tables(parts)
    options = with_commodity_names(options, commodities)
    network = read_arcs(parts["arcs"], replace(options, undirected=undirected))
    tables = NodeTables(network, options)
    for key in _PER_NODE:
        if key in parts and parts[key].data:
            add_per_node(tables, key, parts[key], is_ours)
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


def _parts(root: Value) -> dict[str, Value]:
    """NetworkX keeps the attributes of the whole graph under "graph"."""
    members = list(root.members().items())
    members += [
        item
        for key, part in members
        if key == "graph" and isinstance(part.data, dict)
        for item in part.members().items()
    ]
    parts: dict[str, Value] = {}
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


def _check_version(parts: Mapping[str, Value]) -> bool:
    if "format" not in parts or parts["format"].data != FORMAT_NAME:
        return False
    version = parts.get("version")
    if version is None or str(version.data).removesuffix(".0") not in _VERSIONS:
        given = "no version" if version is None else f"version {excerpt(str(version.data))}"
        raise (version or parts["format"]).error(
            f"the file has {given}, and this release reads versions {' and '.join(_VERSIONS)}"
        )
    return True


def _flag(parts: Mapping[str, Value], key: str, default: bool) -> bool:
    if key not in parts:
        return default
    meaning = {"true": True, "1": True, "false": False, "0": False}.get(str(parts[key].data).lower())
    if meaning is None:
        raise parts[key].error(f"{key!r} must be true or false")
    return meaning
