"""The exact fuzzy curve beside 22 solves, which sample both its ends at each tenth of α."""

from dataclasses import replace
from fractions import Fraction
from math import isqrt

import numpy as np

import flowmodels as fm
from tests.benchmarks import shapes, solvers
from tests.benchmarks.families import FAMILIES, generate
from tests.benchmarks.gains import _by_highs, _quicker_solver
from tests.benchmarks.harness import race, with_mean

FUZZY_ARCS = 10_000
TENTHS = range(11)
# Each makes a network of about this many arcs.
SHAPES = {
    "layered": lambda arcs: shapes.layered(*[isqrt(arcs // 3)] * 2),
    "picture": lambda arcs: shapes.segmentation((isqrt(arcs // 5),) * 2),
    "road": lambda arcs: shapes.road_flow(isqrt(int(arcs / 2.8))),
    "scattered": shapes.scattered,
    "grid": lambda arcs: shapes.cost_grid(*[isqrt(arcs // 2)] * 2),
}


def measure(options):
    rows = (_fuzzy_row(family, round(FUZZY_ARCS * options.scale)) for family in FAMILIES)
    yield from with_mean(rows, "Fuzzy curve", 1.0)
    cases = {
        _max_flow_row: [
            ("layered", 2_000),
            ("scattered", 5_000),
            ("road", 10_000),
            ("layered", 50_000),
            ("picture", 50_000),
            ("scattered", 50_000),
        ],
        _min_cost_row: [("layered", 2_000), ("grid", 5_000), ("scattered", 10_000)],
        _gains_row: [("layered", 2_000), ("road", 3_000), ("scattered", 5_000)],
    }
    rows = (
        row(name, shapes.with_fuzzy(SHAPES[name](round(arcs * options.scale))))
        for row, sizes in cases.items()
        for name, arcs in sizes
    )
    for row in with_mean(rows, "Fuzzy curve with many bends", 5.0):
        yield row if row.note else replace(row, beside="22 solves")


def _max_flow_row(name, net):
    return _row(f"maximum flow, {name}", net, "OR-Tools", solvers.or_tools)


def _min_cost_row(name, net):
    """The supply is the most that the smallest capacities carry."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    supply = np.zeros(net.node_count, np.int64)
    supply[[net.source, net.sink]] = (
        solvers.or_tools(net._replace(capacity=net.capacity[:, 0])) * np.r_[1, -1]
    )

    def least_cost(cut):
        solver = SimpleMinCostFlow()
        solver.add_arcs_with_capacity_and_unit_cost(cut.tails, cut.heads, cut.capacity, cut.cost)
        solver.set_nodes_supplies(np.arange(len(supply)), 10 * supply)
        assert solver.solve() == solver.OPTIMAL
        return solver.optimal_cost()

    return _row(f"minimum cost, {name}", net._replace(supply=supply), "OR-Tools", least_cost)


def _gains_row(name, net):
    net = shapes.with_gains(net)
    solver = _quicker_solver(net._replace(capacity=net.capacity[:, 1]), None)
    return _row(f"gains, {name}", net, "HiGHS in floats", lambda cut: _by_highs(cut, None, solver))


def _row(work, net, peer, solve):
    """The peer gets ten times the capacities, which keeps them whole. In floats, the sums are compared."""
    low, peak, high = net.capacity.T
    compared, bends = sorted if net.gain is None else sum, []

    def from_curve():
        extras = {"gain": net.gain} if net.supply is None else {"cost": net.cost, "supply": net.supply}
        network = fm.Network.from_arrays(net.tails, net.heads, net.capacity, **extras)
        value = (
            fm.max_flow(network, net.source, net.sink) if net.supply is None else fm.min_cost_flow(network)
        ).value
        bends.append(len(value.alpha) - 2)
        return compared(10 * end for tenths in TENTHS for end in value.cut(Fraction(tenths, 10)))

    def from_samples():
        cuts = (tenths * peak + (10 - tenths) * foot for tenths in TENTHS for foot in (low, high))
        return compared(solve(net._replace(capacity=cut)) for cut in cuts)

    work, tolerance = f"Fuzzy curve, {work}, {len(peak):,} arcs", 0 if net.gain is None else 1e-7
    row = race(work, f"22 solves by {peer}", from_curve, from_samples, target=10.0, tolerance=tolerance)
    return replace(row, note=f"{bends[0]:,} bends")


def _fuzzy_row(family, arcs):
    """Each capacity becomes a triangle that reaches up to half its peak to either side."""
    instance = generate(family, arcs)
    peak = 10 * instance.capacity
    below, above = np.random.default_rng(2).integers(0, peak // 2 + 1, (2, len(peak)))

    def curve():
        triangles = np.column_stack([peak - below, peak, peak + above])
        network = fm.Network.from_arrays(instance.tails, instance.heads, capacity=triangles)
        return fm.max_flow(network, instance.source, instance.sink).value

    def from_curve():
        value = curve()
        return [end for tenths in TENTHS for end in value.cut(Fraction(tenths, 10))]

    def from_grid():
        cuts = (10 * peak + (10 - tenths) * spread for tenths in TENTHS for spread in (-below, above))
        return [Fraction(solvers.ours(instance._replace(capacity=cut), method="lp"), 10) for cut in cuts]

    bends = len(curve().alpha) - 2
    return race(f"Fuzzy curve, {family}", "22 cold LPs", from_curve, from_grid, note=f"{bends} bends")
