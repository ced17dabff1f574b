"""The readable minimum-cost algorithms: their proofs, and the invariants that their steps show."""

from dataclasses import replace

import networkx as nx
import pytest

from combinatorial import Graph, StepKind, Trace, network_simplex, successive_shortest_path
from tests.costs.networks import awkward_with_costs, congested, require_proof
from tests.gains.networks import replay

both = pytest.mark.parametrize("algorithm", [successive_shortest_path, network_simplex])


def _reduced_cost(graph, prices, arc):
    return graph.cost[arc] + prices.get(graph.tails[arc], 0) - prices.get(graph.heads[arc], 0)


@both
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


def test_each_pivot_leaves_a_new_basis():
    for graph in map(congested, range(10)):
        trace, seen = Trace(steps=True), set()
        network_simplex(graph, trace=trace)
        for step, flows, prices in replay(graph, trace.steps):
            if step.kind == StepKind.PIVOT:
                tree = step.details["tree"]
                ends = [(graph.tails[arc], graph.heads[arc]) for arc in tree]
                assert not tree or nx.is_forest(nx.MultiGraph(ends))
                assert not any(_reduced_cost(graph, prices, arc) for arc in tree)
                assert all(arc in tree or flow in (0, graph.capacity[arc]) for arc, flow in enumerate(flows))
                assert step.details["saving"] > 0
                seen.add((tree, tuple(flows)))
        assert len(seen) == trace.counts["pivots"] > 0


@both
@pytest.mark.parametrize(("supply", "prices"), [([3, -2], [-1, -1]), ([2, -3], [1, 1]), ([9, -9], [-1, 0])])
def test_the_witness_of_infeasibility(algorithm, supply, prices):
    outcome = algorithm(Graph(2, [0], [1], [5], supply=supply))
    assert (outcome.status, outcome.prices) == ("infeasible", prices)


@both
@pytest.mark.parametrize("size", [0, 2])
def test_a_graph_without_arcs_costs_nothing(algorithm, size):
    assert algorithm(Graph(size, [], [], [])).value == 0


@both
def test_a_long_path_needs_no_recursion(algorithm):
    size = 1050
    supply = [2, *[0] * (size - 1), -2]
    graph = Graph(size + 1, range(size), range(1, size + 1), [3] * size, cost=[1] * size, supply=supply)
    assert algorithm(graph).value == 2 * size


@both
@pytest.mark.parametrize(("change", "cause"), [({"gain": [2]}, "gains"), ({"source": 0}, "source")])
def test_other_problems_are_refused(algorithm, change, cause):
    with pytest.raises(ValueError, match=cause):
        algorithm(replace(Graph(2, [0], [1], [5]), **change))


@both
def test_the_time_limit_holds(algorithm):
    with pytest.raises(TimeoutError):
        algorithm(congested(1), trace=Trace(time_limit=-1))
