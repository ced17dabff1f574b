"""What the writers share: a network's columns, less those that hold only defaults."""

import math
from collections import Counter
from collections.abc import Sequence

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import MAX_DIGITS, Number, decimal_text, exact_text, excerpt
from flowmodels.core.uncertain import Bound, Bounds, points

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


def arc_numbers(network: Network) -> dict[str, Sequence[Bound]]:
    columns = {field: getattr(network, field) for field in ARC_DEFAULTS}
    return {"capacity": network.capacity} | {
        field: column for field, column in columns.items() if not column.is_all(ARC_DEFAULTS[field])
    }


def node_numbers(network: Network) -> dict[str, Sequence[Bound]]:
    columns = {"supply": Bounds.from_points(network.supply), "capacity": network.node_capacity}
    return {field: column for field, column in columns.items() if not column.is_all(NODE_DEFAULTS[field])}


def roles(network: Network) -> dict[int, str]:
    """By position, for the nodes that have any."""
    found: dict[int, str] = {}
    for role, nodes in (("source", network.sources), ("sink", network.sinks), ("zone", network.zones)):
        for node in map(network.index, nodes):
            found[node] = f"{found.get(node, '')} {role}".lstrip()
    return found


def numeral(number: Number) -> str:
    """A decimal where that is exact, else a fraction; never longer than a reader takes."""
    text = decimal_text(number)
    if len(text) > MAX_DIGITS and len(text := exact_text(number)) > MAX_DIGITS:
        raise InputError(f"{excerpt(text)} has more than {MAX_DIGITS} digits, so it could not be read again")
    return text


def bound_numeral(value: Bound) -> str:
    if isinstance(value, int) or len(parts := points(value)) == 1:
        return numeral(points(value)[0])
    inside = ", ".join(map(numeral, parts))
    return f"[{inside}]" if len(parts) == 2 else f"({inside})"
