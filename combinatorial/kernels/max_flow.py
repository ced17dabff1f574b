"""Maximum and minimum flow on arrays, with lower bounds and unlimited arcs, over any `Engine`."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from combinatorial.kernels.adjacency import search
from combinatorial.kernels.imbalance import Engine, Imbalance
from combinatorial.kernels.jit import INDEX, NONE, Array
from combinatorial.kernels.recovery import cancel_cycles, recover_flow
from combinatorial.trace import Trace

# A flow is the sum of three amounts (lower bound, feasible flow, improvement), each kept below this.
_LIMIT = 2**61


@dataclass(frozen=True)
class ArrayOutcome:
    """An `Outcome` in arrays. The ray is a path of unlimited arcs, one unit on each."""

    status: Literal["optimal", "infeasible", "unbounded"]
    value: int | None = None
    flows: Array = field(default_factory=lambda: np.zeros(0, np.int64))
    prices: Array = field(default_factory=lambda: np.zeros(0, np.int8))
    ray: tuple[int, ...] = ()


@dataclass(frozen=True)
class _Network:
    """Arcs that take from 0 to `room`, or any amount where `unlimited`."""

    node_count: int
    tails: Array
    heads: Array
    room: Array
    unlimited: Array
    source: int
    sink: int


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
    trace: Trace | None = None,
) -> ArrayOutcome:
    """The largest or smallest flow, free of needless cycles, and the cut with the smallest source side.

    `capacity` is ignored where `unlimited` is set. Raises `OverflowError`, never wraps, if 64 bits
    might not be enough.
    """
    network = _checked(node_count, tails, heads, capacity, int(source), int(sink), lower, unlimited)
    trace = trace or Trace()
    start = None
    if lower is not None and lower.any():
        start, witness = _feasible_flow(engine, network, lower, trace)
        if witness is not None:
            return ArrayOutcome("infeasible", prices=witness)
    residual, origins = _residual(network, start, minimise)
    reached, ray = _follow_unlimited(residual)
    if ray:
        flows = np.zeros(len(tails), np.int64) if start is None or lower is None else start + lower
        return ArrayOutcome("unbounded", flows=flows, ray=ray)
    flows, source_side = _maximum_flow(engine, _limited(residual, reached), trace)
    flows, source_side = flows[: len(residual.tails)], source_side[:node_count]
    if start is not None and lower is not None:
        flows, undone = start + flows[: len(tails)], flows[len(tails) :]
        flows[origins] -= undone
        cancel_cycles(node_count, network.tails, network.heads, flows, trace)
        flows += lower
    value = _total(flows[heads == sink]) - _total(flows[tails == sink])
    return ArrayOutcome("optimal", value, flows, (~source_side).view(np.int8))


def _checked(
    node_count: int, tails: Array, heads: Array, capacity: Array, source: int, sink: int,
    lower: Array | None, unlimited: Array | None,
) -> _Network:  # fmt: skip
    """Compiled code checks no index, so nothing invalid may get that far."""
    if any(
        column is not None and column.shape != (len(tails),) for column in (heads, capacity, lower, unlimited)
    ):
        raise ValueError("the arrays must have one entry for each arc")
    if any(column is not None and column.dtype.kind != "i" for column in (tails, heads, capacity, lower)):
        raise ValueError("nodes, capacities and lower bounds must be arrays of signed integers")
    if max(node_count, 4 * len(tails)) >= NONE - 8:
        raise OverflowError("too many nodes or arcs for 32-bit positions")
    for nodes in (tails, heads, np.array([source, sink])):
        if nodes.min(initial=0) < 0 or nodes.max(initial=0) >= node_count:
            raise ValueError(f"nodes must be numbered from 0 to {node_count - 1}")
    if source == sink:
        raise ValueError("the source and the sink must differ")
    unlimited = (
        np.zeros(len(tails), np.bool_) if unlimited is None else unlimited.astype(np.bool_, copy=False)
    )
    invalid = (capacity < 0) & ~unlimited if lower is None else (lower < 0) | (capacity < lower) & ~unlimited
    if invalid.any():
        raise ValueError(f"arc {invalid.argmax()} needs 0 <= lower <= capacity")
    room = capacity.astype(np.int64, copy=False)
    tails, heads = (
        nodes.view(INDEX) if nodes.dtype == np.int32 else nodes.astype(INDEX) for nodes in (tails, heads)
    )
    return _Network(
        node_count, tails, heads, room if lower is None else room - lower, unlimited, source, sink
    )


def _total(amounts: Array) -> int:
    """The exact sum, where NumPy's would wrap."""
    amounts = amounts.astype(np.int64, copy=False)
    return (int((amounts >> 32).sum()) << 32) + int((amounts & (2**32 - 1)).sum())


def _require_fit(amount: int) -> int:
    if amount >= _LIMIT:
        raise OverflowError("the flow might not fit in 64 bits")
    return amount


def _feasible_flow(
    engine: Engine, network: _Network, lower: Array, trace: Trace
) -> tuple[Array, Array | None]:
    """A feasible flow, less its lower bounds; or else, in second place, prices that prove there is none."""
    ample = _require_fit(_total(lower) + 1)
    # As one node, the terminals may send or take in any amount.
    tails, heads = (
        np.where(nodes == network.sink, INDEX(network.source), nodes)
        for nodes in (network.tails, network.heads)
    )
    room = np.where(network.unlimited, ample, np.minimum(network.room, ample))
    # With every arc turned, it is the shortages that get stranded. The terminals may be among the nodes
    # that a shortage can draw on, or among those that a surplus can go to, but not among both.
    price = 1
    flows, stranded = _balance(engine, network.node_count, heads, tails, room, lower, trace)
    if stranded[network.source]:
        price = -1
        flows, stranded = _balance(engine, network.node_count, tails, heads, room, lower, trace)
    if stranded.any():
        return flows, price * stranded.view(np.int8)
    cancel_cycles(network.node_count, network.tails, network.heads, flows, trace)
    return flows, None


def _balance(
    engine: Engine, node_count: int, tails: Array, heads: Array, room: Array, lower: Array, trace: Trace
) -> tuple[Array, Array]:
    """Flows that even out what the lower bounds leave at the nodes, and where excess is stranded."""
    excess = np.zeros(node_count, np.int64)
    np.add.at(excess, heads, lower)
    np.subtract.at(excess, tails, lower)
    state = Imbalance(tails, heads, room, excess)
    return state.flows, engine(state, trace)


def _residual(network: _Network, start: Array | None, minimise: bool) -> tuple[_Network, Array]:
    """The network whose maximum flow is the best change to `start`, and the arcs that its extra arcs undo.

    A minimum flow sends all it can from sink to source, which is from source to sink with every arc turned.
    """
    origins = np.zeros(0, np.intp)
    if start is not None:
        origins = np.flatnonzero(start)
        network = replace(
            network,
            tails=np.concatenate([network.tails, network.heads[origins]]),
            heads=np.concatenate([network.heads, network.tails[origins]]),
            room=np.concatenate([network.room - start, start[origins]]),
            unlimited=np.concatenate([network.unlimited, np.zeros(len(origins), np.bool_)]),
        )
    return replace(network, tails=network.heads, heads=network.tails) if minimise else network, origins


def _follow_unlimited(network: _Network) -> tuple[Array | None, tuple[int, ...]]:
    """The nodes that unlimited arcs lead to from the source, and a path of them to the sink, if any."""
    if not network.unlimited.any():
        return None, ()
    reached, arrival = search(
        network.node_count, network.tails, network.heads, network.unlimited, network.source
    )
    path, node = [], network.sink
    while arrival[node] != NONE:
        path.append(int(arrival[node]))
        node = network.tails[path[-1]]
    return reached, tuple(path)


def _limited(network: _Network, reached: Array | None) -> _Network:
    """The same minimum cuts, with finite arcs whose totals at the terminals fit in 64 bits."""
    tails, heads, room = network.tails, network.heads, network.room
    if reached is None and int(room.max(initial=0)) * len(room) < _LIMIT:
        return network
    leaving, entering = tails == network.source, heads == network.sink
    cuts = (leaving if reached is None else reached[tails] & ~reached[heads], entering)
    ample = _require_fit(min(_total(room[cut]) for cut in cuts if not network.unlimited[cut].any()) + 1)
    room = np.where(network.unlimited, ample, np.minimum(room, ample))
    if max(_total(room[leaving]), _total(room[entering])) < 2 * _LIMIT:
        return replace(network, room=room)
    # Filling every terminal arc would overflow: new terminals let in and out no more than is needed.
    source, sink = network.node_count, network.node_count + 1
    tails, heads = (
        np.append(tails, np.array([source, network.sink], INDEX)),
        np.append(heads, np.array([network.source, sink], INDEX)),
    )
    return replace(
        network,
        node_count=sink + 1,
        tails=tails,
        heads=heads,
        room=np.append(room, [ample, ample]),
        source=source,
        sink=sink,
    )


def _maximum_flow(engine: Engine, network: _Network, trace: Trace) -> tuple[Array, Array]:
    excess = np.zeros(network.node_count, np.int64)
    state = Imbalance(network.tails, network.heads, network.room, excess, network.source, network.sink)
    source_side = engine(state, trace)
    source_side[network.source] = True
    recover_flow(state, trace)
    return state.flows, source_side
