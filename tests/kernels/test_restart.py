"""Going on from an earlier maximum flow gives what a fresh solve gives."""

import gc
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from math import inf

import numpy as np
import pytest

import flowmodels as fm
from combinatorial import Trace, dinic
from combinatorial.kernels.arrays import read_only
from combinatorial.kernels.max_flow import incidence
from combinatorial.kernels.max_flow.driver import solve
from combinatorial.kernels.max_flow.pseudoflow import pseudoflow
from combinatorial.start import UselessStartError
from flowmodels.core.decomposition import without_cycles
from flowmodels.solving import engines
from tests.benchmarks import shapes
from tests.kernels.judge import assert_right, run
from tests.kernels.test_max_flow import tangled
from tests.solving.networks import SOLVERS, cases


def _changed(graph, rng, bits):
    capacity, lower = list(graph.capacity), list(graph.lower)
    for arc in rng.sample(range(graph.arc_count), min(graph.arc_count, rng.randint(1, 4))):
        low, high = sorted(rng.getrandbits(rng.choice(bits)) for _ in range(2))
        capacity[arc], lower[arc] = inf if rng.random() < 0.1 else high, low if rng.random() < 0.2 else 0
    return replace(graph, capacity=capacity, lower=lower)


@pytest.mark.parametrize("minimise", [False, True])
@pytest.mark.parametrize(
    ("bits", "hint"),
    [((3,), "its cut"), ((3,), "any cut"), ((3,), "none"), ((3, 3, 3, 50), "its cut"), ((3, 100), "none")],
)
def test_any_change_gives_the_optimum_the_nearest_cut_and_no_cycle(minimise, bits, hint):
    seen = Counter()
    for seed in range(80):
        rng, graph = random.Random(seed), tangled(seed, bits)
        if (earlier := run(pseudoflow, graph, minimise=minimise)).status != "optimal":
            continue
        sides = {
            "its cut": earlier.prices == 0,
            "any cut": np.array([rng.random() < 0.5 for _ in earlier.prices]),
        }
        changed = _changed(graph, rng, bits)
        try:
            seen[
                assert_right(pseudoflow, changed, minimise, start=earlier.flows, source_side=sides.get(hint))
            ] += 1
        except UselessStartError:
            # Only an arc that cannot be filled, or the lack of an optimum, makes it give up on so few arcs.
            assert max(changed.capacity) == inf or dinic(changed, minimise=minimise).status != "optimal"
    assert seen["optimal"] >= 15


@pytest.mark.parametrize("problem", ["max-flow", "min-flow"])
@pytest.mark.parametrize("sizes", ["small", "fractions"])
def test_one_capacity_after_another_agrees_with_the_lp(problem, sizes, monkeypatch):
    monkeypatch.setattr(engines, "COMPILED_FROM_ARCS", 0)
    kept = Counter()
    for rng, net in cases(40, problem, sizes=sizes):
        earlier = SOLVERS[problem](net, method="pseudoflow")
        for arc in rng.choices(range(net.arc_count), k=4):
            if earlier.flows is None:
                break
            flow = earlier.flows[arc]
            capacity = max(rng.choice([flow, flow + 1, flow - Fraction(1, 2), inf]), net.lower[arc])
            net = net.replace(capacity={arc: capacity})
            best, found = (SOLVERS[problem](net, method=name, start=earlier) for name in ("lp", "pseudoflow"))
            assert (found.status, found.value, found.prices) == (best.status, best.value, best.prices) or (
                found.status == best.status == "infeasible"
            )
            if found.flows is not None:
                spare = found.flows - net.lower.crisp
                assert without_cycles(found.instance, spare) == spare
            kept[found.certificate is earlier.certificate] += 1
            earlier = found
    assert min(kept[True], kept[False]) >= 10


SHAPES = {
    "picture": lambda: shapes.segmentation((40, 40), radius=4),
    "road": lambda: shapes.road_flow(48),
    "bounded": lambda: shapes.bounded_layered(80, 20),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_small_change_takes_little_work_and_a_large_one_is_solved_anew(shape):
    given = SHAPES[shape]()
    lower = 0 if given.lower is None else given.lower
    net = fm.Network.from_arrays(*given[:3], lower=lower, source=given.source, sink=given.sink)
    earlier = fm.max_flow(net)
    prices = np.array(list(earlier.prices.values()))
    for arc in np.flatnonzero(prices[given.tails] < prices[given.heads])[:3].tolist():
        for capacity in (2 * net.capacity[arc], (net.capacity[arc] + net.lower[arc]) // 2):
            changed = net.replace(capacity={arc: capacity})
            found, fresh = fm.max_flow(changed, start=earlier), fm.max_flow(changed)
            assert (found.value, found.prices) == (fresh.value, fresh.prices)
            assert (
                "merges" not in found.counts
                and found.counts.get("relabels", 0) < fresh.counts["relabels"] / 2
            )
            assert any("repaired" in note for note in found.notes) == (capacity < net.capacity[arc])
    shrunk = net.replace(capacity=lower + (given.capacity - lower) * (1 + np.arange(net.arc_count) % 3) // 3)
    found, fresh = fm.max_flow(shrunk, start=earlier), fm.max_flow(shrunk)
    assert found.flows == fresh.flows and any("so far from an optimum" in note for note in found.notes)


def test_the_edges_are_listed_once_for_a_network_and_freed_with_it(monkeypatch):
    monkeypatch.setattr(incidence, "_KEPT", {})
    given = shapes.road_flow(48)
    net = fm.Network.from_arrays(*given[:3], source=given.source, sink=given.sink)
    earlier = fm.max_flow(net)
    changed = net.replace(capacity={int(np.argmax(earlier.flows)): 1})
    first = fm.max_flow(changed, start=earlier)
    (lists,) = incidence._KEPT.values()
    assert fm.max_flow(changed, start=earlier).flows == first.flows
    assert [kept is lists for kept in incidence._KEPT.values()] == [True]
    del net, earlier, changed, first
    gc.collect()
    assert not incidence._KEPT


def test_edges_are_not_kept_for_arrays_that_may_change_or_for_parts_of_them():
    tails, heads = np.array([0, 1], np.uint32), np.array([1, 2], np.uint32)

    def starts(part):
        return incidence.edges_by_node(3, *(read_only(ends[part], np.uint32) for ends in (tails, heads)))[0]

    assert starts(slice(2)).tolist() == [0, 1, 3, 4]
    tails[1] = 0
    tails.flags.writeable = heads.flags.writeable = False
    assert starts(slice(2)).tolist() == [0, 2, 3, 4]
    assert starts(slice(1)).tolist() == [0, 1, 2, 2]


def test_a_restart_heeds_the_time_limit():
    given = shapes.road_flow(20)
    network, terminals = (pseudoflow, given.node_count, given.tails, given.heads), (given.source, given.sink)
    earlier = solve(*network, given.capacity, *terminals)
    capacity = np.where(np.arange(len(given.tails)) % 50, given.capacity, earlier.flows // 2)
    start = {"start": earlier.flows, "source_side": earlier.prices == 0}
    with pytest.raises(TimeoutError):
        solve(*network, capacity, *terminals, **start, trace=Trace(time_limit=0))


def test_amounts_past_64_bits_are_solved_anew_unless_the_proof_stands(monkeypatch):
    monkeypatch.setattr(engines, "COMPILED_FROM_ARCS", 0)
    earlier = fm.max_flow(net := fm.Network([("s", "a", 10**30), ("a", "t", 10**25)]), method="pseudoflow")
    kept, anew = (
        fm.max_flow(net.replace(capacity={arc: 10**28}), method="pseudoflow", start=earlier) for arc in (0, 1)
    )
    assert (kept.value, anew.value) == (10**25, 10**28)
    assert kept.certificate is earlier.certificate and any("so many digits" in note for note in anew.notes)
