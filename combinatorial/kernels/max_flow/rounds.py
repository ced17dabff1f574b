"""A maximum flow of any size from engines that count in 64 bits.

A flow too large for them is found in rounds, leading bits first. Each round drops the low bits of every
capacity. Little is left of the cut that it finds, which bounds the next round. Two rounds suffice for floats.
"""

from dataclasses import replace

import numpy as np

from combinatorial.kernels.arrays import Array
from combinatorial.kernels.max_flow.arcs import LIMIT, Arcs, improved, total
from combinatorial.kernels.max_flow.imbalance import Engine, Imbalance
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
        and arcs.capacity.dtype != object
        and int(arcs.capacity.max(initial=0)) * len(arcs.capacity) < LIMIT
    ):
        return _run(engine, arcs, trace)
    cuts = (arcs.tails == arcs.source if reached is None else arcs.leaving(reached), arcs.heads == arcs.sink)
    bound = min(total(arcs.capacity[cut]) for cut in cuts if not arcs.unlimited[cut].any())
    if bound.bit_length() <= _BITS_PER_ROUND:
        return _run_within(engine, arcs, bound, trace)
    if arcs.capacity.dtype != object and (reached is not None or arcs.capacity.max() >= LIMIT):
        arcs = replace(arcs, capacity=arcs.capacity.astype(object))
    flows, residual = np.zeros_like(arcs.capacity), arcs
    while True:
        shift = max(bound.bit_length() - _BITS_PER_ROUND, 0)
        change, side = _run_within(
            engine, replace(residual, capacity=residual.capacity >> shift), bound >> shift, trace
        )
        flows = improved(flows, _like(flows, change) << shift)
        if not shift:
            return without_cycles(arcs, flows, trace), side
        residual = arcs.residual(flows)
        bound = total(residual.capacity[residual.leaving(side)])


def without_cycles(arcs: Arcs, flows: Array, trace: Trace) -> Array:
    """Leading bits first: once every cycle has an arc with little flow, a large flow may be clipped."""
    if flows.dtype != object:
        cancel_cycles(arcs.node_count, arcs.tails, arcs.heads, flows, trace)
        return flows
    excess_bits = max(int(flows.max(initial=0)).bit_length() - 62, 0)
    # After the later rounds, every cycle has such an arc already.
    for shift in (0, *range(excess_bits, 0, -_BITS_PER_CANCELLING), 0):
        leading = np.minimum(flows >> shift, 2**62).astype(np.int64)
        left = without_cycles(arcs, leading.copy(), trace)
        if len(changed := np.flatnonzero(leading != left)):
            flows[changed] -= _like(flows, leading[changed] - left[changed]) << shift
        if not shift and not (leading[left == 0] == 2**62).any():
            break
    return flows


def _like(model: Array, amounts: Array) -> Array:
    """The amounts, in the same kind of array as `model`."""
    alike: Array = np.zeros_like(model, shape=len(amounts)) + amounts
    return alike


def _run_within(engine: Engine, arcs: Arcs, bound: int, trace: Trace) -> tuple[Array, Array]:
    """No flow exceeds `bound`, so capacities may be clipped just above it without changing a minimum cut."""
    big = bound + 1
    capacity = np.where(arcs.unlimited, big, np.minimum(arcs.capacity, big)).astype(np.int64, copy=False)
    arcs = replace(arcs, capacity=capacity)
    if max(total(capacity[arcs.tails == arcs.source]), total(capacity[arcs.heads == arcs.sink])) < 2 * LIMIT:
        return _run(engine, arcs, trace)
    # Filling every terminal arc would overflow: new terminals let in and out no more than is needed.
    limited = arcs.between_new_terminals(np.array([arcs.source, arcs.sink]), np.array([big, -big]))
    flows, side = _run(engine, limited, trace)
    return flows[: len(capacity)], side[: arcs.node_count]


def _run(engine: Engine, arcs: Arcs, trace: Trace) -> tuple[Array, Array]:
    state = Imbalance(arcs)
    side = engine(state, trace)
    side[arcs.source] = True
    recover_flow(state, trace)
    return state.flows, side
