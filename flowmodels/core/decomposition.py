"""A flow as a sum of paths and cycles."""

from flowmodels.core.evidence import Path
from flowmodels.core.numbers import Number, ratio
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector

_FLOAT_DUST = 1e-11


def decompose(problem: Problem, flows: Vector) -> tuple[Path, ...]:
    """Paths first, then cycles. On every arc their amounts add up to its flow.

    With gains, a path may start on a cycle that generates flow, or end on one that absorbs it.
    """
    peeler = _Peeler(problem, flows)
    # Cycles come off first: one with gains changes its node's surplus, and so where paths start and end.
    peeler.peel_cycles()
    peeler.peel_paths()
    return tuple(sorted(peeler.pieces, key=lambda piece: piece.is_cycle))


def cycles(problem: Problem, amounts: Vector) -> list[Path]:
    """Cycles whose removal leaves the amounts with none."""
    peeler = _Peeler(problem, amounts)
    peeler.peel_cycles()
    return peeler.pieces


class _Peeler:
    """Walks along arcs that still carry flow, taking off each cycle it closes and each path it completes."""

    def __init__(self, problem: Problem, flows: Vector) -> None:
        net = problem.network
        self.problem, self.is_exact = problem, flows.is_exact
        self.tails, self.heads, self.gain = net.tails.tolist(), net.heads.tolist(), net.gain.tolist()
        self.left = flows.tolist()
        self.dust = [0 if flows.is_exact else flow * _FLOAT_DUST for flow in self.left]
        sent, arrived = (
            flows.sum_by(net.tails, net.node_count),
            (flows * net.gain).sum_by(net.heads, net.node_count),
        )
        self.surplus = (sent - arrived).tolist()
        self.out: list[list[int]] = [[] for _ in range(net.node_count)]
        for arc in reversed(range(net.arc_count)):
            if self.left[arc] > 0:
                self.out[self.tails[arc]].append(arc)
        self.pieces: list[Path] = []

    def peel_paths(self) -> None:
        for node in (*self.problem.sources, *range(len(self.out))):
            while self.surplus[node] > 0 and self._next_arc(node) is not None:
                self._peel_path(node)

    def _next_arc(self, node: int) -> int | None:
        arcs = self.out[node]
        while arcs and self.left[arcs[-1]] <= self.dust[arcs[-1]]:
            arcs.pop()
        return arcs[-1] if arcs else None

    def peel_cycles(self) -> None:
        unexplored = [list(arcs) for arcs in self.out]
        finished = [False] * len(self.out)
        for root in (*self.problem.sources, *range(len(self.out))):
            walk: list[int] = []
            depth = {root: 0}
            while not finished[root]:
                node = self.heads[walk[-1]] if walk else root
                arcs = unexplored[node]
                while arcs and (finished[self.heads[arcs[-1]]] or self.left[arcs[-1]] <= self.dust[arcs[-1]]):
                    arcs.pop()
                if not arcs:
                    finished[node] = True
                    del depth[node], walk[-1:]
                elif (head := self.heads[arcs[-1]]) in depth:
                    self._take([*walk[depth[head] :], arcs[-1]], None, None)
                    for arc in walk[depth[head] :]:
                        del depth[self.heads[arc]]
                    del walk[depth[head] :]
                else:
                    walk.append(arcs[-1])
                    depth[head] = len(walk)

    def _peel_path(self, start: int) -> None:
        walk: list[int] = []
        node = start
        # In floats, rounding leaves inner nodes with tiny deficits, which must not end a path.
        while (self.surplus[node] >= 0 or not self.is_exact) and (arc := self._next_arc(node)) is not None:
            walk.append(arc)
            node = self.heads[arc]
        self._take(
            walk,
            self.surplus[start] if self.is_exact else None,
            -self.surplus[node] if self.is_exact else None,
        )

    def _take(self, walk: list[int], most_sent: Number | None, most_delivered: Number | None) -> None:
        shares: list[Number] = [1]
        for arc in walk:
            shares.append(shares[-1] * self.gain[arc])
        limits = [(self.left[arc], share) for arc, share in zip(walk, shares, strict=False)]
        ends = [
            (most, share)
            for most, share in ((most_sent, 1), (most_delivered, shares[-1]))
            if most is not None
        ]
        amount = min(self._divided(most, share) for most, share in limits + ends)
        for arc, share in zip(walk, shares, strict=False):
            self.left[arc] -= amount * share
        nodes = [self.tails[walk[0]], *(self.heads[arc] for arc in walk)]
        delivered = self._divided(amount * shares[-1], 1)
        self.surplus[nodes[0]] -= amount
        self.surplus[nodes[-1]] += delivered
        self.pieces.append(Path(self.problem.names(nodes), tuple(walk), amount, delivered))

    def _divided(self, amount: Number, share: Number) -> Number:
        if not self.is_exact:
            return amount / share
        return amount if share == 1 and type(amount) is int else ratio(amount, share)
