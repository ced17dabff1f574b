import math

import pytest

from flowmodels.core.uncertain import Interval
from tests.formats.helpers import triples

ARCS = "from,to,capacity\nWell,#1,5\n#1,Town,4\n"


def test_a_table_of_some_nodes(read):
    network = read(ARCS, nodes="Sites\nName;Cap;Supply;Role;X;Y\nTown;;;sink;1,5;2\n#1;[2;3];7\n")
    assert network.nodes == ("Well", "#1", "Town")
    assert network.node_capacity == [math.inf, Interval(2, 3), math.inf]
    assert network.supply == [0, 7, 0]
    assert (network.sinks, network.positions, network.notes) == (("Town",), {"Town": (1.5, 2)}, ())


def test_a_table_of_all_nodes_orders_them_and_may_add_more(read):
    network = read(ARCS, nodes="node,supply,demand\nTown,,3\nidle,1,\n#1,,\nWell,3,\n")
    assert network.nodes == ("Town", "idle", "#1", "Well")
    assert network.supply == [-3, 1, 0, 3]
    assert triples(network) == triples(read(ARCS))


def test_nodes_beside_the_arcs(read):
    network = read("from,to,capacity,,node,capacity\ns,a,5,,a,2\na,t,4,,,\n")
    assert (network.capacity, network.node_capacity) == ([5, 4], [math.inf, 2, math.inf])


def test_tntp_coordinates(read):
    network = read("1,2,5\n", nodes="Node X Y ;\n1 50 51 ;\n2 32 51 ;\n")
    assert network.positions == {"1": (50, 51), "2": (32, 51)}


@pytest.mark.parametrize(
    ("nodes", "cause"),
    [
        ("node,capacity\nTwn,3\n", "line 2: the node 'Twn' is not in the network; did you mean 'Town'"),
        ("node,capacity\nTown,3\nTown,4\n", "line 3: the node 'Town' is listed twice"),
        ("node,capacity\nWell,1\nTown,-3\n", "line 3: capacity -3 is negative"),
        ("node,supply\nTown,inf\n", "line 2: supply must be finite"),
        ("node,suply\nTown,1\n", "looks like 'supply'"),
        ("node,supply,demand\nTown,,-1\n", "line 2: beside a supply"),
        ("node,role\nTown,snk\n", "line 2: the role 'snk'"),
        ("node,supply\nTown,1,200\n", "line 2: this row has 3 cells"),
        ("Town,3\n", "header"),
    ],
)
def test_a_faulty_table_is_named_with_its_line(refusal, nodes, cause):
    message = refusal(ARCS, nodes=nodes)
    assert "nodes.csv" in message and cause in message
