"""Ranges, charges, bounds on arrival and commodities, through graphs, frames and matrices."""

from random import Random

import networkx as nx
import pandas as pd
import pytest

import flowmodels as fm
from tests.formats.helpers import AWKWARD_NAMES, check_same_question, random_model

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

NAMES = [*AWKWARD_NAMES[:8], 0, 7, 2.5, (0, 1), "total", "free"]
ROUTES = pd.DataFrame({"from": ["p", "q"], "to": ["x", "x"], "capacity": [6, 9], "cost": [1, 2]})
TRIPS = {"p → x": {"p": 4, "x": -4}, "q → x": {"q": 3, "x": -3}}


def through_pandas(network):
    arcs, nodes, commodities = (
        fm.to_pandas(network, table=name) for name in ("arcs", "nodes", "commodities")
    )
    return fm.from_pandas(arcs, nodes=nodes, commodities=commodities)


@pytest.mark.parametrize(
    "there_and_back", [through_pandas, lambda net: fm.from_networkx(fm.to_networkx(net))]
)
def test_everything_comes_back(there_and_back):
    for seed in range(100):
        network = random_model(Random(seed), NAMES)
        check_same_question(there_and_back(network), network)


@pytest.mark.parametrize("to_matrix", [fm.to_matrix, fm.to_scipy])
def test_matrices_hold_the_numbers_of_what_enters(to_matrix):
    arcs = [
        fm.Arc(0, 1, 4, gain=0.5, cost={"coal": 2, "ore": 6}, min_if_used=1, fixed_cost=7, bounds_at="head"),
        fm.Arc(1, 2, 5, lower=-2, cost={"coal": 1, "ore": 0}),
    ]
    rest = {"commodities": {"coal": {0: 2, 2: -1}, "ore": {}}, "demand": {1: fm.AtLeast(1)}}
    network = fm.Network(arcs, **rest)
    fields = {
        field: to_matrix(network, field=field) for field in ("lower", "gain", "fixed_cost", "min_if_used")
    }
    costs = {name: to_matrix(network, field=f"cost:{name}") for name in network.commodities}
    assert fm.from_matrix(to_matrix(network), cost=costs, **fields, **rest) == network
    with pytest.raises(fm.InputError, match="cannot share one fixed_cost"):
        to_matrix(fm.Network(arcs[:1] * 2), field="fixed_cost")


@pytest.mark.parametrize(
    "trips",
    [
        TRIPS,
        pd.DataFrame({"origin": ["p", "q"], "destination": ["x", "x"], "trips": [4, 3]}),
        pd.DataFrame({"o": ["p", "q"], "d": ["x", "x"], "trips": [4.0, 3.0]}).set_index(["o", "d"]),
        pd.DataFrame([[0, None, 4], [0, 0, 3], [0, 0, 0]], index=list("pqx"), columns=list("pqx")),
        pd.DataFrame({"x": [4, 3]}, index=["p", "q"]),
    ],
)
def test_trips_in_a_frame(trips):
    assert fm.from_pandas(ROUTES, commodities=trips).commodities == TRIPS


@pytest.mark.parametrize(
    "given",
    [
        {"supply": {"p": fm.AtMost(5), "q": "free"}, "demand": pd.Series({"x": 7})},
        {
            "nodes": pd.DataFrame(
                {"node": list("pqx"), "supply": ["<=5", fm.FREE, None], "demand": [None, None, 7]}
            )
        },
        {"nodes": pd.DataFrame({"max supply": [5, 99, None], "demand": [0, 0, 7]}, index=list("pqx"))},
    ],
)
def test_ranges_beside_a_frame(given):
    assert fm.min_cost_flow(fm.from_pandas(ROUTES, **given)).value == 9


def test_a_graph_maps_commodities_to_their_costs_and_demands():
    graph = nx.DiGraph([("p", "a", {"capacity": 9, "weight": {"coal": 1, "ore": 2}})])
    graph.add_edge("a", "x", capacity=9, cost=3)
    nx.set_node_attributes(graph, {"p": {"coal": -2, "ore": -1}, "x": {"coal": 2, "ore": 1}}, "demand")
    network = fm.from_networkx(graph)
    assert network.commodities == {"coal": {"p": 2, "x": -2}, "ore": {"p": 1, "x": -1}}
    assert network.commodity_costs == {"coal": [1, 3], "ore": [2, 3]}


def test_a_result_shows_what_arrives_beside_bounds_on_it():
    routes = pd.DataFrame({"from": ["s"], "to": ["t"], "capacity": [6], "amplitude": [0.5]})
    result = fm.max_flow(fm.from_pandas(routes, bounds_at="head"))
    shown = {"capacity": 6, "amplitude": 0.5, "gain": 0.5, "bounds_at": "head", "flow": 12, "arrives": 6}
    assert fm.to_pandas(result).to_dict("records") == [{"from": "s", "to": "t", **shown}]
    assert fm.to_networkx(result).edges["s", "t"] == {"arc": 0, **shown}
    assert fm.from_pandas(fm.to_pandas(result)) == result.network


def test_a_result_has_a_column_for_each_commodity():
    result = fm.min_cost_flow(fm.from_pandas(ROUTES, commodities=TRIPS))
    flows = fm.to_pandas(result).filter(like="flow").to_dict("list")
    assert flows == {"flow": [4, 3], "flow:p → x": [4, 0], "flow:q → x": [0, 3]}
    assert fm.to_networkx(result).edges["q", "x"]["flow:q → x"] == 3
    assert fm.to_scipy(result, field="flow:p → x").toarray().tolist() == [[0, 4, 0], [0, 0, 0], [0, 0, 0]]
    assert fm.from_networkx(fm.to_networkx(result)) == result.network
