"""Longest path, and the length of a project. Arc a takes the time d_a.

    maximise    Σ[a ∈ A] d_a f_a
    subject to  the rows of `shortest_path.py`

The dual is the schedule: it minimises y_t, with y_s = 0 and y_j ≥ y_i + d_a for each arc a = (i, j). The
least such y_v is the early time of node v. A cycle of positive length on the way makes the problem unbounded.

Activities with predecessors are nodes, between a start and a finish. Each arc says that its tail must end
before its head begins, and has the duration of its tail. So y_v is the early start of activity v.

Activities on arcs may have several start or end events. Arcs that take no time then join those in one.
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from flowmodels.core.editing import one_way_nodes
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.problem import Wording
from flowmodels.core.routes import FIRST, LAST, added_events, arc_names
from flowmodels.core.text import listed
from flowmodels.core.uncertain import Bound, as_bounds
from flowmodels.core.vector import Vector
from flowmodels.models.shortest_path import RouteModel
from flowmodels.models.terminals import Role, inferred_terminal

START, FINISH = "(start)", "(finish)"


class LongestPath(RouteModel):
    name, best, maximises = "longest-path", "longest", True

    @classmethod
    def state(cls, network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]) -> Self:
        problem = super().state(network, sources, sinks)
        if not is_project(network):
            return problem
        if problem.names([*problem.sources, *problem.sinks]) != (START, FINISH):
            raise InputError("a project runs from its start to its finish, so it takes no source or sink")
        assert problem.durations is not None
        is_whole = problem.is_open.all() and problem.is_on_the_way.all()
        if not is_whole or as_bounds(problem.durations[network.tails]) != as_bounds(network.cost):
            raise InputError("a project cannot be changed arc by arc; change its table of activities")
        return problem

    def _with_ends_joined(self) -> Self:
        net, starts = self.stated, self.sources or self._terminal_events("source")
        # A source that is named alone asks for the routes to every node, unless the arcs are activities.
        is_to_all = len(self.sources) == 1 and not arc_names(net)
        ends = self.sinks or (() if is_to_all else self._terminal_events("sink"))
        if (len(starts) < 2 and len(ends) < 2) or set(starts) & set(ends):
            return replace(self, sinks=ends)
        nodes, pairs, notes = list(net.nodes), list[tuple[int, int]](), list(self.notes)
        if len(starts) > 1:
            notes.append(f"The project starts at each of the events {listed(self.names(starts))}.")
            pairs += [(len(nodes), node) for node in starts]
            nodes, starts = [*nodes, FIRST], (len(nodes),)
        if len(ends) > 1:
            notes.append(f"The project ends when all of the events {listed(self.names(ends))} are reached.")
            pairs += [(node, len(nodes)) for node in ends]
            nodes, ends = [*nodes, LAST], (len(nodes),)
        names = (*arc_names(net), *("" for _ in pairs)) if arc_names(net) else ()
        joined = Network.from_arrays(
            np.append(net.tails, [tail for tail, _ in pairs]),
            np.append(net.heads, [head for _, head in pairs]),
            [*net.capacity.crisp, *(math.inf for _ in pairs)],
            cost=[*net.cost, *(0 for _ in pairs)],
            nodes=nodes,
            zones=net.zones,
            problem=net.problem,
            name=net.name,
        ).altered(notes=net.notes, aliases=net.aliases, activities=names)
        return replace(self, stated=joined, sources=starts, sinks=ends, notes=tuple(notes))

    def _terminal_events(self, role: Role) -> tuple[int, ...]:
        """The events with no arc in, or no arc out."""
        net = self.stated
        if "terminals" in net.doubts or len(net.former_ends.get(role, ())) == 1:
            return ()
        events = net.indices(list(one_way_nodes(net.altered(former_ends={}), role)))
        try:
            return events if arc_names(net) else inferred_terminal(self, role)
        except InputError:
            return events

    @cached_property
    def durations(self) -> Vector | None:
        net = self.network
        if not is_project(net):
            return None
        nodes, first_arcs = np.unique(net.tails, return_index=True)
        return net.cost[first_arcs].placed(nodes, net.node_count)

    @property
    def wording(self) -> Wording:
        is_whole = bool(arc_names(self.stated) and self.sinks and self.is_on_the_way.all())
        if self.durations is None and not is_whole and not added_events(self):
            return super().wording
        return super().wording._replace(title="Project length", optimum="project length")


def is_project(network: Network) -> bool:
    """It is known by its terminals, so that every format can store it."""
    return (network.sources, network.sinks) == ((START,), (FINISH,))


def project(durations: Mapping[Hashable, Bound], before: Mapping[Hashable, Sequence[Hashable]]) -> Network:
    """Of activities whose predecessors are all known, and form no cycle."""
    followed = {each for earlier in before.values() for each in earlier}
    arcs = [(each, name) for name in durations for each in before[name] or [START]]
    arcs += [(name, FINISH) for name in durations if name not in followed]
    nodes = [START, *durations, FINISH]
    place = {node: position for position, node in enumerate(nodes)}
    return Network.from_arrays(
        np.array([place[tail] for tail, _ in arcs]),
        np.array([place[head] for _, head in arcs]),
        np.inf,
        cost=[durations.get(tail, 0) for tail, _ in arcs],
        nodes=nodes,
        source=START,
        sink=FINISH,
        problem=LongestPath.name,
    )
