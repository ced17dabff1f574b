"""Calls that must not take one end of an uncertain number for all of it."""

import pytest

import flowmodels as fm


@pytest.mark.parametrize("call", [fm.all_cuts, fm.residual_network])
def test_what_belongs_to_one_end_asks_for_it(call):
    result = fm.max_flow(fm.Network([("s", "t", [1, 7])]))
    with pytest.raises(fm.InputError, match=r"result\.low or result\.high"):
        call(result)
    assert call(result.low) is not None


def test_a_known_number_is_not_one_to_measure():
    result = fm.max_flow(fm.Network([("s", "a", [1, 7]), ("a", "t", [5, 5])]))
    assert [number.name for number in result.uncertain_numbers] == ["capacity of s → a"]


def test_profits_in_two_columns(flowmodels):
    table = "from,to,capacity,profit_low,profit_high\ns,t,10,4,6\n"
    assert flowmodels("solve", "-", "--amount", 4, "--json", stdin=table).json["value"] == [16, 24]


def test_a_tableau_with_an_uncertain_margin():
    net = fm.from_tableau([[4], [5]], supply=[[8, 10], 25], demand=[20])
    assert fm.to_tableau(net).supply == [(8, 10), 25]
    assert fm.solve(net, allow="surplus").value == (90, 92)


def test_a_source_can_be_stopped():
    assert fm.max_flow(fm.Network([("s", "t", 9)], supply={"s": "<=0"}), "s", "t").value == 0
