import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, product
from math import inf

import pytest

import flowmodels as fm
from combinatorial import Graph, Trace, dinic, route_merging
from tests.algorithms.networks import named
from tests.papers.graphs import assert_proved, awkward, case, replayed_flows

RULES = {"series", "parallel", "factorisation", "triangle rule 1", "triangle rule 2", "kite", "dead end"}


def run(graph):
    trace = Trace(steps=True)
    return route_merging(graph, trace=trace), trace.steps


def rules_of(steps):
    return [step.details["rule"] for step in steps if step.kind == "merge"]


def mergeable(seed):
    """Grown from one link by the rules run backwards, so that they must finish it."""
    rng = random.Random(seed)
    links, nodes = [(0, 1)], 2
    for _ in range(rng.randint(1, 8)):
        i, end = links.pop(rng.randrange(len(links)))
        j, k = nodes, nodes + 1
        series, kite = [(i, j), (j, end)], [(i, j), (i, k), (j, k), (j, end), (k, end)]
        links += rng.choice([series, [(i, end)] * 2, [*series, (i, end)], kite])
        nodes += 2
    arcs = [(*pair, rng.randint(0, 9)) for link in links for pair in (link, link[::-1])]
    rng.shuffle(arcs)
    return Graph(nodes, *zip(*arcs, strict=True), 0, 1)


def triangulated(seed):
    """Most pairs of a few nodes are joined, one way or both, by capacities of very different sizes."""
    rng = random.Random(seed)
    nodes, sizes = rng.randint(5, 7), [0, 0, 1, 2, 3, 5, 9, 30, 10**400, *([inf] if seed % 4 == 0 else [])]
    links = rng.sample(list(combinations(range(nodes), 2)), 2 * nodes - 1)
    arcs = [(*pair, rng.choice(sizes)) for link in links for pair in (link, link[::-1])]
    return Graph(nodes, *zip(*arcs, strict=True), 0, 1)


def test_the_papers_kite():
    outcome, steps = run(case("munapo-kite", "i", "l")[0])
    assert outcome.value == 21
    assert outcome.flows == [8, 13, 1, 7, 14]
    assert "min[8 + 13, 13 + 1 + 7, 7 + 14, 8 + 0 + 14] = 21" in steps[1].text
    assert steps[1].network == (("i", "l", "21"),)


def test_the_reverse_flow_of_equation_32():
    result = fm.max_flow(fm.read("example:munapo-two-way"), method="route-merging", steps=True)
    assert (result.value, result.steps[-1].details["reverse"]) == (21, 4)


def test_triangle_rule_1_is_used_at_a_junction_where_it_is_exact():
    outcome, steps = run(named([(*arc, 1) for arc in ["sa", "sb", "ab", "ac", "bc", "bt", "ct"]]))
    assert (outcome.value, rules_of(steps)[0]) == (2, "triangle rule 1")
    assert outcome.notes[:-1] == ["A core of 5 nodes and 7 links needed triangle rule 1 at a junction."]


@pytest.mark.parametrize(
    ("arcs", "verdict"),
    [
        ("sa1 sb2 sc2 ab2 ac3 at1 bt1 ct1", "on b → a → t, it gives 3, which is right here"),
        ("sa1 sc3 ab1 ac1 at1 bc2 bt2 ct2", "on s → a → c, it gives 4, which is too high"),
    ],
)
def test_the_papers_use_of_the_rule_is_shown_where_it_may_not_be_exact(arcs, verdict):
    outcome, _ = run(named([(tail, head, int(capacity)) for tail, head, capacity in arcs.split()]))
    assert outcome.value == 3
    assert "core of 5 nodes" in outcome.notes[0] and verdict in outcome.notes[1]


def test_equation_24_lacks_a_cut():
    outcome, _ = run(case("kite-both-ways", "i", "l")[0])
    assert outcome.value == 4
    assert "equation 24 gives min[1 + 10, 10 + 3 + 10, 10 + 1] = 11" in outcome.notes[0]


def test_a_core_is_solved_and_said_to_be():
    outcome, steps = run(case("no-rule-applies")[0])
    assert (outcome.value, rules_of(steps)) == (15, [])
    assert "core of 8 nodes and 15 links" in outcome.notes[0]


def test_triangle_rule_1_and_then_factorisation():
    _, steps = run(named([("s", "j", 5), ("j", "t", 3), ("s", "t", 2), ("t", "s", 1)]))
    assert rules_of(steps) == ["triangle rule 1", "factorisation"]
    assert steps[1].network == (("s", "j", "7 (1 back)"), ("j", "t", "5 (1 back)"))
    assert "2 + min[5, 3] = 5" in steps[2].text


def test_triangle_rule_2():
    _, steps = run(named([("j", "k", 3), ("s", "j", 5), ("s", "k", 2), ("k", "t", 4)]))
    assert rules_of(steps) == ["triangle rule 2", "series"]


def test_a_ring_that_hangs_on_one_node_carries_nothing():
    graph = named([("s", "t", 2), *((*pair, 9) for pair in ("sa", "ab", "bc", "cs"))])
    outcome, steps = run(graph)
    assert outcome.flows == [2, 0, 0, 0, 0]
    assert steps[-1].details["reverse"] == 0


def test_flows_are_recovered_from_every_small_kite():
    for capacities in product((0, 1, 3), repeat=6):
        graph = named(
            [
                (*pair, each)
                for pair, each in zip(("sj", "sk", "jk", "kj", "jt", "kt"), capacities, strict=True)
            ]
        )
        assert_proved(graph, route_merging(graph))


@pytest.mark.parametrize("family", [awkward, mergeable, triangulated])
def test_exact_both_ways_with_every_rule_in_use(family):
    used, bounded = Counter(), 0
    for seed in range(400):
        graph = family(seed)
        outcome, steps = run(graph)
        assert_proved(graph, outcome)
        assert replayed_flows(graph, steps) == outcome.flows
        if outcome.status == "unbounded":
            continue
        reverse = dinic(replace(graph, source=graph.sink, sink=graph.source)).value
        assert steps[-1].details["reverse"] == (inf if reverse is None else reverse)
        sizes = [len(step.network) for step in steps if "links" in step.details]
        assert sizes == sorted(set(sizes), reverse=True)
        assert family is not mergeable or sizes[-1] == 1
        used.update(rules_of(steps))
        bounded += 1
    assert bounded >= 300
    assert set(used) >= (RULES - {"dead end"} if family is mergeable else RULES)
    assert family is not triangulated or used["triangle rule 1"] > used["factorisation"] + 200
