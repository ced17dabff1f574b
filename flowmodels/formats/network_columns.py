"""What every writer starts from: a network's columns, less those that hold only defaults."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import exact
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Bound, Bounds
from flowmodels.core.vector import Vector
from flowmodels.formats.files import limits
from flowmodels.formats.tables.splitting import clean

ARC_DEFAULTS = {"lower": 0, "gain": 1, "cost": 0}
NODE_DEFAULTS = {"supply": 0, "capacity": math.inf}


def cannot_hold(format: str, what: str) -> InputError:
    return InputError(f"{format} cannot hold {what}; JSON can")


def node_names(network: Network) -> list[str]:
    names = list(map(str, network.nodes))
    if len(set(names)) < len(names):
        name = Counter(names).most_common(1)[0][0]
        raise InputError(f"two nodes would both be written as {excerpt(name)!r}")
    return names


def optional_numbers(network: Network) -> dict[str, Bounds | Vector]:
    return {"lower": network.lower, "gain": network.gain, "cost": network.cost}


def arc_numbers(network: Network) -> dict[str, Bounds | Vector]:
    columns = optional_numbers(network)
    return {"capacity": network.capacity} | {
        field: column for field, column in columns.items() if not column.is_all(ARC_DEFAULTS[field])
    }


def node_numbers(network: Network) -> dict[str, Sequence[Bound]]:
    columns: dict[str, Sequence[Bound]] = {}
    if network.states_supplies or not network.supply.is_all(0):
        columns["supply"] = Bounds.from_points(network.supply)
    if not network.node_capacity.is_all(math.inf):
        columns["capacity"] = network.node_capacity
    return columns


def states_only_zeros(network: Network) -> bool:
    """Then one node must show its 0, for a network that states no supplies poses another problem."""
    return network.states_supplies and network.supply.is_all(0)


def roles(network: Network) -> dict[int, str]:
    """By position, for the nodes that have any."""
    found: dict[int, str] = {}
    for role, nodes in (("source", network.sources), ("sink", network.sinks), ("zone", network.zones)):
        for node in map(network.index, nodes):
            found[node] = f"{found.get(node, '')} {role}".lstrip()
    return found


def coordinates(network: Network) -> dict[str, dict[int, float]]:
    """Under "x" and "y", by position, for the nodes that have any."""
    return {
        field: {network.index(node): point[axis] for node, point in network.positions.items()}
        for axis, field in enumerate("xy")
    }


def table_names(network: Network, format: str) -> list[str]:
    if not network.arc_count:
        raise cannot_hold(format, "a network with no arcs")
    names = node_names(network)
    for name in names:
        if (
            not name
            or name != clean(name)
            or "\r" in name
            or "\0" in name
            or len(name) > limits.MAX_LINE_LENGTH // 8
        ):
            raise cannot_hold(format, f"the name {excerpt(name)!r} as it is")
    return names


def end_columns(network: Network, names: list[str]) -> dict[str, Sequence[Any]]:
    return {
        "from": list(map(names.__getitem__, network.tails.tolist())),
        "to": list(map(names.__getitem__, network.heads.tolist())),
    }


def node_columns(network: Network, names: list[str]) -> dict[str, Sequence[Any]]:
    """Only the nodes with something to say, unless the arcs do not tell all the nodes in their order."""
    given: dict[str, dict[int, Any]] = {"role": roles(network)}
    for field, values in node_numbers(network).items():
        given[field] = {node: value for node, value in enumerate(values) if value != NODE_DEFAULTS[field]}
    if states_only_zeros(network):
        given["supply"] = {0: 0}
    for field, places in coordinates(network).items():
        given[field] = {node: exact(place) for node, place in places.items()}
    listed = sorted(set().union(*given.values())) if _is_in_order(network) else range(network.node_count)
    if not listed and not network.problem:
        return {}
    # The problem needs a row to stand in.
    listed = listed or [0]
    columns: dict[str, Sequence[Any]] = {"node": [names[node] for node in listed]}
    for field, cells in given.items():
        if cells:
            columns[field] = [cells.get(node, "" if field == "role" else None) for node in listed]
    return columns | ({"problem": [str(network.problem)]} if network.problem else {})


def _is_in_order(network: Network) -> bool:
    highest = np.maximum.accumulate(np.column_stack([network.tails, network.heads]).ravel())
    return bool(highest[0] == 0 and highest[-1] == network.node_count - 1 and (np.diff(highest) <= 1).all())
