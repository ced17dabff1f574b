"""A file, a graph and a DataFrame with the same headings give the same network, or the same refusal."""

import json
import math
import warnings

import networkx as nx
import pandas as pd
import pytest

import flowmodels as fm


@pytest.fixture(params=["csv", "json", "graphml", "graph", "frame"])
def arc_with(request, tmp_path):
    def convert(attributes):
        graph = nx.DiGraph([("s", "t", attributes)])
        frame = pd.DataFrame([{"from": "s", "to": "t", **attributes}])
        if request.param in ("graph", "frame"):
            return fm.from_networkx(graph) if request.param == "graph" else fm.from_pandas(frame)
        texts = {
            "csv": frame.to_csv(),
            "json": json.dumps(nx.node_link_data(graph)),
            "graphml": "\n".join(nx.generate_graphml(graph)),
        }
        (tmp_path / "net").write_text(texts[request.param])
        return fm.read(tmp_path / "net")

    with warnings.catch_warnings(action="ignore"):
        yield convert


@pytest.mark.parametrize(
    ("attributes", "arcs"),
    [
        ({"cap": 5, "multiplier": 0.5}, [fm.Arc("s", "t", 5, gain=0.5)]),
        ({"upper_bound": 5, "lower_bound": 2, "unit_cost": 3}, [fm.Arc("s", "t", 5, lower=2, cost=3)]),
        ({"c_ij": 3, "u_ij": 5, "l_ij": 2}, [fm.Arc("s", "t", 5, lower=2, cost=3)]),
        ({"c": 3, "u": 5, "l": 2}, [fm.Arc("s", "t", 5, lower=2, cost=3)]),
        ({"Capacity (MW)": 5, "Gain (%)": 95, "weight": 3}, [fm.Arc("s", "t", 5, gain=0.95, cost=3)]),
        ({"cost": 3, "length": 80}, [fm.Arc("s", "t", math.inf, cost=3)]),
        ({"capacity_low": 2, "capacity_high": 5}, [("s", "t", [2, 5])]),
        ({"capacity": 5, "oneway": False}, [("s", "t", 5), ("t", "s", 5)]),
        ({"capacity": 5, "two_way": False, "fixed cost": 0}, [("s", "t", 5)]),
        ({"capacity": 5, "reverse_capacity": 2}, [("s", "t", 5), ("t", "s", 2)]),
        ({"capacity": 5, "lower": -2}, [fm.Arc("s", "t", 5, lower=-2)]),
        ({"capacity": -1, "lower": -2}, [fm.Arc("s", "t", -1, lower=-2)]),
        *(
            ({"cost": 2, name: 7}, [fm.Arc("s", "t", math.inf, cost=2, fixed_cost=7)])
            for name in ("fixed_cost", "Fixed charge ($)", "setup cost", "openingCost", "annual fixed cost")
        ),
        *(
            ({"capacity": 5, name: 3}, [fm.Arc("s", "t", 5, min_if_used=3)])
            for name in ("min_if_used", "Min load (t)", "minimum lot size", "min flow if used")
        ),
        (
            {"capacity": 6, "gain": 0.5, "cost": 4, "reverse": 1, "bounds_at": "head"},
            [fm.Arc("s", "t", 12, gain=0.5, cost=2), fm.Arc("t", "s", 2, gain=0.5, cost=2)],
        ),
    ],
)
def test_headings_are_used(arc_with, attributes, arcs):
    assert arc_with(attributes) == fm.Network(arcs)


@pytest.mark.parametrize(
    ("heading", "cause"),
    [
        ("loss", "1 - loss"),
        ("demand", "looks like 'lower'"),
        ("fixed", "looks like 'fixed-cost'"),
        ("fixd cost", "looks like 'fixed-cost'"),
        ("max if used", "arcs that are used"),
        ("cost:coal", "commodities"),
        ("reverse_cost", "differ by direction"),
        ("amplitude", "what arrives"),
    ],
)
def test_what_could_change_the_answer_is_refused(arc_with, heading, cause):
    with pytest.raises(fm.InputError, match=cause):
        arc_with({"capacity": 5, heading: 2})


def test_profits_are_maximised_unless_there_are_costs_too(arc_with):
    result = fm.min_cost_flow(arc_with({"capacity": 5, "profit": 2}))
    assert (result.value, result.instance.maximises) == (10, True)
    with pytest.raises(fm.InputError, match="profits beside costs"):
        arc_with({"capacity": 5, "cost": 1, "revenue": 2})


def test_an_unknown_number_is_mentioned_and_never_passes_for_no_limit(arc_with):
    assert any("'toll'" in note for note in arc_with({"capacity": 5, "toll": 2}).notes)
    with pytest.raises(fm.InputError, match="if 'size' is the capacity"):
        arc_with({"cost": 5, "size": "2 MW"})


@pytest.mark.filterwarnings("error")
def test_what_graphs_often_carry_is_left_in_peace():
    graph = nx.DiGraph(
        [("s", "t", {"capacity": 5, "length": 80, "color": "red", "source": "survey", "flow": 1})]
    )
    graph.add_node("s", role="manager", x="left", id=7, pos=(0, 1))
    assert fm.max_flow(fm.from_networkx(graph)).value == 5


@pytest.mark.filterwarnings("ignore:.*no limits")
@pytest.mark.parametrize("name", ["supply", "b", "balance"])
def test_weights_are_costs_and_no_capacity_is_no_limit_beside_supplies(name):
    graph = nx.DiGraph([("s", "t", {"weight": 3})])
    nx.set_node_attributes(graph, {"s": 2, "t": -2}, name)
    with warnings.catch_warnings(action="ignore"):
        assert fm.min_cost_flow(fm.from_networkx(graph)).value == 6
    frame = nx.to_pandas_edgelist(graph).set_index(["source", "target"])
    assert fm.min_cost_flow(fm.from_pandas(frame, supply={"s": 2, "t": -2})).value == 6


@pytest.mark.parametrize(("supply", "cost"), [(0, 15), ({}, 0)])
def test_stated_supplies_stay_stated(supply, cost):
    network = fm.Network([fm.Arc("s", "t", 5, cost=3)], supply=supply)
    assert fm.min_cost_flow(fm.from_networkx(fm.to_networkx(network))).value == cost
    assert fm.min_cost_flow(fm.from_pandas(fm.to_pandas(network), supply=supply)).value == cost
