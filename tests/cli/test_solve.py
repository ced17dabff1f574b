import csv
import json
import os
import subprocess
import sys
from dataclasses import replace

import openpyxl
import pytest

import combinatorial
from flowmodels.solving.methods import METHODS
from tests.conftest import CASES


def in_a_new_process(*arguments, **environment):
    return subprocess.run(
        [sys.executable, *arguments], cwd=CASES, capture_output=True, env=os.environ | environment, check=True
    )


def test_the_value_comes_first_then_the_bottleneck_then_the_flows(flowmodels):
    lines = flowmodels("solve", "greedy-trap.csv").out.splitlines()
    assert lines[0] == "Maximum flow from s to t: 5"
    assert lines[1].startswith("Bottleneck: s → a (3) and s → b (2).")
    assert lines[lines.index("Flows") + 2].split()[:4] == ["s", "a", "3", "3"]


def test_json_has_the_documented_shape(flowmodels):
    answer = flowmodels("solve", "decimals.csv", "--json", "--paths").json
    assert [answer[key] for key in ("problem", "method", "value", "exact")] == ["max-flow", "lp", 1.4, "7/5"]
    assert answer["flows"][0] == {"from": "s", "to": "a", "flow": 0.1, "exact": "1/10"}
    assert (answer["cut"]["source_side"], answer["cut"]["arcs"]) == (["s"], [0, 1, 5])
    assert answer["prices"] == {"s": 0, "a": 1, "b": 1, "c": 1, "t": 1}
    assert sorted(path["flow"] for path in answer["paths"]) == [0.1, 0.2, 1.1]


def test_an_infeasible_network_says_who_falls_short_and_by_how_much(flowmodels):
    run = flowmodels("solve", "lower-infeasible.csv")
    assert run.status == 3
    assert "{a} must send 5 but can receive at most 3, so it is 2 short" in run.out
    witness = flowmodels("solve", "lower-infeasible.csv", "--json").json["witness"]
    assert (witness["nodes"], witness["shortfall"]["exact"]) == (["a"], "2")


def test_a_fuzzy_value_shows_its_membership_and_what_binds(flowmodels):
    out = flowmodels("solve", "fuzzy-bend.csv").out
    assert "2 ≤ x ≤ 14/3  (x − 2) / 4" in out
    assert "the mean midpoint of the α-cuts, is 61/12" in " ".join(out.split())
    stretches = flowmodels("solve", "fuzzy-bend.csv", "--json").json["stretches"]
    low = [(part["alpha"]["exact"], part["cut"]["arcs"]) for part in stretches if part["end"] == "low"]
    assert low == [(["0", "2/3"], [0]), (["2/3", "1"], [1])]


def test_alpha_gives_the_interval_and_flows_of_that_level(flowmodels):
    answer = flowmodels("solve", "fuzzy-bend.csv", "--alpha", "0.5", "--json").json
    assert answer["exact"] == ["4", "13/2"]
    flows = [flow["exact"] for end in ("low", "high") for flow in answer[end]["flows"]]
    assert flows == ["4", "4", "13/2", "13/2"]


def test_large_output_is_cut_short(flowmodels):
    rows = "".join(f"s,{k},1\n{k},t,2\n" for k in range(500))
    out = flowmodels("solve", "-", "--paths", stdin="from,to,capacity\n" + rows).out
    assert len(out.splitlines()) < 100
    assert "1,000 of 1,000 arcs carry flow" in out


def test_names_cannot_command_the_terminal(flowmodels):
    network = json.dumps({"arcs": [{"from": "\x1b[2Js\n[red]", "to": "t\u202e", "capacity": 1}]})
    out = flowmodels("solve", "-", "--steps", "--paths", "--sensitivity", stdin=network).out
    assert "\\x1b[2Js\\n[red]" in out
    assert not {"\x1b", "\u202e"} & set(out)


def test_results_are_written_in_each_format(flowmodels, tmp_path):
    for name in ("r.json", "r.csv", "r.xlsx", "r.txt"):
        assert (
            flowmodels("solve", "thirds.csv", "--sensitivity", "--paths", "-o", tmp_path / name).status == 0
        )
    assert json.loads((tmp_path / "r.json").read_text())["sensitivity"]["in_every_cut"] == [0, 3]
    rows = list(csv.DictReader((tmp_path / "r.csv").read_text().splitlines()))
    assert [row["flow"] for row in rows] == ["1/3", "2/21", "1/3", "2/21"]
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert book.sheetnames == ["Flows", "Answer", "Prices", "Paths", "Sensitivity"]
    assert "3/7" in (tmp_path / "r.txt").read_text(encoding="utf-8")


def test_the_input_is_never_overwritten(flowmodels, tmp_path):
    path = tmp_path / "net.csv"
    path.write_text("from,to,capacity\ns,t,1\n")
    assert flowmodels("solve", path, "-o", path).status == 2
    assert path.read_text() == "from,to,capacity\ns,t,1\n"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("missing.csv", "missing.csv"),
        ("thirds.csv --method dinitz", "did you mean dinic"),
        ("gain-chain.csv --method dinic", "cannot handle gains; these methods can: lp, gain-preflow"),
        ("thirds.csv --source s --sink s", "both a source and a sink"),
        ("two-sources.csv", "candidates are p, q"),
        ("fuzzy-bend.csv --alpha 2", "from 0 to 1"),
        ("fuzzy-bend.csv --alpha half", "'half' is not a number"),
        ("thirds.csv --method dinic --tolerance 0.1", "belongs to the method gain-preflow"),
        ("thirds.csv --method maxmin --inner lp", "path or preflow method"),
        ("thirds.csv --time-limit nan", "not a number"),
        ("thirds.csv --method dinic --time-limit 0", "time limit"),
        ("thirds.csv --problem most", "'most' is not one of"),
        ("thirds.csv --sorce s", "--source"),
        ("thirds.csv -o result.doc", ".json, .csv"),
    ],
)
def test_bad_usage_gets_one_sentence(flowmodels, arguments, words):
    run = flowmodels("solve", *arguments.split())
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert words in run.err


def test_compare_tells_a_heuristics_gap_from_a_failure(flowmodels):
    run = flowmodels("compare", "greedy-trap.csv", "--json")
    rows = {row["method"]: row for row in run.json["methods"]}
    assert run.status == 0
    assert [name for name, row in rows.items() if not row["agrees"]] == ["path-reduction"]
    assert (rows["path-reduction"]["gap"], rows["dinic"]["exact"], rows["lp"]["value"]) == (2, "5", 5)


def test_a_wrong_exact_method_is_never_believed(flowmodels, monkeypatch):
    dinic = combinatorial.dinic
    monkeypatch.setattr(
        combinatorial, "dinic", lambda *given, **options: replace(dinic(*given, **options), value=6)
    )
    compared, solved = (
        flowmodels("compare", "greedy-trap.csv"),
        flowmodels("solve", "greedy-trap.csv", "--method", "dinic"),
    )
    assert (compared.status, solved.status, solved.out) == (1, 1, "")
    assert "FAILED: dinic" in compared.out
    assert "the flow's value is 5, but 6 is claimed" in solved.err


def test_compare_shows_methods_that_it_skips_or_stops(flowmodels, monkeypatch):
    def endless(graph, trace):
        while True:
            trace.tick()

    monkeypatch.setattr(combinatorial, "dinic", endless)
    monkeypatch.setitem(METHODS, "layered", replace(METHODS["layered"], most_arcs=2))
    run = flowmodels("compare", "greedy-trap.csv", "--time-limit", "1", "--json")
    statuses = {row["method"]: row["status"] for row in run.json["methods"]}
    assert (run.status, statuses["dinic"], statuses["layered"]) == (0, "stopped", "skipped")


def test_a_misspelt_node_or_command_gets_a_hint(flowmodels):
    out = flowmodels("solve", "-", stdin="from,to,capacity\ns,a,10\ns,b,4\naa,t,4\nb,t,3\n").out
    assert "a has no arc out; aa has no arc in" in out
    assert "dead end" not in flowmodels("solve", "thirds.csv").out
    assert "`flowmodels solve`" in flowmodels("slove").err
    assert "`flowmodels solve thirds.csv`" in flowmodels("thirds.csv").err


def test_help_fits_each_summary_and_sorts_the_options(flowmodels):
    assert "..." not in flowmodels("--help").out.partition("Commands:")[2]
    main, reading = flowmodels("solve", "--help").out.split("Reading the network:")
    assert "--source S" in main and "--skip N" in reading and "x>=" not in reading


def test_methods_lists_the_whole_table(flowmodels):
    assert [row["method"] for row in flowmodels("methods", "--json").json["methods"]] == list(METHODS)
    assert "O(n²√m)" in flowmodels("methods").out


def test_a_small_problem_loads_no_heavy_library():
    script = (
        "import sys; from flowmodels.cli.main import run; run(['solve', 'thirds.csv']); print(*sys.modules)"
    )
    loaded = set(in_a_new_process("-c", script).stdout.decode().split())
    assert "highspy" in loaded
    assert not loaded & {"numba", "pulp", "pyomo", "rich", "openpyxl", "matplotlib", "pandas", "scipy"}


def test_output_survives_a_windows_code_page():
    out = in_a_new_process("-m", "flowmodels", "solve", "fuzzy-bend.csv", PYTHONIOENCODING="cp1252").stdout
    assert b"s -> m" in out
    assert b"alpha = 0" in out
    script = "import flowmodels as fm; n = fm.read('thirds.csv'); print(fm.max_flow(n), fm.formulate(n))"
    assert b"s -> a" in in_a_new_process("-c", script, PYTHONIOENCODING="cp1252").stdout
