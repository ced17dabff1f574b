"""Maximum and minimum flow on arrays, with lower bounds and unlimited arcs, over any `Engine`."""

from dataclasses import replace

import numpy as np

from combinatorial.kernels.adjacency import search
from combinatorial.kernels.arrays import (
    INDEX,
    NONE,
    Array,
    as_indices,
    holds_integers,
    require_nodes,
    require_one_for_each,
)
from combinatorial.kernels.max_flow.arcs import LIMIT, Arcs, improved, total
from combinatorial.kernels.max_flow.imbalance import Engine
from combinatorial.kernels.max_flow.restart import restart
from combinatorial.kernels.max_flow.rounds import maximum_flow, without_cycles
from combinatorial.kernels.outcome import ArrayOutcome
from combinatorial.trace import Trace


def solve(
    engine: Engine,
    node_count: int,
    tails: Array,
    heads: Array,
    capacity: Array,
    source: int,
    sink: int,
    *,
    lower: Array | None = None,
    unlimited: Array | None = None,
    minimise: bool = False,
    start: Array | None = None,
    source_side: Array | None = None,
    trace: Trace | None = None,
) -> ArrayOutcome:
    """The largest or smallest flow, free of needless cycles, and the cut with the smallest source side.

    `capacity` is ignored where `unlimited` is set. Amounts are integers of any size: where 64 bits might not
    hold them, the arrays that come in and the flows that go out have `dtype=object`.
    `start` is a flow to go on from. It is repaired if it breaks a bound or a balance. If it was an
    optimum, the `source_side` of its cut makes that much quicker, or else raises `UselessStartError`.
    """
    unlimited = np.zeros(len(tails), np.bool_) if unlimited is None else unlimited
    _require_valid(node_count, tails, heads, capacity, lower, unlimited, np.array([source, sink]))
    arcs = Arcs(
        node_count,
        as_indices(tails),
        as_indices(heads),
        _amounts(capacity),
        unlimited,
        int(source),
        int(sink),
    )
    trace = trace or Trace()
    outcome = None if start is None else _from_start(engine, arcs, lower, start, source_side, minimise, trace)
    if outcome is None and lower is not None and lower.any():
        outcome = _with_lower_bounds(engine, arcs, _amounts(lower), minimise, trace)
    elif outcome is None:
        outcome = _optimise(engine, arcs, minimise, trace)
    if outcome.status != "optimal":
        return outcome
    return replace(outcome, value=total(outcome.flows[heads == sink]) - total(outcome.flows[tails == sink]))


def _require_valid(
    node_count: int, tails: Array, heads: Array, capacity: Array,
    lower: Array | None, unlimited: Array, terminals: Array,
) -> None:  # fmt: skip
    """Compiled code checks no index, so nothing invalid may get that far."""
    numbers = [tails, heads, capacity] if lower is None else [tails, heads, capacity, lower]
    require_one_for_each(*numbers, unlimited)
    if not all(map(holds_integers, numbers)) or unlimited.dtype != np.bool_:
        raise ValueError("nodes and bounds must be arrays of signed integers, and unlimited one of booleans")
    # Residual networks and new terminals add arcs, and each arc has two edges.
    if 10 * (len(tails) + node_count) >= NONE:
        raise OverflowError("too many nodes and arcs for 32-bit positions")
    require_nodes(node_count, tails, heads, terminals)
    if terminals[0] == terminals[1]:
        raise ValueError("the source and the sink must differ")
    invalid = (capacity < 0) & ~unlimited if lower is None else (lower < 0) | (capacity < lower) & ~unlimited
    if invalid.any():
        raise ValueError(f"arc {invalid.argmax()} needs 0 <= lower <= capacity")


def _amounts(array: Array) -> Array:
    return array if array.dtype == object else array.astype(np.int64, copy=False)


def _optimise(engine: Engine, arcs: Arcs, minimise: bool, trace: Trace) -> ArrayOutcome:
    """A minimum flow sends all it can from sink to source: from source to sink, with every arc reversed."""
    arcs, reached = arcs.reversed() if minimise else arcs, None
    if arcs.unlimited.any():
        reached, arrival = search(arcs.node_count, arcs.tails, arcs.heads, arcs.unlimited, arcs.source)
        ray, node = [], arcs.sink
        while arrival[node] != NONE:
            ray.append(int(arrival[node]))
            node = arcs.tails[ray[-1]]
        if ray:
            return ArrayOutcome("unbounded", flows=np.zeros(len(arcs.capacity), np.int64), ray=tuple(ray))
    flows, source_side = maximum_flow(engine, arcs, reached, trace)
    return ArrayOutcome("optimal", flows=flows, prices=(~source_side).view(np.int8))


def _with_lower_bounds(
    engine: Engine, arcs: Arcs, lower: Array, minimise: bool, trace: Trace
) -> ArrayOutcome:
    lower = lower.astype(np.int64 if total(lower) < LIMIT else object, copy=False)
    arcs = replace(arcs, capacity=arcs.capacity - lower)
    # With every arc reversed, it is the shortages that get stranded. The terminals may be among the nodes
    # that a shortage can draw on, or among those that a surplus can go to, but not among both.
    start, stranded = _balance(engine, arcs.reversed(), lower, trace)
    if stranded[arcs.source]:
        return ArrayOutcome("infeasible", prices=-_balance(engine, arcs, lower, trace)[1].view(np.int8))
    if stranded.any():
        return ArrayOutcome("infeasible", prices=stranded.view(np.int8))
    return _improve(engine, arcs, lower, start, minimise, trace)


def _from_start(
    engine: Engine,
    arcs: Arcs,
    lower: Array | None,
    start: Array,
    side: Array | None,
    minimise: bool,
    trace: Trace,
) -> ArrayOutcome | None:
    """Nothing, if no flow is feasible."""
    require_one_for_each(arcs.tails, start)
    if not holds_integers(start):
        raise ValueError("start must hold an integer for each arc")
    if side is not None and (side.shape != (arcs.node_count,) or side.dtype != np.bool_):
        raise ValueError("source_side must hold a boolean for each node")
    if side is not None:
        flows, side = restart(arcs.reversed() if minimise else arcs, lower, start, side, trace)
        return ArrayOutcome("optimal", flows=flows, prices=(~side).view(np.int8))
    lower = np.zeros_like(start) if lower is None else lower
    start = np.maximum(np.where(arcs.unlimited, start, np.minimum(start, arcs.capacity)), lower)
    kind = np.int64 if total(_amounts(start)) < LIMIT else object
    lower, start = lower.astype(kind, copy=False), start.astype(kind, copy=False)
    arcs = replace(arcs, capacity=arcs.capacity - lower)
    residual = arcs.residual(start - lower)
    change, stranded = _balance(engine, residual, start, trace)
    if stranded.any():
        return None
    return _improve(engine, arcs, lower, improved(start - lower, change), minimise, trace)


def _improve(
    engine: Engine, arcs: Arcs, lower: Array, start: Array, minimise: bool, trace: Trace
) -> ArrayOutcome:
    """The capacities and the feasible flow `start` count from the lower bounds."""
    outcome = _optimise(engine, arcs.residual(start), minimise, trace)
    return replace(outcome, flows=without_cycles(arcs, improved(start, outcome.flows), trace) + lower)


def _balance(engine: Engine, arcs: Arcs, carried: Array, trace: Trace) -> tuple[Array, Array]:
    """Flows that even out what the first arcs have `carried` to the nodes, and where some is stranded."""
    # As one node, the terminals may send or take in any amount.
    tails, heads = (
        np.where(nodes == arcs.sink, INDEX(arcs.source), nodes) for nodes in (arcs.tails, arcs.heads)
    )
    surplus = np.zeros(arcs.node_count, carried.dtype)
    np.add.at(surplus, heads[: len(carried)], carried)
    np.subtract.at(surplus, tails[: len(carried)], carried)
    unbalanced = np.flatnonzero(surplus)
    if not len(unbalanced):
        return np.zeros(len(tails), np.int64), np.zeros(arcs.node_count, np.bool_)
    auxiliary = replace(arcs, tails=tails, heads=heads).between_new_terminals(unbalanced, surplus[unbalanced])
    outcome = _optimise(engine, auxiliary, False, trace)
    return outcome.flows[: len(tails)], outcome.prices[: arcs.node_count] == 0
