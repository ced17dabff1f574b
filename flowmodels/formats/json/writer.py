"""Networks in our own JSON format."""

import json
from collections.abc import Iterable, Mapping, Sequence

from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.uncertain import Bound, points
from flowmodels.formats.json.reader import FORMAT_NAME, VERSION
from flowmodels.formats.network_columns import (
    ARC_DEFAULTS,
    NODE_DEFAULTS,
    arc_numbers,
    node_names,
    node_numbers,
    states_only_zeros,
)
from flowmodels.formats.tables.cell_text import numeral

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
    if nodes and states_only_zeros(network):
        nodes[0]["supply"] = "0"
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
