"""Ranges of supply and demand in a table of nodes."""

import math

import pytest

import flowmodels as fm

ARCS = "from,to,capacity,cost\np,x,9,1\n"


@pytest.mark.parametrize(
    ("nodes", "stated"),
    [
        *(
            (f"node,supply\np,{cell}\n", fm.AtMost(9))
            for cell in ("<=9", "≤ 9", "=<9", "At most 9", "up to 9")
        ),
        ("node;demand\np;≥ 1,5\n", -fm.AtLeast(1.5)),
        ("node supply\np Free\n", fm.FREE),
        ("node,min supply,max supply\np,2,9\n", fm.Between(2, 9)),
        ("node,supply_min,Maximum supply (t)\np,-2,9\n", fm.Between(-2, 9)),
        ("node,Demand (min)\np,4\n", -fm.AtLeast(4)),
        ("node,max demand\np,unlimited\n", -fm.AtLeast(0)),
        ("node,supply,demand\np,<=9,4\n", fm.Between(-4, 5)),
        ("node,supply,min supply,max supply,demand\np,0,2,9,0\n", fm.Between(2, 9)),
        ("node,min supply,max supply,demand\np,0,0,4\n", -4),
        ("node,supply,max supply\np,3,0\n", 3),
    ],
)
def test_spellings(read, nodes, stated):
    assert read(ARCS, nodes=nodes) == fm.Network([fm.Arc("p", "x", 9, cost=1)], supply={"p": stated})


def test_the_ends_may_come_from_several_tables(save):
    tables = [save("node,min supply\np,2\n", "1.csv"), save("node,max supply\np,9\n", "2.csv")]
    assert fm.read(save(ARCS), nodes=tables).ranges == {"p": fm.Between(2, 9)}


def test_the_number_for_no_limit_lifts_a_maximum(read):
    network = read(ARCS, nodes="node,min supply,max supply\np,1,-1\n", unlimited=-1)
    assert network.ranges == {"p": fm.Between(1, math.inf)}


@pytest.mark.parametrize(
    "content",
    [
        'digraph { p [supply="<=5"]; x [min_demand=2]; p -> x [capacity=9, cost=1] }',
        "set A := (p,x);\nparam: cap cost := p x 9 1;\nparam: max_supply min_demand :=\np 5 .\nx . 2;",
        '{"arcs": [["p", "x", {"cap": 9, "cost": 1}]], "max_supply": {"p": 5}, "demand": {"x": ">=2"}}',
        '{"arcs": [["p", "x", {"cap": 9, "cost": 1}]], "nodes": '
        '[{"id": "p", "supply": {"max": 5}}, {"id": "x", "demand": {"min": 2}}]}',
    ],
)
def test_other_formats(read, content):
    assert read(content).ranges == {"p": fm.AtMost(5), "x": -fm.AtLeast(2)}


@pytest.mark.parametrize(
    ("nodes", "cause"),
    [
        ("node,min supply,max supply\nx,,\np,9,3\n", "line 3: the min supply 9 is above the max supply 3"),
        ("node,max supply\np,-3\n", "line 2: the min supply 0 (a blank one is 0) is above"),
        ("node,supply\np,>=inf\n", "line 2: in the column 'supply', the range from inf to inf is empty"),
        ("node,supply\np,<=-4\n", "line 2: in the column 'supply', '<=-4' is ambiguous, because it has"),
        ("node,demand\nx,>=-4\n", "line 2: in the column 'demand', '>=-4' is ambiguous, because it has"),
        ("node,max demand\nx,-3\n", "line 2: the column 'max demand' holds a negative number"),
        ("node,supply\np,<9\n", "must include its own end: write <="),
        ("node,max supply\np,2..9\n", "an end of a range must be one number"),
        ("node,min supply\np,<=3\n", "line 2: the column 'min supply' holds a range"),
        ("node,supply,max supply\np,3,9\n", "line 2: the node has both a supply and a max supply"),
        ("node,supply,max suply\np,,4\nx,-4,\n", "line 1: the column 'max suply' is unknown"),
        ("node,sense,supply\np,<=,9\n", "write each sign in one cell with its amount"),
        ("node,supply,allow\np,9,yes\n", "line 2: allow must be 'surplus' or 'shortage'"),
        ("node,allow\np,surplus\nx,shortage\n", "line 3: the column 'allow' is for the whole network"),
    ],
)
def test_a_faulty_range_is_named_with_its_place(refusal, nodes, cause):
    message = refusal(ARCS, nodes=nodes)
    assert "nodes.csv" in message and cause in message
