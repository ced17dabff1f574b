import json
import math
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

import flowmodels as fm
from flowmodels.formats.files.source import Origin
from flowmodels.formats.json.syntax import parse_json
from flowmodels.formats.writing import to_text
from tests.formats.helpers import check_same_question, triples

VERSION_1 = Path(__file__).with_name("version-1.json")
ARCS = [("s", "1", Fraction(9, 8)), ("1", "t", 4)]


def test_a_stored_version_1_file_reads_and_is_written_again_as_it_was():
    network = fm.read(VERSION_1)
    arcs = [
        fm.Arc("Well", "=pump", math.inf, lower=1),
        fm.Arc("=pump", "Köln", (1.125, 2, 3), gain="2/3"),
        fm.Arc("=pump", 7, 10**20 + 1, cost=-0.1),
    ]
    per_node = {"supply": {"=pump": 2.5}, "node_capacity": {"=pump": [6, 8]}, "zones": [7]}
    nodes = ["Well", "=pump", "Köln", 7, "idle"]
    assert network == fm.Network(arcs, nodes=nodes, source="Well", sink=["Köln", 7], **per_node)
    assert to_text(network, "json") == VERSION_1.read_text(encoding="utf-8")


STORED = {
    "ranges": fm.Network(
        [
            fm.Arc("mill", "depot", 12, cost=2, fixed_cost=30, min_if_used=4),
            fm.Arc("depot", "town", 6, gain=0.75, cost=4, bounds_at="head"),
            fm.Arc("depot", "grid", 3, lower=-2, cost=-1),
        ],
        supply={"mill": fm.Between(2, 20), "grid": fm.FREE},
        demand={"town": fm.AtLeast(4)},
        problem="min-cost",
        allow="surplus",
    ),
    "commodities": fm.Network(
        [fm.Arc("p", "x", 9, cost={"coal": 1, "Öl": "1/3"}), fm.Arc("x", 7, math.inf, cost=2)],
        commodities={"coal": {"p": 5, 7: -5}, "Öl": {"p": fm.AtMost(4), "x": -3}},
        maximize=True,
    ),
    "amount": fm.Network([fm.Arc("s", "t", 5, cost=3)], source="s", sink="t", amount=2.5),
}


@pytest.mark.parametrize("name", STORED)
def test_a_stored_version_2_file_reads_and_is_written_again_as_it_was(read, name):
    path = VERSION_1.with_name(f"version-2-{name}.json")
    text = path.read_text(encoding="utf-8")
    check_same_question(fm.read(path), STORED[name])
    assert to_text(STORED[name], "json") == text
    # A file that claims the older version is still read whole.
    check_same_question(read(text.replace('"version": 2', '"version": 1')), STORED[name])


def test_version_2_is_written_only_when_it_is_needed():
    def version(arc=None, **rest):
        return json.loads(to_text(fm.Network([fm.Arc("s", "t", 5, **arc or {})], **rest), "json"))["version"]

    assert version({"lower": 1, "gain": 2, "cost": -3}, supply={"s": 1}, problem="min-cost") == 1
    for arc in ({"lower": -1}, {"fixed_cost": 1}, {"min_if_used": 1}, {"bounds_at": "head"}):
        assert version(arc) == 2
    assert version(problem="circulation") == version(amount=0) == version(allow="shortage") == 2


@pytest.mark.parametrize(
    "content",
    [
        '{"_why": "", "edges": [{"from": "s", "to": 1, "cap": 1.125}, {"from": 1, "to": "t", "cap": "4"}]}',
        '{"adjacency": {"s": [{"to": "1", "capacity": 1.125, "multiplier": 1.0}], "1": [["t", 4]], "t": []}}',
        '{"s": {"1": 1.125}, "1": {"t": {"capacity": 4}}}',
        '// by hand\n{"arcs": [["s", 1, 1.125], /* main */ [1, "t", 4],],}',
        '[{"Source": "s", "Target": 1, "Cap": "9/8"}, {"Source": 1, "Target": "t", "Cap": 4}]',
        '[["from", "to", "capacity"], ["s", 1, 1.125], [1, "t", 4]]',
    ],
)
def test_shapes_of_json(read, content):
    network = read(content, "net.txt")
    assert (triples(network), network.notes) == (ARCS, ())


def test_terminals_gains_and_excesses(read):
    network = read('{"sink": "t", "excess": {"a": 2}, "edges": [["a", "t", {"cap": 4, "multiplier": 0.1}]]}')
    assert (network.sinks, network.supply, network.gain) == (("t",), [2, 0], [Fraction(1, 10)])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"arcs": [\n["s", "a", 1],\n["a", "t", -1]]}', "line 3: capacity -1 is negative"),
        (
            '{"name": "[,",\n"adjacency": {"s": {"a": 1},\n"a": {"b": 1,\n"t": NaN}}}',
            "line 4: capacity 'NaN'",
        ),
        ('{"arcs": [{"from": "s", "to": "t"}]}', "'capacity'"),
        ('{"arcs": [{"from": "s", "to": "t", "capacity": true}]}', "not a number"),
        ('{"arcs": [{"from": "s", "to": "t", "capacity": 1, "lowre": 1}]}', "looks like 'lower'"),
        ('{"arcs": [{"from": "s", "to": "t", "capacity": 1,\n"capacity": 2}]}', "line 2: the key 'capacity'"),
        ('{"arcs": [["s", "t", 1e999999999]]}', "exponent"),
        ('{"arcs": [["s", "\\ud800", 1]]}', "half a character"),
        ('{"arcs": [["s", "t", 1]],\n"source": "ss"}', "line 2: the source 'ss'"),
        ('{"arcs": [["s", "t", 1]], "suply": {"s": 1}}', "did you mean 'supply'"),
        ('{"arcs": [["s", "t", 1]], "problem": "tsp"}', "max-flow"),
        ('{"format": "flowmodels-network", "version": 3, "arcs": []}', "version 3"),
        ('{"arcs": [["s", "t", 1]', "cut short"),
        ('{"adjacency": [[0, 5, 0], [0, 0, 4], [0, 0, 0]]}', "matrix"),
        ("[[0, 5, 0], [0, 0, 4], [0, 0, 0]]", "--layout"),
        ("5", "object"),
    ],
)
def test_faulty_json(refusal, content, cause):
    assert cause in refusal(content, "net.json")


def test_the_loader_is_exact():
    text = '[0.1, 1e30, Infinity, NaN, "a // b,]", "\\ud83d\\udeb0"]'
    loaded = parse_json(Origin("numbers.json"), text.encode())
    assert loaded == [Fraction(1, 10), 10**30, math.inf, "NaN", "a // b,]", "🚰"]


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph, nx.Graph])
@pytest.mark.parametrize(
    "text_of",
    [lambda graph: json.dumps(nx.node_link_data(graph)), lambda graph: "\n".join(nx.generate_graphml(graph))],
)
def test_what_networkx_saves(read, kind, text_of):
    graph = kind(source="s")
    graph.add_nodes_from([("s", {"demand": -1}), 1, ("t", {"demand": 1}), "idle"])
    graph.add_edges_from([("s", 1, {"capacity": 1.125, "weight": 3}), (1, "t", {"capacity": 4})])
    network = read(text_of(graph), "net.txt")
    twins = [] if graph.is_directed() else [(head, tail, capacity) for tail, head, capacity in ARCS]
    assert triples(network) == ARCS + twins
    assert (network.supply, network.cost[:2], network.sources) == ([1, 0, -1, 0], [3, 0], ("s",))


def test_networkx_reads_our_graphml():
    graph = nx.parse_graphml(to_text(fm.Network(ARCS), "graphml"))
    assert list(graph.edges(data="capacity")) == ARCS


GRAPHML = """<?xml version="1.0" encoding="ISO-8859-2"?>{}
<graphml><key id="c" for="edge" attr.name="capacity" attr.type="int"><default>7</default></key>
<graph edgedefault="directed">
<edge source="Łódź" target="t" directed="false"/>{}</graph></graphml>"""


def test_graphml_defaults_and_declared_encoding(read):
    assert triples(read(GRAPHML.format("", "").encode("iso-8859-2"))) == [("Łódź", "t", 7), ("t", "Łódź", 7)]


@pytest.mark.parametrize(
    ("before", "inside", "cause"),
    [
        ('<!DOCTYPE graphml [<!ENTITY a "b">]>', "", "entities"),
        ("", '\n<edge source="a" target="b"><data key="c">x</data></edge>', "line 5: capacity 'x'"),
        ("", "<hyperedge/>", "hyperedges"),
        ("", "<edge>", "not valid XML"),
    ],
)
def test_faulty_graphml(refusal, before, inside, cause):
    assert cause in refusal(GRAPHML.format(before, inside).encode("iso-8859-2"))
