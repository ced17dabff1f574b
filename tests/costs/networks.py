"""Minimum-cost problems, and a check of outcomes that uses the definitions alone."""

import random
from dataclasses import replace
from fractions import Fraction

from combinatorial import Graph
from tests.algorithms.networks import awkward
from tests.gains.networks import arrivals, dual_bound, ray_of, require_bounds


def awkward_with_costs(seed, huge=10**400):
    """Negative costs and cycles, lower bounds and unlimited arcs. A quarter have arbitrary supplies."""
    graph, rng = awkward(seed, huge), random.Random(-seed)
    flows = [
        min(low + rng.choice([0, 1, 4]), high) for low, high in zip(graph.lower, graph.capacity, strict=True)
    ]
    supply = [-net for net in arrivals(graph, flows)]
    if seed % 4 == 0:
        supply = [rng.choice([-3, 0, Fraction(5, 11), 2]) for _ in supply]
        supply[0] -= sum(supply) * (seed % 8 == 0)
    unit = rng.choice([1, 1, 1, Fraction(1, 3), huge])
    cost = [rng.randint(-3, 6) * rng.choice([0, 1, unit]) for _ in flows]
    return replace(graph, source=None, sink=None, cost=cost, supply=supply)


def congested(seed, size=15):
    """Feasible and bounded, with the ties that make pivots degenerate."""
    rng = random.Random(seed)
    arcs = range(5 * size)
    tails, heads = ([rng.randrange(size) for _ in arcs] for _ in range(2))
    capacity, cost = [rng.randint(1, 4) for _ in arcs], [rng.randint(-(seed % 2), 5) for _ in arcs]
    graph = Graph(size, tails, heads, capacity, cost=cost)
    return replace(
        graph, supply=[-net for net in arrivals(graph, [rng.randint(0, high) for high in capacity])]
    )


def require_proof(graph, outcome):
    if outcome.status == "infeasible":
        assert set(outcome.prices) in ({0, 1}, {0, -1}, {1}, {-1})
        assert _dual_value(graph, outcome.prices, [0] * graph.arc_count) > 0
        return
    require_bounds(graph, outcome.flows)
    assert [-net for net in arrivals(graph, outcome.flows)] == list(graph.supply)
    if outcome.status == "unbounded":
        ray = ray_of(graph, outcome)
        assert not any(arrivals(graph, ray)) and _dot(graph.cost, ray) < 0
    else:
        assert (
            outcome.value == _dot(graph.cost, outcome.flows) == _dual_value(graph, outcome.prices, graph.cost)
        )


def _dual_value(graph, prices, costs):
    return -dual_bound(graph, prices, costs) - _dot(graph.supply, prices)


def _dot(left, right):
    return sum(one * other for one, other in zip(left, right, strict=True))
