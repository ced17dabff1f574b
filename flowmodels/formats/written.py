"""What the writers share: a network's columns, less those that hold only defaults, and their text."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import MAX_DIGITS, Number, decimal_text, exact_text, excerpt
from flowmodels.core.uncertain import Bound, Bounds, points

# Cells are text, exact numbers, intervals, fuzzy numbers, or None for an empty one.
Rows: TypeAlias = Iterable[Sequence[object]]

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


def coordinates(network: Network) -> dict[str, dict[int, float]]:
    """Under "x" and "y", by position, for the nodes that have any."""
    return {
        field: {network.index(node): point[axis] for node, point in network.positions.items()}
        for axis, field in enumerate("xy")
    }


def cell_text(cell: object) -> str:
    if isinstance(cell, int | Fraction | float) and not isinstance(cell, bool):
        return decimal_text(cell)
    return "" if cell is None else str(cell)


def numeral(number: Number) -> str:
    """A decimal where that is exact, else a fraction; never longer than a reader takes."""
    text = decimal_text(number)
    if len(text) > MAX_DIGITS and len(text := exact_text(number)) > MAX_DIGITS:
        raise InputError(f"{excerpt(text)} has more than {MAX_DIGITS} digits, so it could not be read again")
    return text


def bound_numeral(value: Bound) -> str:
    return numeral(value) if isinstance(value, int) else bracketed(value, numeral)


def bracketed(value: Bound, spell: Callable[[Number], str]) -> str:
    """A number, an interval [a, b], or a fuzzy number (a, b, c)."""
    parts = list(map(spell, points(value)))
    inside = ", ".join(parts)
    return inside if len(parts) == 1 else f"[{inside}]" if len(parts) == 2 else f"({inside})"
