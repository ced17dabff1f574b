"""A question about a network, and what the rest of the package may ask about it.

Each kind of problem is a subclass in `flowmodels.models`, which gives the answers.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Literal, NamedTuple, Self, TypeAlias

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, exact_argument, show
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Array, Mask, Vector

End: TypeAlias = Literal["low", "high"]
ENDS: tuple[End, End] = ("low", "high")


class Scenario(NamedTuple):
    """The crisp bounds that give this end of the value's α-cut."""

    end: End
    alpha: Number


@dataclass(frozen=True, eq=False)
class Problem(ABC):
    """The fields hold the question as it was asked. The checker reads these alone, and `name`.

    `stated` is the user's own network, and terminals are positions of its nodes. `amount` is what a
    cheapest flow between the terminals must carry. `supply_correction` takes the rounding out of supplies
    given as floats. A source with no supply may send any amount, unless it is among the `spent_sources`.
    """

    stated: Network
    sources: tuple[int, ...] = ()
    sinks: tuple[int, ...] = ()
    amount: Number | None = None
    chosen: Scenario | None = None
    supply_correction: Vector | None = None
    spent_sources: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()

    name: ClassVar[str]
    title: ClassVar[str]
    maximises: ClassVar[bool]
    # The value is the total of a cost on each arc, not what arrives at the sinks.
    has_costs: ClassVar[bool] = False
    # Each node sends exactly its supply. Otherwise a supply is the most that it may send.
    meets_supplies: ClassVar[bool] = False
    # Without lower bounds the problem is trivial, so generated networks get some.
    needs_lower_bounds: ClassVar[bool] = False
    # For sentences such as "a valid flow of value 3", "short of the maximum" and "no flow delivers more".
    value_name: ClassVar[str] = "value"
    optimum_name: ClassVar[str] = "optimum"
    verb: ClassVar[str] = "is worth"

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
    def has_cut(self) -> bool:
        """Whether a cut proves the optimum. Otherwise it takes node prices."""
        return False

    @property
    def first_stage(self) -> "Problem | None":
        """The problem whose optimum is this one's `amount`, if it needs one."""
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
        cone = net.altered(capacity=capacity, lower=lower, node_capacity=node_capacity, supply=net.supply * 0)
        amount, spent = None if self.amount is None else 0, tuple(self.supplied_sources.tolist())
        return replace(self.with_network(cone), amount=amount, spent_sources=spent)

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
    def supplied_sources(self) -> Array:
        """The sources that may send no more than their supply."""
        supply = self.stated.supply
        return np.array(
            [node for node in self.sources if supply[node] > 0 or node in self.spent_sources], np.intp
        )

    def _marked(self, nodes: tuple[int, ...]) -> Mask:
        mask = np.zeros(self.stated.node_count, dtype=bool)
        mask[list(nodes)] = True
        return mask


def level(alpha: object) -> Number:
    """A membership level, exact and in range."""
    number = exact_argument("alpha", alpha)
    if not 0 <= number <= 1:
        raise InputError(f"alpha must be from 0 to 1, not {show(number)}")
    return number
