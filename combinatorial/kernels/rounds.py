"""A maximum flow of any size from engines that count in 64 bits.

A flow too large for them is found in rounds, leading bits first. Each round drops the low bits of every
room. The cut that it finds has little room left, which bounds the next round. Two rounds suffice for floats.
"""

from dataclasses import replace

import numpy as np

from combinatorial.kernels.arcs import LIMIT, Arcs, improved, total
from combinatorial.kernels.imbalance import Engine, Imbalance
from combinatorial.kernels.jit import Array
from combinatorial.kernels.recovery import cancel_cycles, recover_flow
from combinatorial.trace import Trace

_BITS_PER_ROUND = 60
# Amounts of so many bits, one for each arc, add up to less than 2**62.
_BITS_PER_CANCELLING = 30


def maximum_flow(engine: Engine, arcs: Arcs, reached: Array | None, trace: Trace) -> tuple[Array, Array]:
    """Flows without cycles, and the smallest source side of a minimum cut.

    If any arc is unlimited, `reached` marks the nodes that such arcs lead to from the source: not the sink.
    """
    if (
        reached is None
        and arcs.room.dtype != object
        and int(arcs.room.max(initial=0)) * len(arcs.room) < LIMIT
    ):
        return _run(engine, arcs, trace)
    cuts = (arcs.tails == arcs.source if reached is None else arcs.leaving(reached), arcs.heads == arcs.sink)
    bound = min(total(arcs.room[cut]) for cut in cuts if not arcs.unlimited[cut].any())
    if bound.bit_length() <= _BITS_PER_ROUND:
        return _run_within(engine, arcs, bound, trace)
    flows, residual = np.zeros(len(arcs.room), object), arcs
    while True:
        shift = max(bound.bit_length() - _BITS_PER_ROUND, 0)
        change, side = _run_within(
            engine, replace(residual, room=residual.room >> shift), bound >> shift, trace
        )
        flows = improved(flows, change.astype(object) << shift)
        if not shift:
            return without_cycles(arcs, flows, trace), side
        residual = arcs.residual(flows)
        bound = total(residual.room[residual.leaving(side)])


def without_cycles(arcs: Arcs, flows: Array, trace: Trace) -> Array:
    """Leading bits first: once every cycle has an arc with little flow, a large flow may be clipped."""
    if flows.dtype != object:
        cancel_cycles(arcs.node_count, arcs.tails, arcs.heads, flows, trace)
        return flows
    excess_bits = max(int(flows.max(initial=0)).bit_length() - 62, 0)
    for shift in (*range(excess_bits, 0, -_BITS_PER_CANCELLING), 0):
        leading = np.minimum(flows >> shift, 2**62).astype(np.int64)
        cancelled = leading - without_cycles(arcs, leading.copy(), trace)
        changed = np.flatnonzero(cancelled)
        flows[changed] -= cancelled[changed].astype(object) << shift
    return flows


def _run_within(engine: Engine, arcs: Arcs, bound: int, trace: Trace) -> tuple[Array, Array]:
    """No flow exceeds `bound`, so rooms may be clipped just above it without changing a minimum cut."""
    ample = bound + 1
    room = np.where(arcs.unlimited, ample, np.minimum(arcs.room, ample)).astype(np.int64, copy=False)
    arcs = replace(arcs, room=room)
    if max(total(room[arcs.tails == arcs.source]), total(room[arcs.heads == arcs.sink])) < 2 * LIMIT:
        return _run(engine, arcs, trace)
    # Filling every terminal arc would overflow: new terminals let in and out no more than is needed.
    metered = arcs.between_new_terminals(np.array([arcs.source, arcs.sink]), np.array([ample, -ample]))
    flows, side = _run(engine, metered, trace)
    return flows[: len(room)], side[: arcs.node_count]


def _run(engine: Engine, arcs: Arcs, trace: Trace) -> tuple[Array, Array]:
    state = Imbalance(arcs)
    side = engine(state, trace)
    side[arcs.source] = True
    recover_flow(state, trace)
    return state.flows, side
