import math
import random
from fractions import Fraction

import networkx as nx
import pytest

import flowmodels as fm
from tests.solving.networks import random_network


@pytest.mark.parametrize("seed", range(30))
def test_a_round_trip_keeps_everything(seed):
    rng = random.Random(seed)
    sizes = rng.choice(("small", "fractions", "extreme"))
    network = random_network(rng, sizes=sizes, gains=seed % 2, costs=seed % 3 == 0, uncertain=seed % 5)
    assert fm.from_networkx(fm.to_networkx(network)) == network


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("seed", range(5))
def test_values_agree_with_networkx(seed, directed):
    rng, graph = random.Random(seed), nx.gnp_random_graph(10, 0.4, seed, directed)
    nx.set_edge_attributes(graph, {edge: rng.randint(0, 9) for edge in graph.edges}, "lanes")
    result = fm.max_flow(fm.from_networkx(graph, capacity="lanes"), 0, 9)
    assert result.value == nx.maximum_flow_value(graph, 0, 9, "lanes")
    back = fm.to_networkx(result)
    assert result.value == nx.maximum_flow_value(back, 0, 9) == back.in_degree(9, "flow")


def test_costs_and_demands_follow_networkx():
    graph = nx.DiGraph([("a", "b", {"capacity": 4, "weight": 3}), ("a", "c", {"capacity": 9, "weight": 6})])
    graph.add_edge("c", "b", capacity=9)
    nx.set_node_attributes(graph, {"a": -5, "b": 5}, "demand")
    network = fm.from_networkx(graph)
    assert fm.min_cost_flow(network).value == nx.min_cost_flow_cost(fm.to_networkx(network)) == 18
    assert fm.from_pandas(nx.to_pandas_edgelist(graph)).arcs == network.arcs
    assert fm.from_networkx(graph, cost=None).cost == [0, 0, 0]


@pytest.mark.parametrize(
    ("kind", "value"), [(nx.MultiDiGraph, Fraction(3, 10)), (nx.MultiGraph, Fraction(7, 10))]
)
def test_parallel_edges_stay_apart(kind, value):
    edges = [("s", "t", {"capacity": 0.1}), ("s", "t", {"capacity": 0.2}), ("t", "s", {"capacity": 0.4})]
    network = fm.from_networkx(kind(edges))
    assert fm.max_flow(network, "s", "t").value == value
    assert fm.to_networkx(network).number_of_edges() == network.arc_count


def test_one_capacity_for_all_and_weight_as_capacity():
    assert fm.max_flow(fm.from_networkx(nx.grid_2d_graph(3, 3), capacity=1), (0, 0), (2, 2)).value == 2
    network = fm.from_networkx(nx.DiGraph([("s", "t", {"weight": 3})]), capacity="weight")
    assert network.arcs == [fm.Arc("s", "t", 3)]


@pytest.mark.parametrize(
    ("second", "options", "message"),
    [
        ({"capacity": 2}, {"capacity": "capacty"}, "no 'capacty'.*did you mean capacity='capacity'"),
        ({"capacty": 2}, {}, r"edge \('a', 't'\) has no 'capacity'"),
        ({}, {}, "has no 'capacity'; for no limit"),
        ({"capacity": None}, {}, "a → t.*not a number"),
        ({"capacity": math.nan}, {}, "not a number"),
        ({"capacity": -1}, {}, "negative"),
        ({"capacity": 2}, {"capacity": None}, "must name an attribute"),
        ({"capacity": 2, "lowr": 1}, {}, "'lowr', which looks like 'lower'"),
        ({"capacity": 2, "Gian": 1}, {}, "looks like 'gain'"),
        ({"capacity": 2, "lower": 1}, {"ignore": "lowr"}, "no such attribute"),
        ({"capacity": 2}, {"cost": "price"}, "no 'price'"),
        ({"capacity": 2}, {"supply": "stock"}, "nodes have no 'stock'"),
    ],
)
def test_nothing_becomes_infinite_or_vanishes_silently(second, options, message):
    with pytest.raises(fm.InputError, match=message):
        fm.from_networkx(nx.DiGraph([("s", "a", {"capacity": 1}), ("a", "t", second)]), **options)


def test_the_wrong_kind_of_thing_is_refused():
    with pytest.raises(fm.InputError, match="no 'capacity'"):
        fm.from_networkx(nx.path_graph(3))
    with pytest.raises(fm.InputError, match="expected a NetworkX graph"):
        fm.from_networkx([("s", "t")])
    with pytest.raises(fm.InputError, match="infeasible and has no flow"):
        fm.to_networkx(fm.max_flow(fm.Network([("s", "a", 1), fm.Arc("a", "t", 3, lower=2)])))
