"""The maximum-flow kernels, used directly."""

import random
from collections import Counter
from fractions import Fraction
from math import inf

import numpy as np
import pytest

from combinatorial import Graph, Trace
from combinatorial.kernels import jit
from combinatorial.kernels.max_flow import pseudoflow
from combinatorial.kernels.max_flow.driver import solve
from combinatorial.kernels.max_flow.features import is_like_roads
from combinatorial.kernels.max_flow.imbalance import Imbalance
from tests.algorithms.networks import busy, named
from tests.benchmarks import shapes
from tests.benchmarks.families import FAMILIES, generate
from tests.kernels.judge import ENGINES, assert_right, run

pytestmark = pytest.mark.parametrize("engine", ENGINES)


def tangled(seed, bits=(3,)):
    """Loops, parallel and opposite arcs, arcs into the source, and nodes with no arc at all."""
    rng = random.Random(seed)
    size = rng.choice([2, 3, 5, 8, 20])
    count = rng.randint(0, 5 * size)
    unlimited, bounded = rng.choice([0, 0.1, 0.3]), rng.choice([0, 0.1, 0.4])
    tails, heads = ([rng.randrange(size) for _ in range(count)] for _ in range(2))
    bounds = [sorted(rng.getrandbits(rng.choice(bits)) for _ in range(2)) for _ in range(count)]
    capacity = [inf if rng.random() < unlimited else high for _, high in bounds]
    lower = [low if rng.random() < bounded else 0 for low, _ in bounds]
    return Graph(size, tails, heads, capacity, *rng.sample(range(size), 2), lower=lower)


def as_graph(instance):
    count, tails, heads, capacity, source, sink = instance
    return Graph(count, tails.tolist(), heads.tolist(), capacity.tolist(), source, sink)


@pytest.mark.parametrize("minimise", [False, True])
def test_tangled_networks(engine, minimise):
    statuses = Counter(assert_right(engine, tangled(seed), minimise) for seed in range(300))
    assert len(statuses) == 3 and min(statuses.values()) >= 10


@pytest.mark.parametrize("minimise", [False, True])
def test_stopping_after_every_operation_changes_nothing(engine, minimise, monkeypatch):
    monkeypatch.setattr(jit, "SLICE", 1)
    for seed in range(8):
        assert_right(engine, busy(seed, size=60), minimise)


@pytest.mark.parametrize("batch", [1, 7])
def test_excesses_may_be_let_in_a_few_at_a_time(engine, batch, monkeypatch):
    monkeypatch.setattr(pseudoflow, "_BATCH", batch)
    for seed in range(4):
        for net in (shapes.segmentation((12, 12), seed, radius=3), shapes.open_pit(7, 4, seed)):
            arcs = net.tails, net.heads, net.capacity
            assert assert_right(engine, as_graph((net.node_count, *arcs, net.source, net.sink))) == "optimal"
    assert sum(assert_right(engine, tangled(seed)) == "optimal" for seed in range(60)) >= 15


@pytest.mark.parametrize("family", FAMILIES)
def test_the_benchmark_families(engine, family):
    assert assert_right(engine, as_graph(generate(family, 4000))) == "optimal"


@pytest.mark.parametrize("minimise", [False, True])
def test_two_way_networks_with_parts_that_reach_no_sink(engine, minimise):
    """These start from distance labels. A few of their arcs are one-way."""
    for seed in range(12):
        rng, net = np.random.default_rng(seed), shapes.unit_grid(20, seed)
        kept = rng.random(len(net.tails)) < 0.98
        tails, heads, capacity = net.tails[kept], net.heads[kept], rng.integers(1, 9, kept.sum())
        graph = Graph(net.node_count, tails.tolist(), heads.tolist(), capacity.tolist(), net.source, net.sink)
        assert is_like_roads(net.node_count, tails, heads, capacity, np.maximum(tails, heads) < net.source)
        assert assert_right(engine, graph, minimise) == "optimal"


@pytest.mark.parametrize(
    "shape", [lambda: shapes.segmentation((25, 25), radius=3), lambda: shapes.open_pit(10, 6)]
)
def test_a_network_and_its_reverse_take_the_same_work(engine, shape):
    net, traces = shape(), (Trace(), Trace())
    there = solve(
        engine, net.node_count, net.tails, net.heads, net.capacity, net.source, net.sink, trace=traces[0]
    )
    back = solve(
        engine, net.node_count, net.heads, net.tails, net.capacity, net.sink, net.source, trace=traces[1]
    )
    assert there.value == back.value and traces[0].counts == traces[1].counts


@pytest.mark.parametrize(("supply", "is_turned"), [(29, False), (33, False), (45, True)])
def test_where_the_totals_are_close_the_side_with_fewer_nodes_moves(engine, supply, is_turned, monkeypatch):
    turns, turned = [], Imbalance.turned
    monkeypatch.setattr(Imbalance, "turned", lambda state: turns.append(state) or turned(state))
    arcs = [("s", "a", supply), *(arc for node in "bcd" for arc in (("a", node, 20), (node, "t", 10)))]
    assert run(engine, named(arcs)).value == min(supply, 30) and bool(turns) == is_turned


@pytest.mark.parametrize("minimise", [False, True])
@pytest.mark.parametrize("bits", [(57, 58), (63,), (3, 61, 63), (2, 40, 64, 100, 300)])
def test_amounts_near_and_past_64_bits_never_wrap(engine, minimise, bits):
    statuses = Counter(assert_right(engine, tangled(seed, bits), minimise) for seed in range(100))
    assert len(statuses) == 3


@pytest.mark.parametrize(
    "arcs",
    [
        [("s", "a", 2**63 - 1)] * 3 + [("a", "b", 2**63 - 1), ("b", "t", 7)],
        [("s", "a", inf)] * 40 + [("a", "b", 2**60), ("a", "b", 7)] + [("b", "t", inf)] * 40,
    ],
)
def test_huge_arcs_that_the_flow_does_not_need_are_no_obstacle(engine, arcs):
    assert assert_right(engine, named(arcs)) == "optimal"


@pytest.mark.parametrize("lower", [0, 2**62])
def test_a_value_past_64_bits_is_exact(engine, lower):
    assert run(engine, named([("s", "t", 2**62, lower)] * 4)).value == 2**64


def test_any_layout_of_the_arrays_will_do_and_none_is_changed(engine):
    table = np.array([[0, 1, 5, 1], [1, 2, 4, 2], [2, 0, 3, 1]], np.int16)
    table.flags.writeable = False
    outcome = solve(engine, 3, table[:, 0], table[:, 1], table[:, 2], 0, 2, lower=table[:, 3])
    assert (outcome.value, outcome.flows.tolist()) == (3, [4, 4, 1])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"heads": np.array([1, 3])}, "numbered from 0 to 2"),
        ({"tails": np.array([-1, 1])}, "numbered from 0 to 2"),
        ({"sink": 3}, "numbered from 0 to 2"),
        ({"sink": 0}, "must differ"),
        ({"capacity": np.array([1])}, "one entry for each arc"),
        ({"capacity": np.array([1.5, 2])}, "integers"),
        ({"capacity": np.array([1, Fraction(1, 2)])}, "integers"),
        ({"capacity": np.array([1, -2])}, "arc 1 needs"),
        ({"lower": np.array([6, 0])}, "arc 0 needs"),
    ],
)
def test_bad_arrays_never_reach_compiled_code(engine, change, message):
    good = {"tails": np.array([0, 1]), "heads": np.array([1, 2]), "capacity": np.array([5, 4])}
    with pytest.raises(ValueError, match=message):
        solve(engine, 3, **{**good, "source": 0, "sink": 2, **change})


def test_progress_is_reported_and_work_counted(engine):
    doing = []
    trace = Trace(progress=doing.append)
    solve(engine, *generate("RMF, wide", 2000), trace=trace)
    assert len(set(doing)) == 2 and trace.counts["relabels"] > 0
