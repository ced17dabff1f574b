import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

import flowmodels as fm
from flowmodels.core.vector import Vector


@pytest.mark.parametrize(
    ("arc", "words"),
    [
        (("a", "t", -1), "arc 1 (a → t): capacity -1 is negative"),
        (("a", "t", math.nan), "arc 1 (a → t): capacity 'nan' is not a number"),
        (("a", "t", None), "capacity None is not a number"),
        (("a", "t", [3, 2]), "capacity [3, 2] is out of order"),
        (("a", "t", (1, 2, math.inf)), "must be finite"),
        (("a", "t", (1, 2, 3, 4, 5)), "neither an interval"),
        (("a", "t"), "arc 1: ('a', 't') is not (tail, head, capacity)"),
        (([], "t", 1), "hashable"),
        ((math.nan, "t", 1), "cannot be a node's name"),
        (fm.Arc("a", "t", 4, lower=6), "lower bound 6 is above capacity 4"),
        (fm.Arc("a", "t", math.inf, lower=math.inf), "lower bound inf must be finite"),
        (fm.Arc("a", "t", 4, gain=0), "gain 0 must be positive"),
        (fm.Arc("a", "t", 4, gain=[0, 2]), "must be positive"),
        (fm.Arc("a", "t", 4, fixed_cost=(1, 2, 3)), "must be one number"),
        (fm.Arc("a", "t", 4, lower=1, two_way=True), "needs a direction"),
    ],
)
def test_a_bad_arc_is_named(arc, words):
    with pytest.raises(fm.InputError) as caught:
        fm.Network([("s", "a", 1), arc])
    assert words in str(caught.value)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_arrays_and_lists_make_the_same_network():
    capacity = np.array([[1, 2, 3], [0.5, 0.5, 4]])
    from_arrays = fm.Network.from_arrays(np.array([0, 1]), np.array([1, 2]), capacity=capacity, gain=0.9)
    assert from_arrays == fm.Network(
        [fm.Arc(0, 1, (1, 2, 3), gain=0.9), fm.Arc(1, 2, "(.5, .5, 4)", gain="9/10")]
    )
    assert from_arrays.arcs[1] == fm.Arc(1, 2, fm.Fuzzy(0.5, 0.5, 4), gain=Fraction(9, 10))


@pytest.mark.parametrize("names", [[0, 1, 2], [5, 2 * 10**9, -3], ["s", "a", "t"], [1, "1", (1, 1)]])
def test_any_node_names_work_in_arrays(names):
    result = fm.max_flow(fm.Network.from_arrays(names[:2], names[1:], [5, 4]), names[0], names[2])
    assert (result.value, set(result.cut.source_side)) == (4, set(names[:2]))


@pytest.mark.parametrize("capacity", [{0: 5, 1: 7}, {5, 7}, np.ma.array([5, 7], mask=[0, 1]), [5], None])
def test_a_column_that_could_be_misread_is_refused(capacity):
    with pytest.raises(fm.InputError, match="capacity"):
        fm.Network.from_arrays([0, 1], [1, 2], capacity, lower=None, gain=None)


def test_a_network_does_not_change_with_its_input_or_by_assignment():
    tails, capacity = np.array([0], dtype=np.int32), np.array([3])
    net = fm.Network.from_arrays(tails, [1], capacity)
    tails[0] = capacity[0] = 1
    assert list(net.arcs) == [fm.Arc(0, 1, 3)]
    with pytest.raises(AttributeError):
        net.capacity = None


def test_arcs_are_found_by_name():
    net = fm.Network([("s", "t", 2), ("t", "s", 1), ("s", "t", 0.5)])
    result = fm.max_flow(net)
    assert (net.arcs_between("s", "t"), result.flow("s", "t")) == ((0, 2), 2.5)
    for by_position in (result.flows, net.arcs):
        with pytest.raises(fm.InputError, match="arcs_between"):
            by_position["s", "t"]
    with pytest.raises(fm.InputError, match="no arc s → s"):
        result.flow("s", "s")


def test_two_way_arcs_carry_flow_either_way_and_keep_their_positions():
    net = fm.Network([fm.Arc("a", "s", 5, two_way=True), fm.Arc("t", "a", [2, 4], two_way=True)])
    result = fm.max_flow(net, "s", "t")
    assert (result.value, result.flows) == ((2, 4), [0, 0, 4, 4])


def test_a_node_capacity_limits_what_a_source_sends_and_what_others_receive():
    arcs = [fm.Arc("s", "a", 10, gain=2), ("a", "t", 30)]
    values = [fm.max_flow(fm.Network(arcs, node_capacity={node: 6})).value for node in "sat"]
    assert values == [12, 6, 6]


def test_with_supplies_a_source_is_optional():
    result = fm.max_flow(fm.Network([fm.Arc("a", "t", 9, gain=0.5), ("b", "t", 1)], supply={"a": 4}))
    assert (result.sources, result.value) == ((), 2)
    arcs = [("s", "a", 3), ("a", "t", 9)]
    assert [fm.max_flow(fm.Network(arcs, supply={node: 1})).value for node in "as"] == [4, 1]


def test_zones_carry_no_through_traffic():
    net = fm.Network([("s", "z", 5), ("z", "t", 5), ("s", "t", 1)], zones=["s", "z", "t"])
    assert [fm.max_flow(net, "s", sink).value for sink in "tz"] == [1, 5]


def test_terminals_come_from_the_call_then_the_network_then_its_shape_then_names():
    arcs = [("x", "s", 1), ("s", "t", 2), ("t", "s", 2)]
    assert fm.max_flow(fm.Network(arcs, source="s"), "t", "s").sources == ("t",)
    assert fm.max_flow(fm.Network(arcs, source="s")).sources == ("s",)
    implied = fm.max_flow(fm.Network(arcs))
    assert (implied.sources, implied.sinks) == (("x",), ("t",))


def test_a_network_without_arcs_has_value_zero():
    assert fm.max_flow(fm.Network([], nodes="st")).value == 0
    assert fm.min_cost_flow(fm.Network([], nodes="ab", supply=[1, -1])).status == "infeasible"


def test_a_fuzzy_end_starts_at_its_exact_threshold():
    result = fm.max_flow(fm.Network([("s", "a", (2, 8, 9)), fm.Arc("a", "t", 9, lower=(1, 2, 5))]))
    assert result.value == fm.FuzzyValue((0, Fraction(1, 3), 1), (None, 4, 8), (9, Fraction(26, 3), 8))
    assert "below α = 1/3" in result.notes[0]


def test_membership_and_defuzzified_value_of_a_triangle():
    value = fm.max_flow(fm.Network([("s", "t", (2, 6, 7))])).value
    assert [value.membership(x) for x in (1, 2, 3, 6, 6.5, 8)] == [0, 0, 0.25, 1, 0.5, 0]
    assert value.defuzzified == Fraction(2 + 2 * 6 + 7, 4)


@pytest.mark.parametrize("nodes", [2, [[0], [1]], [None, 1]])
def test_bad_lists_of_nodes_are_refused(nodes):
    with pytest.raises(fm.InputError, match="name"):
        fm.Network([], nodes=nodes)
    with pytest.raises(fm.InputError, match="name"):
        fm.Network.from_arrays([0], [1], 1, nodes=nodes)


def test_flows_found_in_floats_make_exact_capacities():
    net = fm.Network.from_arrays([0, 1], [1, 2], Vector(np.array([0.1, 0.3])))
    assert net == fm.Network([(0, 1, Fraction(1, 10)), (1, 2, np.array(0.3))])


def test_a_zone_named_alone_is_not_read_letter_by_letter():
    assert fm.Network([("s", "st", 1), ("st", "t", 1)], zones="st").zones == ("st",)


def test_a_zone_whose_fuzzy_capacity_straddles_its_demand_is_refused():
    def cheapest(capacity):
        nodes = {"supply": {"a": 3, "z": -3}, "node_capacity": {"z": capacity}, "zones": ["z"]}
        return fm.min_cost_flow(fm.Network([fm.Arc("a", "z", 9, cost=1)], **nodes))

    assert cheapest((3, 5, 9)).value.cut(0) == (3, 3)
    with pytest.raises(fm.InputError, match="zone z"):
        cheapest((1, 5, 9))
