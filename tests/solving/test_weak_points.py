"""Residual networks, all cuts, global cuts and interdiction, against brute force and NetworkX."""

import math
import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, islice

import networkx as nx
import numpy as np
import pytest

import flowmodels as fm
from combinatorial.trace import Trace
from flowmodels.core.vector import Vector
from flowmodels.lp import highs
from flowmodels.proof.checker import faults
from flowmodels.proof.global_cut import cut_faults
from flowmodels.solving.analysis.global_cut import smallest_cut
from tests.models.definitions import problems
from tests.solving.networks import SOLVERS


def subsets(items):
    return (set(some) for size in range(len(items) + 1) for some in combinations(items, size))


def plain_network(rng, sizes=(0, 1, 2, 3, 5, Fraction(1, 3), 10**30, math.inf)):
    count = rng.randint(2, 6)
    arcs = [
        (rng.randrange(count), rng.randrange(count), rng.choice(sizes)) for _ in range(rng.randint(0, 30))
    ]
    return fm.Network(arcs, nodes=range(count))


@pytest.mark.parametrize("gains", [False, True])
def test_the_residual_network_of_an_optimum_offers_nothing_better(gains):
    count = 0
    for arcs, data, question in problems(60, gains=gains):
        if (result := fm.solve(fm.Network(arcs, **data), **question)).status == "optimal":
            assert fm.solve(fm.residual_network(result)).value == 0
            count += 1
    assert count > 20


@pytest.mark.parametrize("gains", [False, True])
def test_the_best_residual_flow_turns_any_flow_into_an_optimum(gains):
    improved = 0
    for arcs, data, question in problems(70, gains=gains):
        net = fm.Network(arcs, **data, **question)
        best, poor = (
            fm.solve(net),
            fm.solve(net.replace(cost=[-arc.cost % 5 for arc in arcs], maximize=False)),
        )
        if best.problem == "min-cost" and best.status == poor.status == "optimal":
            left = fm.residual_network(replace(best, certificate=poor.certificate))
            change, flows = fm.solve(left), list(poor.flows)
            for flow, arc, is_reverse in zip(change.flows, left.original_arcs, left.is_reverse, strict=True):
                if arc is not None:
                    flows[arc] += -Fraction(flow) / net.gain[arc] if is_reverse else flow
            assert poor.flows.dot(net.cost) + change.value == best.value
            assert not list(faults(best.instance, replace(best.certificate, flows=Vector.of(flows))))
            improved += change.value != 0
    assert improved > 5


def test_residual_capacities_match_networkx_and_stay_traceable():
    graph = nx.gnm_random_graph(12, 50, seed=1, directed=True)
    nx.set_edge_attributes(graph, {edge: 1 + sum(edge) % 7 for edge in graph.edges}, "capacity")
    result = fm.max_flow(fm.from_networkx(graph), 0, 11)
    left = fm.residual_network(result)
    side = nx.descendants(nx.DiGraph([(arc.tail, arc.head) for arc in left.arcs]), 0) | {0}
    assert sum(
        graph.edges[edge]["capacity"] for edge in nx.edge_boundary(graph, side)
    ) == nx.maximum_flow_value(graph, 0, 11)
    assert side == set(result.cut.source_side)
    assert left.without(arcs=0).original_arcs == left.original_arcs[1:]


def cuts_by_definition(net, result):
    found, sign = set(), 1 if result.problem == "max-flow" else -1
    inner = [node for node in net.nodes if node not in net.sources + net.sinks]
    for side in subsets(inner):
        side |= set(net.sources)
        out = [arc for arc in net.arcs if arc.tail in side and arc.head not in side]
        back = [arc for arc in net.arcs if arc.head in side and arc.tail not in side]
        full, least = (out, back)[::sign]
        if sum(arc.capacity for arc in full) - sum(arc.lower for arc in least) == result.value * sign:
            found.add(frozenset(side))
    return found


@pytest.mark.parametrize("problem", ["max-flow", "min-flow"])
def test_all_cuts_match_an_enumeration(problem):
    several = 0
    for rng in map(random.Random, range(120)):
        bounds = [(rng.choice((0, 0, 1, 1, -1)), rng.choice((1, 1, 2))) for _ in range(rng.randint(3, 8))]
        arcs = [fm.Arc(*rng.sample(range(5), 2), most, lower=least) for least, most in bounds]
        net = fm.Network(arcs, nodes=range(5), source=0, sink=1)
        if (result := SOLVERS[problem](net)).status == "optimal":
            expected, found = cuts_by_definition(net, result), list(fm.all_cuts(result, every_side=True))
            assert len(found) == len(expected) and {frozenset(cut.source_side) for cut in found} == expected
            distinct = list(fm.all_cuts(result))
            used = [arc for arc, flow in zip(net.arcs, result.flows, strict=True) if flow]
            busy = frozenset(node for arc in used for node in (arc.tail, arc.head))
            sides = [busy & set(cut.source_side) for cut in distinct]
            assert len(sides) == len(set(sides)) and set(sides) == {busy & side for side in expected}
            assert distinct[0] == found[0] == result.cut
            several += len(distinct) > 1
    assert several > 3


def test_cuts_through_nodes_supplies_and_demands_match_those_of_the_split_network():
    several = 0
    for seed in range(60):
        rng = random.Random(seed)
        arcs = [(*rng.sample(range(4), 2), rng.randint(1, 2)) for _ in range(7)]
        limit, supply, demand = (rng.randint(1, 3) for _ in range(3))
        net = fm.Network(arcs, nodes=range(4), supply={0: supply, 1: 1, 3: -demand}, node_capacity={2: limit})
        split = [(tail, "in" if head == 2 else head, size) for tail, head, size in arcs]
        split += [("in", 2, limit), ("s", 0, supply), ("s", 1, 1), (3, "t", demand)]
        split = fm.Network(split, source="s", sink="t")
        sides = cuts_by_definition(split, fm.max_flow(split))
        expected = {(side - {"s", "in"}, "in" in side and 2 not in side) for side in sides}
        found = [
            (frozenset(c.source_side), bool(c.nodes)) for c in fm.all_cuts(fm.max_flow(net), every_side=True)
        ]
        assert len(found) == len(expected) and set(found) == expected
        several += len(found) > 1
    assert several > 10


def test_cuts_come_one_at_a_time_however_many_there_are():
    routes = fm.Network([arc for k in range(2000) for arc in (("s", k, 1), (k, "t", 1))])
    assert len({cut.arcs for cut in islice(fm.all_cuts(fm.max_flow(routes, method="dinic")), 20)}) == 20
    idle = fm.Network([("s", "t", 1)], nodes=range(200))
    assert len(list(fm.all_cuts(fm.max_flow(idle)))) == 1


@pytest.mark.parametrize("undirected", [False, True])
def test_the_global_cut_matches_an_enumeration(undirected):
    for seed in range(200):
        net = plain_network(random.Random(seed))

        def crossing(side, net=net):
            ways = [(arc.tail in side) - (arc.head in side) for arc in net.arcs]
            return tuple(arc for arc, way in enumerate(ways) if way > 0 or (way and undirected))

        sides = [side for side in subsets(net.nodes) if 0 < len(side) < net.node_count]
        cut = fm.global_min_cut(net, undirected=undirected)
        assert cut.value == min(sum(net.capacity[arc] for arc in crossing(side)) for side in sides)
        assert cut.arcs == crossing(set(cut.source_side)) and set(cut.source_side) in sides


def test_the_global_cut_matches_networkx():
    for seed in range(8):
        rng, graph = random.Random(seed), nx.connected_caveman_graph(5, 8)
        nx.set_edge_attributes(graph, {edge: rng.randint(1, 30) for edge in graph.edges}, "capacity")
        assert fm.global_min_cut(fm.from_networkx(graph)).value == nx.stoer_wagner(graph, "capacity")[0]
        arrows = nx.gnp_random_graph(15, 0.4, seed=seed, directed=True)
        nx.set_edge_attributes(arrows, 1, "capacity")
        least = min(nx.maximum_flow_value(arrows, *ends) for v in range(1, 15) for ends in ((0, v), (v, 0)))
        assert fm.global_min_cut(fm.from_networkx(arrows)).value == least


def test_the_checker_rejects_a_false_global_cut():
    net = fm.Network([fm.Arc(k, (k + 1) % 5, 2 + k, two_way=True) for k in range(5)])
    data = net.node_count, net.tails, net.heads, net.capacity.crisp
    proof = smallest_cut(*data, Trace())
    assert proof.value == 5 and not list(cut_faults(*data, proof))
    for change in (
        {"value": 4},
        {"value": 11, "inside": np.arange(5) == 4},
        {"inside": np.ones(5, dtype=bool), "value": 0},
        {"order": proof.order[::-1]},
        {"to": proof.to[:-1]},
        {"away": [{arc: 9 * amount for arc, amount in flow.items()} for flow in proof.away]},
    ):
        assert list(cut_faults(*data, proof._replace(**change)))


def test_interdiction_matches_trying_every_choice():
    statuses = set()
    for seed in range(40):
        rng = random.Random(seed)
        sizes = (0, 1, 2, 5, Fraction(7, 3), 10**6, math.inf, math.inf)
        arcs = [fm.Arc(*rng.sample(range(4), 2), rng.choice(sizes), lower=-(seed % 3 == 0)) for _ in range(9)]
        data = rng.choice(({"source": 0, "sink": [1, 2]}, {"supply": {0: 9, 2: fm.AtMost(3), 1: -8}}))
        limits = {3: 4} if seed % 3 == 1 else {}
        net, count = fm.Network(arcs, nodes=range(4), node_capacity=limits, **data), rng.randint(0, 2)
        keep = rng.sample(range(9), 3)

        def left(gone, net=net):
            value = fm.max_flow(net.without(arcs=list(gone)), method="dinic").value
            return math.inf if value is None else value

        found = fm.interdict(net, count, keep=keep)
        best = min(map(left, combinations(set(range(9)) - set(keep), count)))
        assert found.value == left(found.arcs) == best and found.proof == "solver"
        assert len(found.arcs) <= count and not set(found.arcs) & set(keep)
        assert all(left(set(found.arcs) - {arc}) > best for arc in found.arcs)
        statuses.add((found.status, found.before.status))
    assert statuses == {("optimal", "optimal"), ("optimal", "unbounded"), ("unbounded", "unbounded")}


def test_huge_capacities_do_not_hide_the_differences_between_small_ones():
    for seed in (*range(35, 45), 101):
        rng, huge = random.Random(seed), 10**12
        share = rng.choice((0.2, 0.5, 0.8))

        def size(rng=rng, share=share, huge=huge):
            if rng.random() < share:
                return rng.choice((huge + rng.randint(0, 3), huge * rng.randint(1, 3)))
            return rng.randint(1, 9)

        stages = [[size() for _ in range(rng.randint(3, 9))] for _ in range(5)]
        net = fm.Network([(k, k + 1, most) for k, stage in enumerate(stages) for most in stage])
        count = rng.randint(1, 3)
        if (best := min(sum(sorted(stage)[:-count]) for stage in stages)) < huge:
            assert fm.interdict(net, count).value == best


TRAP = fm.Network([("s", "a", 9), ("s", "a", 9), ("a", "t", 4), ("a", "t", 3), ("a", "t", 2), ("s", "t", 5)])


def test_the_worst_pair_need_not_hold_the_worst_arc():
    net = TRAP.replace(capacity={2: 3, 4: 3})
    assert (fm.interdict(net, 1).arcs, fm.interdict(net, 2).arcs) == ((5,), (0, 1))


def test_a_search_that_is_cut_short_gives_a_bound(monkeypatch):
    search = highs.Highs.search

    def cut_short(self, program, **options):
        found = search(self, program, **options)
        return found._replace(x=found.x * 0, bound=-math.inf, is_finished=False)

    monkeypatch.setattr(highs.Highs, "search", cut_short)
    net = fm.Network([("s", "a", 9), ("s", "a", 9), *[("a", "t", 2)] * 4])
    found = fm.interdict(net.replace(capacity={0: 8, 1: 8}), 1)
    assert (found.status, found.value) == ("feasible", 8) and found.bound <= 6
    assert "time limit" in str(found) and fm.to_dict(found)["bound"]["value"] == found.bound


def test_uncertain_capacities_give_both_ends():
    net = fm.Network([("s", "a", [1, 9]), ("a", "t", (2, 4, 6)), ("s", "t", [3, 5]), ("t", "s", 20)])
    found, cut = fm.interdict(net, 1, alpha=0.5), fm.global_min_cut(net, alpha=0.5)
    assert (found.value, found.low.arcs, cut.value, cut.low.arcs) == ((1, 5), (2,), (1, 5), (0,))
    assert "Low end" in str(found) and fm.to_dict(cut)["low"]["value"] == 1


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: fm.interdict(TRAP.replace(gain=2), 1), "with gains"),
        (lambda: fm.interdict(TRAP.replace(lower=1), 1), "with lower bounds"),
        (lambda: fm.interdict(TRAP.replace(min_if_used=1), 1), "minimum loads"),
        (lambda: fm.interdict(TRAP.replace(demand={"t": fm.AtLeast(1)}), 1), "least supply or demand"),
        (lambda: fm.interdict(TRAP.replace(problem="min-cost"), 1), "min-cost problem"),
        (lambda: fm.interdict(TRAP.replace(commodities={"oil": {"s": 1, "t": -1}}), 1), "commodities"),
        (lambda: fm.interdict(TRAP, 1.5), "whole number"),
        (lambda: fm.interdict(TRAP.replace(capacity={0: (1, 2, 3)}), 1), "--alpha"),
        (lambda: fm.interdict(TRAP, 1, time_limit=0), "time limit"),
        (lambda: fm.global_min_cut(TRAP.replace(node_capacity={"a": 1})), "node capacities"),
        (lambda: fm.global_min_cut(TRAP.replace(gain=2)), "gains"),
        (lambda: fm.global_min_cut(fm.Network([], nodes=["a"])), "two nodes"),
        (lambda: fm.all_cuts(fm.max_flow(TRAP.replace(gain=2))), "with gains"),
        (lambda: fm.all_cuts(fm.min_cost_flow(TRAP)), "with costs"),
        (lambda: fm.residual_network(fm.max_flow(TRAP.replace(min_if_used=1))), "minimum loads"),
        (lambda: fm.residual_network(fm.max_flow(TRAP.replace(lower={0: 9, 1: 9}))), "infeasible"),
    ],
)
def test_what_is_not_covered_is_refused_by_name(ask, message):
    with pytest.raises(fm.FlowError, match=message):
        ask()


def test_the_commands(flowmodels, tmp_path):
    file = tmp_path / "line.csv"
    file.write_text("from,to,capacity\ns,a,4\na,t,4\ns,t,1\n")
    assert [cut["arcs"] for cut in flowmodels("cuts", file, "--json").json["cuts"]] == [[0, 2], [1, 2]]
    assert "more than 1 minimum cut" in flowmodels("cuts", file, "--limit", 1).out
    assert flowmodels("cuts", file, "--global", "--undirected", "--json").json["value"] == 5
    assert "No arc leads from" in flowmodels("cuts", file, "--global").out
    assert "no meaning" in flowmodels("cuts", file, "--global", "--source", "s").err
    found = flowmodels("interdict", file, "--keep", "s->a", "--json").json
    assert (found["arcs"], found["value"], found["proof"], found["after"]["proof"]) == (
        [1],
        1,
        "solver",
        "exact",
    )
    assert "can lower the flow on arc 1" in flowmodels("residual", file, "-o", tmp_path / "left.json").out
    assert flowmodels("solve", tmp_path / "left.json", "--json").json["value"] == 0
    assert flowmodels("residual", file, "--json").json["arcs"][0]["is_reverse"]
    assert flowmodels("cuts", "example:drought").status == 3
    assert "--end low" in flowmodels("cuts", file, "--replace", "capacity:s->a=[3,5]").err
    ends = ["--replace", "capacity:s->a=[3,5]", "--json", "--end"]
    assert [flowmodels("cuts", file, *ends, end).json["value"] for end in ("low", "high")] == [4, 5]
