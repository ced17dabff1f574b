"""Node prices that are marginal values.

Many sets of prices may prove one optimum. The price that says what one more unit changes is the length of a
shortest path in the residual network, and the solver's own prices let Dijkstra's algorithm find those paths.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from heapq import heapify, heappop, heappush
from operator import add, mul
from typing import NamedTuple

from flowmodels.core.certificate import Status
from flowmodels.core.numbers import Number, ratio
from flowmodels.core.result import Result
from flowmodels.core.vector import Vector
from flowmodels.models.transportation import Transportation
from flowmodels.proof.checker import verify


class _Residual(NamedTuple):
    tail: int
    head: int
    weight: Number


def with_marginal_costs(result: Result, origins: Iterable[Hashable], outlets: Iterable[Hashable]) -> Result:
    """Each price is the cost of bringing one more unit to the node, from a node of `origins`.

    Where none can be brought, prices are as low as they can be. They then say what a unit put in at the node
    saves, if the nodes of `outlets` can take it.
    """
    if result.status != Status.OPTIMAL:
        return result
    # In units that make the costs whole, which is much quicker than fractions.
    net, scale = result.network, result.network.cost.scale
    prices = [ratio(price * scale, 1) for price in _prices(result)]
    arcs = [
        _Residual(tail, head, cost + prices[tail] - prices[head])
        for tail, head, cost in _residual_arcs(result, net.cost * scale, net.cost * -scale)
    ]
    # With reduced costs for lengths, a distance is the change in a node's price.
    rise = _dijkstra(arcs, {node: -prices[node] for node in map(net.index, origins)}, add)
    fall = _dijkstra(_reversed(arcs), {node: prices[node] for node in map(net.index, outlets)}, add)
    farthest = max(fall.values(), default=0)
    change = [rise.get(node, -fall.get(node, farthest)) for node in range(net.node_count)]
    # The nodes out of reach move together, until no arc from them to the others has a negative reduced cost.
    crossing = (arc for arc in arcs if arc.tail not in rise and arc.head in rise)
    shift = max((change[head] - change[tail] - reduced for tail, head, reduced in crossing), default=0)
    if isinstance(result.instance, Transportation) and result.instance.surplus >= 0:
        # A row may keep its stock, so its price is never below 0.
        rows = (node for node in result.instance.rows.tolist() if node not in rise)
        shift = max([shift, *(-prices[node] - change[node] for node in rows)])
    moved = (price + change[node] + (0 if node in rise else shift) for node, price in enumerate(prices))
    return _repriced(result, [ratio(price, scale) for price in moved])


def with_marginal_gains(result: Result) -> Result:
    """Each price is how much of one more unit, put in at the node, would reach the sink.

    Without gains the prices stay as they are, since they stand for the minimum cut.
    """
    net = result.network
    if result.status != Status.OPTIMAL or not net.has_gains:
        return result
    prices = _prices(result)
    arcs = [
        _Residual(tail, head, ratio(prices[tail], gain * prices[head]))
        for tail, head, gain in _residual_arcs(result, net.gain, (ratio(1, gain) for gain in net.gain))
        if prices[head] > 0
    ]
    # Lengths multiply here, and a distance is the factor by which a node's price is too high.
    factors = _dijkstra(_reversed(arcs), dict.fromkeys(result.instance.sinks, 1), mul)
    return _repriced(
        result, [ratio(price, factors[node]) if node in factors else 0 for node, price in enumerate(prices)]
    )


def _prices(result: Result) -> list[Number]:
    assert result.certificate is not None and result.certificate.prices is not None
    return result.certificate.prices.tolist()


def _repriced(result: Result, prices: list[Number]) -> Result:
    assert result.certificate is not None
    certificate = replace(result.certificate, prices=Vector.of(prices))
    verify(result.instance, certificate, result.method)
    return replace(result, certificate=certificate)


def _residual_arcs(result: Result, along: Iterable[Number], against: Iterable[Number]) -> Iterator[_Residual]:
    """With the weights of each arc in its two directions. No recipe has lower bounds."""
    net = result.network
    assert result.flows is not None
    columns = net.tails.tolist(), net.heads.tolist(), result.flows, net.capacity.crisp, along, against
    for tail, head, flow, capacity, forward, backward in zip(*columns, strict=True):
        if flow < capacity:
            yield _Residual(tail, head, forward)
        if flow > 0:
            yield _Residual(head, tail, backward)


def _reversed(arcs: Iterable[_Residual]) -> Iterator[_Residual]:
    return (_Residual(head, tail, weight) for tail, head, weight in arcs)


def _dijkstra(
    arcs: Iterable[_Residual], starts: Mapping[int, Number], extend: Callable[[Number, Number], Number]
) -> dict[int, Number]:
    """The distance to each node that can be reached. `starts` gives the distances to begin with."""
    leaving = defaultdict(list)
    for arc in arcs:
        leaving[arc.tail].append(arc)
    heap = [(distance, node) for node, distance in starts.items()]
    heapify(heap)
    distances: dict[int, Number] = {}
    while heap:
        distance, node = heappop(heap)
        if node not in distances:
            distances[node] = distance
            for arc in leaving[node]:
                if arc.head not in distances:
                    heappush(heap, (extend(distance, arc.weight), arc.head))
    return distances
