"""Networks in our own JSON format."""

import json
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.ranges import Supply
from flowmodels.core.uncertain import Bound, points
from flowmodels.formats.json.reader import FORMAT_NAME
from flowmodels.formats.network_columns import (
    ARC_DEFAULTS,
    NODE_DEFAULTS,
    activity_column,
    arc_data,
    commodity_names,
    extras,
    node_names,
    node_numbers,
    question,
    states_only_zeros,
    supply_cells,
)
from flowmodels.formats.tables.cell_text import numeral

_FLOAT_DIGITS = 15
_PROBLEMS_OF_VERSION_1 = (None, "max-flow", "min-flow", "min-cost")


def json_text(network: Network) -> str:
    """In version 1 if that can hold the network, so that older releases read it too."""
    names = [
        name if type(node) is int and len(name) < 19 else _string(name)
        for node, name in zip(network.nodes, node_names(network), strict=True)
    ]
    asked, commodities = question(network), commodity_names(network)
    is_plain = not extras(network) and asked.get("problem") in _PROBLEMS_OF_VERSION_1
    settings = {"format": _string(FORMAT_NAME), "version": "1" if is_plain else "2"}
    settings |= {"name": _string(network.name)} if network.name else {}
    settings |= {key: "true" if key == "maximize" else _json_value(value) for key, value in asked.items()}
    for key, members in (("source", network.sources), ("sink", network.sinks), ("zones", network.zones)):
        if members:
            listed = ", ".join(names[network.index(node)] for node in members)
            settings[key] = listed if len(members) == 1 and key != "zones" else f"[{listed}]"
    nodes = [{"id": name} for name in names]
    _add_columns(nodes, node_numbers(network), NODE_DEFAULTS)
    if nodes and states_only_zeros(network):
        nodes[0]["supply"] = "0"
    for node, limits in network.ranges.items():
        nodes[network.index(node)] |= _supply(limits)
    for node, (x, y) in network.positions.items():
        nodes[network.index(node)] |= {"x": repr(x), "y": repr(y)}
    ends = zip(network.tails.tolist(), network.heads.tolist(), strict=True)
    arcs = [{"from": names[tail], "to": names[head]} for tail, head in ends]
    columns = arc_data(network)
    # A commodity with no cost of its own has the plain one.
    costs = {
        _string(text): columns.pop(f"cost:{text}") if name in network.commodity_costs else columns["cost"]
        for name, text in (commodities.items() if network.commodity_costs else ())
    }
    _add_columns(arcs, columns | activity_column(network), {**ARC_DEFAULTS, "activity": ""})
    for arc, row in zip(arcs, zip(*costs.values(), strict=True), strict=False):
        arc["cost"] = _object(zip(costs, map(_json_number, row), strict=True))
    settings |= {"nodes": _json_list(nodes), "arcs": _json_list(arcs)}
    if commodities:
        lines = (
            f"\n    {_string(commodities[name])}: {_supplies(own)}"
            for name, own in network.commodities.items()
        )
        settings["commodities"] = "{" + ",".join(lines) + "\n  }"
    return "{\n" + ",\n".join(f'  "{key}": {value}' for key, value in settings.items()) + "\n}\n"


def _string(text: str) -> str:
    return json.dumps(str(text), ensure_ascii=False)


def _object(members: Iterable[tuple[str, str]]) -> str:
    return "{" + ", ".join(f"{key}: {value}" for key, value in members) + "}"


def _record(record: Mapping[str, str]) -> str:
    return _object((f'"{key}"', value) for key, value in record.items())


def _supply(supply: Supply) -> dict[str, str]:
    return {field: _json_value(cell) for field, cell in supply_cells(supply).items()}


def _supplies(supplies: Mapping[Hashable, Supply]) -> str:
    fields = {_string(str(node)): _supply(supply) for node, supply in supplies.items()}
    return _object((node, own.get("supply") or _record(own)) for node, own in fields.items())


def _add_columns(
    records: list[dict[str, str]], columns: Mapping[str, Sequence[Any]], defaults: Mapping[str, object]
) -> None:
    for field, column in columns.items():
        for record, value in zip(records, column, strict=True):
            if value != defaults.get(field):
                record[field] = _json_value(value)


def _json_value(value: Bound | str) -> str:
    parts = [_string(value)] if isinstance(value, str) else list(map(_json_number, points(value)))
    return parts[0] if len(parts) == 1 else f"[{', '.join(parts)}]"


def _json_number(number: Number) -> str:
    """What another program's floats would round is written as a string."""
    text = numeral(number)
    return text if _fits_float(text) else f'"{text}"'


def _fits_float(text: str) -> bool:
    return text != "inf" and "/" not in text and len(text.lstrip("-").replace(".", "")) <= _FLOAT_DIGITS


def _json_list(records: Iterable[Mapping[str, str]]) -> str:
    return "[" + ",".join("\n    " + _record(record) for record in records) + "\n  ]"
