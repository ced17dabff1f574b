"""Graphs of plain numbers and text, which NetworkX can save."""

import json
import math
import re
from collections import Counter
from collections.abc import Hashable
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import to_float
from flowmodels.core.text import listed
from flowmodels.interop.given import OURS

ROLES = ("source", "sink", "zones")
_DEFAULTS = ("node_default", "edge_default")


def require_floats(network: Network) -> None:
    obstacles = {
        "uncertain numbers": network.uncertainty != "crisp",
        "supplies that are ranges": network.ranges,
        "commodities": network.commodities,
    }
    if found := [name for name, is_there in obstacles.items() if is_there]:
        raise InputError(
            f"plain floats cannot hold {listed(found)}; leave floats out, or save the network with write()"
        )


def make_plain(graph: Any, *, for_algorithms: bool) -> tuple[Any, list[str]]:
    """From a graph with exact numbers, which it changes. The second part has any notes."""
    import networkx

    if isinstance(graph.graph.get(OURS), dict):
        _settings_as_text(graph.graph, for_algorithms=for_algorithms)
    for _, data in graph.nodes(data=True):
        if (point := data.get("pos")) is not None and np.shape(point) == (2,) and not {"x", "y"} & set(data):
            data["x"], data["y"] = data.pop("pos")
    # NetworkX reads these from GraphML, and can write them only as dictionaries.
    defaults = {
        key: dict(graph.graph.pop(key)) for key in _DEFAULTS if isinstance(graph.graph.get(key), dict)
    }
    edges = (edge[-1] for edge in graph.edges(data=True))
    for data in (graph.graph, *defaults.values(), *graph.nodes.values(), *edges):
        plain = {_gml_key(key): new for key, value in data.items() if (new := plain_value(value)) is not None}
        data.clear()
        data.update(plain)
    graph.graph |= defaults
    if odd := {node: name for node in graph if (name := _plain_name(node)) is not node}:
        names = [odd.get(node, node) for node in graph]
        if len(set(names)) < len(names):
            raise InputError(f"two nodes would both be written as {Counter(names).most_common(1)[0][0]!r}")
        graph = networkx.relabel_nodes(graph, odd)
    alike = [text for text, count in Counter(map(str, graph)).items() if count > 1]
    return graph, [
        f"Two nodes are both written as {text!r}, so GraphML and GML would mix them up." for text in alike[:1]
    ]


def _settings_as_text(attributes: dict[str, Any], *, for_algorithms: bool) -> None:
    settings = dict(attributes[OURS])
    for role in ROLES:
        nodes = settings.get(role, ())
        settings[role] = [str(_plain_name(node)) for node in nodes]
        if role != "zones":
            attributes[role] = nodes[0] if len(nodes) == 1 else None
    for side in settings.keys() & {"on edges", "on nodes"}:
        settings[side] = {_gml_key(key): is_noted for key, is_noted in settings[side].items()}
    if for_algorithms:
        settings |= {"missing capacity": "unlimited", "maximize": False}
    # As attributes of their own, these are understood by `read` too.
    attributes |= {key: settings.get(key) for key in ("problem", "allow", "amount")}
    attributes["maximize"] = settings.get("maximize") or None
    attributes[OURS] = json.dumps(settings, default=str)


def _gml_key(key: Hashable) -> str:
    """GML allows only letters, digits and underscores, and a letter first."""
    text = re.sub(r"[^0-9A-Za-z_]", lambda odd: "_" if odd[0].isascii() else f"u{ord(odd[0]):x}", str(key))
    return text if text[:1].isalpha() else f"key_{text}"


def plain_value(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if value is None or type(value) in (bool, int, str):
        return value
    if not isinstance(value, Real) and not hasattr(value, "as_integer_ratio"):
        return str(value)
    number = to_float(value)
    if isinstance(value, Fraction) and (math.isinf(number) or (value and not number)):
        raise InputError("some numbers are beyond the range of floats; leave floats out to keep them exact")
    return None if math.isnan(number) else number if math.isfinite(number) else str(number)


def _plain_name(node: Any) -> Any:
    if type(node) in (str, int, float) or (type(node) is tuple and all(_plain_name(n) is n for n in node)):
        return node
    if isinstance(node, tuple):
        return tuple(map(_plain_name, node))
    return _plain_name(node.item()) if isinstance(node, np.generic) else str(node)
