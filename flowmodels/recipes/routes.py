"""What gets from one place to another: disjoint paths, traffic on roads, and water in pipes."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from flowmodels.core.arcs import Arc
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, exact, show
from flowmodels.core.result import Result
from flowmodels.recipes import inputs
from flowmodels.recipes.answer import Answer, carried, comma_list, optimum, solved, source_to_sink
from flowmodels.recipes.nodes import terminals_beside
from flowmodels.recipes.prices import with_marginal_gains

Link = tuple[Hashable, Hashable]


@dataclass(frozen=True, eq=False)
class DisjointPaths(Answer):
    """Paths that do not meet, and the proof that there are no more.

    Attributes
    ----------
    paths
        Each is a tuple of vertices.
    cut_edges, cut_vertices
        Together they have one member for each path. Without them, no path is left.
    """

    paths: tuple[tuple[Hashable, ...], ...]
    cut_edges: tuple[Link, ...]
    cut_vertices: tuple[Hashable, ...]

    def _lines(self) -> Iterator[str]:
        yield f"Disjoint paths: {len(self.paths):,}, the most possible."
        if self.paths:
            cut = comma_list([*self.cut_vertices, *map(_arrow, self.cut_edges)])
            yield f"Every path runs through one of: {cut}."
        yield from (f"  {_arrow(path)}" for path in self.paths)


def disjoint_paths(
    edges: Any,
    start: Hashable,
    end: Hashable,
    *,
    by: Literal["edge", "vertex"] = "edge",
    undirected: bool = False,
) -> DisjointPaths:
    """The most paths from `start` to `end` that share no edge, or no vertex between the two.

    Parameters
    ----------
    edges
        A list of pairs of vertices.
    start, end
        Two of the vertices.
    by
        What the paths may not share: "edge" or "vertex".
    undirected
        Let a path use an edge in either direction.

    Returns
    -------
    DisjointPaths
        It has the `paths`.

    Raises
    ------
    InputError
        If an edge is not a pair, or `start` or `end` is not on any edge.

    Examples
    --------
    >>> import flowmodels as fm
    >>> fm.recipes.disjoint_paths([("s", "a"), ("a", "t"), ("s", "t")], "s", "t").paths
    (('s', 'a', 't'), ('s', 't'))
    """
    if by not in ("edge", "vertex"):
        raise InputError(f"by must be 'edge' or 'vertex', not {by!r}")
    links = inputs.rows(edges, "edges", "a pair of vertices", [2])
    vertices = dict.fromkeys(vertex for link in links for vertex in link)
    for vertex, what in ((start, "start"), (end, "end")):
        inputs.require_known(vertex, vertices, what, "vertices")
    # With no limit on edges, the cut is made of vertices wherever it can be.
    arcs = [
        Arc(
            link[0],
            link[1],
            1 if by == "edge" or set(link) == {start, end} else math.inf,
            two_way=bool(undirected),
        )
        for link in links
    ]
    limits = {vertex: 1 for vertex in vertices if by == "vertex" and vertex not in (start, end)}
    result = solved(Network(arcs, node_capacity=limits, source=[start], sink=[end], problem="max-flow"))
    assert result.cut is not None
    cut = tuple(links[arc % len(links)] for arc in result.cut.arcs)
    return DisjointPaths(result, tuple(path.nodes for path in result.paths), cut, result.cut.nodes)


@dataclass(frozen=True, eq=False)
class Traffic(Answer):
    """The most traffic that some roads can carry.

    Attributes
    ----------
    capacity
        That amount.
    bottleneck
        Full roads, as `(from, to)`. Every route uses one of them.
    traffic
        Maps `(from, to)` to the traffic in that direction.
    """

    capacity: Number
    bottleneck: tuple[Link, ...]
    traffic: dict[Link, Number]

    def _lines(self) -> Iterator[str]:
        yield f"The roads carry at most {show(self.capacity)}."
        yield f"The bottleneck is: {comma_list(map(_arrow, self.bottleneck))}."
        yield from (f"  {_arrow(road)}: {show(amount)}" for road, amount in self.traffic.items())


def road_capacity(roads: Any, origin: Any, destination: Any, *, one_way: Any = ()) -> Traffic:
    """The most traffic that can get from `origin` to `destination`.

    Parameters
    ----------
    roads
        A list of `(from, to, capacity)`. Each road has this capacity in each direction.
    origin, destination
        A place, or a list of places.
    one_way
        A list of the same form, for roads that have only one direction.

    Returns
    -------
    Traffic
        It has the `capacity` and the `bottleneck`.

    Raises
    ------
    InputError
        If a road is wrong, or a place is not on any road.

    Examples
    --------
    >>> import flowmodels as fm
    >>> town = fm.recipes.road_capacity([("West", "Bridge", 900), ("East", "Bridge", 600)], "West", "East")
    >>> town.capacity, town.bottleneck
    (600, (('Bridge', 'East'),))
    """
    arcs = [
        Arc(
            start,
            end,
            inputs.number(capacity, f"the capacity of {start} – {end}"),
            two_way=what == "roads",
        )
        for what, listing in (("roads", roads), ("one_way", one_way))
        for start, end, capacity in inputs.rows(listing, what, "(from, to, capacity)", [3])
    ]
    result = solved(Network(arcs, source=origin, sink=destination, problem="max-flow"))
    return Traffic(result, optimum(result), _binding(result), _by_link(result))


@dataclass(frozen=True, eq=False)
class Delivery(Answer):
    """The most that some pipes can deliver.

    Attributes
    ----------
    total
        That amount.
    leaked
        How much is lost on the way.
    drawn, delivered
        What each place with a supply gives, and what each place with a demand receives.
    flows
        Maps each pipe, as `(from, to)`, to what enters it.
    bottleneck
        The pipes that limit the total. Widening only other pipes cannot raise it.
    """

    total: Number
    leaked: Number
    drawn: dict[Hashable, Number]
    delivered: dict[Hashable, Number]
    bottleneck: tuple[Link, ...]
    flows: dict[Link, Number]

    def _lines(self) -> Iterator[str]:
        leaks = f", and {show(self.leaked)} leaks" if self.leaked else ""
        yield f"The pipes deliver at most {show(self.total)}{leaks}."
        yield f"Pipes that limit this: {comma_list(map(_arrow, self.bottleneck))}."
        yield from (f"  {name} receives {show(amount)}" for name, amount in self.delivered.items())


def pipe_capacity(pipes: Any, supplies: Any, demands: Any) -> Delivery:
    """The most that one-way pipes can deliver, if some of them leak.

    Parameters
    ----------
    pipes
        A list of `(from, to, capacity)`. A fourth entry is the share of the flow that the pipe loses.
    supplies, demands
        Each maps places to the most that they give or take, which may be `math.inf`.

    Returns
    -------
    Delivery
        It has the `total` and the `bottleneck`.

    Raises
    ------
    InputError
        If a pipe or an amount is wrong, or a place is not on any pipe.

    Examples
    --------
    >>> import flowmodels as fm
    >>> water = fm.recipes.pipe_capacity([("well", "farm", 10, 0.1)], {"well": 20}, {"farm": 15})
    >>> water.total, water.leaked
    (9, 1)
    """
    arcs = [_pipe(*row) for row in inputs.rows(pipes, "pipes", "(from, to, capacity[, leak])", [3, 4])]
    places = {end for arc in arcs for end in (arc.tail, arc.head)}
    gives, takes = _amounts(supplies, "supplies", places), _amounts(demands, "demands", places)
    if both := [place for place in gives if gives[place] == takes.get(place) == math.inf]:
        raise InputError(f"{both[0]} cannot have both an unlimited supply and an unlimited demand")
    source, sink = terminals_beside(places)
    arcs += [Arc(source, place, most) for place, most in gives.items()]
    arcs += [Arc(place, sink, most) for place, most in takes.items()]
    result = source_to_sink(arcs, terminals=(source, sink))
    flows, total = _by_link(result), optimum(result)
    drawn = {place: flows.pop((source, place), 0) for place in gives}
    delivered = {place: flows.pop((place, sink), 0) for place in takes}
    bottleneck = tuple(link for link in _binding(result) if source not in link and sink not in link)
    leaked = exact(sum(drawn.values()) - total)
    return Delivery(with_marginal_gains(result), total, leaked, drawn, delivered, bottleneck, flows)


def _pipe(start: Hashable, end: Hashable, capacity: object, leak: object = 0) -> Arc:
    share = inputs.number(leak, f"the leak of {start} → {end}")
    if share >= 1:
        raise InputError(f"the leak of {start} → {end} is a share, so it must be below 1, not {show(share)}")
    return Arc(start, end, inputs.number(capacity, f"the capacity of {start} → {end}"), gain=1 - share)


def _amounts(amounts: Any, what: str, places: set[Hashable]) -> dict[Hashable, Number]:
    found = {}
    for place, amount in inputs.entries(amounts, what):
        inputs.require_known(place, places, what, "ends of the pipes")
        found[place] = inputs.number(amount, f"{what} of {place}", unlimited=True)
    return found


def _by_link(result: Result) -> dict[Link, Number]:
    totals: Counter[Any] = Counter()
    for arc, flow in carried(result):
        totals.update({(arc.tail, arc.head): flow})
    return {link: exact(total) for link, total in totals.items()}


def _binding(result: Result) -> tuple[Link, ...]:
    """The arcs whose capacity the prices charge for. Without gains these are the minimum cut."""
    prices = result.prices
    assert prices is not None
    arcs = (arc for arc in result.network.arcs if arc.gain * prices[arc.head] > prices[arc.tail])
    return tuple(dict.fromkeys((arc.tail, arc.head) for arc in arcs))


def _arrow(places: tuple[Hashable, ...]) -> str:
    return " → ".join(map(str, places))
