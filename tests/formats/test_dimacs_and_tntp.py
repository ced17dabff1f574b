from fractions import Fraction

import pytest

from tests.formats.helpers import triples

MAX = "c Köln\np  max 4 2\nn 1 s\nn 3 t\n\na 1  2 5\nc between\na\t2 3 2.5\n"
MIN = "p min 2 1\nn 1 3\nn 2 -3\na 1 2 1 4 -7\n"
TNTP = (
    "<NUMBER OF ZONES> 2\n<FIRST THRU NODE> 3\t\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n\n~ tail head ;\n"
    "\t2000000000\t2\t0\t1\t\t0.15\t4\t0\t9\t1\t;\n1 2000000000 2.5 1 6 0.15 4 0 8 1;\n"
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp850"])
def test_max_flow_is_known_by_its_content(read, encoding):
    network = read(MAX.encode(encoding), "net.dat")
    assert triples(network) == [("1", "2", 5), ("2", "3", Fraction(5, 2))]
    assert (network.nodes, network.sources, network.sinks) == (("1", "2", "3", "4"), ("1",), ("3",))


def test_min_cost(read):
    network = read(MIN)
    assert (network.problem, network.supply) == ("min-cost", [3, -3])
    assert (network.lower, network.capacity, network.cost) == ([1], [4], [-7])


def test_two_billion_declared_nodes_take_no_room(read):
    network = read("p max 2000000000 1\nn 1 s\nn 2000000000 t\na 1 2000000000 5\n")
    assert network.nodes == ("1", "2000000000")
    assert triples(network) == [("1", "2000000000", 5)]


def test_tntp_zones_and_further_columns(read):
    network = read(TNTP, columns="cost=toll")
    assert triples(network) == [("2000000000", "2", 0), ("1", "2000000000", Fraction(5, 2))]
    assert (network.zones, network.cost) == (("1", "2"), [9, 8])
    assert read(TNTP.replace("<FIRST THRU NODE> 3", "")).zones == ()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (MAX.replace("4 2", "4 2000000000"), "cut short: it declares 2000000000 arcs but holds 2"),
        (MAX + "a 1 2 3\n", "declares 2 arcs but holds 3"),
        (
            MAX[:-5],
            "line 8: an arc of a 'max' problem is written 'a from to capacity'; is the file cut short?",
        ),
        (MAX.replace("1  2", "1 5"), "line 6: node 5 is not among"),
        (MAX.replace("n 3", "n 0"), "line 4: node 0 is not among"),
        (MAX.replace("2 5", "2 -5"), "line 6: capacity -5"),
        (MAX.replace("max", "cut"), "line 2: expected 'p max"),
        (MAX + "p max 4 2\n", "line 9: there must be one 'p' line"),
        (MIN.replace("n 2", "n 1"), "line 3: node 1 is given a supply twice"),
        (TNTP.replace("LINKS> 2", "LINKS> 3"), "cut short: it declares 3 links but holds 2"),
        (TNTP[: TNTP.index(".5 1 6")], "line 8: the file is cut short"),
        ("<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 6\nOrigin 1\n", "not a TNTP network"),
    ],
)
def test_faults(refusal, content, cause):
    assert cause in refusal(content, "net.dat")
