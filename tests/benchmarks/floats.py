"""Floats with all their digits, beside peers that round them. Ours is exact, with the checked proof."""

from functools import partial

import numpy as np

import flowmodels as fm
from tests.benchmarks import shapes
from tests.benchmarks.harness import Row, best_times, with_mean
from tests.benchmarks.min_cost import in_order, network_of

# The peers get nine or ten digits of the largest number.
_UNITS = 2**32
_AGREEMENT = 1e-5


def _varied(column, seed=2):
    return column * np.random.default_rng(seed).uniform(0.5, 1, len(column))


def float_costs(net):
    return net._replace(cost=_varied(net.cost))


def float_amounts(net):
    """Capacities only grow, so the network stays feasible."""
    return net._replace(capacity=2 * _varied(net.capacity, 3), supply=net.supply / 3)


def spread(column):
    """Over twelve more orders of magnitude."""
    return column * 10 ** np.random.default_rng(4).uniform(-12, 0, len(column))


def optimal_transport(size, uniform=False):
    """Squared distances between two clouds of points, whose weights add up to 1."""
    rng, left = np.random.default_rng(1), np.arange(size)
    p, q = rng.normal(size=(2, size, 2))
    give, take = (row / row.sum() for row in (np.ones((2, size)) if uniform else rng.random((2, size))))
    cost = ((p[:, None] - q) ** 2).sum(-1).ravel()
    ends = np.repeat(left, size), np.tile(size + left, size)
    return shapes.Net(*ends, np.inf, cost=cost, supply=np.append(give, -take))


def ours(net):
    if net.cost is None:
        result = fm.max_flow(fm.Network.from_arrays(net.tails, net.heads, net.capacity), net.source, net.sink)
    else:
        result = fm.min_cost_flow(network_of(net))
    assert result.proof == "exact" and len(result.flows) == len(net.tails)
    return float(result.value)


def _scaled(column, unit=None):
    if column.dtype.kind == "i":
        return column, 1
    unit = unit or float(np.abs(column).max()) / _UNITS
    return np.rint(column / unit).astype(np.int64), unit


def or_tools(net):
    from ortools.graph.python.max_flow import SimpleMaxFlow

    solver, (capacity, unit) = SimpleMaxFlow(), _scaled(net.capacity, float(net.capacity.sum()) / 2**60)
    arcs = solver.add_arcs_with_capacity(net.tails, net.heads, capacity)
    assert solver.solve(net.source, net.sink) == solver.OPTIMAL and len(solver.flows(arcs))
    return solver.optimal_flow() * unit


def lemon(net, by_scaling=False):
    from pylmcf.pylmcf_cpp import lmcf, lmcf_cost_scaling

    supply, unit = _scaled(net.supply)
    supply = np.append(supply[0] - supply.sum(), supply[1:])
    capacity = np.ceil(np.minimum(net.capacity, np.abs(net.supply).sum()) / unit).astype(np.int64)
    solve = lmcf_cost_scaling if by_scaling else lmcf
    flows = solve(supply, net.tails, net.heads, np.resize(capacity, len(net.tails)), _scaled(net.cost)[0])
    return float(flows @ net.cost.astype(float)) * unit


def pot(net):
    import ot

    size, supply = len(net.supply) // 2, net.supply.astype(float)
    return ot.emd2(supply[:size], -supply[size:], net.cost.reshape(size, size), numItermax=10**9)


def cases(scale):
    """Each is a name, a way to make the network, and its peers."""

    def side(length):
        return max(int(length * scale**0.5), 40)

    def single(net):
        return net._replace(capacity=net.capacity.astype(np.float32))

    def wide(net):
        return net._replace(
            **{(field := "capacity" if net.cost is None else "cost"): spread(getattr(net, field))}
        )

    flow, dense = {"OR-Tools": or_tools}, {"LEMON simplex": lemon, "POT": pot}
    sparse = {"LEMON simplex": lemon, "LEMON cost scaling": partial(lemon, by_scaling=True)}
    picture, roads = partial(shapes.segmentation, (side(300),) * 2), partial(shapes.road_cost, side(200))
    netgen = partial(shapes.netgen, side(128) ** 2, 8)
    yield "Max flow, picture", lambda: shapes.with_floats(picture()), flow
    yield "Max flow, picture, float32", lambda: single(shapes.with_floats(picture())), flow
    yield "Max flow, picture, widely spread", lambda: wide(picture()), flow
    yield "Max flow, open pit", lambda: shapes.with_floats(shapes.open_pit(side(50), 24)), flow
    yield "Max flow, roads", lambda: shapes.with_floats(shapes.road_flow(side(300))), flow
    yield (
        "Max flow, layers",
        lambda: shapes.with_floats(shapes.layered(side(500), side(100))._replace(cost=None)),
        flow,
    )
    yield "Min-cost, roads", lambda: float_costs(roads()), sparse
    yield "Min-cost, NETGEN-like", lambda: float_costs(netgen()), sparse
    yield "Min-cost, NETGEN-like, float amounts too", lambda: float_amounts(float_costs(netgen())), sparse
    yield "Min-cost, NETGEN-like, widely spread", lambda: wide(netgen()), sparse
    periods = partial(shapes.time_expanded, side(100), side(100))
    yield "Min-cost, time-expanded, float amounts too", lambda: float_amounts(float_costs(periods())), sparse
    yield "Transportation", lambda: float_costs(shapes.transportation(side(600))), dense
    yield "Assignment", lambda: float_costs(shapes.assignment(side(600))), dense
    yield "Optimal transport", lambda: optimal_transport(side(700)), dense
    yield "Optimal transport, equal weights", lambda: optimal_transport(side(700), uniform=True), dense


def _rows(scale):
    for name, make, peers in cases(scale):
        net = make()
        net = net if net.cost is None else in_order(net)
        # Rounded to the peers' integers, the smallest of widely spread costs are lost.
        tolerance = 0.1 if "spread" in name else _AGREEMENT
        own, *others = best_times(
            *(partial(way, net) for way in (ours, *peers.values())), tolerance=tolerance
        )
        theirs, peer = min(zip(others, peers, strict=True))
        yield Row(f"Floats: {name}, {len(net.tails):,} arcs", peer, own, theirs, 6)


def measure(options):
    yield from with_mean(_rows(options.scale), "Floats", 3)
