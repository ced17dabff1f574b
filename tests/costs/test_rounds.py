"""Flows with numbers beyond 64 bits, which the kernels find in rounds."""

import math
from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import flowmodels as fm
from flowmodels.core import decimals, vector, wide
from flowmodels.solving import engines
from flowmodels.solving.kernels import min_cost_rounds
from tests.benchmarks import floats, shapes

# Each turns small whole numbers into floats.
KINDS = {
    "whole": lambda numbers, rng: numbers,
    "random": lambda numbers, rng: numbers * rng.uniform(0.5, 1, len(numbers)),
    "near ties": lambda numbers, rng: numbers * 1.1 / 3000,
    "spread": lambda numbers, rng: numbers * 10 ** rng.uniform(-25, 25, len(numbers)),
    "tiny": lambda numbers, rng: (
        numbers * rng.uniform(0.5, 1, len(numbers)) * 10.0 ** rng.integers(-320, -120)
    ),
    "two sizes": lambda numbers, rng: numbers * rng.choice([1e-20, 1e20], len(numbers)),
}


@pytest.fixture
def kernels_only(monkeypatch):
    """Small networks go the way of large ones, and may not fall back on plain Python."""
    for module in (decimals, vector, wide):
        monkeypatch.setattr(module, "WIDE_FROM", 4)
    monkeypatch.setattr(decimals, "_ARRAYS_FROM", 4)
    monkeypatch.setattr(engines, "COMPILED_FROM_ARCS", 0)
    monkeypatch.setattr(engines, "_by_algorithm", None)


def _awkward(seed, costs, amounts):
    """With loops, parallel and unlimited arcs, lower bounds and negative costs. Some have no flow."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(2, 9))
    count = int(rng.integers(size, 40 * size if seed % 7 == 0 else 4 * size))
    tails, heads = rng.integers(0, size, (2, count))
    flows, spare = (decimals.decimals(1.0 * KINDS[amounts](rng.integers(0, 4, count), rng)) for _ in range(2))
    supply = flows.sum_by(tails, size) - flows.sum_by(heads, size)
    if seed % 5 == 0:
        supply = supply[rng.permutation(size)] + int(seed % 25 == 0)
    return fm.Network.from_arrays(
        tails, heads, vector.Vector.where(rng.random(count) < 0.2, math.inf, flows + spare),
        lower=vector.Vector.where(rng.random(count) < 0.1, flows, 0),
        cost=KINDS[costs](rng.integers(-(seed % 3), 5, count), rng),
        supply=supply,
        nodes=range(size),
    )  # fmt: skip


def _has_needless_cycle(net, result):
    prices, graph = result.prices, nx.DiGraph()
    for arc, flow in zip(net.arcs, result.flows, strict=True):
        if flow > arc.lower and arc.cost + prices[arc.tail] == prices[arc.head]:
            graph.add_edge(arc.tail, arc.head)
    return not nx.is_directed_acyclic_graph(graph)


def compare_with_the_lp(seeds):
    statuses, names = Counter(), list(KINDS)
    for seed in seeds:
        net = _awkward(seed, *np.random.default_rng(seed + 1).choice(names, 2))
        found, wanted = (fm.min_cost_flow(net, method=method) for method in ("network-simplex", "lp"))
        assert (found.status, found.value) == (wanted.status, wanted.value), seed
        assert found.status != "optimal" or not _has_needless_cycle(net, found), seed
        if found.status == "optimal" and seed % 3 == 0:
            changed = net.replace(cost={0: 0.1 + 0.2}, capacity={1: math.inf})
            again = fm.min_cost_flow(changed, method="network-simplex", start=found)
            assert again.value == fm.min_cost_flow(changed, method="lp").value, seed
        statuses[found.status] += 1
    return statuses


@pytest.mark.parametrize("bits", [56, 24])
def test_least_costs_are_those_of_the_lp(kernels_only, monkeypatch, bits):
    """With few bits, small networks need as many rounds as huge ones."""
    monkeypatch.setattr(min_cost_rounds, "_BITS", bits)
    statuses = compare_with_the_lp(range(bits * 10, bits * 10 + 50))
    assert len(statuses) == 3 and statuses["optimal"] > 20


@pytest.mark.parametrize(("last", "status"), [(-1e-30, "unbounded"), (0, "optimal"), (1e-30, "optimal")])
def test_the_last_digit_decides_whether_a_cycle_pays(kernels_only, last, status):
    net = fm.Network.from_arrays([0, 1, 2], [1, 2, 0], math.inf, cost=[1 / 3, -1 / 3, last])
    assert fm.solve(net, problem="circulation", method="network-simplex").status == status


@pytest.mark.parametrize(("spare", "status"), [(0, "optimal"), (-1, "infeasible")])
def test_the_last_digit_decides_whether_there_is_a_flow(kernels_only, spare, status):
    net = fm.Network([fm.Arc("a", "b", 10**50 + spare, cost=2)], supply={"a": 10**50, "b": -(10**50)})
    assert fm.min_cost_flow(net, method="network-simplex").status == status


@pytest.mark.parametrize("kind", list(KINDS)[1:])
def test_maximum_flows_are_those_of_the_lp(kernels_only, kind):
    for seed in range(8):
        rng = np.random.default_rng(seed)
        tails, heads = rng.integers(0, 12, (2, 70))
        capacity = np.where(
            rng.random(70) < 0.05 * (seed % 2), np.inf, KINDS[kind](rng.integers(0, 9, 70), rng)
        )
        lower = np.where((rng.random(70) < 0.05 * (seed % 3)) & (capacity < np.inf), capacity / 7, 0)
        net = fm.Network.from_arrays(tails, heads, capacity, lower=lower, nodes=range(12))
        wanted = fm.max_flow(net, 0, 11, method="lp")
        for method in ("pseudoflow", "preflow-highest"):
            found = fm.max_flow(net, 0, 11, method=method)
            assert (found.status, found.value) == (wanted.status, wanted.value)
            if found.status == "optimal":
                assert found.prices == wanted.prices
                above = found.flows > net.lower.crisp
                assert nx.is_directed_acyclic_graph(nx.DiGraph(zip(tails[above], heads[above], strict=True)))


def test_optimal_transport_with_weights_of_any_size(kernels_only):
    """Two bell curves, whose tails are hundreds of orders of magnitude below their peaks."""
    net, places = floats.optimal_transport(30), np.arange(30)
    give, take = (np.exp(-((places - middle) ** 2) / 2) for middle in (4, 22))
    supply = np.append(give / give.sum(), -take / take.sum())
    network = fm.Network.from_arrays(net.tails, net.heads, math.inf, cost=net.cost, supply=supply)
    found, wanted = (fm.min_cost_flow(network, method=method) for method in ("network-simplex", "lp"))
    assert found.value == wanted.value is not None


def test_the_computed_supply_is_the_one_corrected_among_many():
    demands = np.random.default_rng(1).random(400) / 10.0 ** (np.arange(400) % 9)
    exact = decimals.decimals(demands).total()
    supply = np.concatenate([[0.1 + 0.2, -0.3], -demands, demands])
    net = fm.Network.from_arrays(np.arange(802), np.roll(np.arange(802), 1), math.inf, supply=supply)
    result = fm.min_cost_flow(net, method="network-simplex")
    assert "the amount at node 0 was changed by 4e-17" in result.notes[0]
    assert abs(result.network.supply).total() == 2 * exact + Fraction(6, 10)


def test_each_part_of_a_dense_network_is_corrected_by_itself():
    tails, supply = np.append(np.zeros(500, int), 2), [0.1 + 0.2, -0.3, 0.3, -0.1 - 0.2]
    result = fm.min_cost_flow(fm.Network.from_arrays(tails, tails + 1, math.inf, cost=1, supply=supply))
    assert result.value == Fraction(6, 10) and "at 2 nodes were changed by at most 4e-17" in result.notes[0]


def test_gains_on_many_float_capacities_stay_exact():
    net = shapes.with_gains(shapes.with_floats(shapes.layered(12, 10)))
    network = fm.Network.from_arrays(net.tails, net.heads, net.capacity, gain=net.gain)
    found, wanted = (fm.max_flow(network, net.source, net.sink, method=way) for way in ("gain-simplex", "lp"))
    assert found.value == wanted.value and found.proof == "exact"


def test_rounds_heed_the_time_limit():
    net = floats.float_costs(shapes.transportation(70))
    network = fm.Network.from_arrays(net.tails, net.heads, net.capacity, cost=net.cost, supply=net.supply)
    with pytest.raises(fm.TimeLimitError):
        fm.min_cost_flow(network, time_limit=0)
