"""A question about a network, and what the rest of the package may ask about it.

Each kind of problem is a subclass in `flowmodels.models`, which gives the answers.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import ClassVar, Literal, NamedTuple, Self, TypeAlias

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, exact_argument, show
from flowmodels.core.ranges import Between
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Array, Mask, Vector

End: TypeAlias = Literal["low", "high"]
ENDS: tuple[End, End] = ("low", "high")


class Scenario(NamedTuple):
    """The crisp numbers that give this end of the value's α-cut."""

    end: End
    alpha: Number


class Wording(NamedTuple):
    """For sentences such as "a valid flow of value 3", "short of the maximum" and "no flow delivers more"."""

    title: str
    optimum: str = "optimum"
    value: str = "value"
    verb: str = "is worth"


class NodeRanges(NamedTuple):
    """What each of `nodes` may send of its own. An unlimited entry of `least` is minus infinity."""

    nodes: Array
    least: Vector
    most: Vector


class Extension(StrEnum):
    """What makes a problem more than one linear flow, in the words of a refusal."""

    CHARGES = "fixed costs or minimum loads"
    COMMODITIES = "commodities"
    OWN_CONSTRAINTS = "your own constraints"


@dataclass(frozen=True, eq=False)
class Problem(ABC):
    """The fields hold the question as it was asked. The checker reads these alone, and `name`.

    `stated` is the user's own network, and terminals are positions of its nodes. `amount` is what a
    cheapest flow between the terminals must carry. `supply_correction` takes the rounding out of supplies
    given as floats. If uncertain numbers were replaced by their ranks, `unranked` is the problem with them,
    or the reason why it has no range of optima.
    """

    stated: Network
    sources: tuple[int, ...] = ()
    sinks: tuple[int, ...] = ()
    amount: Number | None = None
    chosen: Scenario | None = None
    supply_correction: Vector | None = None
    notes: tuple[str, ...] = ()
    unranked: "Problem | str | None" = None

    name: ClassVar[str]
    # The value is the total of a cost on each arc, not what arrives at the sinks.
    has_costs: ClassVar[bool] = False
    # Each node sends exactly its supply. Otherwise a supply is the most that it may send.
    meets_supplies: ClassVar[bool] = False
    # Without lower bounds the problem is trivial, so generated networks get some.
    needs_lower_bounds: ClassVar[bool] = False
    # The costs are lengths, and the answer is a route with the distances, not a flow.
    finds_routes: ClassVar[bool] = False
    # Each arc is a cell of a table, from a row with a supply to a column with a demand.
    is_tableau: ClassVar[bool] = False

    @property
    @abstractmethod
    def maximises(self) -> bool: ...

    @property
    @abstractmethod
    def wording(self) -> Wording: ...

    @property
    def title(self) -> str:
        return self.wording.title

    @property
    def value_name(self) -> str:
        return self.wording.value

    @property
    def optimum_name(self) -> str:
        return self.wording.optimum

    @property
    def verb(self) -> str:
        return self.wording.verb

    @property
    @abstractmethod
    def ranges(self) -> NodeRanges:
        """The nodes that have a range in place of their usual balance. Free terminals are not among them."""

    @property
    @abstractmethod
    def network(self) -> Network:
        """What the methods work on: the stated network in the chosen scenario, with its zones closed."""

    @property
    @abstractmethod
    def widest_end(self) -> End:
        """The end of an uncertain value that the widest bounds give; the tightest give the other."""

    @property
    @abstractmethod
    def unit_values(self) -> Vector:
        """What one unit on each arc adds to the value."""

    @property
    def has_charges(self) -> bool:
        """Whether arcs must be chosen. Fixed costs count only where costs do."""
        return self.stated.has_charges and (self.has_costs or not self.stated.min_if_used.is_all(0))

    @property
    def extension(self) -> Extension | None:
        """With one of these, only the method `lp` applies, and the proof is not a price at each node."""
        if self.stated.commodities:
            return Extension.COMMODITIES
        return Extension.CHARGES if self.has_charges else None

    @property
    def forces_flow(self) -> bool:
        """Whether an arc or a range has a lower bound other than 0."""
        _, least, most = self.ranges
        return not self.network.lower.is_all(0) or bool(((least.finite() > 0) | (most < 0)).any())

    @property
    def has_own_amount_price(self) -> bool:
        """The price of a unit of `amount` is that of a sink, unless sinks have ranges."""
        return self.amount is not None and bool((self.is_sink & self.is_ranged).any())

    @property
    def has_cut(self) -> bool:
        """Whether a cut proves the optimum. Otherwise it takes node prices."""
        return False

    @property
    def first_stage(self) -> "Problem | None":
        """The problem whose optimum is this one's `amount`, if it needs one."""
        return None

    @property
    def as_flow(self) -> "Problem":
        """What the LP and the flow algorithms are given. A route is one unit of flow."""
        return self

    @property
    def durations(self) -> Vector | None:
        """If the inner nodes are the activities of a project, the time that each node takes."""
        return None

    def scenario(self, end: End, alpha: Number = 0) -> Self:
        """The crisp problem whose optimum is this end of the value's α-cut."""
        return self if self.network.uncertainty == "crisp" else replace(self, chosen=Scenario(end, alpha))

    def with_network(self, network: Network) -> Self:
        """The same question about a changed copy of `self.network`, whose zones are closed already."""
        return replace(self, stated=network.altered(zones=()), chosen=None, supply_correction=None)

    def recession_cone(self) -> Self:
        """This crisp problem with 0 for every finite amount: its flows can be added to any flow, for ever."""
        net = self.network
        capacity, lower, node_capacity = (
            Bounds.from_points(bounds.crisp * 0) for bounds in (net.capacity, net.lower, net.node_capacity)
        )
        nodes, least, most = self.ranges
        ends = zip(least.is_unlimited().tolist(), most.is_unlimited().tolist(), strict=True)
        ranges = (Between(-math.inf if falls else 0, math.inf if rises else 0) for falls, rises in ends)
        amount = None if self.amount is None else 0
        cone = net.altered(
            capacity=capacity,
            lower=lower,
            node_capacity=node_capacity,
            supply=net.supply * 0,
            ranges=dict(zip(self.names(nodes.tolist()), ranges, strict=True)),
            amount=amount,
        )
        return replace(self.with_network(cone), amount=amount)

    def stated_network(self) -> Network:
        """The network, with this problem's terminals as its own."""
        return self.network.altered(sources=self.names(self.sources), sinks=self.names(self.sinks))

    def names(self, nodes: Iterable[int]) -> tuple[Hashable, ...]:
        return tuple(self.stated.nodes[node] for node in nodes)

    @cached_property
    def is_source(self) -> Mask:
        return self._marked(self.sources)

    @cached_property
    def is_sink(self) -> Mask:
        return self._marked(self.sinks)

    @cached_property
    def is_inner(self) -> Mask:
        return ~(self.is_source | self.is_sink)

    @cached_property
    def limited_nodes(self) -> Array:
        """The nodes that have a capacity."""
        return np.flatnonzero(self.network.node_capacity.is_limited())

    @cached_property
    def is_ranged(self) -> Mask:
        return self._marked(self.ranges.nodes)

    def _marked(self, nodes: tuple[int, ...] | Array) -> Mask:
        mask = np.zeros(self.stated.node_count, dtype=bool)
        mask[np.asarray(nodes, dtype=np.intp)] = True
        return mask


def level(alpha: object) -> Number:
    """A membership level, exact and in range."""
    number = exact_argument("alpha", alpha)
    if not 0 <= number <= 1:
        raise InputError(f"alpha must be from 0 to 1, not {show(number)}")
    return number
