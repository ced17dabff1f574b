import datetime
import math
from fractions import Fraction

import openpyxl
import pytest

from tests.formats.helpers import saved, triples, workbook

HEADER = ["From", "To", "Capacity"]


def test_arcs_and_nodes_on_separate_sheets(read):
    content = workbook(
        About=[["Pipes of the north"]],
        Sites=[["Node", "Capacity"], [1, 3]],
        Pipes=[["Survey"], [], [None, *HEADER], [None, "s", 1, 1.125], [None, 1.0, "t", "2,5"]],
    )
    network = read(content, "net.dat")
    assert triples(network) == [("s", "1", Fraction(9, 8)), ("1", "t", Fraction(5, 2))]
    assert network.node_capacity == [math.inf, 3, math.inf]
    assert ["not 'About'" in note for note in network.notes] == [True]


def test_cells_mean_what_they_show(read):
    book = openpyxl.Workbook()
    book.active.append([*HEADER, "Gain (%)", "Two-way"])
    book.active.append([1, 1, 0.1 + 0.2, 0.95, True])
    book.active["A2"].number_format, book.active["D2"].number_format = "00", "0%"
    network = read(saved(book))
    assert triples(network) == [("01", "1", Fraction(3, 10)), ("1", "01", Fraction(3, 10))]
    assert network.gain[0] == Fraction(19, 20)


def test_a_matrix_and_pasted_csv(read):
    assert triples(read(workbook(A=[[None, "a", "t"], ["s", 5], ["a", None, 4]]))) == [
        ("s", "a", 5),
        ("a", "t", 4),
    ]
    assert triples(read(workbook(A=[["from;to;capacity"], ["s;t;2,5"]]))) == [("s", "t", Fraction(5, 2))]


def test_two_sheets_of_arcs_are_a_question(read, refusal):
    content = workbook(Summer=[HEADER, ["s", "t", 1]], Winter=[HEADER, ["s", "t", 2]])
    assert "--sheet" in refusal(content)
    assert "'Summer' or 'Winter'" in refusal(content, sheet="Spring")
    assert read(content, sheet="winter").capacity == [2]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (["s", "t", datetime.date(2024, 1, 3)], "date"),
        (["s", "t", 5, "=1+1"], "formula with no saved value"),
        (["s", "t", "#DIV/0!"], "#DIV/0!"),
        (["#N/A", "t", 5], "#N/A"),
        (["=A1", "t", 5], "formula with no saved value"),
    ],
)
def test_spoilt_cells_are_named_by_sheet_and_row(refusal, row, cause):
    message = refusal(workbook(Arcs=[[*HEADER, "Lower"], [], row]))
    assert "sheet 'Arcs', row 3" in message and cause in message


def test_files_that_are_no_readable_workbook(refusal):
    assert "not a workbook" in refusal(workbook(A=[HEADER])[:500])
    assert "empty" in refusal(workbook(A=[]))
    assert "save it as .xlsx" in refusal(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")
