"""A result comes back on the user's own frame or graph."""

import math
from fractions import Fraction

import networkx as nx
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import flowmodels as fm

DEMANDS = {"supply": {"s": 6}, "demand": {"t": 6}}


@pytest.fixture
def roads():
    columns = {"from": list("sas"), "to": list("att"), "capacity": [5.0, 4, 9], "cost": [1, 1, 5]}
    columns |= {"owner": pd.Categorical(list("xyx")), "opened": pd.to_datetime(["2001", None, "2020"])}
    return pd.DataFrame(columns, index=pd.Index(["A1", "A2", "B7"], name="road"))


@pytest.fixture
def streets():
    graph = nx.MultiGraph(crs="plane")
    graph.add_node("t", label="town", pos=(0, 1), note=None)
    graph.add_edge("s", "a", key="old", lanes=2, name="High Street")
    graph.add_edge("s", "a", key="new", lanes=1)
    graph.add_edge("t", "a", key=0, lanes=4)
    graph.add_edge("a", "a", key=0, lanes=1)
    return graph


def test_a_result_is_the_frame_as_it_was_with_flow_added(roads):
    expected, result = roads.assign(flow=[4, 4, 2]), fm.min_cost_flow(fm.from_pandas(roads, **DEMANDS))
    roads.loc["A1", ["capacity", "owner"]] = 0, "y"
    roads.index.name = "changed"
    earlier = fm.to_pandas(result)
    earlier.loc["A2", "cost"] = 7
    assert_frame_equal(fm.to_pandas(result), expected)
    assert_frame_equal(fm.to_pandas(result, as_given=True), expected)
    assert fm.to_networkx(result).edges["a", "t"] == {
        "owner": "y",
        "capacity": 4,
        "cost": 1,
        "weight": 1,
        "arc": 1,
        "flow": 4,
    }


def test_other_headings_stand_beside_the_usual_ones_and_follow_changes(roads):
    roads = roads.rename(columns={"from": "origin", "to": "dest", "capacity": "size", "cost": "weight"})
    network = fm.from_pandas(roads, capacity="size").replace(capacity={("s", "t"): 2}, lower={("s", "t"): 1})
    result = fm.max_flow(network.without(arcs=[0]), "s", "t")
    frame = fm.to_pandas(result)
    assert list(frame) == [*roads, "from", "to", "capacity", "lower", "cost", "flow"]
    assert frame["size"].to_dict() == frame["capacity"].to_dict() == {"A2": 4, "B7": 2}
    assert list(fm.to_pandas(result, as_given=True)) == [*roads, "lower", "flow"]
    assert fm.to_pandas(network.without(nodes="a")).index.tolist() == ["B7"]
    assert fm.check(result.network, "s", "t", frame)
    with pytest.warns(UserWarning, match="'size', 'weight' only came along"):
        assert fm.from_pandas(frame).arcs == result.network.arcs


def test_a_usual_heading_always_holds_what_was_solved():
    frame = pd.DataFrame({"from": ["s"], "to": "t", "capacity": 9, "wet": 4, "lower": 7, "gain (%)": 50})
    network = fm.from_pandas(frame, capacity="wet", lower=None).replace(gain=0.25)
    back = fm.to_pandas(network)
    assert back.loc[0, ["capacity", "given_capacity", "gain", "gain (%)"]].tolist() == [4, 9, 0.25, 50]
    assert back.loc[0, "given_lower"] == 7 and "lower" not in back
    for again in (lambda: fm.from_pandas(back), lambda: fm.from_networkx(fm.to_networkx(network))):
        with pytest.warns(UserWarning, match="'wet'.* only came along"):
            assert again() == network


def test_two_way_rows():
    columns = {"from": list("aat"), "to": list("ssa"), "capacity": [5, 2, 4], "two-way": [False, True, True]}
    frame = pd.DataFrame(columns | {"name": list("pqr")}, index=[30, 20, 10])
    result = fm.max_flow(network := fm.from_pandas(frame), "s", "t")
    arcs = fm.to_pandas(result)
    assert (
        arcs.index.tolist() == [30, 20, 10, 20, 10] and "".join(arcs["name"] + arcs["from"]) == "paqartqsra"
    )
    assert fm.from_pandas(arcs) == network and arcs["flow"].tolist() == result.flows
    assert_frame_equal(fm.to_pandas(result, as_given=True), frame.assign(flow=0, back_flow=[0, 2, 2]))
    one_way = fm.max_flow(network.without(arcs=[1]), "s", "t")
    assert_frame_equal(fm.to_pandas(one_way, as_given=True), frame.assign(flow=0, back_flow=[0, 2, 2]))


@pytest.mark.filterwarnings("ignore:.*the index is read as the arcs")
@pytest.mark.parametrize(
    ("names", "options", "tail"),
    [
        ([None, None], {}, "s"),
        (["from", "to"], {}, "s"),
        (["plant", "market"], {}, "s"),
        (["To city", "From city"], {}, "t"),
        (["destination", "plant"], {}, "t"),
        (["market", "plant"], {"tail": "plant", "head": "market"}, "t"),
    ],
)
def test_a_frame_indexed_by_its_arcs(names, options, tail):
    frame = pd.DataFrame({"capacity": [5]}, index=pd.MultiIndex.from_tuples([("s", "t")], names=names))
    network = fm.from_pandas(frame, **options)
    assert network.arcs[0].tail == tail
    assert_frame_equal(fm.to_pandas(fm.max_flow(network)), frame.assign(flow=5))
    both = fm.max_flow(fm.from_pandas(frame, undirected=True, **options), "s", "t")
    assert fm.to_pandas(both).index.tolist() == [("s", "t"), ("t", "s")]
    assert fm.check(both.network, "s", "t", fm.to_pandas(both))


def test_columns_of_ends_come_before_an_index(roads):
    frame = roads.rename(columns={"from": "Vertex1", "to": "Vertex2"}).set_index("owner", append=True)
    assert fm.from_pandas(frame).nodes == ("s", "a", "t")


@pytest.mark.filterwarnings("ignore:.*the column 2 is not used")
def test_a_number_for_a_whole_column(roads):
    numbers = {"capacity": math.inf, "lower": 1, "gain": 0.5, "cost": Fraction(1, 3), "fixed_cost": 2}
    arcs = [fm.Arc(*ends, **numbers) for ends in ("sa", "at", "st")]
    assert fm.from_pandas(roads, **numbers).arcs == arcs
    assert fm.from_networkx(nx.DiGraph(["sa"]), **numbers).arcs == arcs[:1]
    numbered = pd.DataFrame([["s", "t", 5]])
    assert [fm.from_pandas(numbered, tail=0, head=1, capacity=own).capacity for own in (2, 2.5)] == [
        [5],
        [2.5],
    ]
    with pytest.raises(fm.InputError, match="no 3"):
        fm.from_pandas(numbered, tail=0, head=1, capacity=3)


def test_a_graph_keeps_its_attributes_and_keys(streets):
    network = fm.from_networkx(streets, capacity="lanes")
    streets.edges["s", "a", "old"]["name"] = streets.nodes["t"]["label"] = streets.graph["crs"] = "changed"
    result = fm.max_flow(network.replace(capacity={("s", "a", 1): 7}), "s", "t")
    graph = fm.to_networkx(result)
    assert graph.number_of_edges() == 8 and graph.graph["crs"] == "plane"
    assert graph.nodes["t"] == {"label": "town", "pos": (0, 1), "note": None}
    assert graph.edges["a", "s", "old"] == {
        "lanes": 2,
        "name": "High Street",
        "capacity": 2,
        "arc": 5,
        "flow": 0,
    }
    assert graph.edges["s", "a", "new"]["lanes"] == 7
    assert fm.to_pandas(result)["name"].count() == 2
    with pytest.warns(UserWarning, match="'lanes' only came along"):
        assert fm.from_networkx(graph) == result.network


def test_a_graph_as_given(streets):
    result = fm.max_flow(fm.from_networkx(streets, capacity="lanes"), "s", "t")
    graph = fm.to_networkx(result, as_given=True)
    assert graph.edges["t", "a", 0] == {"lanes": 4, "flow": 3, "flow_from": "a"}
    for *_, data in graph.edges(data=True):
        del data["flow"], data["flow_from"]
    assert type(graph) is nx.MultiGraph and nx.utils.graphs_equal(graph, streets)
    with pytest.raises(fm.InputError, match="from_pandas made"):
        fm.to_pandas(result, as_given=True)


def test_a_replaced_supply_is_not_handed_back():
    graph = nx.DiGraph([("s", "t", {"capacity": 9, "weight": 1}), ("p", "t", {"capacity": 9, "weight": 1})])
    nx.set_node_attributes(graph, {"s": {"supply": 2}, "p": {"supply": 1}, "t": {"demand": 3}})
    network = fm.from_networkx(graph).replace(supply={"s": 4}, demand={"t": 5})
    assert dict(fm.to_networkx(network, as_given=True).nodes) == {
        "s": {"demand": -4},
        "p": {"supply": 1},
        "t": {"demand": 5},
    }
    with pytest.warns(UserWarning, match="'supply' only came along"):
        assert fm.from_networkx(fm.to_networkx(network)) == network


def test_a_network_with_other_arcs_keeps_nothing(roads):
    for periods in (1, 2):
        assert "owner" not in fm.to_pandas(fm.over_time(fm.from_pandas(roads), periods))


def test_a_route_keeps_its_frame(roads):
    result = fm.shortest_path(roads.drop(columns="capacity"), "s", "t")
    assert fm.to_pandas(result)["flow"].to_dict() == {"A1": 1, "A2": 1, "B7": 0}
    assert fm.to_pandas(result, table="nodes")["distance"].tolist() == [0, 1, 2]


def test_prices_stand_beside_the_nodes_own_columns(roads):
    towns = pd.DataFrame({"demand": [6, 0, 0], "supply": [0, 0, 6], "region": list("NNS")}, index=list("tas"))
    with pytest.warns(UserWarning, match="'region' is not used"):
        result = fm.min_cost_flow(fm.from_pandas(roads, nodes=towns))
    nodes = fm.to_pandas(result, table="nodes", sensitivity=True)
    assert nodes["region"].to_dict() == towns["region"].to_dict()
    assert nodes["price"].to_dict() == dict(result.prices) and nodes["price"]["t"] - nodes["price"]["s"] == 5
    rate = ["demand_slope_above", "demand_range_high", "demand_against"]
    assert nodes.loc["t", rate].tolist() == [5, 13, "s"]
    again = fm.from_pandas(fm.to_pandas(result, reduced_costs=True, sensitivity=True), nodes=nodes)
    assert again == result.network and "reduced_cost" not in fm.to_pandas(again)


@pytest.mark.parametrize("maximize", [False, True])
def test_reduced_costs_and_rates_are_those_of_the_analysis(maximize):
    arcs = [
        fm.Arc("s", "t", 2, cost=1, gain=0.5, bounds_at="head"),
        fm.Arc("s", "t", math.inf, cost=7),
        fm.Arc("s", "t", 3, cost=9, lower=1),
    ]
    result = fm.min_cost_flow(fm.Network(arcs), amount=8, maximize=maximize)
    analysis, frame = fm.sensitivity(result), fm.to_pandas(result, reduced_costs=True, sensitivity=True)
    assert frame["reduced_cost"].tolist() == [analysis.reduced_cost(arc) for arc in range(3)] != [0, 0, 0]
    assert frame["cost_range_low"].tolist() == [analysis.cost(arc).low for arc in range(3)]
    assert frame["capacity_slope_above"][0] == analysis.capacity(0).above
    assert frame["capacity_slope_above"].isna().tolist() == [False, True, False]


def test_figures_that_do_not_exist_are_refused(roads):
    network = fm.from_pandas(roads)
    with pytest.raises(fm.InputError, match="needs an optimal result, not a network"):
        fm.to_pandas(network, sensitivity=True)
    with pytest.raises(fm.InputError, match="costs play no part"):
        fm.to_pandas(fm.max_flow(network), reduced_costs=True)


def test_a_graph_does_not_show_networkx_what_was_left_out():
    graph = nx.DiGraph([("s", "t", {"capacity": 5, "weight": -1})])
    nx.set_node_attributes(graph, {"s": -9, "t": 9}, "demand")
    back = fm.to_networkx(fm.from_networkx(graph, cost=None, demand=None))
    assert nx.network_simplex(back)[0] == 0
    assert (back.edges["s", "t"]["given_weight"], back.nodes["t"]) == (-1, {"given_demand": 9})
