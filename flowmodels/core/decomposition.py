"""A flow as a sum of paths and cycles."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, compress

import numpy as np

from flowmodels.core import tolerances
from flowmodels.core.certificate import Routing
from flowmodels.core.deadline import check_deadline
from flowmodels.core.evidence import Path
from flowmodels.core.numbers import Number, ratio
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector


def decompose(problem: Problem, flows: Vector) -> tuple[Path, ...]:
    """Paths first, then cycles. On every arc their amounts add up to its flow.

    With gains, a path may start on a cycle that generates flow, or end on one that absorbs it. Where a flow
    is negative, paths run against the arrow.
    """
    return tuple(each_path(problem, flows))


def each_path(problem: Problem, flows: Vector) -> Iterator[Path]:
    """The same, found one at a time. Together the paths can be far longer than the network is large."""
    net = problem.network
    if not net.lower.is_all(0) and (against := (flows < 0) & (net.lower.low() < 0)).any():
        turned = net.altered(
            tails=np.where(against, net.heads, net.tails),
            heads=np.where(against, net.tails, net.heads),
            gain=Vector.where(against, net.gain.reciprocal(), net.gain),
        )
        problem, flows = problem.with_network(turned), Vector.where(against, -flows * net.gain, flows)
    is_plain = flows.is_exact and not net.has_gains and not (flows < 0).any()
    # Whole numbers of a unit are much quicker than fractions.
    remainder = _Remainder(problem, Vector(flows.data) if is_plain else flows)
    # Cycles come off first: one with gains changes its node's surplus, and so where paths start and end.
    cycles = [remainder.take(walk) for walk in _closed_walks(problem, remainder.left)]
    paths = chain(remainder.plain_paths() if is_plain else remainder.paths(), cycles)
    if not is_plain or flows.scale == 1:
        return paths
    return (replace(path, flow=(flow := ratio(path.flow, flows.scale)), delivered=flow) for path in paths)


def decompose_routing(problem: Problem, routing: Routing) -> tuple[Path, ...]:
    flows = zip(problem.stated.commodities, routing.flows, strict=True)
    return tuple(replace(path, commodity=name) for name, flow in flows for path in decompose(problem, flow))


def without_cycles(problem: Problem, amounts: Vector) -> Vector:
    """The amounts, less whatever goes round in circles. For networks without gains."""
    left = amounts.data.tolist()
    for walk in _closed_walks(problem, left):
        least = min([left[arc] for arc in walk])
        for arc in walk:
            left[arc] -= least
    return Vector(np.array(left, dtype=amounts.data.dtype), amounts.scale)


def _arcs_out(problem: Problem, left: list[Number]) -> list[list[int]]:
    """For each node, its arcs that carry something, the first one last."""
    out: list[list[int]] = [[] for _ in range(problem.network.node_count)]
    tails = problem.network.tails.tolist()
    for arc in reversed(list(compress(range(len(left)), left))):
        out[tails[arc]].append(arc)
    return out


def _closed_walks(problem: Problem, left: list[Number]) -> Iterator[list[int]]:
    """Cycles of arcs with something left, depth first. The caller empties an arc of each before the next."""
    heads, unexplored = problem.network.heads.tolist(), _arcs_out(problem, left)
    finished = [False] * len(unexplored)
    for root in (*problem.sources, *range(len(unexplored))):
        if not unexplored[root]:
            continue
        walk: list[int] = []
        depth = {root: 0}
        while not finished[root]:
            node = heads[walk[-1]] if walk else root
            arcs = unexplored[node]
            while arcs and (finished[heads[arcs[-1]]] or not left[arcs[-1]]):
                arcs.pop()
            if not arcs:
                finished[node] = True
                del depth[node], walk[-1:]
            elif (head := heads[arcs[-1]]) in depth:
                yield [*walk[depth[head] :], arcs[-1]]
                emptied = next((k for k in range(depth[head], len(walk)) if not left[walk[k]]), len(walk))
                while len(walk) > emptied:
                    del depth[heads[walk.pop()]]
            else:
                walk.append(arcs[-1])
                depth[head] = len(walk)


class _Remainder:
    """What is left of a flow, as paths and cycles are taken off it."""

    def __init__(self, problem: Problem, flows: Vector) -> None:
        net = problem.network
        self._problem, self._is_exact = problem, flows.is_exact
        self._tails, self._heads, self._gain = net.tails.tolist(), net.heads.tolist(), net.gain.tolist()
        self._flows = flows.tolist()
        self.left = [max(flow, 0) for flow in self._flows]
        arrived = (flows * net.gain).sum_by(net.heads, net.node_count)
        self._surplus = (flows.sum_by(net.tails, net.node_count) - arrived).tolist()

    def paths(self) -> Iterator[Path]:
        """Once no cycle is left."""
        out = _arcs_out(self._problem, self.left)
        for start in (*self._problem.sources, *range(len(out))):
            while self._surplus[start] > 0 and (walk := self._walk(start, out)):
                ends = (self._surplus[start], -self._surplus[self._heads[walk[-1]]])
                yield self.take(walk, *(ends if self._is_exact else ()))

    def plain_paths(self) -> Iterator[Path]:
        """The same paths, for exact flows without gains. Each keeps what it can of the one before."""
        left, surplus, heads = self.left, self._surplus, self._heads
        out, names = _arcs_out(self._problem, left), list(self._problem.stated.nodes)
        for start in (*self._problem.sources, *range(len(out))):
            if surplus[start] <= 0:
                continue
            # An arc of the walk is empty once `sent` reaches its entry in `empty_at`.
            walk: list[int] = []
            empty_at: list[Number] = []
            sent: Number = 0
            nodes, node = [names[start]], start
            while sent < surplus[start]:
                check_deadline("splitting the flow into paths")
                while surplus[node] >= 0:
                    arc = out[node][-1]
                    node = heads[arc]
                    walk.append(arc)
                    empty_at.append(sent + left[arc])
                    nodes.append(names[node])
                least = min(empty_at)
                amount = self._divided(min(least - sent, surplus[start] - sent, -surplus[node]), 1)
                yield Path(tuple(nodes), tuple(walk), amount, amount)
                sent += amount
                surplus[node] += amount
                kept = 0 if sent == surplus[start] else empty_at.index(sent) if sent == least else len(walk)
                for arc, total in zip(walk[kept:], empty_at[kept:], strict=True):
                    left[arc] = total - sent
                    if total == sent:
                        out[self._tails[arc]].pop()
                del walk[kept:], empty_at[kept:], nodes[kept + 1 :]
                node = heads[walk[-1]] if walk else start
            surplus[start] = 0

    def take(
        self, walk: list[int], most_sent: Number | None = None, most_delivered: Number | None = None
    ) -> Path:
        check_deadline("splitting the flow into paths")
        shares: list[Number] = [1]
        for arc in walk:
            shares.append(shares[-1] * self._gain[arc])
        limits = [(most_sent, 1), (most_delivered, shares[-1])]
        limits += [(self.left[arc], share) for arc, share in zip(walk, shares, strict=False)]
        amount = min(self._divided(most, share) for most, share in limits if most is not None)
        for arc, share in zip(walk, shares, strict=False):
            self.left[arc] -= amount * share
            if not self._is_exact and self.left[arc] <= self._flows[arc] * tolerances.RESIDUE:
                self.left[arc] = 0
        nodes = [self._tails[walk[0]], *(self._heads[arc] for arc in walk)]
        delivered = self._divided(amount * shares[-1], 1)
        self._surplus[nodes[0]] -= amount
        self._surplus[nodes[-1]] += delivered
        return Path(self._problem.names(nodes), tuple(walk), amount, delivered)

    def _walk(self, node: int, out: list[list[int]]) -> list[int]:
        walk: list[int] = []
        # In floats, rounding leaves inner nodes with tiny deficits, which must not end a path.
        while self._surplus[node] >= 0 or not self._is_exact:
            while out[node] and not self.left[out[node][-1]]:
                out[node].pop()
            if not out[node]:
                break
            walk.append(out[node][-1])
            node = self._heads[walk[-1]]
        return walk

    def _divided(self, amount: Number, share: Number) -> Number:
        if not self._is_exact:
            return amount / share
        return amount if share == 1 and type(amount) is int else ratio(amount, share)
