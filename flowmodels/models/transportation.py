"""Transportation. Row i has the supply s_i, column j the demand d_j, and a unit from i to j costs c_ij.

    minimise    Σ[i, j] c_ij x_ij
    subject to  Σ[j] x_ij = s_i    for each row i
                Σ[i] x_ij = d_j    for each column j
                x_ij ≥ 0           for each cell that is not forbidden

This is a minimum-cost flow in which each cell is an arc from its row to its column. The dual gives each row
a number u_i and each column a v_j, with u_i + v_j ≤ c_ij. The price of a row is −u_i, and of a column v_j.

Where the totals differ, the rows of the larger side say ≤. Their slacks are the cells of the dummy that a
textbook adds, so the network needs no node for it. `allow` and `amount` ask what they do of any flow instead.
"""

import math
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.problem import NodeRanges, Wording
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.models.min_cost import MinCost
from flowmodels.models.supplies import largest_amounts


class Transportation(MinCost):
    name = "transportation"
    is_tableau = True

    @classmethod
    def state(cls, network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]) -> MinCost:
        if (unsupported_feature := cls.unsupported_feature(network)) is not None:
            raise InputError(
                f"the {cls.name} problem cannot have {unsupported_feature}; ask for --problem min-cost"
            )
        if not network.states_supplies and not network.has_supplies:
            raise InputError(
                "the transportation problem needs supplies and demands: give them in the margins of a "
                "tableau, or in a table of nodes"
            )
        if sources or (sinks and network.allow != "shortage"):
            raise InputError(f"the {cls.name} problem takes no source or sink")
        return super().state(network.altered(states_supplies=True), sources, sinks)

    @staticmethod
    def unsupported_feature(net: Network) -> str | None:
        """What a tableau has no place for."""
        is_row = sends(net)
        if len(both := np.union1d(net.heads[is_row[net.heads]], np.flatnonzero(is_row & (net.supply < 0)))):
            return f"a node that both sends and receives, as {net.nodes[both[0]]} does"
        pairs = np.sort(net.tails.astype(np.int64) * net.node_count + net.heads)
        found = {
            "parallel arcs": bool((pairs[1:] == pairs[:-1]).any()),
            "gains": net.has_gains,
            "commodities": bool(net.commodities),
            "periods": net.timeline is not None,
            "fixed costs or minimum loads": net.has_charges,
            "ranges of supply or demand": bool(net.ranges),
            "node capacities or zones": bool(net.zones) or not net.node_capacity.is_all(math.inf),
            "uncertain or negative bounds": net.has_uncertain_bounds or bool((net.lower.low() < 0).any()),
            "a source or a sink of its own": bool(net.sources or net.sinks) and not net.has_supplies,
        }
        return next((what for what, is_there in found.items() if is_there), None)

    @property
    def wording(self) -> Wording:
        return super().wording._replace(title=f"{super().wording.title} of transportation")

    @property
    def _program_title(self) -> str:
        return f"{self.name.title()} problem"

    @cached_property
    def rows(self) -> Array:
        return np.flatnonzero(sends(self.stated))

    @cached_property
    def columns(self) -> Array:
        return np.flatnonzero(~sends(self.stated))

    @cached_property
    def cells(self) -> Array:
        """The arc of each cell, or −1 if it is forbidden."""
        net, cells = self.stated, np.full((len(self.rows), len(self.columns)), -1)
        places = np.searchsorted(self.rows, net.tails), np.searchsorted(self.columns, net.heads)
        cells[places] = np.arange(net.arc_count)
        return cells

    @property
    def has_bounds(self) -> bool:
        """Whether some cell must take something, or cannot take all that its row and column could give."""
        net = self.network
        capacity, supply = net.capacity.crisp, largest_amounts(net)
        return not net.lower.is_all(0) or bool(
            ((capacity < supply[net.tails]) & (capacity < -supply[net.heads])).any()
        )

    @cached_property
    def surplus(self) -> Number:
        """What a dummy column would take. If it is negative, a dummy row would supply the rest."""
        # A reduction of this problem has a source, which takes the dummy's part.
        return 0 if self.stated.allow or self.sources else self.network.supply.total()

    @cached_property
    def ranges(self) -> NodeRanges:
        if not self.surplus:
            return super().ranges
        supply = self.network.supply
        is_row = (supply > 0) | (sends(self.stated) & ~(supply < 0))
        nodes = np.flatnonzero(is_row if self.surplus > 0 else ~is_row)
        own, nothing = supply[nodes], Vector.full(len(nodes), 0)
        return NodeRanges(nodes, nothing, own) if self.surplus > 0 else NodeRanges(nodes, own, nothing)


def sends(net: Network) -> Mask:
    """Which nodes are rows."""
    is_row: Mask = (np.bincount(net.tails, minlength=net.node_count) > 0) | (net.supply > 0)
    return is_row


def tableau_network(
    rows: Sequence[Hashable], columns: Sequence[Hashable], is_allowed: Mask, costs: Any, **margins: Any
) -> Network:
    """`costs` are those of the allowed cells, row by row. Without `supply` and `demand`, an assignment.

    A column that is named as a row is gets a prime, and if columns are numbered, they all do.
    """
    taken = set(map(str, rows))
    are_primed = all(str(name).isdecimal() for name in columns) and not taken.isdisjoint(map(str, columns))
    names, plain = list(rows), set(map(str, columns))
    for name in columns:
        if are_primed or str(name) in taken:
            name = f"{name}'"
            while name in taken or name in plain:
                name += "'"
        taken.add(str(name))
        names.append(name)
    tails, heads = np.nonzero(is_allowed)
    return Network.from_arrays(
        tails,
        heads + len(rows),
        math.inf,
        cost=costs,
        nodes=names,
        supply=[*margins.get("supply", [1] * len(rows)), *[0] * len(columns)],
        demand=[*[0] * len(rows), *margins.get("demand", [1] * len(columns))],
        problem=Transportation.name if margins else "assignment",
    )
