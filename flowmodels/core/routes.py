"""The answer to a path problem in the user's own names: routes, distances and a schedule."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, simplest
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Array, Mask, Vector

MOST_TIES = 10
# These are added to a project on arcs that has several start events, or several end events.
FIRST, LAST = "(first event)", "(last event)"


def arc_names(network: Network) -> Sequence[str]:
    """The activity that each arc stands for, or nothing if the arcs have no names."""
    return network.activities if len(network.activities) == network.arc_count else ()


def added_events(problem: Problem) -> set[int]:
    return {n for n in (*problem.sources, *problem.sinks) if problem.network.nodes[n] in (FIRST, LAST)}


def activity_keys(problem: Problem) -> dict[int, Hashable]:
    """For each arc of the user's: its name if no other has it, else (tail, head) or (tail, head, 2)."""
    net, names, added = problem.network, arc_names(problem.network), added_events(problem)
    uses, seen, keys = Counter(names), Counter[tuple[int, int]](), dict[int, Hashable]()
    for arc, pair in enumerate(zip(net.tails.tolist(), net.heads.tolist(), strict=True)):
        if names and names[arc] and uses[names[arc]] == 1:
            keys[arc] = names[arc]
        elif added.isdisjoint(pair):
            seen[pair] += 1
            keys[arc] = problem.names(pair) + ((seen[pair],) if seen[pair] > 1 else ())
    return keys


def is_dummy(network: Network, arc: int) -> bool:
    """Such an arc only fixes an order, so people leave it out when they list activities."""
    name = names[arc] if (names := arc_names(network)) else ""
    return bool(network.cost[arc] == 0) and (not name or name.lower().startswith("dummy"))


class Labels(NamedTuple):
    """For each node, its distance and the arc that gives it. Without a label, these are unlimited and −1."""

    distance: Vector
    arc: Array


@dataclass(frozen=True)
class Route:
    """A shortest or a longest route.

    Attributes
    ----------
    nodes
        The nodes in order. In a project from a table of activities, they are the activities.
    arcs
        The positions of the arcs between them.
    length
        The sum of the lengths of those arcs.
    activities
        The names of the arcs, if they have names.
    """

    nodes: tuple[Hashable, ...]
    arcs: tuple[int, ...]
    length: Number
    activities: tuple[str, ...] = ()

    def __str__(self) -> str:
        return " → ".join(map(str, self.activities or self.nodes))


class Times(NamedTuple):
    """The schedule of one activity in a project.

    Attributes
    ----------
    duration
        How long the activity takes.
    early_start, early_finish
        The earliest times at which it can start and finish.
    late_start, late_finish
        The latest times that do not delay the project.
    total_float
        How long it can be delayed without delaying the project.
    free_float
        How long it can be delayed without delaying any other activity.
    """

    duration: Number
    early_start: Number
    early_finish: Number
    late_start: Number
    late_finish: Number
    total_float: Number
    free_float: Number


@dataclass(frozen=True, eq=False)
class Routes:
    """Checked labels `from_source` and, for a longest path, `to_sink`.

    Where a cycle off the way leaves some nodes without a best route, only those on the way have labels.
    """

    problem: Problem
    is_open: Mask
    is_reached: Mask
    from_source: Labels
    to_sink: Labels | None = None

    @cached_property
    def distances(self) -> dict[Hashable, Number]:
        none = -math.inf if self.problem.maximises else math.inf
        found = zip(self._names, self.from_source.distance, self.is_reached.tolist(), strict=True)
        return {
            name: distance if is_reached else none
            for name, distance, is_reached in found
            if distance != math.inf or not is_reached
        }

    @cached_property
    def predecessors(self) -> dict[Hashable, Hashable]:
        arcs = enumerate(self.from_source.arc.tolist())
        return {self._names[node]: self._names[self._tails[arc]] for node, arc in arcs if arc >= 0}

    def route_to(self, node: int) -> Route:
        """Along the predecessors, to a node that has a label."""
        arcs: list[int] = []
        while (arc := int(self.from_source.arc[node])) >= 0:
            arcs.append(arc)
            node = self._tails[arc]
        return self._route(arcs[::-1])

    @cached_property
    def tight_arcs(self) -> dict[int, list[int]]:
        """For each node, the arcs by which a best route can arrive. That of its predecessor is first."""
        net, (distance, own) = self.problem.network, self.from_source
        has_label, finite = ~distance.is_unlimited(), distance.finite()
        is_tight = (
            self.is_open & has_label[net.tails] & ~(finite[net.tails] + net.cost).differs(finite[net.heads])
        )
        arcs = np.flatnonzero(is_tight & (own[net.heads] >= 0) & (net.tails != net.heads))
        found: dict[int, list[int]] = {}
        for arc in arcs[np.argsort(own[net.heads[arcs]] != arcs, kind="stable")].tolist():
            found.setdefault(int(net.heads[arc]), []).append(arc)
        return found

    @cached_property
    def best_routes(self) -> tuple[Route, ...]:
        """To the sink: that of the predecessors, and then up to `MOST_TIES` others that are as good."""
        return tuple(islice(self._best_routes(), MOST_TIES + 1)) if self.problem.sinks else ()

    @cached_property
    def late_times(self) -> dict[Hashable, Number]:
        """The latest that each node on the way can be reached, if the sink is to be reached on time."""
        if self.to_sink is None:
            return {}
        length = self.from_source.distance[self.problem.sinks[0]]
        left = zip(self._names, self.to_sink.distance, strict=True)
        return {name: _plain(length - rest) for name, rest in left if rest != math.inf}

    @cached_property
    def schedule(self) -> dict[Hashable, Times]:
        """By activity. An arc without a name is (tail, head), and a second such arc is (tail, head, 2)."""
        net, early, late = self.problem.network, self.distances, self.late_times
        found: dict[Hashable, Times] = {}
        for arc, key in self.activities.items() if late else ():
            tail, head, duration = self._names[self._tails[arc]], self._names[net.heads[arc]], net.cost[arc]
            if not self.is_open[arc] or tail not in late or head not in late:
                continue
            latest, following, finish = late[head], early[head], early[tail] + duration
            if self.problem.durations is not None:
                key, latest = tail, late[tail] + duration
                following = min(following, finish + found[key].free_float) if key in found else following
            elif head in self._end_events:
                following = latest
            times = duration, early[tail], finish, latest - duration, latest
            found[key] = Times(*map(_plain, (*times, latest - finish, following - finish)))
        if self.problem.durations is None:
            return found
        return {
            name: found[name] for name in self.problem.names(np.flatnonzero(self.problem.is_inner).tolist())
        }

    @cached_property
    def activities(self) -> dict[int, Hashable]:
        return activity_keys(self.problem)

    @cached_property
    def _end_events(self) -> set[Hashable]:
        """Those that lead only to an added last event, so that nothing follows them."""
        net = self.problem.network
        is_last = np.isin(net.heads, list(added_events(self.problem)))
        return set(self.problem.names(np.setdiff1d(net.tails[is_last], net.tails[~is_last]).tolist()))

    @cached_property
    def critical(self) -> tuple[Hashable, ...]:
        return tuple(name for name, times in self.schedule.items() if times.total_float == 0)

    @cached_property
    def _names(self) -> Sequence[Hashable]:
        return list(self.problem.network.nodes)

    @cached_property
    def _tails(self) -> list[int]:
        return list(self.problem.network.tails.tolist())

    def _best_routes(self) -> Iterator[Route]:
        """Depth first, from the sink back. Cycles of length 0 make dead ends, so the work is limited."""
        (source,), (sink,) = self.problem.sources, self.problem.sinks

        def choices(node: int) -> Iterator[int]:
            if arc_names(self.problem.network):
                return iter(self.tight_arcs[node])
            by_tail: dict[int, int] = {}
            for arc in self.tight_arcs[node]:
                by_tail.setdefault(self._tails[arc], arc)
            return iter(by_tail.values())

        trail, stack = {sink: -1}, [choices(sink)]
        for _ in range(4 * MOST_TIES * (len(self._tails) + 100)):
            if not stack:
                return
            if (arc := next(stack[-1], None)) is None:
                trail.popitem()
                stack.pop()
            elif (tail := self._tails[arc]) == source:
                yield self._route([arc, *reversed(trail.values())][:-1])
            elif tail not in trail:
                trail[tail] = arc
                stack.append(choices(tail))

    def _route(self, arcs: Sequence[int]) -> Route:
        problem, net, added = self.problem, self.problem.network, added_events(self.problem)
        nodes = [problem.sources[0], *net.heads[list(arcs)].tolist()]
        own = [node for node in nodes if node not in added] if problem.durations is None else nodes[1:-1]
        arcs = [arc for arc in arcs if arc in self.activities] if added else arcs
        names = arc_names(net)
        named = tuple(names[arc] or net.arc_name(arc) for arc in arcs if names and not is_dummy(net, arc))
        return Route(problem.names(own), tuple(arcs), self.from_source.distance[nodes[-1]], named)


def _plain(number: Number) -> Number:
    return number if isinstance(number, int | float) else simplest(number)
