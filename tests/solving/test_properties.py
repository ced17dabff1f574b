"""Laws that every optimum obeys, on seeded random networks."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

import flowmodels as fm
from tests.solving.networks import SOLVERS, cases, rebuilt, textbook_optimum

each_problem = pytest.mark.parametrize("problem", SOLVERS)
with_and_without_gains = pytest.mark.parametrize("gains", [False, True])


@each_problem
@with_and_without_gains
def test_results_match_the_definitions(problem, gains):
    seen = Counter()
    for _, net in cases(120, problem, gains=gains, sizes="fractions"):
        result = SOLVERS[problem](net)
        most = result.max_flow
        if most is not None and most.value is None:
            expected = textbook_optimum(net, "max-flow")
        else:
            expected = textbook_optimum(net, problem, most and most.value)
        assert result.status == expected[0]
        if result.status == "optimal":
            assert float(result.value) == pytest.approx(expected[1], abs=1e-6)
        seen[result.status] += 1
    assert set(seen) == {"optimal", "infeasible", "unbounded"}


@pytest.mark.parametrize("problem", ["max-flow", "min-flow"])
def test_the_value_is_that_of_the_best_cut_with_the_smallest_source_side(problem):
    for _, net in cases(150, sizes="fractions", extras=False):
        result = SOLVERS[problem](net)
        if result.status != "optimal":
            continue
        weights = {}
        for size in range(net.node_count - 1):
            for others in combinations(range(2, net.node_count), size):
                side = (0, *others)
                out = [arc for arc in net.arcs if arc.tail in side and arc.head not in side]
                back = [arc for arc in net.arcs if arc.head in side and arc.tail not in side]
                full, least = (out, back) if problem == "max-flow" else (back, out)
                weights[side] = sum(arc.capacity for arc in full) - sum(arc.lower for arc in least)
        best = min(weights, key=weights.get)
        assert result.value == weights[best] * (1 if problem == "max-flow" else -1)
        assert result.cut.source_side == best


@each_problem
@with_and_without_gains
def test_scaling_the_bounds_scales_the_value(problem, gains):
    for rng, net in cases(40, problem, gains=gains, extras=False):
        factor = rng.choice((Fraction(1, 10**15), Fraction(7, 3), 10**22, 10**40 + 1))
        arcs = [replace(arc, capacity=arc.capacity * factor, lower=arc.lower * factor) for arc in net.arcs]
        scaled = rebuilt(net, arcs, supply=[supply * factor for supply in net.supply])
        before, after = SOLVERS[problem](net), SOLVERS[problem](scaled)
        assert (after.status, after.value) == (before.status, before.value and before.value * factor)


@each_problem
@with_and_without_gains
def test_arc_order_changes_nothing_even_with_extreme_numbers(problem, gains):
    for rng, net in cases(60, problem, gains=gains, sizes="extreme"):
        shuffled = rebuilt(net, rng.sample(list(net.arcs), net.arc_count))
        before, after = SOLVERS[problem](net), SOLVERS[problem](shuffled)
        assert (after.status, after.value) == (before.status, before.value)
        assert (before.cut and before.cut.source_side) == (after.cut and after.cut.source_side)


@pytest.mark.parametrize("problem", ["max-flow", "min-flow"])
@with_and_without_gains
def test_wider_bounds_never_make_the_optimum_worse(problem, gains):
    for rng, net in cases(60, gains=gains):
        arcs = [
            replace(a, capacity=a.capacity + rng.randint(0, 2), lower=Fraction(a.lower) / 2) for a in net.arcs
        ]
        before, after = SOLVERS[problem](net), SOLVERS[problem](rebuilt(net, arcs))
        if before.status == "optimal":
            assert after.value >= before.value if problem == "max-flow" else after.value <= before.value
        elif before.status == "unbounded":
            assert after.status == "unbounded"


@each_problem
@with_and_without_gains
def test_fuzzy_values_match_the_lp_at_random_levels(problem, gains):
    bends = thresholds = 0
    for rng, net in cases(50, problem, gains=gains, uncertain=4):
        result = SOLVERS[problem](net)
        if not isinstance(result.value, fm.FuzzyValue):
            assert net.uncertainty != "fuzzy" or SOLVERS[problem](net, alpha=0).status == "infeasible"
            continue
        for alpha in (*result.value.alpha, *(Fraction(rng.randint(1, 996), 997) for _ in range(3))):
            assert result.value.cut(alpha) == (SOLVERS[problem](net, alpha=alpha).value or (None, None))
        bends += len(result.value.alpha) > 2
        thresholds += not result.value.is_whole
    assert bends and thresholds


@pytest.mark.parametrize("problem", ["max-flow", "min-flow"])
def test_every_scenario_lies_within_the_interval(problem):
    for rng, net in cases(60, uncertain=2, extras=False):
        value = SOLVERS[problem](net).value
        if not isinstance(value, fm.Interval) or None in value:
            continue

        def drawn(bound, rng=rng):
            return rng.choice(bound) if isinstance(bound, fm.Interval) else bound

        arcs = [replace(arc, capacity=drawn(arc.capacity), lower=drawn(arc.lower)) for arc in net.arcs]
        assert value.low <= SOLVERS[problem](rebuilt(net, arcs)).value <= value.high


@each_problem
@with_and_without_gains
def test_paths_add_up_to_the_flow(problem, gains):
    for _, net in cases(80, problem, gains=gains):
        result = SOLVERS[problem](net)
        totals = [0] * net.arc_count
        for path in result.paths:
            amount = path.flow
            for arc, tail, head in zip(path.arcs, path.nodes, path.nodes[1:], strict=False):
                assert (net.arcs[arc].tail, net.arcs[arc].head) == (tail, head)
                totals[arc] += amount
                amount *= net.gain[arc]
            assert amount == path.delivered > 0
        assert totals == list(result.flows or totals)


@pytest.mark.parametrize("problem", ["max-flow", "min-flow"])
@pytest.mark.parametrize("method", ["dinic", "maxmin"])
def test_a_methods_own_paths_make_an_optimal_flow(problem, method):
    forced = 0
    for _, net in cases(60, problem):
        result = SOLVERS[problem](net, method=method)
        if result.routes:
            forced += not net.lower.is_all(0)
            assert fm.check(net, result.sources, result.sinks, result.paths, problem=problem)
    assert forced


@pytest.mark.parametrize("problem", SOLVERS)
def test_flows_carry_no_needless_cycle(problem):
    for _, net in cases(100, problem):
        result = SOLVERS[problem](net)
        if result.status == "optimal":
            spare = [arc for arc, flow in zip(net.arcs, result.flows, strict=True) if flow > arc.lower]
            free = [(arc.tail, arc.head) for arc in spare if arc.cost == 0]
            assert nx.is_directed_acyclic_graph(nx.MultiDiGraph(free))


@pytest.mark.parametrize(
    ("problem", "method"),
    [("max-flow", "dinic"), ("min-flow", "preflow-highest"), ("min-cost", "network-simplex")],
)
def test_algorithms_handle_terminals_node_limits_and_supplies(problem, method):
    for _, net in [*cases(150, problem, sizes="fractions"), *cases(30, problem, uncertain=3)]:
        by_lp, result = SOLVERS[problem](net), SOLVERS[problem](net, method=method)
        assert (result.status, result.value) == (by_lp.status, by_lp.value)
        assert result.cut == by_lp.cut
