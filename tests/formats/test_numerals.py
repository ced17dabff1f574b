import math
from fractions import Fraction

import pytest

from flowmodels.core.uncertain import Fuzzy, Interval


def table(delimiter, cells):
    rows = [("from", "to", "capacity"), *(("s", "t", f'"{cell}"') for cell in cells)]
    return "\n".join(map(delimiter.join, rows))


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *(
            (cell, 1234567)
            for cell in ("1,234,567", "1.234.567", "1 234 567", "1’234’567", "12,34,567", "1_234_567")
        ),
        *(
            (cell, Fraction(2401, 2))
            for cell in ("1,200.5", "1.200,5", "1\u202f200,5", "1200,500", "1,2005E+03")
        ),
        *(
            (cell, Fraction(3, 2))
            for cell in ("3/2", "1 1/2", "150 %", "$1.50", "1,5 €", "+1.5", "１.５", "'1.5")
        ),
        ("0,125", Fraction(1, 8)),
        *((cell, math.inf) for cell in ("inf", "+Inf", "INFINITY", "∞", "Unlimited", "no limit")),
        *((cell, Interval(4, 7)) for cell in ("[4,7]", "[4; 7]", "[4 7]", "4..7", "4–7", "4 to 7")),
        ("[1,5; 2,5]", Interval(Fraction(3, 2), Fraction(5, 2))),
        ("[1,200]", Interval(1, 200)),
        ("[1, inf]", Interval(1, math.inf)),
        ("<1/2, 2, 3>", Fuzzy(Fraction(1, 2), 2, 3)),
    ],
)
@pytest.mark.parametrize("delimiter", ",;")
def test_a_cell_that_can_mean_one_thing(read, delimiter, cell, value):
    assert read(table(delimiter, [cell])).capacity[0] == value


@pytest.mark.parametrize(
    ("delimiter", "cell", "with_point", "with_comma"),
    [
        *((delimiter, "1,200", 1200, Fraction(6, 5)) for delimiter in ",;\t"),
        (";", "1.200", Fraction(6, 5), 1200),
        (";", "(1,5, 6, 7)", Fuzzy(1, 5, 6, 7), Fuzzy("1.5", 6, 7)),
        (",", "[1,200, 1,500]", Interval(1200, 1500), Interval(Fraction("1.2"), Fraction("1.5"))),
    ],
)
def test_a_cell_that_can_mean_two_is_ambiguous(read, refusal, delimiter, cell, with_point, with_comma):
    message = refusal(table(delimiter, ["7", cell]))
    assert "line 3" in message and "--decimal" in message
    for decimal, evidence, value in (("point", "0.5", with_point), ("comma", "0,5", with_comma)):
        assert read(table(delimiter, [cell]), decimal=decimal).capacity[0] == value
        assert read(table(delimiter, [cell, evidence])).capacity[0] == value


def test_both_marks_in_one_file(read, refusal):
    assert read(table(";", ["2,5", "2.5"])).capacity == [Fraction(5, 2)] * 2
    assert "--decimal" in refusal(table(";", ["2,5", "2.5", "1,200"]))
    assert "line 2" in refusal(table(",", ["1,20", "2.5"]))


@pytest.mark.parametrize(
    "cell",
    [
        "nan",
        "-inf",
        "1,2,3",
        "1.2.3",
        "12 34",
        "1,23,4.5",
        "5 MW",
        "1½",
        "2²",
        "1/0",
        "(5)",
        "[1,2",
        "1e",
        ".",
        "٣",
    ],
)
def test_what_is_no_number_is_refused(refusal, cell):
    assert "line 2: capacity" in refusal(table(";", [cell]))


@pytest.mark.parametrize("cell", ["03-Jan", "1/3/2024", "2024-01-03"])
def test_a_date_is_recognised_as_a_spoilt_fraction(refusal, cell):
    assert "date" in refusal(table(",", [cell]))
