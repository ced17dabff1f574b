import datetime
import io
import math
import re
import zipfile
from fractions import Fraction

import openpyxl
import pytest

from flowmodels.core.uncertain import Interval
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


def test_two_sheets_of_arcs_are_ambiguous(read, refusal):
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


def merged(rows, *ranges):
    book = openpyxl.load_workbook(io.BytesIO(workbook(Arcs=rows)))
    for cells in ranges:
        book.active.merge_cells(cells)
    return saved(book)


def test_a_merged_cell_counts_for_each_row(read):
    rows = [["Pipes"], [*HEADER, "Cost"], ["s", "a", 5, 7], [None, "t", 4], ["a", "t", 3, 1]]
    network = read(merged(rows, "A1:D1", "A3:A4", "D3:D4"))
    assert (triples(network), network.cost) == ([("s", "a", 5), ("s", "t", 4), ("a", "t", 3)], [7, 7, 1])
    assert ["D3:D4" in note for note in network.notes] == [True]


def test_a_heading_merged_over_two_columns_loses_neither(read, refusal):
    content = merged([HEADER, [None, None, "dry", "wet"], ["s", "t", 2, 5]], "A1:A2", "B1:B2", "C1:D1")
    assert "could both be 'capacity'" in refusal(content)
    assert read(content, columns="capacity=3+4").capacity == [Interval(2, 5)]


@pytest.mark.parametrize(("stored", "flag", "value"), [(0, 1, None), (0, 0, 0), (8, 1, 8)])
def test_a_zero_stored_for_a_formula_that_was_never_calculated(read, refusal, stored, flag, value):
    content = io.BytesIO()
    original = zipfile.ZipFile(io.BytesIO(workbook(Arcs=[HEADER, ["s", "t", "=2*4"]])))
    with zipfile.ZipFile(content, "w") as changed:
        for name in original.namelist():
            part = re.sub(rb"<v ?/>|<v></v>", b"<v>%d</v>" % stored, original.read(name))
            changed.writestr(name, part.replace(b'fullCalcOnLoad="1"', b'fullCalcOnLoad="%d"' % flag))
    if value is None:
        assert "row 2: the capacity is a formula" in refusal(content.getvalue())
    else:
        assert read(content.getvalue()).capacity == [value]


def test_supplies_and_demands_on_sheets_of_their_own(read):
    sheets = {"Plants": [["Plant", "Supply"], ["s", 2]], "Demand": [["Town", "Demand"], ["t", 2]]}
    assert read(workbook(Arcs=[HEADER, ["s", "t", 5]], **sheets)).supply == [2, -2]
