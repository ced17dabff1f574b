"""Minimum cost beside LEMON, OR-Tools and POT, from arrays to arc flows; ours includes the checked proof."""

from functools import partial

import numpy as np

import flowmodels as fm
from tests.benchmarks import shapes
from tests.benchmarks.harness import Row, best_times, race, with_mean

_HIGHEST_COST = 10_000


def netgen_like(arcs, random):
    """Eight arcs a node, √n sources and sinks, and a dear chain from each source that makes it feasible."""
    count = arcs // 8
    terminals = int(count**0.5)
    supply = np.zeros(count, np.int64)
    supply[:terminals] = 1 + random.multinomial(999 * terminals, random.dirichlet(np.ones(terminals)))
    inner = random.permutation(np.arange(terminals, count - terminals))
    groups = []
    for source, stops in enumerate(np.array_split(inner, terminals)):
        chain, sinks = (
            np.append(source, stops),
            count - terminals + np.append(source, random.integers(0, terminals, 2)),
        )
        np.subtract.at(supply, sinks, random.multinomial(supply[source], [1 / 3] * 3))
        tails, heads = np.append(chain[:-1], random.choice(chain, 3)), np.append(chain[1:], sinks)
        groups.append(np.broadcast_arrays(tails, heads, supply[source], _HIGHEST_COST))
    rest = arcs - sum(len(group[0]) for group in groups)
    ranges = (0, count - terminals), (terminals, count), (1, 1001), (1, _HIGHEST_COST + 1)
    groups.append([random.integers(low, high, rest) for low, high in ranges])
    columns = np.hstack(groups)
    return *np.ascontiguousarray(columns[:, np.argsort(columns[0], kind="stable")]), supply


def network_of(net):
    ends = {"supply": net.supply} if net.source is None else {"source": net.source, "sink": net.sink}
    count = net.node_count if net.supply is None else len(net.supply)
    return fm.Network.from_arrays(
        net.tails, net.heads, net.capacity, cost=net.cost, nodes=range(count), **ends
    )


def _ours(net):
    return fm.min_cost_flow(network_of(net)).value


def _supplies(net):
    """For a cheapest maximum flow, a peer first gets the amount from OR-Tools."""
    from ortools.graph.python.max_flow import SimpleMaxFlow

    if net.supply is not None:
        return net.supply
    solver, supply = SimpleMaxFlow(), np.zeros(net.node_count, np.int64)
    solver.add_arcs_with_capacity(net.tails, net.heads, net.capacity)
    solver.solve(net.source, net.sink)
    supply[[net.source, net.sink]] = solver.optimal_flow(), -solver.optimal_flow()
    return supply


def _or_tools(net):
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    solver, supply = SimpleMinCostFlow(), _supplies(net)
    arcs = solver.add_arcs_with_capacity_and_unit_cost(net.tails, net.heads, net.capacity, net.cost)
    solver.set_nodes_supplies(np.arange(len(supply)), supply)
    solver.solve()
    solver.flows(arcs)
    return solver.optimal_cost()


def _lemon(net, by_scaling=False):
    from pylmcf.pylmcf_cpp import lmcf, lmcf_cost_scaling

    solve = lmcf_cost_scaling if by_scaling else lmcf
    return int(solve(_supplies(net), net.tails, net.heads, net.capacity, net.cost) @ net.cost)


def _pot(net):
    import ot

    give, take = np.split(np.abs(net.supply).astype(float), 2)
    costs = net.cost.reshape(len(give), len(take)).astype(float)
    return round(ot.emd(give, take, costs, numItermax=10**9, log=True)[1]["cost"])


def in_order(net):
    """As LEMON holds the arcs. Sorting them is not counted in its time."""
    order = np.lexsort((net.heads, net.tails))
    columns = {name: getattr(net, name) for name in ("tails", "heads", "capacity", "cost")}
    return net._replace(**{name: column[order] for name, column in columns.items() if np.ndim(column)})


_SIMPLEX, _SCALING = {"LEMON simplex": _lemon}, {"LEMON cost scaling": partial(_lemon, by_scaling=True)}
_OR_TOOLS, _POT = {"OR-Tools": _or_tools}, {"POT": _pot}


def _families(scale):
    """Each with the peers that come near the best. The others take up to twenty times as long."""

    def length(full):
        return max(int(full * scale), 4)

    def side(full):
        return max(int(full * scale**0.5), 20)

    yield "NETGEN, 8 arcs a node", shapes.netgen(length(16_384), 8), _SIMPLEX | _SCALING | _OR_TOOLS
    yield "NETGEN, 64 arcs a node", shapes.netgen(length(4_096), 64), _SIMPLEX
    yield "NETGEN, light load", shapes.netgen(length(32_768), 8, load=10), _SIMPLEX
    yield "NETGEN, heavy load", shapes.netgen(length(12_500), 8, load=20_000), _SCALING
    yield "GOTO", shapes.goto(length(200), 64), _SCALING
    yield "square grid", shapes.cost_grid(side(224), side(224)), _SCALING
    yield "wide grid", shapes.cost_grid(16, length(3_200)), _SIMPLEX
    yield "roads", shapes.road_cost(side(250)), _SIMPLEX
    yield "roads without capacities", shapes.road_cost(side(250), capacitated=False), _SIMPLEX
    yield "transportation in the plane", shapes.transportation(side(1_000)), _SIMPLEX | _POT
    yield "uniform transportation", shapes.transportation(side(1_000), geometric=False), _SIMPLEX | _POT
    yield "dense assignment", shapes.assignment(side(1_000)), _SIMPLEX | _POT
    yield "assignment in the plane", shapes.assignment(side(1_000), geometric=True), _SIMPLEX | _POT
    yield "sparse assignment", shapes.sparse_assignment(length(15_000), 8), _SIMPLEX
    yield "time-expanded", shapes.time_expanded(side(200), side(100)), _SIMPLEX
    yield "layered", shapes.layered(side(200), side(170)), _SCALING


def _beside_the_best(scale):
    for name, net, peers in _families(scale):
        theirs = (partial(peer, in_order(net)) for peer in peers.values())
        ours, *times = best_times(partial(_ours, net), *theirs)
        best, peer = min(zip(times, peers, strict=True))
        yield Row(f"Min-cost, {name}, {len(net.tails):,} arcs", "the best peer", ours, best, 1.5, peer)


def _restart(scale):
    """The slowest of five changes, each of which halves what a used arc may carry."""
    network = network_of(shapes.netgen(int(25_000 * scale), 8))
    earlier = fm.min_cost_flow(network)
    flows, rows = np.asarray(earlier.certificate.flows), []
    work = f"Min-cost after one changed capacity, {network.arc_count:,} arcs"
    for arc in np.random.default_rng(1).choice(np.flatnonzero(flows), 5).tolist():
        changed = network.replace(capacity={arc: int(flows[arc]) // 2})

        def solve(start=None, changed=changed):
            return fm.min_cost_flow(changed, start=start).value

        rows.append(race(work, "a fresh solve", partial(solve, earlier), solve, target=0.33))
    return max(rows, key=lambda row: row.ratio)


def measure(options):
    tails, heads, capacity, cost, supply = netgen_like(int(100_000 * options.scale), np.random.default_rng(1))
    net = shapes.Net(tails, heads, capacity, cost=cost, supply=supply)
    work = f"Min-cost, NETGEN-like, {len(tails):,} arcs"
    yield race(work, "OR-Tools", partial(_ours, net), partial(_or_tools, net), target=1.0)
    yield from with_mean(_beside_the_best(options.scale), "Min-cost", 0.8)
    yield _restart(options.scale)
