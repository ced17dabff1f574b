"""Networks from the records of a graph's edges and nodes, and from what it says about itself."""

from collections.abc import Hashable, Mapping
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.question import Question
from flowmodels.formats.files.source import Place
from flowmodels.formats.intake.arcs.reader import read_arc_list
from flowmodels.formats.intake.commodities.tables import with_commodity_names
from flowmodels.formats.intake.nodes.reader import NodeTables, with_question
from flowmodels.formats.options import Options
from flowmodels.formats.tables.records import Records, node_name

_ROLES = {"source": "sources", "sink": "sinks", "zones": "zones"}
# What a graph may say about itself.
SETTINGS = (*_ROLES, "name", "problem", *Question.__annotations__)


def read_graph(
    edges: Records, nodes: Records, settings: Mapping[str, Any], options: Options, line: Place = None
) -> Network:
    if not len(edges):
        raise edges.origin.error("the graph is empty: it has no edges")
    network = read_arc_list(edges, with_commodity_names(options, [nodes]))
    if len(nodes):
        network = NodeTables(network, options).add(nodes)
    try:
        for key in filter(settings.__contains__, SETTINGS):
            network = with_setting(network, key, settings[key])
    except InputError as error:
        raise edges.origin.error(str(error), line) from None
    return network


def with_setting(network: Network, key: str, value: Any) -> Network:
    if key == "name":
        return network.altered(name=str(value))
    if key not in _ROLES:
        return with_question(network, key, value)
    return network.altered(**{_ROLES[key]: _nodes(network, value, key)})


def _nodes(network: Network, value: Any, role: str) -> tuple[Hashable, ...]:
    is_one = not isinstance(value, list) or network.find(node_name(value)) is not None
    names = [node_name(item) for item in ([value] if is_one else value)]
    return tuple(network.nodes[node] for node in dict.fromkeys(network.index(name, role) for name in names))
