"""Minimum cost beside OR-Tools, from arrays to arc flows; ours includes the checked proof."""

import numpy as np

import flowmodels as fm
from tests.benchmarks.harness import race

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


def measure(options):
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    tails, heads, capacity, cost, supply = netgen_like(int(100_000 * options.scale), np.random.default_rng(1))

    def ours():
        net = fm.Network.from_arrays(
            tails, heads, capacity, cost=cost, nodes=range(len(supply)), supply=supply
        )
        return fm.min_cost_flow(net).value

    def peer():
        solver = SimpleMinCostFlow()
        arcs = solver.add_arcs_with_capacity_and_unit_cost(tails, heads, capacity, cost)
        solver.set_nodes_supplies(np.arange(len(supply)), supply)
        solver.solve()
        solver.flows(arcs)
        return solver.optimal_cost()

    yield race(f"Min-cost, NETGEN-like, {len(tails):,} arcs", "OR-Tools", ours, peer, target=1.0)
