"""GraphML, as NetworkX, igraph, Gephi and OSMnx save it."""

import re
from collections.abc import Iterable
from html import escape
from typing import Any
from xml.parsers import expat

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.text import excerpt
from flowmodels.formats.files import limits
from flowmodels.formats.files.source import Origin, require_size
from flowmodels.formats.intake.graph import read_graph
from flowmodels.formats.network_columns import (
    MOST_COMMODITY_COLUMNS,
    activity_column,
    add_ranges,
    arc_data,
    cannot_hold,
    commodity_names,
    coordinates,
    node_names,
    node_numbers,
    question,
    require_no_minus_one,
    roles,
    supply_columns,
)
from flowmodels.formats.options import Options
from flowmodels.formats.tables.cell_text import bound_numeral
from flowmodels.formats.tables.numerals import Stored
from flowmodels.formats.tables.records import Records

# Each default is copied into every record.
_MOST_DEFAULTS = 100
_NUMBER_TYPES = ("int", "long", "float", "double")
_NOT_FOR_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class _Collector:
    """Turns the parser's events into a record for each node and edge, and one for the graph."""

    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self.records: dict[str, list[dict[str, str]]] = {"graph": [], "node": [], "edge": []}
        self.lines: dict[str, list[int]] = {kind: [] for kind in self.records}
        self._keys: dict[str, dict[str, str]] = {}
        self._defaults: dict[str, dict[str, str]] = {kind: {} for kind in self.records}
        self._open: list[tuple[str, dict[str, str]]] = []
        self._text: list[str] = []
        self._directed = "true"
        self.parser = expat.ParserCreate("utf-8", " ")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text.append
        self.parser.EntityDeclHandler = self._entity

    def _error(self, cause: str) -> InputError:
        return self.origin.error(cause, self.parser.CurrentLineNumber)

    def _entity(self, *_: object) -> None:
        raise self._error("XML entities are not read")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(" ")[2]
        if not self._open and tag != "graphml":
            raise self._error(f"this XML is not GraphML: it starts with <{excerpt(tag)}>")
        if len(self._open) >= limits.MAX_NESTING:
            raise self._error(f"the file is nested too deeply: the limit is {limits.MAX_NESTING} levels")
        if tag == "hyperedge" or (tag == "graph" and self.records["graph"]):
            raise self._error("the file must hold one graph, with no hyperedges and no graph inside it")
        if tag == "key":
            self._keys[attributes.get("id", "")] = attributes
        elif tag in self.records:
            attributes = self._record(tag, attributes)
            self.records[tag].append(attributes)
            self.lines[tag].append(self.parser.CurrentLineNumber)
        self._open.append((tag, attributes))
        self._text.clear()

    def _record(self, tag: str, attributes: dict[str, str]) -> dict[str, str]:
        if tag == "graph":
            self._directed = "false" if attributes.get("edgedefault") == "undirected" else "true"
            return dict(self._defaults[tag])
        ends = {"node": "id"} if tag == "node" else {"from": "source", "to": "target"}
        record = {field: attributes[name] for field, name in ends.items() if name in attributes}
        if tag == "edge":
            record["directed"] = attributes.get("directed", self._directed)
        return self._defaults[tag] | record

    def _end(self, _: str) -> None:
        tag, attributes = self._open.pop()
        if tag not in ("data", "default"):
            return
        parent, owner = self._open[-1]
        key = (
            owner
            if tag == "default"
            else self._keys.get(attributes.get("key", ""), {"id": attributes.get("key", "")})
        )
        name, text = key.get("attr.name", key.get("id", "")), "".join(self._text).strip()
        value = Stored(text) if key.get("attr.type") in _NUMBER_TYPES else text
        # igraph writes NaN for a number that is not there.
        if (
            "yfiles.type" in key
            or name in ("id", "node", "from", "to")
            or (type(value) is Stored and text == "NaN")
        ):
            return
        if tag == "default":
            for kind, defaults in self._defaults.items():
                if len(defaults) >= _MOST_DEFAULTS:
                    raise self._error(f"too many keys have a default: the limit is {_MOST_DEFAULTS}")
                if key.get("for", "all") in (kind, "all"):
                    defaults[name] = value
        elif parent in self.records:
            owner[name] = value


def read_graphml(origin: Origin, text: bytes, options: Options) -> Network:
    require_size(origin, len(text), limits.MAX_DOCUMENT_BYTES, "GraphML")
    found = _Collector(origin)
    try:
        found.parser.Parse(text.lstrip(b" "), True)
    except expat.ExpatError as error:
        raise origin.error(f"not valid XML: {expat.ErrorString(error.code)}", error.lineno) from None
    edges, nodes = (
        Records(origin, found.records[kind], found.lines[kind].__getitem__) for kind in ("edge", "node")
    )
    if not found.records["graph"]:
        raise origin.error("the file holds no graph")
    return _by_name(read_graph(edges, nodes, found.records["graph"][0], options, found.lines["graph"][0]))


def _by_name(network: Network) -> Network:
    """igraph makes up the ids n0, n1, …, so there the names go in front and the ids become the aliases."""
    names = {node: name for name, node in network.aliases.items()}
    if list(network.nodes) != [f"n{number}" for number in range(len(names))]:
        return network
    return network.altered(
        nodes=tuple(map(names.__getitem__, network.nodes)),
        aliases=names,
        positions={names[node]: point for node, point in network.positions.items()},
        ranges={names[node]: limits for node, limits in network.ranges.items()},
        commodities={
            name: {names[node]: supply for node, supply in supplies.items()}
            for name, supplies in network.commodities.items()
        },
        sources=tuple(names[node] for node in network.sources),
        sinks=tuple(names[node] for node in network.sinks),
        zones=tuple(names[node] for node in network.zones),
    )


def graphml_text(network: Network) -> str:
    if not network.arc_count:
        raise cannot_hold("GraphML", "a network with no arcs")
    require_no_minus_one(network, "GraphML")
    names = list(map(_attribute, node_names(network)))
    values: dict[str, dict[str, dict[int, Any]]] = {
        kind: {field: dict(enumerate(column)) for field, column in columns.items()}
        for kind, columns in (("node", node_numbers(network)), ("edge", arc_data(network)))
    }
    for field, activities in activity_column(network).items():
        values["edge"][field] = {arc: _attribute(name) for arc, name in enumerate(activities) if name}
    add_ranges(network, values["node"])
    values["node"] |= _commodity_supplies(network) | {"role": roles(network)}
    for field, places in coordinates(network).items():
        values["node"][field] = {node: repr(place) for node, place in places.items()}
    values["graph"] = {key: {0: value} for key, value in question(network).items()}
    data = {
        kind: {
            _attribute(field): {
                n: cell if isinstance(cell, str) else bound_numeral(cell) for n, cell in column.items()
            }
            for field, column in columns.items()
            if column
        }
        for kind, columns in values.items()
    }
    # An id can hold only some letters, and a commodity's name any.
    ids = {
        (kind, field): f"{kind}_{number if ':' in field else field}"
        for kind in data
        for number, field in enumerate(data[kind])
    }

    def element(kind: str, position: int) -> str:
        cells = ((field, column[position]) for field, column in data[kind].items() if position in column)
        return "".join(f'<data key="{ids[kind, field]}">{cell}</data>' for field, cell in cells)

    ends = enumerate(zip(network.tails.tolist(), network.heads.tolist(), strict=True))
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *(_key(key, kind, field, data[kind][field].values()) for (kind, field), key in ids.items()),
        f'  <graph edgedefault="directed">{element("graph", 0)}',
        *(f'    <node id="{name}">{element("node", node)}</node>' for node, name in enumerate(names)),
        *(
            f'    <edge source="{names[tail]}" target="{names[head]}">{element("edge", arc)}</edge>'
            for arc, (tail, head) in ends
        ),
        "  </graph>",
        "</graphml>",
    ]
    return "\n".join(lines) + "\n"


def _commodity_supplies(network: Network) -> dict[str, dict[int, Any]]:
    """Attributes of nodes, such as "supply:coal"."""
    names, columns = commodity_names(network), {}
    for commodity, supplies in network.commodities.items():
        stated = supply_columns({network.index(node): supply for node, supply in supplies.items()})
        for field, cells in (stated or {"supply": {0: "none"}}).items():
            columns[f"{field}:{names[commodity]}"] = cells
    if len(columns) > MOST_COMMODITY_COLUMNS:
        raise cannot_hold("GraphML", f"so many commodities ({len(names):,})")
    return columns


def _attribute(name: str) -> str:
    if _NOT_FOR_XML.search(name):
        raise cannot_hold("GraphML", f"the name {excerpt(name)!r}")
    return re.sub("[\t\n\r]", lambda match: f"&#{ord(match[0])};", escape(name))


def _key(key: str, kind: str, field: str, cells: Iterable[str]) -> str:
    distinct = set(cells)
    if field == "activity":
        name = "string"
    elif all(cell.removeprefix("-").isdecimal() and len(cell) < 19 for cell in distinct):
        name = "long"
    else:
        is_numeric = all(cell == "inf" or (cell[-1].isdigit() and "/" not in cell) for cell in distinct)
        name = "double" if is_numeric else "string"
    return f'  <key id="{key}" for="{kind}" attr.name="{field}" attr.type="{name}"/>'
