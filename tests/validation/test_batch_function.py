import os
import subprocess
import sys
from fractions import Fraction

import pytest

import flowmodels as fm
from tests.conftest import CASES
from tests.manual import ROOT


def test_rows_hold_the_numbers_that_solving_gives_even_when_resumed(tmp_path):
    files = ["example:power", "example:roads", "example:relief", "example:drought", CASES / "bad-number.csv"]
    rows = fm.batch(files, output=tmp_path / "rows.csv", jobs=1)
    fuzzy = fm.solve(fm.read("example:relief")).value
    cuts = {alpha: fuzzy.cut(alpha) for alpha in fuzzy.alpha}
    assert [row.value for row in rows] == [Fraction(2106, 25), fm.Interval(45, 60), cuts, None, None]
    assert [row.file for row in rows] == list(map(str, files))
    assert (rows[0].arcs, rows[0].agrees) == (fm.read("example:power").arc_count, None)
    assert (rows[-1].status, rows[-1].method) == ("error", None) and "line" in rows[-1].note

    calls = []
    assert fm.batch(files, output=tmp_path / "rows.csv", progress=lambda *call: calls.append(call)) == rows
    assert calls == [(5, 5, rows)]


def test_a_comparison_reports_each_file_as_it_finishes(capsys):
    calls = []
    rows = fm.batch(
        (f"example:{name}" for name in ("greedy-trap", "pipes")),
        compare=True,
        method=["path-reduction"],
        jobs=1,
        output="-",
        progress=lambda *call: calls.append(call),
    )
    assert [(row.method, row.agrees, row.failed) for row in rows[:2]] == [
        ("lp", True, False),
        ("path-reduction", False, False),
    ]
    assert calls == [(0, 2, []), (1, 2, rows[:2]), (2, 2, rows[2:])]
    assert len(capsys.readouterr().out.splitlines()) == 1 + len(rows)


def test_the_command_resumes_what_the_function_began(flowmodels, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "roads[1].csv").write_text("a title\nfrom,to,capacity,cost\ns,t,-1,2\ns,t,9,1\nt,u,1,1\n")
    options = {"skip": 1, "unlimited": -1, "replace": "capacity:s->t#1=3", "amount": 5, "time_limit": 60}
    (row,) = fm.batch("roads[1].csv", "s", "t", output="rows.csv", **options)
    assert (row.problem, row.value) == ("min-cost", 3 * 1 + 2 * 2)
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    resumed = flowmodels("batch", "*.csv", "--source=s", "--sink=t", "-o", "rows.csv", *flags)
    assert resumed.err.startswith("1 file: 1 optimal. 1 had been done before.")


def test_a_script_needs_no_main_guard(tmp_path):
    script = "import flowmodels as fm\nprint('once')\nprint(fm.batch('example:bakeries')[0].value)\n"
    (tmp_path / "script.py").write_text(script)
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    printed = subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, env=environment, text=True)
    assert printed.split() == ["once", "218"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"files": []}, "there is no file to solve$"),
        ({"files": fm.Network([("s", "t", 1)])}, "the path of a file, not Network"),
        ({"progress": True}, "progress must be a function"),
        ({"jobs": 0}, "jobs must be"),
        ({"method": ["lp", "dinic"]}, "compare=True"),
        ({"method": "dinik"}, "dinic"),
        ({"method": len}, "method must be a string"),
        ({"problem": "most-flow"}, "most-flow"),
        ({"alpha": 2}, "0 .* 1"),
        ({"amount": -1}, "must not be negative"),
        ({"time_limit": "soon"}, "time_limit"),
        ({"decimal": "dot"}, "choose point, comma"),
    ],
)
def test_a_wrong_argument_is_refused_before_any_work(arguments, message, tmp_path):
    with pytest.raises(fm.InputError, match=message):
        fm.batch(**{"files": "example:pipes", "output": tmp_path / "rows.csv"} | arguments)
    assert not list(tmp_path.iterdir())
