"""Networks as JSON and as GraphML."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape

from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, excerpt
from flowmodels.core.uncertain import Bound, points
from flowmodels.formats.json_network import FORMAT_NAME, VERSION
from flowmodels.formats.written import (
    ARC_DEFAULTS,
    NODE_DEFAULTS,
    arc_numbers,
    bound_numeral,
    cannot_hold,
    coordinates,
    node_names,
    node_numbers,
    numeral,
    roles,
)

_NOT_FOR_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_FLOAT_DIGITS = 15


def json_text(network: Network) -> str:
    names = [
        name if type(node) is int and len(name) < 19 else _string(name)
        for node, name in zip(network.nodes, node_names(network), strict=True)
    ]
    settings = {"format": _string(FORMAT_NAME), "version": str(VERSION)}
    settings |= {
        key: _string(value) for key, value in (("name", network.name), ("problem", network.problem)) if value
    }
    for key, members in (("source", network.sources), ("sink", network.sinks), ("zones", network.zones)):
        if members:
            listed = ", ".join(names[network.index(node)] for node in members)
            settings[key] = listed if len(members) == 1 and key != "zones" else f"[{listed}]"
    nodes = [{"id": name} for name in names]
    _add_numbers(nodes, node_numbers(network), NODE_DEFAULTS)
    for node, (x, y) in network.positions.items():
        nodes[network.index(node)] |= {"x": repr(x), "y": repr(y)}
    ends = zip(network.tails.tolist(), network.heads.tolist(), strict=True)
    arcs = [{"from": names[tail], "to": names[head]} for tail, head in ends]
    _add_numbers(arcs, arc_numbers(network), ARC_DEFAULTS)
    settings |= {"nodes": _json_list(nodes), "arcs": _json_list(arcs)}
    return "{\n" + ",\n".join(f'  "{key}": {value}' for key, value in settings.items()) + "\n}\n"


def _string(text: str) -> str:
    return json.dumps(str(text), ensure_ascii=False)


def _add_numbers(
    records: list[dict[str, str]], columns: Mapping[str, Sequence[Bound]], defaults: Mapping[str, float]
) -> None:
    for field, column in columns.items():
        for record, value in zip(records, column, strict=True):
            if value != defaults.get(field):
                parts = list(map(_json_number, points(value)))
                record[field] = parts[0] if len(parts) == 1 else f"[{', '.join(parts)}]"


def _json_number(number: Number) -> str:
    """What another program's floats would round is written as a string."""
    text = numeral(number)
    return text if _fits_float(text) else f'"{text}"'


def _fits_float(text: str) -> bool:
    return text != "inf" and "/" not in text and len(text.lstrip("-").replace(".", "")) <= _FLOAT_DIGITS


def _json_list(records: Iterable[Mapping[str, str]]) -> str:
    lines = (
        "\n    {" + ", ".join(f'"{key}": {value}' for key, value in record.items()) + "}"
        for record in records
    )
    return "[" + ",".join(lines) + "\n  ]"


def graphml_text(network: Network) -> str:
    if not network.arc_count:
        raise cannot_hold("GraphML", "a network with no arcs")
    names = list(map(_attribute, node_names(network)))
    numbers = {"node": node_numbers(network), "edge": arc_numbers(network)}
    data = {
        kind: {field: dict(enumerate(map(bound_numeral, column))) for field, column in columns.items()}
        for kind, columns in numbers.items()
    }
    data["node"]["role"] = roles(network)
    for field, places in coordinates(network).items():
        data["node"][field] = {node: repr(place) for node, place in places.items()}
    data["graph"] = {"problem": {0: str(network.problem)} if network.problem else {}}

    def element(kind: str, position: int) -> str:
        cells = ((field, column[position]) for field, column in data[kind].items() if position in column)
        return "".join(f'<data key="{kind}_{field}">{cell}</data>' for field, cell in cells)

    ends = enumerate(zip(network.tails.tolist(), network.heads.tolist(), strict=True))
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *(
            _key(kind, field, column.values())
            for kind in data
            for field, column in data[kind].items()
            if column
        ),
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


def _attribute(name: str) -> str:
    if _NOT_FOR_XML.search(name):
        raise cannot_hold("GraphML", f"the name {excerpt(name)!r}")
    return re.sub("[\t\n\r]", lambda match: f"&#{ord(match[0])};", escape(name))


def _key(kind: str, field: str, cells: Iterable[str]) -> str:
    distinct = set(cells)
    if all(cell.removeprefix("-").isdecimal() and len(cell) < 19 for cell in distinct):
        name = "long"
    else:
        is_numeric = all(cell == "inf" or (cell[-1].isdigit() and "/" not in cell) for cell in distinct)
        name = "double" if is_numeric else "string"
    return f'  <key id="{kind}_{field}" for="{kind}" attr.name="{field}" attr.type="{name}"/>'
