"""With `floats=True`, NetworkX saves the graph, and its own algorithms find our optimum."""

import json
import math
from decimal import Decimal
from fractions import Fraction
from random import Random

import networkx as nx
import numpy as np
import pytest

import flowmodels as fm

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def saved(graph):
    yield nx.parse_graphml("\n".join(nx.generate_graphml(graph)))
    yield nx.parse_gml("\n".join(nx.generate_gml(graph)))
    yield nx.node_link_graph(json.loads(json.dumps(nx.node_link_data(graph), allow_nan=False)))


def random_arcs(rng, unit):
    nodes = "sabcdt"
    arcs = [fm.Arc("s", "t", 3 * unit, cost=40 * unit)]
    for _ in range(18):
        tail, head = rng.choices(nodes, k=2)
        capacity = math.inf if tail != "s" and rng.random() < 0.2 else rng.randint(1, 30) * unit
        arcs.append(fm.Arc(tail, head, capacity, cost=rng.randint(0, 30) * unit))
    return arcs


@pytest.mark.parametrize("unit", [1, Fraction(1, 10), Fraction(1, 7)])
def test_networkx_finds_our_optimum(unit):
    for rng in map(Random, range(12)):
        network = fm.Network(arcs := random_arcs(rng, unit), source="s", sink="t")
        most = fm.max_flow(network)
        for graph in saved(fm.to_networkx(most, floats=True)):
            assert nx.maximum_flow_value(graph, "s", "t") == pytest.approx(most.value, rel=1e-9)
            assert fm.max_flow(fm.from_networkx(graph)).value == pytest.approx(most.value, rel=1e-9)
        graph = fm.to_networkx(network, floats=True)
        cost = nx.cost_of_flow(graph, nx.max_flow_min_cost(graph, "s", "t"))
        assert cost == pytest.approx(fm.min_cost_flow(network).value, rel=1e-9)
        # These supplies fill a cut, so the least rounding could leave no flow.
        arcs += [fm.Arc("t", "x", unit), fm.Arc("t", "y", 2 * unit)]
        demand = {"t": most.value - 3 * unit, "x": unit, "y": 2 * unit}
        cheapest = fm.min_cost_flow(fm.Network(arcs, supply={"s": most.value}, demand=demand))
        graph = fm.to_networkx(cheapest, floats=True)
        assert nx.min_cost_flow_cost(graph) == pytest.approx(cheapest.value, rel=1e-9)


def test_decimals_move_only_where_networkx_needs_it():
    arcs = [fm.Arc("s", "a", 0.1, cost=0.7), fm.Arc("s", "b", 0.2, cost=3)]
    graph = fm.to_networkx(fm.Network(arcs, supply={"s": 0.1, "a": -0.1}), floats=True)
    assert graph.edges["s", "a"] == {"capacity": 0.1, "weight": 0.7, "arc": 0}
    graph = fm.to_networkx(fm.Network(arcs, supply={"s": 0.3, "a": -0.1, "b": -0.2}), floats=True)
    assert nx.min_cost_flow_cost(graph) == pytest.approx(0.67, rel=1e-12)


def test_a_saved_graph_keeps_its_question(tmp_path):
    network = fm.Network([fm.Arc("s", "t", 5, cost=2)], amount=1.5)
    with pytest.warns(UserWarning):
        nx.write_graphml(fm.to_networkx(network, floats=True), path := tmp_path / "net.graphml")
        copies = fm.read(path), fm.from_networkx(nx.read_graphml(path))
    assert [fm.solve(copy).value for copy in copies] == [3, 3]


def test_odd_names_and_attributes_can_be_saved():
    odd = {"2 größe": [1, 2], "none": None, "nan": math.nan, "single": np.float32(0.5), "due": Decimal("0.1")}
    graph = nx.DiGraph([((0, 1), np.int64(5), {"capacity": Fraction(1, 3), "weight": 4} | odd)], made=odd)
    graph.add_node((0, 1), pos=np.array([1, 2]), demand=8)
    network = fm.from_networkx(graph, cost=None, demand=None, ignore=list(odd))
    for as_given in (False, True):
        for copy in saved(fm.to_networkx(fm.max_flow(network), floats=True, as_given=as_given)):
            ((*_, data),) = copy.edges(data=True)
            assert (data["flow"], data["due"], data["weight" if as_given else "given_weight"]) == (
                1 / 3,
                0.1,
                4,
            )
    assert nx.min_cost_flow_cost(fm.to_networkx(network, floats=True)) == 0


@pytest.mark.parametrize(
    ("arc", "options", "message"),
    [
        ({"lower": 1}, {}, "lower bounds"),
        ({"gain": 0.5, "fixed_cost": 1}, {}, "gains and fixed costs"),
        ({}, {"node_capacity": {"s": 1}}, "node capacities"),
        ({}, {"amount": 0.5}, "an amount"),
        ({}, {"supply": {"s": 3, "t": -2}, "allow": "surplus"}, "only limits"),
        ({}, {"supply": {"s": 2, "t": -2}, "problem": "max-flow"}, "only limits"),
        ({"cost": 2}, {"maximize": True}, "minus the profit"),
    ],
)
def test_another_meaning_is_warned_of(arc, options, message):
    with pytest.warns(UserWarning, match=message):
        graph = fm.to_networkx(fm.Network([fm.Arc("s", "t", 5, **arc)], **options), floats=True)
    assert graph.edges["s", "t"].get("weight", 0) == -arc.get("cost", 0)
    assert all(copy.edges["s", "t"]["capacity"] == 5 for copy in saved(graph))


@pytest.mark.parametrize(
    ("capacity", "options", "message"),
    [
        ([1, 2], {}, "uncertain numbers"),
        (1, {"supply": {"s": fm.AtMost(1)}}, "ranges"),
        (1, {"commodities": {"coal": {"s": 1, "t": -1}}}, "commodities"),
        (Fraction(10**400, 3), {}, "beyond the range"),
    ],
)
def test_what_floats_cannot_hold_is_refused(capacity, options, message):
    with pytest.raises(fm.InputError, match=message):
        fm.to_networkx(fm.Network([("s", "t", capacity)], **options), floats=True)


def test_any_keys_and_a_graph_from_graphml_can_be_saved():
    graph = nx.MultiDiGraph([("s", "t", key, {"capacity": 2}) for key in (("lane", 1), np.int64(7))])
    graph.graph |= {"node_default": {}, "edge_default": {"capacity": np.int64(1)}}
    for as_given in (False, True):
        network = fm.from_networkx(graph).replace(supply={"s": 3, "t": -3})
        copies = saved(fm.to_networkx(network, floats=True, as_given=as_given))
        assert [copy.number_of_edges() for copy in copies] == [2, 2, 2]


def test_nodes_that_a_file_would_merge_are_warned_of():
    with pytest.warns(UserWarning, match="both written as '7'"):
        fm.to_networkx(fm.Network([(7, "7", 1)]), floats=True)
