import math

import pytest

import flowmodels as fm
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
        ("node,supply\nTown,inf\n", "line 2: the column 'supply' must hold finite numbers"),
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


@pytest.mark.parametrize("header", ["node,b", "i,b_i", ",b", "Unnamed: 0,supply", "city,balance"])
def test_other_headings_for_names_and_supplies(read, header):
    assert read(ARCS, nodes=f"{header}\nWell,2\nTown,-2\n").supply == [2, 0, -2]


def test_a_row_of_units_is_no_node(read):
    assert read(ARCS, nodes="node,supply\n-,(t/h)\nWell,2\n").nodes == ("Well", "#1", "Town")


def test_the_names_are_in_the_column_that_the_arcs_use(read):
    network = read(ARCS, nodes="id,name,type\n7,Well,source\n8,Town,sink\n")
    assert (network.sources, network.sinks) == (("Well",), ("Town",))


@pytest.mark.parametrize(
    ("nodes", "cause"),
    [
        ("node,stock\nWell,3\n", "no column gives the supplies"),
        ("from,to,demand\nWell,Town,1\n", "lists pairs of nodes"),
        ("node,supply,cost\nWell,1,9\n", "costs at nodes"),
        ("node,type,supply\nWell,supply,1\nTown,demand,1\n", "says which amounts are demands"),
    ],
)
def test_what_could_change_the_answer_is_refused(refusal, nodes, cause):
    assert cause in refusal(ARCS, nodes=nodes)


def test_several_tables_add_up_but_must_agree(save):
    def read(*tables):
        return fm.read(save(ARCS), nodes=[save(table, f"{n}.csv") for n, table in enumerate(tables)])

    network = read("node,supply,role\nWell,3,source\n", "node,demand,supply,role\nWell,1,3,\n#1,,,source\n")
    assert (network.supply, network.sources) == ([2, 0, 0], ("Well", "#1"))
    for field in ("supply", "demand", "capacity"):
        with pytest.raises(
            fm.InputError, match=f"1.csv, line 2: an earlier table gives 'Well' another {field}"
        ):
            read(f"node,{field}\nWell,0\n", f"node,{field}\nWell,4\n")


@pytest.mark.parametrize(
    ("nodes", "states"),
    [
        (None, False),
        ("node,role\nWell,source\n", False),
        ("node,supply\nWell,0\n", True),
        ("node,demand\n", True),
    ],
)
def test_supplies_are_stated_by_their_column(read, nodes, states):
    assert read(ARCS, nodes=nodes).states_supplies == states


@pytest.mark.parametrize("repeats", [1, 4000])
@pytest.mark.parametrize("order", ["{nodes}\n{arcs}", "{arcs}\n{nodes}", "Nodes\n{nodes}Arcs\n{arcs}"])
def test_nodes_above_or_below_the_arcs(read, order, repeats):
    arcs = "from,to,capacity,cost\n" + "s,t,9,2\n" * repeats
    network = read(order.format(nodes="node,supply\ns,4\nt,-4\n", arcs=arcs))
    assert (network.arc_count, network.supply) == (repeats, [4, -4])
