"""Rows of plain integers are read in bulk, and mean what they would mean cell by cell."""

from fractions import Fraction

import pytest

import flowmodels as fm


def _costs(tmp_path, first, second, **options):
    path = tmp_path / "pairs.csv"
    path.write_text(f",x,y,z\na,{first}\nb,{second}\n")
    net = fm.read(path, problem="assignment", **options)
    pairs = zip(net.tails.tolist(), net.heads.tolist(), net.cost.tolist(), strict=True)
    return {net.nodes[row] + net.nodes[column]: cost for row, column, cost in pairs}


@pytest.mark.parametrize(
    ("cell", "cost"),
    [
        ("007", 7),
        ("-07", -7),
        ("9" * 18, 10**18 - 1),
        ("9" * 19, 10**19 - 1),
        ('"1,200.5"', Fraction(2401, 2)),
        ('"2,5"', Fraction(5, 2)),
        ("-", None),
        ("inf", None),
    ],
)
def test_one_cell_of_another_kind(tmp_path, cell, cost):
    expected = {"ax": 1, "ay": -2, "az": 3, "bx": -4, "by": cost, "bz": 6}
    found = _costs(tmp_path, "1,-2,3", f"-4,{cell},6")
    assert found == {pair: value for pair, value in expected.items() if value is not None}


def test_the_number_for_no_route_is_forbidden_in_any_row(tmp_path):
    assert _costs(tmp_path, "99,2,0", "-,99,6", unlimited=99) == {"ay": 2, "az": 0, "bz": 6}
    assert _costs(tmp_path, "0,2,3", "0.5,0,6", unlimited=0) == {"ay": 2, "az": 3, "bx": 0.5, "bz": 6}


def test_a_slip_is_named_by_its_row_and_column(tmp_path):
    with pytest.raises(fm.InputError, match="for b and y"):
        _costs(tmp_path, "1,2,3", "4,5o,6")
