"""The readable minimum-cost algorithms: their proofs, and the invariants that their steps show."""

from dataclasses import replace
from fractions import Fraction

import networkx as nx
import pytest

from combinatorial import Graph, StepKind, Trace, cycle_cancelling, network_simplex, successive_shortest_path
from tests.costs.networks import awkward_with_costs, congested, require_proof
from tests.gains.networks import replay

each = pytest.mark.parametrize("algorithm", [successive_shortest_path, network_simplex, cycle_cancelling])


def _reduced_cost(graph, prices, arc):
    return graph.cost[arc] + prices.get(graph.tails[arc], 0) - prices.get(graph.heads[arc], 0)


@each
def test_every_outcome_is_proved_and_its_steps_lead_to_it(algorithm):
    statuses = set()
    for graph in [*map(awkward_with_costs, range(400)), *map(congested, range(6))]:
        trace = Trace(steps=True)
        outcome = algorithm(graph, trace=trace)
        require_proof(graph, outcome)
        *_, (last, flows, _) = replay(graph, trace.steps)
        assert last.kind == StepKind.RESULT and (outcome.status == "infeasible" or flows == outcome.flows)
        statuses.add(outcome.status)
    assert statuses == {"optimal", "infeasible", "unbounded"}


def test_each_path_leaves_the_flow_cheapest_for_what_it_delivers():
    for graph in map(congested, range(10)):
        trace = Trace(steps=True)
        successive_shortest_path(graph, trace=trace)
        paths = [state for state in replay(graph, trace.steps) if state[0].kind == StepKind.PATH]
        assert len(paths) == trace.counts["augmentations"] > 0
        for step, flows, prices in paths:
            assert not any(_reduced_cost(graph, prices, arc) for arc in step.arcs)
            for arc, flow in enumerate(flows):
                reduced = _reduced_cost(graph, prices, arc)
                assert reduced == 0 or flow == (0 if reduced > 0 else graph.capacity[arc])


def _dearest(graph):
    return network_simplex(replace(graph, cost=[-cost for cost in graph.cost])).flows


@each
def test_every_outcome_from_a_start_is_proved_and_an_optimal_start_is_kept(algorithm):
    statuses = []
    for graph in map(awkward_with_costs, range(200)):
        if start := _dearest(graph):
            trace = Trace(steps=True)
            outcome = algorithm(graph, start=start, trace=trace)
            require_proof(graph, outcome)
            states = [list(flows) for _, flows, _ in replay(graph, trace.steps)]
            assert (states[0], states[-1]) == (start, outcome.flows)
            if outcome.status == "optimal":
                assert algorithm(graph, start=outcome.flows).flows == outcome.flows
            statuses.append(outcome.status)
    assert statuses.count("optimal") > 80 and statuses.count("unbounded") > 5


@each
def test_a_start_must_meet_the_supplies(algorithm):
    with pytest.raises(ValueError, match="node 0 has an excess of 1"):
        algorithm(Graph(2, [0], [1], [5], supply=[3, -3]), start=[2])


def test_each_cancelled_cycle_has_the_lowest_mean_cost_and_is_filled():
    cancelled = 0
    for graph in (congested(seed, size=5) for seed in range(12)):
        trace, before = Trace(steps=True), _dearest(graph)
        cycle_cancelling(graph, start=before, trace=trace)
        for step, flows, _ in replay(graph, trace.steps):
            if step.kind == StepKind.CYCLE:
                cheapest = {}
                for tail, head, most, cost, flow in zip(
                    graph.tails, graph.heads, graph.capacity, graph.cost, before, strict=True
                ):
                    for ends, each_unit, room in (
                        ((tail, head), cost, most - flow),
                        ((head, tail), -cost, flow),
                    ):
                        if room:
                            cheapest[ends] = min(each_unit, cheapest.get(ends, each_unit))
                lowest = min(
                    Fraction(sum(cheapest[cycle[at - 1], node] for at, node in enumerate(cycle)), len(cycle))
                    for cycle in nx.simple_cycles(nx.DiGraph(list(cheapest)))
                )
                assert Fraction(step.details["cost"], len(step.arcs)) == lowest < 0
                change = sum(
                    cost * (new - old) for cost, new, old in zip(graph.cost, flows, before, strict=True)
                )
                assert change == step.amount * step.details["cost"] < 0
                assert any(flows[arc] in (0, graph.capacity[arc]) for arc in step.arcs)
                cancelled += 1
            before = list(flows)
    assert cancelled > 50


@pytest.mark.parametrize("is_started", [False, True])
def test_each_pivot_leaves_a_new_basis(is_started):
    for graph in (congested(seed, size=12) for seed in range(10)):
        trace, seen = Trace(steps=True), set()
        network_simplex(graph, start=_dearest(graph) if is_started else None, trace=trace)
        for step, flows, prices in replay(graph, trace.steps):
            if step.kind == StepKind.PIVOT:
                tree = step.details["tree"]
                ends = [(graph.tails[arc], graph.heads[arc]) for arc in tree]
                assert not tree or nx.is_forest(nx.MultiGraph(ends))
                assert not any(_reduced_cost(graph, prices, arc) for arc in tree)
                assert all(arc in tree or flow in (0, graph.capacity[arc]) for arc, flow in enumerate(flows))
                assert step.details["saving"] > 0
                assert len(tree) + (len(step.details["root_arcs"]) or 1) == graph.node_count
                others = [arc for arc in range(graph.arc_count) if arc not in tree]
                assert [int(row[6]) for row in step.table.rows if row[1] != "in the tree"] == [
                    _reduced_cost(graph, prices, arc) for arc in others
                ]
                seen.add((tree, tuple(flows)))
        assert len(seen) == trace.counts["pivots"] > 0


@each
@pytest.mark.parametrize(("supply", "prices"), [([3, -2], [-1, -1]), ([2, -3], [1, 1]), ([9, -9], [-1, 0])])
def test_the_witness_of_infeasibility(algorithm, supply, prices):
    outcome = algorithm(Graph(2, [0], [1], [5], supply=supply))
    assert (outcome.status, outcome.prices) == ("infeasible", prices)


@each
@pytest.mark.parametrize("size", [0, 2])
def test_a_graph_without_arcs_costs_nothing(algorithm, size):
    assert algorithm(Graph(size, [], [], [])).value == 0


@each
def test_a_long_path_needs_no_recursion(algorithm):
    size = 1050
    supply = [2, *[0] * (size - 1), -2]
    graph = Graph(size + 1, range(size), range(1, size + 1), [3] * size, cost=[1] * size, supply=supply)
    assert algorithm(graph).value == 2 * size


@each
@pytest.mark.parametrize(("change", "cause"), [({"gain": [2]}, "gains"), ({"source": 0}, "source")])
def test_other_problems_are_refused(algorithm, change, cause):
    with pytest.raises(ValueError, match=cause):
        algorithm(replace(Graph(2, [0], [1], [5]), **change))


@each
def test_the_time_limit_holds(algorithm):
    with pytest.raises(TimeoutError):
        algorithm(congested(1), trace=Trace(time_limit=-1))
