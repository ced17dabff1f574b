"""A question about a network: what to optimise, and between which nodes."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.number_names import NumberNames
from flowmodels.core.numbers import Number, exact_argument, show
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Array, Mask, Vector

# An end of an uncertain value. Which bounds give it depends on the problem: see `Problem.widest_end`.
End: TypeAlias = Literal["low", "high"]
ENDS: tuple[End, End] = ("low", "high")


class Kind(StrEnum):
    MAX_FLOW = "max-flow"
    MIN_FLOW = "min-flow"
    MIN_COST = "min-cost"


@dataclass(frozen=True, eq=False)
class Problem:
    """Terminals are node positions. `amount` is the value that a cheapest flow between them must carry."""

    network: Network
    kind: Kind
    sources: tuple[int, ...]
    sinks: tuple[int, ...]
    amount: Number | None = None
    notes: tuple[str, ...] = ()

    @property
    def maximises(self) -> bool:
        return self.kind == Kind.MAX_FLOW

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

    @property
    def widest_end(self) -> End:
        """The end of an uncertain value that the widest bounds give; the tightest give the other."""
        return "high" if self.maximises else "low"

    def scenario(self, end: End, alpha: Number = 0) -> "Problem":
        """The crisp problem whose optimum is this end of the value's α-cut."""
        net, widest = self.network, end == self.widest_end
        capacity, limit = (
            bounds.high if widest else bounds.low for bounds in (net.capacity, net.node_capacity)
        )
        lower = net.lower.low if widest else net.lower.high
        cuts = {"capacity": capacity(alpha), "node_capacity": limit(alpha), "lower": lower(alpha)}
        return replace(
            self, network=net.altered(**{name: Bounds.from_points(cut) for name, cut in cuts.items()})
        )

    def cone(self) -> "Problem":
        """This crisp problem with 0 for every finite amount: its flows can be added to any flow, for ever."""
        net = self.network
        zeroed = {
            name: Bounds.from_points(getattr(net, name).crisp * 0)
            for name in ("capacity", "lower", "node_capacity")
        }
        amount = None if self.amount is None else 0
        return replace(self, network=net.altered(supply=net.supply * 0, **zeroed), amount=amount)

    def stated_network(self) -> Network:
        """The network, with this problem's terminals as its own."""
        return self.network.altered(sources=self.names(self.sources), sinks=self.names(self.sinks))

    def names(self, nodes: Iterable[int]) -> tuple[Hashable, ...]:
        return tuple(self.network.nodes[node] for node in nodes)

    def _marked(self, nodes: tuple[int, ...]) -> Mask:
        mask = np.zeros(self.network.node_count, dtype=bool)
        mask[list(nodes)] = True
        return mask


def level(alpha: object) -> Number:
    """A membership level, exact and in range."""
    number = exact_argument("alpha", alpha)
    if not 0 <= number <= 1:
        raise InputError(f"alpha must be from 0 to 1, not {show(number)}")
    return number


def kind_named(name: str | None) -> Kind:
    if name and name not in list(Kind):
        raise InputError(f"the problem {name!r} is unknown; choose {', '.join(Kind)}")
    return Kind(name or Kind.MAX_FLOW)


def state_problem(network: Network, source: Any = None, sink: Any = None, kind: str | None = None) -> Problem:
    """Settle the problem and its terminals: from the arguments, else the network's own, else its shape."""
    if not isinstance(network, Network):
        raise InputError(
            f"expected a Network, not {type(network).__name__}: build one, or open a file with read()"
        )
    kind = kind_named(kind or network.problem)
    sources = network.indices(source, "source") or network.indices(list(network.sources))
    sinks = network.indices(sink, "sink") or network.indices(list(network.sinks))
    problem = Problem(network, kind, sources, sinks)
    problem = _pose_costs(problem, source, sink) if kind == Kind.MIN_COST else _pose_flows(problem)
    if shared := set(problem.sources) & set(problem.sinks):
        raise InputError(f"node {network.nodes[min(shared)]} cannot be both a source and a sink")
    return _close_zones(problem)


def _pose_flows(problem: Problem) -> Problem:
    net = problem.network
    if net.supply.is_all(0):
        return _with_terminals(problem)
    if (demands := net.supply < 0).any():
        node = int(np.argmax(demands))
        raise InputError(
            f"node {net.nodes[node]} has a demand (supply {show(net.supply[node])}), "
            f"which only the min-cost problem can meet, not {problem.kind}"
        )
    problem = replace(problem, sinks=problem.sinks or _implied(problem, "sink"))
    # A source is optional here, so only its name can imply one.
    named = tuple(node for node in _usually_named(problem, "source") if net.supply[node] == 0)
    problem = replace(problem, sources=problem.sources or (named if len(named) == 1 else ()))
    idle = problem.names(np.flatnonzero((net.supply > 0) & ~problem.is_inner))
    notes = [
        f"The supply at {node} has no effect, since a source or sink is free anyway." for node in idle[:5]
    ]
    return replace(problem, notes=tuple(notes))


def _pose_costs(problem: Problem, source: Any, sink: Any) -> Problem:
    net = problem.network
    if not net.supply.is_all(0):
        if net.indices(source) or net.indices(sink):
            raise InputError("min-cost takes either supplies or a source and a sink, and here it has both")
        return replace(problem, sources=(), sinks=())
    try:
        problem = _with_terminals(problem)
    except InputError:
        if problem.sources or problem.sinks:
            raise
        return replace(
            problem, notes=("With no supplies and no terminals, this is the cheapest circulation.",)
        )
    if net.uncertainty != "crisp":
        raise InputError(
            "the cheapest maximum flow needs crisp bounds, because its cost can rise or fall as they widen; "
            "with uncertain bounds, give supplies instead of a source and a sink"
        )
    return problem


def _with_terminals(problem: Problem) -> Problem:
    problem = replace(problem, sources=problem.sources or _implied(problem, "source"))
    return replace(problem, sinks=problem.sinks or _implied(problem, "sink"))


def _implied(problem: Problem, role: str) -> tuple[int, ...]:
    """The only node with no arc in (out), else the one with a terminal's usual name."""
    net = problem.network
    proper = net.tails != net.heads
    sends, receives = (
        np.bincount(side[proper], minlength=net.node_count) > 0 for side in (net.tails, net.heads)
    )
    one_way = sends & ~receives if role == "source" else receives & ~sends
    candidates = np.flatnonzero(one_way & problem.is_inner).tolist()
    if len(candidates) == 1:
        return (candidates[0],)
    named = _usually_named(problem, role)
    if len(named) == 1:
        return (named[0],)
    choices = candidates or named or range(net.node_count)
    listed = ", ".join(map(str, problem.names(choices[:10]))) + ", …" * (len(choices) > 10)
    raise InputError(f"the {role} is not clear: name it (--{role}); candidates are {listed or 'none'}")


def _usually_named(problem: Problem, role: str) -> list[int]:
    usual, names = (role, "s" if role == "source" else "t"), problem.network.nodes
    if isinstance(names, range | NumberNames):
        return []
    return [node for node, name in enumerate(names) if str(name).lower() in usual and problem.is_inner[node]]


def _close_zones(problem: Problem) -> Problem:
    """A zone that is no terminal takes in what it demands and nothing more."""
    net = problem.network
    if not net.zones:
        return problem
    closed = np.zeros(net.node_count, dtype=bool)
    closed[list(net.indices(list(net.zones)))] = True
    closed &= problem.is_inner
    demand = Vector.where(net.supply < 0, -net.supply, 0)
    limits = net.node_capacity
    for left, right in (limits.corners[:2], limits.corners[2:]):
        # Cut off at the demand, such a side would bend, and a fuzzy number's sides are straight.
        if (bent := closed & (left < demand) & (right > demand)).any():
            zone = net.nodes[int(np.argmax(bent))]
            raise InputError(f"zone {zone} cannot have a fuzzy capacity that only partly covers its demand")
    corners = [Vector.where(closed & (corner > demand), demand, corner) for corner in limits.corners]
    return replace(problem, network=net.altered(node_capacity=Bounds(corners, limits.widths)))
