"""The numbers on a generated network, chosen so that a feasible flow exists unless none is wanted."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.models.longest_path import LongestPath
from flowmodels.validation.networks.families import Family, Shape, shape_of
from flowmodels.validation.networks.features import Features

_GAINS_IN_HUNDREDTHS = (50, 80, 90, 100, 100, 110, 125, 150, 200)
# At or past what 32 bits, a float and 64 bits hold.
_HUGE_UNITS = (2**30, 2**32, 2**53, 2**62, 10**20)
_FORCED_SHARE = 0.3
_UNLIMITED_SHARE = 0.4


class Draft(NamedTuple):
    """The source is node 0 and the sink the last. Without any arcs whose `flow` is 0, it stays feasible."""

    shape: Shape
    flow: Vector
    columns: dict[str, Vector]
    supply: Vector


def draft(family: Family, arcs: int, random: Generator, features: Features, largest: int) -> Draft:
    """`largest` is the largest capacity, before lower bounds widen some and huge numbers scale them."""
    shape = shape_of(family, arcs, random, simple=features.simple)
    scale = 10 if features.decimals else 1
    units = _capacities(family, shape, random, largest) * scale - random.integers(0, scale, arcs)
    if features.problem.finds_routes:
        return _with_lengths(shape, random, features, Vector(units, scale))
    is_forced = features.lower_bounds or not features.has_terminals
    base = _base_flow(shape, random, units) if is_forced else np.zeros(arcs, dtype=np.int64)
    gain = Vector.full(arcs, 1)
    if features.gains:
        base, gain = _with_gains(shape, random, base)
    unit = _HUGE_UNITS[random.integers(len(_HUGE_UNITS))] if features.huge else 1
    flow, capacity = Vector(base, scale) * unit, Vector(units, scale)
    if features.huge:
        capacity = Vector.where(random.random(arcs) < 0.85, capacity * unit, 0) + capacity
    columns = {"capacity": Vector.where(capacity > flow, capacity, flow), "gain": gain}
    if features.lower_bounds:
        columns["lower"] = Vector(np.minimum(random.integers(0, 2 * base + 1), base), scale) * unit
    if features.problem.has_costs:
        columns["cost"] = Vector(random.integers(0, 10 * scale, arcs), scale)
    supply = Vector.full(shape.node_count, 0)
    if features.supplies:
        flow = Vector.where(random.random(arcs) < _FORCED_SHARE, columns["capacity"], flow)
        supply = _supplies(shape, flow, gain, features)
    if not features.has_terminals and supply.is_all(0):
        # With no supplies, a source and a sink would be inferred.
        return draft(family, arcs, random, features, largest)
    if features.infeasible:
        columns["lower"] = _with_full_arcs(random, columns["lower"], columns["capacity"])
    if features.unlimited:
        chosen = _can_be_unlimited(shape, random, gain)
        columns["capacity"] = Vector.where(chosen, math.inf, columns["capacity"])
    return Draft(shape, flow, columns, supply)


def _with_lengths(shape: Shape, random: Generator, features: Features, lengths: Vector) -> Draft:
    tails, heads, count = shape.tails, shape.heads, len(lengths)
    if features.problem is LongestPath:
        rank = np.zeros(shape.node_count, dtype=np.int64)
        rank[shape.lanes] = np.arange(shape.lanes.shape[1])
        is_turned = rank[tails] * shape.node_count + tails > rank[heads] * shape.node_count + heads
        tails[is_turned], heads[is_turned] = heads[is_turned], tails[is_turned]
    if features.negative:
        # Potentials cancel round a cycle, so none becomes negative.
        potential = lengths[random.integers(0, count, shape.node_count)] * 2
        lengths += potential[tails] - potential[heads]
    if features.huge:
        lengths += lengths * _HUGE_UNITS[random.integers(len(_HUGE_UNITS))]
    columns = {"capacity": Vector.full(count, math.inf), "cost": lengths}
    return Draft(shape, Vector.full(count, 0), columns, Vector.full(shape.node_count, 0))


def _with_full_arcs(random: Generator, lower: Vector, capacity: Vector) -> Vector:
    """One arc or a few must be full, which is often, but not always, too much."""
    is_full = np.isin(np.arange(len(lower)), random.integers(0, len(lower), 1 + len(lower) // 10))
    return Vector.where(is_full, capacity, lower)


def _can_be_unlimited(shape: Shape, random: Generator, gain: Vector) -> Mask:
    """Arcs that can do without a limit: they stay on one side of a cut, and neither gain nor lose."""
    is_inside = random.random(shape.node_count) < random.random()
    is_inside[[0, -1]] = True, False
    is_safe = (is_inside[shape.tails] == is_inside[shape.heads]) & ~gain.differs(1)
    chosen: Mask = is_safe & (random.random(len(gain)) < _UNLIMITED_SHARE)
    return chosen


def _capacities(family: Family, shape: Shape, random: Generator, largest: int) -> Array:
    if family.capacities == "unit":
        return np.ones(len(shape.tails), dtype=np.int64)
    units: Array = random.integers(1, largest + 1, len(shape.tails))
    by_lane = units[: shape.lane_arcs].reshape(len(shape.lanes), -1)
    if family.capacities == "by lane":
        by_lane[:] = by_lane[:, :1]
    elif random.random() < 0.5 or len(units) > 100:
        # Wide arcs at both ends put the bottleneck inside.
        by_lane[:, [0, -1]] = random.integers((2 * largest + 2) // 3, largest + 1, (len(by_lane), 2))
    return units


def _base_flow(shape: Shape, random: Generator, units: Array) -> Array:
    """Some cross arcs carry flow, and each lane brings what its nodes send and takes what they receive."""
    flow: Array = random.integers(1, units + 1) * (random.random(len(units)) < _FORCED_SHARE)
    flow[: shape.lane_arcs] = 0
    surplus = np.zeros(shape.node_count, dtype=np.int64)
    np.add.at(surplus, shape.heads, flow)
    np.subtract.at(surplus, shape.tails, flow)
    surplus[0] = 0
    carried = np.cumsum(surplus[shape.lanes[:, :-1]], axis=1)
    extra = random.integers(0, units.min() + 1, (len(carried), 1))
    flow[: shape.lane_arcs] = (carried - carried.min(axis=1, keepdims=True) + extra).ravel()
    return flow


def _with_gains(shape: Shape, random: Generator, flow: Array) -> tuple[Array, Vector]:
    """Some nodes count in halves, which gives the loaded arcs gains and keeps their flow feasible."""
    measure = random.integers(1, 3, shape.node_count)
    fitting = 100 * measure[shape.heads] // measure[shape.tails]
    gain = np.where(flow > 0, fitting, random.choice(_GAINS_IN_HUNDREDTHS, len(flow)))
    return flow * measure[shape.tails], Vector(gain, 100)


def _supplies(shape: Shape, flow: Vector, gain: Vector, features: Features) -> Vector:
    """What this flow leaves unbalanced. Beside a source and a sink, only initial excesses."""
    size = shape.node_count
    sent = flow.sum_by(shape.tails, size) - (flow * gain).sum_by(shape.heads, size)
    if not features.has_terminals:
        return sent
    is_inner = (np.arange(size) > 0) & (np.arange(size) < size - 1)
    return Vector.where(is_inner & (sent > 0), sent, 0)
