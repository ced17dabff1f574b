"""The smallest cut between any two parts of a network.

Each node in turn gets a flow from the nodes before it, and sends one to them (Hao and Orlin's sequence).
A flow may stop at the size of the best cut so far, and in a shuffled order some earlier node is usually near.
So most flows take a few short augmenting paths, and together they are the proof: see `proof/global_cut.py`.
"""

import math
import random
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from combinatorial.trace import Trace
from flowmodels.core.display import Displayed
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, ratio, show
from flowmodels.core.problem import ENDS, level
from flowmodels.core.uncertain import Interval
from flowmodels.core.vector import Array, Vector
from flowmodels.models.fuzzy import alpha_cut
from flowmodels.models.table import ONLY_LENGTHS
from flowmodels.proof.checker import reject
from flowmodels.proof.global_cut import CutProof, cut_faults
from flowmodels.solving.job import clocked, new_trace


@dataclass(frozen=True, eq=False, repr=False)
class GlobalCut(Displayed):
    """The smallest cut between any two parts of a network.

    Attributes
    ----------
    value
        The total capacity of `arcs`. It is an `Interval` if the capacities are uncertain.
    source_side
        The nodes on one side of the cut.
    arcs
        The positions of the arcs that lead from that side to the other nodes.
    low, high
        For uncertain capacities, the cuts at the two ends of `value`. The two attributes above are `high`'s.
    proof
        Always "exact".
    network
        The network that was cut.
    """

    network: Network
    value: Number | Interval
    source_side: tuple[Hashable, ...]
    arcs: tuple[int, ...]
    low: "GlobalCut | None" = None
    high: "GlobalCut | None" = None
    proof = "exact"

    def __repr__(self) -> str:
        value = self.value if isinstance(self.value, Interval) else show(self.value)
        return f"<GlobalCut: value {value}, {len(self.arcs)} arcs>"


def global_min_cut(
    network: Network, *, undirected: bool = False, alpha: Any = None, time_limit: float | None = None
) -> GlobalCut:
    """The smallest cut between any two parts of a network, with a proof checked in fractions.

    Terminals, supplies and costs play no part.

    Parameters
    ----------
    network
        It must have no gains, lower bounds, node capacities or zones.
    undirected
        Count an arc whichever way it crosses the cut. A network of two-way arcs does not need this.
    alpha
        The level, from 0 to 1, at which fuzzy capacities are taken. A fuzzy network needs it.
    time_limit
        The most seconds to spend.

    Returns
    -------
    GlobalCut
        It has the `value`, the `source_side` and the `arcs`.

    Raises
    ------
    InputError
        If the network has something that a global cut cannot take into account.
    TimeLimitError
        If time runs out.

    Examples
    --------
    >>> import flowmodels as fm
    >>> ring = fm.Network([("a", "b", 5), ("b", "c", 3), ("c", "a", 4)])
    >>> fm.global_min_cut(ring).value, fm.global_min_cut(ring, undirected=True).value
    (3, 7)
    """
    _require_plain(network)
    trace, at = new_trace(time_limit=time_limit), level(0 if alpha is None else alpha)
    if network.uncertainty == "fuzzy" and alpha is None:
        raise InputError("a global minimum cut with fuzzy capacities needs one level: choose it with --alpha")
    with clocked("the global minimum cut"):
        if network.uncertainty == "crisp":
            return _crisp_cut(network, undirected, trace)
        # No cut shrinks as a capacity grows, so the two extremes give the two ends.
        low, high = (
            _crisp_cut(network.replace(capacity=capacity, bounds_at="tail"), undirected, trace)
            for capacity in (alpha_cut(network.capacity, end, at) for end in ENDS)
        )
    assert not isinstance(low.value, Interval) and not isinstance(high.value, Interval)
    return replace(high, network=network, value=Interval(low.value, high.value), low=low, high=high)


def _require_plain(net: Network) -> None:
    if not isinstance(net, Network):
        raise InputError(f"expected a Network, not {type(net).__name__}")
    obstacles = {
        "gains": net.has_gains,
        "lower bounds": not net.lower.is_all(0),
        "minimum loads": not net.min_if_used.is_all(0),
        "node capacities": not net.node_capacity.is_all(math.inf),
        "zones": bool(net.zones),
        "fewer than two nodes": net.node_count < 2,
    }
    if found := [name for name, is_there in obstacles.items() if is_there]:
        raise InputError(f"a global minimum cut is not supported with {found[0]}")
    for doubted in net.doubts.keys() & {"max-flow", ONLY_LENGTHS}:
        raise InputError(net.doubts[doubted])


def _crisp_cut(net: Network, undirected: bool, trace: Trace) -> GlobalCut:
    tails, heads, capacity = net.tails, net.heads, net.capacity.crisp
    if undirected:
        tails, heads, capacity = np.append(tails, heads), np.append(heads, tails), Vector.join([capacity] * 2)
    proof = smallest_cut(net.node_count, tails, heads, capacity, trace)
    reject(cut_faults(net.node_count, tails, heads, capacity, proof), "the global minimum cut")
    arcs = np.flatnonzero(proof.inside[tails] & ~proof.inside[heads]) % max(net.arc_count, 1)
    side = tuple(net.nodes[node] for node in np.flatnonzero(proof.inside).tolist())
    return GlobalCut(net, proof.value, side, tuple(sorted(arcs.tolist())))


def smallest_cut(node_count: int, tails: Array, heads: Array, capacity: Vector, trace: Trace) -> CutProof:
    # An unlimited arc is given more than any limited cut can have.
    plenty = capacity.finite().total() * capacity.scale + 1
    limits = Vector.where(capacity.is_unlimited(), plenty, capacity * capacity.scale)
    order = random.Random(0).sample(range(node_count), node_count)
    proper, nodes = tails != heads, np.arange(node_count)
    leaving, entering = (limits[proper].sum_by(ends[proper], node_count).tolist() for ends in (tails, heads))
    best = min(*leaving, *entering)
    inside = nodes == leaving.index(best) if best in leaving else nodes != entering.index(best)
    flows: tuple[list[dict[int, Number]], ...] = [], []
    for is_inward, found in zip((True, False), flows, strict=True):
        search = _Search(node_count, *((tails, heads) if is_inward else (heads, tails)), limits, trace)
        for place in range(1, node_count if best else 0):
            search.is_earlier[order[place - 1]] = True
            flow, value, cut_off = search.flow_to(order[place], best)
            found.append(flow)
            if value < best:
                best, inside = value, np.isin(nodes, cut_off) != is_inward
    value = math.inf if best >= plenty else ratio(best, capacity.scale)
    return CutProof(value, inside, order, flows[0], flows[1], capacity.scale)


class _Search:
    def __init__(self, node_count: int, tails: Array, heads: Array, limits: Vector, trace: Trace) -> None:
        self.is_earlier, self._limits, self._trace = [False] * node_count, limits.tolist(), trace
        # At each node: an arc, its other end, and +1 if it comes in.
        self._links: list[list[tuple[int, int, int]]] = [[] for _ in range(node_count)]
        for arc, (tail, head) in enumerate(zip(tails.tolist(), heads.tolist(), strict=True)):
            self._links[head].append((arc, tail, 1))
            self._links[tail].append((arc, head, -1))

    def flow_to(self, sink: int, wanted: Number) -> tuple[dict[int, Number], Number, list[int]]:
        """A flow from the earlier nodes and its value. If that falls short, the sink's side of a cut."""
        flow: dict[int, Number] = {}
        value: Number = 0
        while value < wanted:
            self._trace.tick("looking for a smaller cut")
            node, onward = self._nearest_source(sink, flow)
            if node is None:
                return flow, value, list(onward)
            path = []
            while node != sink:
                arc, node, sign = onward[node]
                path.append((arc, sign))
            residuals = (
                self._limits[arc] - flow.get(arc, 0) if sign > 0 else flow[arc] for arc, sign in path
            )
            value += (amount := min(wanted - value, *residuals))
            for arc, sign in path:
                flow[arc] = flow.get(arc, 0) + sign * amount
        return flow, value, []

    def _nearest_source(
        self, sink: int, flow: dict[int, Number]
    ) -> tuple[int | None, dict[int, tuple[int, int, int]]]:
        """Backwards from the sink, over residual arcs. Each node reached has its next step onward."""
        onward, queue, limits = {sink: (0, sink, 0)}, [sink], self._limits
        for node in queue:
            for arc, other, sign in self._links[node]:
                if other not in onward and flow.get(arc, 0) != (limits[arc] if sign > 0 else 0):
                    onward[other] = arc, node, sign
                    if self.is_earlier[other]:
                        return other, onward
                    queue.append(other)
        return None, onward
