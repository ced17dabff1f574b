"""The minimum-cost methods, through the public interface, beside the LP."""

from dataclasses import replace
from fractions import Fraction

import pytest

import flowmodels as fm
from flowmodels.solving import engines
from tests.costs.networks import awkward_with_costs, congested
from tests.gains.networks import to_network


@pytest.fixture(
    params=["successive-shortest-path", "cycle-cancelling", "network-simplex", "compiled", "cost-scaling"]
)
def method(request, monkeypatch):
    if request.param != "compiled":
        return request.param
    monkeypatch.setattr(engines, "COMPILED_FROM_ARCS", 0)
    return "network-simplex"


def _status_of_both(graph, method):
    ours, lp = (fm.min_cost_flow(to_network(graph), method=name) for name in (method, "lp"))
    assert (ours.status, ours.value) == (lp.status, lp.value), graph
    return ours.status


def test_supplies(method):
    graphs = [graph for graph in map(awkward_with_costs, range(70)) if any(graph.supply)]
    assert len(graphs) >= 50
    assert {_status_of_both(graph, method) for graph in graphs} == {"optimal", "infeasible", "unbounded"}


def test_the_cheapest_maximum_flow(method):
    graphs = (replace(congested(seed), supply=(), source=0, sink=1) for seed in range(5))
    assert {_status_of_both(graph, method) for graph in graphs} == {"optimal"}


@pytest.mark.parametrize(("cost", "value"), [(1, 3), (-1, 3 - 2 * 10**30)])
def test_a_capacity_past_64_bits_stays_a_limit(method, cost, value):
    arcs = [fm.Arc("a", "b", 10**30, cost=cost), fm.Arc("b", "a", 10**30, cost=cost)]
    assert fm.min_cost_flow(fm.Network(arcs, supply={"a": 3, "b": -3}), method=method).value == value


@pytest.mark.parametrize("unit", [1, Fraction(1, 3), Fraction(1, 10**25), 10**30])
def test_an_earlier_result_in_other_units_is_only_a_hint(unit, monkeypatch):
    monkeypatch.setattr(engines, "COMPILED_FROM_ARCS", 0)
    for graph in map(congested, range(4)):
        names = "capacity", "lower", "cost", "supply"
        other = replace(graph, **{name: [x * unit for x in getattr(graph, name)] for name in names})
        earlier, net = fm.min_cost_flow(to_network(other), method="lp"), to_network(graph)
        found = fm.min_cost_flow(net, method="network-simplex", start=earlier)
        assert found.status == "optimal" and found.value == fm.min_cost_flow(net, method="lp").value
