import io
import zipfile

import openpyxl
import pytest

from flowmodels import InputError, read
from flowmodels.formats.files import limits
from tests.formats.helpers import saved, workbook

ROWS = [["from", "to", "capacity"], ["s", "t", 1]]
TABLE = "from,to,capacity\n" + "s,t,1\n" * 20


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("from,to,capacity\ns,t," + "9" * 4001, "4000 digits"),
        ("from,to,capacity\ns,t,1e-1001", "exponent"),
        ("s,t," + "x" * 10**6, "line 1: the line is too long"),
        ("from,to,capacity" + ",z" * 1000 + "\ns,t,1", "too many columns"),
        ('{"arcs": ' + "[" * 100_000, "nested too deeply"),
        ('{"arcs": [["s", "t", ' + "9" * 5000 + "]]}", "4000 digits"),
        ("<graphml>" + "<a>" * 100, "nested too deeply"),
    ],
    ids=range(7),
)
def test_a_file_beyond_a_limit(refusal, content, cause):
    assert cause in refusal(content)


@pytest.mark.parametrize(
    ("limit", "content", "cause"),
    [
        ("MAX_FILE_BYTES", TABLE, "too large"),
        ("MAX_LINES", TABLE, "too many arcs"),
        ("MAX_ARCS", '{"arcs": [' + '["s", "t", 1],' * 20 + "]}", "too many arcs"),
        ("MAX_DOCUMENT_BYTES", '{"arcs": [["s", "t", 1]]}', "limit for JSON"),
        ("MAX_DOCUMENT_BYTES", workbook(A=ROWS), "unpacked workbook"),
        ("MAX_WORKBOOK_CELLS", workbook(A=ROWS * 2), "cells in all"),
    ],
    ids=range(6),
)
def test_the_large_limits_when_lowered(refusal, monkeypatch, limit, content, cause):
    monkeypatch.setattr(limits, limit, 10)
    assert cause in refusal(content)


def test_standard_input_is_limited_too(monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(TABLE.encode())))
    with pytest.raises(InputError, match="standard input: the file is too large"):
        read("-")


def test_a_workbook_with_entities(refusal):
    content = io.BytesIO(saved(openpyxl.Workbook()))
    with zipfile.ZipFile(content, "a") as archive:
        archive.writestr("xl/more.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a/>')
    assert "entities" in refusal(content.getvalue())


def test_running_out_of_memory_is_an_error_of_ours(refusal, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr("flowmodels.formats.tables.table.text_lines", exhausted)
    assert "not enough memory" in refusal(TABLE)
