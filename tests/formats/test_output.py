import csv
import math
import os
from fractions import Fraction

import openpyxl
import pytest

from flowmodels import InputError
from flowmodels.formats.files.output import refuse_overwriting, write_atomically
from flowmodels.formats.files.source import load
from flowmodels.formats.options import Options
from flowmodels.formats.tables.headings import Vocabulary
from flowmodels.formats.tables.saving import write_table
from flowmodels.formats.tables.table import parse_table
from tests.formats.helpers import AWKWARD_NAMES

WORDS = Vocabulary({"name": "", "flow": "amount"})


@pytest.mark.parametrize("extension", ["csv", "tsv", "xlsx"])
def test_tables_read_back_unchanged(tmp_path, extension):
    numbers = [-5, Fraction(-1, 3), Fraction(9, 8), 10**20 + 1, math.inf]
    rows = [(name, numbers[row % 5]) for row, name in enumerate(AWKWARD_NAMES) if name != "total"]
    write_table(tmp_path / f"t.{extension}", ["Name", "Amount"], rows)
    table = parse_table(*load(tmp_path / f"t.{extension}"), Options(), WORDS)
    body = table.below(table.find_header(WORDS))
    assert list(zip(body.names(0, "name"), body.bounds(1, "flow", body.numerals([1])), strict=True)) == rows


def test_a_spreadsheet_finds_no_formula(tmp_path):
    for name in ("t.csv", "t.xlsx"):
        write_table(tmp_path / name, ["=a", "b", "c"], [["=1+1", -2, "\t@x"]])
    with open(tmp_path / "t.csv", newline="") as stream:
        assert list(csv.reader(stream)) == [["'=a", "b", "c"], ["'=1+1", "-2", "'\t@x"]]
    header, row = openpyxl.load_workbook(tmp_path / "t.xlsx").active.rows
    assert [(cell.value, cell.data_type) for cell in (header[0], *row[:2])] == [
        ("=a", "s"),
        ("=1+1", "s"),
        (-2, "n"),
    ]


def test_a_failed_write_leaves_the_old_file_and_nothing_else(save, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = save("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="no space left"):
        write_atomically(path, "new")
    assert (path.read_text(), os.listdir(path.parent)) == ("old", [path.name])


@pytest.mark.parametrize("name", ["absent/out.csv", ""])
def test_a_place_that_cannot_be_written(tmp_path, name):
    with pytest.raises(InputError, match="cannot be written"):
        write_atomically(tmp_path / name, "new")


@pytest.mark.skipif(os.name == "nt", reason="links and modes are POSIX matters")
def test_links_and_modes_survive(save, tmp_path):
    path, link = save("old"), tmp_path / "link.csv"
    path.chmod(0o600)
    link.symlink_to(path)
    write_atomically(link, "new")
    assert (link.is_symlink(), path.read_text(), path.stat().st_mode & 0o777) == (True, "new", 0o600)


def test_an_input_is_recognised_under_another_name(save, tmp_path):
    path = save("old")
    os.link(path, tmp_path / "same.csv")
    refuse_overwriting(save("old", "other.csv"), [path, None, "-"])
    with pytest.raises(InputError, match="overwritten"):
        refuse_overwriting(tmp_path / "same.csv", [None, path])
