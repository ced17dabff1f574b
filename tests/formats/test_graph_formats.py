"""DOT, NetworkX's edge lists, AMPL data, other programs' GraphML, and the formats that are refused."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import flowmodels as fm
from tests.formats.helpers import triples

ARCS = [("s", "01", Fraction(9, 8)), ("01", "t", 2**53 + 1)]
BIG = 2**53 + 1


@pytest.mark.parametrize(
    "content",
    [
        f"digraph {{ s -> 01 [capacity=1.125]; 01 -> t [capacity={BIG}] }}",
        f'// pipes\nstrict digraph "a b" {{ edge [cap="9/8", color=red]; s -> 01; 01 -> t [cap={BIG}] }}',
        f'digraph {{ charset=latin1; s -> 01 [label=" 1.125"];'
        f" t -> 01 [label={BIG}, dir=back]; s -> t [style=invis] }}",
        f"s 01 {{'capacity': 1.125}}\n# main\n01 t {{'capacity': {BIG}}}\n",
        f"s,01,{{'cap': Fraction(9, 8)}}\n01,t,{{'cap': np.int64({BIG})}}\n",
        f"param: ARCS: capacity :=\ns 01 1.125\n01 t {BIG};",
        f"data;\nset N := s 01 t; /* all */ set A := (s,01), (01,t);\n"
        f"param u := [s,01] 1.125 [01,t] {BIG};\nend;",
        f"set A := (s,*) 01 (*,t) 01;\nparam cap default 1.125 := 01 t {BIG};",
        f"param cap default 0: 01 t :=\ns 1.125 .\n01 . {BIG};",
        f"param cap (tr): s 01 :=\n01 1.125 .\nt . {BIG};",
        f"set A: 01 t := s + - 01 - +;\nparam: cap := s '01' 1.125, 01 t {BIG};",
    ],
)
def test_names_and_numbers_stay_exact(read, content):
    assert triples(read(content, "net.dat")) == ARCS


def test_dot_directions_terminals_and_nodes(read):
    network = read("graph { source=s; s -- a [cap=5]; a [capacity=2]; a -- t [cap=4, dir=forward] }")
    assert triples(network) == [("s", "a", 5), ("a", "t", 4), ("a", "s", 5)]
    assert (network.sources, network.node_capacity[network.index("a")]) == (("s",), 2)


def test_what_networkx_writes(read):
    graph = nx.MultiDiGraph()
    graph.add_edge((0, 0), (0, 1), capacity=np.float64(2.5), weight=3, name="a {b}")
    graph.add_edge((0, 0), (0, 1), capacity=math.inf, weight=-1)
    for text in ("\n".join(nx.generate_edgelist(graph)), nx.nx_agraph.to_agraph(graph).string()):
        network = read(text)
        assert (network.nodes, network.cost) == (("(0, 0)", "(0, 1)"), [3, -1])
        assert network.capacity == [Fraction(5, 2), math.inf]


@pytest.mark.parametrize(
    ("content", "value"),
    [
        ("param entr := a; param exit := b; param: ROADS: cap := s a 1, a b 7, b t 1;", 7),
        ("set sources := s a; set sinks := t; param: arcs: upperBound :=\ns t 1\na t 7;", 8),
        ("param: O: supply := p 3 q 2; param: D: demand := x 4 y 1;\nparam cost: x y := p 4 6 q 5 9;", 24),
        ("set A := (1,2) (2,3);\nparam b default 0 := 1 2 3 -2;\nparam: c l u :=\n1 2 3 0 9\n2 3 4 . 8;", 14),
    ],
)
def test_ampl_problems(read, content, value):
    network = read(content)
    assert (fm.min_cost_flow if network.states_supplies else fm.max_flow)(network).value == value


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("digraph { s -> ", "not valid DOT: syntax error in line 1"),
        ("digraph { s -> 1a [capacity=3] }", "badly delimited"),
        ("digraph { s -> t [capacity=3] } digraph { a -> b }", "several graphs"),
        ('digraph { s -> t [label="3/10"] }', "edge s → t: the label '3/10' holds several numbers"),
        ('digraph { s -> t [label="(1, 5)"] }', "several numbers"),
        ("digraph { s -> a [capacity=3]; a -> t }", "edge a → t: the capacity is missing"),
        ("s a {'capacity': 3}\na t 4", "line 2"),
        ("s a {'capacity': 3, 'capacity': 4}", "not an edge"),
        ("s a {'capacity': 3, 'quad_cost': 4}", "not linear"),
        ("set N;\nvar x;", "line 1: 'set N;' is not data"),
        ("param: A: cap := s a 1 a t", "cut short"),
        ("param: A: cap := s a 1 a t;", "not clear"),
        ("param cap := 1 2 5 2 3 4;", "not clear"),
        ("param cap := s t 1;\nparam cap := s t 2;", "line 2: cap is given twice"),
        ("param cost :=\ncoal s t 3\ngrain s t 4;", "several commodities"),
        ("param cost default 9 := s t 3;", "a set must list the arcs"),
        ("param: A: cap := s t 1;\nparam supply := ss 3;", "did you mean 's'"),
        ("set A := (s,t);\nparam cap default 0 := s tt 1;", "not among the arcs"),
    ],
)
def test_faults(refusal, capfd, content, cause):
    assert cause in refusal(content)
    assert capfd.readouterr().err == ""


def test_a_data_file_runs_nothing_and_opens_nothing(refusal, save, tmp_path):
    other, trace = save("param: A: cap := s t 1;", "other.dat"), (tmp_path / "trace").as_posix()
    for command in (f'include "{other}";', f'load "{other}" : A;', f"shell 'touch {trace}';"):
        assert "line 2" in refusal(f"set N := s t;\n{command}")
    assert "not a number" in refusal(f"s t {{'capacity': open('{trace}', 'w')}}")
    assert not (tmp_path / "trace").exists()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("LGF", "# net\n@nodes\nlabel\n1\n@arcs\n\t\tcapacity\n1 1 5\n"),
        ("GML", "\n".join(nx.generate_gml(nx.path_graph(2)))),
        ("GEXF", "\n".join(nx.generate_gexf(nx.path_graph(2)))),
        ("Pajek", "\n".join(nx.generate_pajek(nx.path_graph(2)))),
        ("Matrix Market", "%%MatrixMarket matrix coordinate integer general\n3 3 2\n1 2 5\n2 3 4\n"),
        ("GeoJSON", '{"type": "FeatureCollection", "features": []}'),
        ("MPS", "NAME net\nROWS\n N value\nCOLUMNS\n"),
        ("LP", "Maximize\n value: x\nSubject To\n c: x <= 5\nEnd\n"),
        ("Mermaid", "graph LR\n s -->|5| t\n"),
        ("MiniZinc", "n = 2;\ncapacity = [5];\n"),
        ("Cytoscape", '{"elements": {"nodes": [], "edges": []}}'),
        ("GDF", "nodedef>name VARCHAR\ns\nt\nedgedef>node1 VARCHAR,node2 VARCHAR\ns,t\n"),
        ("LEDA", "LEDA.GRAPH\nstring\nint\n-1\n"),
        ("SteinLib", "33D32945 STP File\nSECTION Graph\n"),
        ("UCINET", "dl n=2\nformat = edgelist1\ndata:\n1 2 5\n"),
        ("pickle", b"\x80\x04\x95\x05\x00"),
    ],
)
def test_other_formats_are_refused_by_name(refusal, name, content):
    assert name in refusal(content)


@pytest.mark.parametrize(
    "content",
    [
        "\n".join(nx.generate_adjlist(nx.DiGraph(["sa", "sb", "at", "bt"]))),
        "s: a 5\ns: b 3\na: t 4\n",
        "Adjacency list\n0: [(1, 5), (2, 3)]\n1: [(3, 4)]\n2: [(3, 2)]\n",
        "s -> a(5), b(3)\na -> t(4)\nb -> t(2)\n",
        "s,a,5,b,3\na,t,4\nb,t,2\n",
        'node,neighbours\ns,"a,b"\na,t\nb,t\n',
        "1 2 3\n2 4\n3 4\n4\n",
    ],
)
def test_an_adjacency_list_is_refused_with_advice(refusal, content):
    assert "adjacency list, which is not read" in refusal(content)
    assert "as in s,a,5" in refusal(content)


def test_a_list_of_arcs_is_not_taken_for_an_adjacency_list(read, refusal):
    assert read("A: x,B: y,5\nB: y,C: z,4\n").nodes == ("A: x", "B: y", "C: z")
    assert read("10:30,11:00,5\n11:00,12:00,4\n").arc_count == 2
    for damaged in ("1,2,3\n2,3,x\n", "s,a,5\na,t,1,4\n"):
        assert "adjacency" not in refusal(damaged)


def graphml(nodes, edges):
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(nodes)
    graph.add_edges_from(edges)
    return "\n".join(nx.generate_graphml(graph))


def test_igraph_names_come_first_and_ids_keep_working(read):
    content = graphml(
        [("n0", {"name": "Dam"}), ("n1", {"name": "Farm"})],
        [("n0", "n1", {"capacity": 5.0, "cost": math.nan})],
    ).replace(">nan<", ">NaN<")
    network = read(content, nodes="node,capacity\nn1,3\nDam,\n")
    assert set(network.nodes) == {"Dam", "Farm"}
    assert fm.max_flow(network, "n0", "Farm").value == fm.max_flow(network, "Dam", "n1").value == 3


def test_gephi_labels_find_nodes_and_colours_are_no_supplies(read):
    look = {"size": 10.0, "r": 0, "g": 0, "b": 0, "x": 1.5, "y": -2.0}
    nodes = [("0", {"label": "Dam", **look}), ("1", {"label": "Farm", **look})]
    network = read(graphml(nodes, [("0", "1", {"weight": 4.0})]))
    assert (network.nodes, network.states_supplies) == (("0", "1"), False)
    assert fm.max_flow(network, "Dam", "Farm").value == 4


def test_a_name_that_two_nodes_share_finds_neither(read):
    nodes = [("n0", {"name": "Mill"}), ("n1", {"name": "Mill"})]
    assert read(graphml(nodes, [("n0", "n1", {"capacity": 5})])).find("Mill") is None


def test_osmnx_lists_each_direction_of_a_street(read):
    street = {"oneway": "False", "lanes": "2", "length": "80.5", "reversed": "False", "osmid": "7"}
    nodes = [(node, {"x": "1.5", "y": "2.5", "lon": "1.5", "street_count": "3"}) for node in "12"]
    network = read(graphml(nodes, [("1", "2", street), ("2", "1", street)]), columns="capacity=lanes")
    assert triples(network) == [("1", "2", 2), ("2", "1", 2)]
