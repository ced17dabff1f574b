"""Shortest path. Arc a has the length d_a, and f_a = 1 says that the route from s to t uses it.

    minimise    Σ[a ∈ A] d_a f_a
    subject to  Σ[a ∈ out(v)] f_a − Σ[a ∈ in(v)] f_a = 0    for each node v but s and t
                Σ[a ∈ in(t)] f_a − Σ[a ∈ out(t)] f_a = 1
                f_a ≥ 0                                     for each arc a

Every vertex of this program is a route. The dual gives each node a label y_v, with y_s = 0 and
y_j ≤ y_i + d_a for each arc a = (i, j), and maximises y_t. The distances from s are such labels.

With no sink, one unit goes to each node that s reaches. The value is then the sum of their distances.

A closed arc has f_a = 0: one of capacity 0, or one that leaves a zone other than s. Where lengths are
negative, so has each arc that lies on no route, because a negative cycle there is no obstacle.
"""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from flowmodels.core.digraph import Digraph
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.problem import Wording
from flowmodels.core.uncertain import Bounds, as_vector
from flowmodels.core.vector import Mask, Vector
from flowmodels.lp.expressions import Dual, total
from flowmodels.lp.indexing import Parameter
from flowmodels.lp.program import Program
from flowmodels.models.base import FlowModel
from flowmodels.models.intervals import in_scenario
from flowmodels.models.min_cost import MinCost
from flowmodels.models.notation import Notation
from flowmodels.models.terminals import inferred_terminal, with_own_terminals

# Keys among a network's doubts: its capacities had no heading, or only one such as "weight".
_MAY_BE_LENGTHS = {"unheaded", "weight"}


class RouteModel(FlowModel):
    """The best route from one source to one sink, or to every node. The costs are the lengths."""

    has_costs = finds_routes = True
    best: ClassVar[str]

    def formulate(self, net: Notation) -> Program:
        lp = net.program(self.name, f"{self.best.title()} path")
        f = net.flows(lp)
        length = Parameter("length", "d", "the length of an arc", "length", net.arcs, self.network.cost)
        meaning = "−1 at a node where a route must end, and 0 elsewhere"
        reached = Parameter("reached", "b", meaning, "balance", net.inner, net.network.supply, default=0)
        lp.rows(
            "balance",
            net.inner,
            net.outflow(f) - net.inflow(f) == reached,
            meaning="A route leaves each node that it enters, unless it ends there.",
            dual=Dual("y", "`y_v` is the label of node `v`: on a best route, its distance.", sign=-1),
        )
        if self.sinks:
            one = Parameter("routes", "F", "the number of routes", "number of routes", None, Vector.of([1]))
            lp.rows(
                "amount",
                None,
                total(net.inflow(f) - net.outflow(f), net.sinks) == one,
                meaning="One route ends at the sink.",
                dual=Dual("y", "`y_T` is the distance to the sink."),
            )
        aim = lp.maximise if self.maximises else lp.minimise
        aim(
            "total_length", total(length * f, net.arcs), meaning="the length of the arcs used", label="Length"
        )
        return lp

    @classmethod
    def state(cls, network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]) -> Self:
        """A source that is named without a sink asks for every node."""
        network, notes = _with_bare_lengths(network)
        cls._refuse_flow_data(network)
        notes = notes or _capacity_notes(network)
        problem = with_own_terminals(cls(network, sources, sinks, notes=notes))._with_ends_joined()
        if len(problem.sources) > 1 or len(problem.sinks) > 1:
            raise InputError(
                "a route has one source and at most one sink; with no sink, it goes to every node"
            )
        if not problem.sources:
            problem = replace(problem, sources=inferred_terminal(problem, "source"))
            # A sink that has been removed must not turn the question into another.
            with suppress(*() if len(network.former_ends.get("sink", ())) == 1 else (InputError,)):
                problem = replace(problem, sinks=problem.sinks or inferred_terminal(problem, "sink"))
        return replace(problem, amount=1 if problem.sinks else None)

    def _with_ends_joined(self) -> Self:
        """Only a project can have several starts or ends."""
        return self

    @classmethod
    def _refuse_flow_data(cls, net: Network) -> None:
        found = {
            "lower bounds": not net.lower.is_all(0),
            "gains": net.has_gains,
            "supplies or demands": net.has_supplies,
            "node capacities": bool(net.node_capacity.is_limited().any()),
            "fixed costs or minimum loads": net.has_charges,
            "uncertain bounds": net.has_uncertain_bounds,
            "periods": net.timeline is not None,
            "--allow": net.allow is not None,
            "--amount": net.amount is not None,
        }
        if what := next(filter(found.get, found), None):
            raise InputError(f"the {cls.name} problem cannot use {what}; leave that out, or solve min-cost")

    @property
    def wording(self) -> Wording:
        (source,), sinks = self.names(self.sources), self.names(self.sinks)
        ends = f"path from {source} to {sinks[0]}" if sinks else f"paths from {source} to every node"
        optimum = f"{self.best} length" if sinks else "sum of the distances"
        return Wording(f"{self.best.title()} {ends}", optimum, "length", "has the length")

    @cached_property
    def network(self) -> Network:
        return in_scenario(self.stated, self, self.rises_with)

    @property
    def unit_values(self) -> Vector:
        return self.network.cost

    @cached_property
    def is_open(self) -> Mask:
        net = self.stated
        is_zone = self._marked(net.indices(list(net.zones))) & ~self.is_source
        is_open: Mask = (net.capacity.crisp > 0) & ~is_zone[net.tails]
        return is_open

    @cached_property
    def is_reached(self) -> Mask:
        return self._open_arcs.reachable(self.sources)

    @cached_property
    def is_on_the_way(self) -> Mask:
        """The nodes that some route from the source to the sink passes."""
        if not self.sinks:
            return self.is_reached
        return self.is_reached & self._open_arcs.reversed().reachable(self.sinks)

    @cached_property
    def has_shortcuts(self) -> bool:
        """Whether one more arc can make a route better, as one of negative length makes it shorter."""
        lengths = self.network.cost
        return bool(((lengths > 0 if self.maximises else lengths < 0) & self.is_open).any())

    @cached_property
    def has_cycle(self) -> bool:
        """Among the nodes that the source reaches."""
        from graphlib import CycleError, TopologicalSorter

        net, order = self.stated, TopologicalSorter[int]()
        arcs = self.is_open & self.is_reached[net.tails]
        for tail, head in zip(net.tails[arcs].tolist(), net.heads[arcs].tolist(), strict=True):
            order.add(head, tail)
        try:
            order.prepare()
        except CycleError:
            return True
        return False

    @cached_property
    def as_flow(self) -> MinCost:
        net, is_usable = self.network, self.is_open
        if self.has_shortcuts and self.is_on_the_way.any():
            is_usable = is_usable & self.is_on_the_way[net.tails] & self.is_on_the_way[net.heads]
        wanted = np.zeros(net.node_count, bool) if self.sinks else self.is_reached & self.is_inner
        flow = net.altered(
            capacity=Bounds.from_points(Vector.where(is_usable, math.inf, 0)),
            supply=Vector(-wanted.astype(np.int64)),
            zones=(),
            amount=self.amount,
            maximize=self.maximises,
        )
        return MinCost(flow, self.sources, self.sinks, self.amount)

    @cached_property
    def _open_arcs(self) -> Digraph:
        net = self.stated
        return Digraph(net.node_count, net.tails[self.is_open], net.heads[self.is_open])


class ShortestPath(RouteModel):
    name, best, maximises = "shortest-path", "shortest", False

    @classmethod
    def state(cls, network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]) -> Self:
        if network.maximize:
            raise InputError("a shortest path cannot be maximised; ask for --problem longest-path")
        return super().state(network, sources, sinks)


def _with_bare_lengths(net: Network) -> tuple[Network, tuple[str, ...]]:
    """A lone number on each arc was read as its capacity."""
    if net.cost.is_all(0) and _MAY_BE_LENGTHS & net.doubts.keys() and net.capacity.high().unlimited is None:
        unlimited = Bounds.from_points(Vector.full(net.arc_count, math.inf))
        note = "The arcs have one number each, which is taken as the length."
        return net.altered(cost=as_vector(net.capacity), capacity=unlimited, doubts={}, notes=()), (note,)
    return net, ()


def _capacity_notes(net: Network) -> tuple[str, ...]:
    if MinCost.name in net.doubts:
        raise InputError(net.doubts[MinCost.name])
    if net.capacity.crisp.is_unlimited().all():
        return ()
    if net.cost.is_all(0):
        raise InputError(
            "the arcs have capacities but no lengths; if those numbers are the lengths, give their column "
            "the heading 'length', or in Python use network.replace(cost=network.capacity, capacity=math.inf)"
        )
    return ("Capacities play no part in a route, except that an arc of capacity 0 is closed.",)
