import pytest

import flowmodels as fm
from tests.formats.helpers import triples

NAMED = [("s", "u", 5), ("s", "v", 3), ("u", "t", 4), ("v", "t", 2)]
NUMBERED = [("1", "2", 5), ("1", "3", 3), ("2", "4", 4), ("3", "4", 2)]


@pytest.mark.parametrize(
    ("content", "arcs"),
    [
        (",s,u,v,t\ns,0,5,3,0\nu,0,0,0,4\nv,0,0,0,2\nt,0,0,0,0\n", NAMED),
        ("Pipes\n\n;From\\To;u;v;t\n;s;5;3;0,00E+00\n;u;-;-;4\n;v;;;2\n", NAMED),
        ("  u v t\ns 5 3 -\nu - - 4\nv - - 2\n", NAMED),
        (",u,v,t,Total\ns,5,3,,8\nu,,,4,4\nv,,,2,2\nTotal,5,3,6,14\n", NAMED),
        (",#1,t\ns,5,\n#1,,4\n", [("s", "#1", 5), ("#1", "t", 4)]),
        ("s,a,b,t\n0,5,0,0\n0,0,0,4\n0,0,0,0\n0,0,0,0\n", [("s", "a", 5), ("a", "t", 4)]),
        (",2,3,4\n1,5,3,0\n2,0,0,4\n3,0,0,2\n", NUMBERED),
        ("node,1,2,3,4\n1,,5,3\n2,,,,4\n3,,,,2\n4\n", NUMBERED),
        ("0 5 3 0\n0 0 0 4\n0 0 0 2\n0 0 0 0\n", NUMBERED),
        ("1,2,5,\n1,3,3,\n2,4,4,\n3,4,2,\n", NUMBERED),
        (",from,to,capacity\n0,1,2,5\n1,1,3,3\n2,2,4,4\n3,3,4,2\n", NUMBERED),
        ("1,2,5\n1,3,3\n2,4,4\n", NUMBERED[:3]),
        ("s,1,5\n1,2,4\n2,5,3\n", [("s", "1", 5), ("1", "2", 4), ("2", "5", 3)]),
    ],
)
def test_matrices_and_lists_are_told_apart(read, content, arcs):
    assert triples(read(content)) == arcs


@pytest.mark.parametrize(
    ("content", "layout", "arcs"),
    [
        ("0,1,5\n1,0,4\n1,2,0\n", "arcs", [("0", "1", 5), ("1", "0", 4), ("1", "2", 0)]),
        ("0,5,0\n0,0,4\n0,0,0\n", "matrix", [("1", "2", 5), ("2", "3", 4)]),
        ("5,3,0\n0,0,4\n0,0,2\n", "max-flow-matrix", NUMBERED),
        (
            ",x1,y1\nplant,1,2\nmill,3,0\n",
            "matrix",
            [("plant", "x1", 1), ("plant", "y1", 2), ("mill", "x1", 3)],
        ),
    ],
)
def test_what_could_be_either_is_ambiguous(read, refusal, content, layout, arcs):
    assert "--layout" in refusal(content)
    assert triples(read(content, layout=layout)) == arcs


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (",a,t\ns,5,0\na,0,fiv\n", "line 3: capacity 'fiv'"),
        (",a,t\ns,-5,0\na,0,1\n", "line 2: capacity -5"),
        (",a,t\ns,5,0,7\na,0,1\n", "line 2: this row has more cells"),
        (",a,a\ns,5,0\na,0,1\n", "line 1: two columns"),
        ("0,1,2,3\n1,0,5,0\n2,0,0,4\n3,0,0,0\n", "empty the corner"),
    ],
)
def test_a_faulty_matrix(refusal, content, cause):
    assert cause in refusal(content)


def test_undirected_does_not_double_a_symmetric_matrix(read, refusal):
    both_ways = [("s", "t", 5), ("t", "s", 5)]
    assert triples(read(",s,t\ns,0,5\nt,5,0\n", undirected=True)) == both_ways
    assert triples(read(",s,t\ns,0,5\nt,0,0\n", undirected=True)) == both_ways
    assert "symmetric" in refusal(",s,t\ns,0,5\nt,4,0\n", undirected=True)


@pytest.mark.parametrize("layout", [None, "matrix"])
@pytest.mark.parametrize(
    "content",
    [
        ",x,y,Supply\np,4,6,30\nq,5,3,25\nDemand,20,35,\n",
        "Costs\nFrom/To,x,y,Capacity\np,1,M,3\nq,1,2,3\nRequirement,3,3,6\n",
        ",1,2,Supply\n1,4,6,30\n2,5,3,25\nDemand,20,35,\n",
        "4 6 9 30\n5 3 7 25\n20 15 20\n",
    ],
)
def test_a_tableau_is_recognised_with_no_option(read, refusal, content, layout):
    assert read(content, layout=layout).problem == "transportation"
    assert "only one margin" in refusal("Plant,x,y,Total supply\np,1,2,3\nq,1,2,3\n", layout=layout)


def test_nodes_may_be_called_supply_and_demand(read):
    assert triples(read(",a,Demand\nSupply,1,\na,,2\n")) == [("Supply", "a", 1), ("a", "Demand", 2)]


def test_a_matrix_never_stands_for_costs(read, refusal):
    assert "matrix of costs" in refusal("cost,a,t\ns,1,2\na,0,3\n")
    with pytest.raises(fm.InputError, match="holds capacities and no costs"):
        fm.min_cost_flow(read(",a,t\ns,1,2\na,0,3\n", nodes="node,supply\ns,1\nt,-1\n"))


def test_labels_that_differ_in_case_are_not_taken_for_two_sides(refusal):
    assert "differ in case" in refusal(",A,T\ns,5,1\na,0,4\n")
