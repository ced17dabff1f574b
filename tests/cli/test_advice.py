"""Refusals come before the work, and following their advice gives the right value."""

import csv
import re
import shlex
from pathlib import Path

import pytest

import flowmodels as fm
from flowmodels.cli import generate, periods


@pytest.fixture
def here(flowmodels, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    Path("my net.csv").write_text("from,to,capacity\ns,a,5\na,t,4\n")
    Path("folder.csv").mkdir()
    return lambda line: flowmodels(*shlex.split(line))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("generate grid -o a.doc", "end the name in .csv"),
        ("generate grid -o a.tntp", "end the name in .csv"),
        ("generate grid -o absent/a.csv", "its folder does not exist"),
        ("generate grid -o folder.csv", "it names a folder"),
        ("generate grid -o a.csv --key absent/key.txt", "its folder does not exist"),
        ("generate grid -o a.csv --key key.doc", "the key in .txt"),
        ("generate grid -o a.csv --count 2 --key a-1.csv", "would overwrite"),
        ("generate grid --format xlsx", "name a file with -o"),
        ("generate grid -o a.xlsx --arcs 1048576", "1,048,575 arcs at most"),
        ("generate grid -o a.max --gains", "cannot hold gains"),
        ("generate grid -o a.max --lower-bounds", "cannot hold lower bounds"),
        ("generate grid -o a.max --infeasible", "cannot hold lower bounds"),
        ("generate grid -o a.max --supplies", "cannot hold supplies"),
        ("generate grid --format dimacs --unlimited", "cannot hold the number inf"),
        ("generate grid -o a.min --problem min-flow", "cannot hold a min-flow"),
        ("solve example:pipes -o absent/a.json", "its folder does not exist"),
        ("report example:pipes -o absent/a.html", "its folder does not exist"),
        ("batch example:pipes --time-limit nan", "not a number"),
    ],
)
def test_what_cannot_be_written_is_refused_before_any_work(here, monkeypatch, line, words):
    for module, name in ((generate, "generate"), (periods, "load")):
        monkeypatch.setattr(module, name, lambda *_, **__: pytest.fail("the work began"))
    run = here(line)
    assert (run.status, run.out) == (2, "") and words in run.err
    assert sorted(path.name for path in Path().iterdir()) == ["folder.csv", "my net.csv"]


@pytest.mark.parametrize(
    ("refused", "advice", "followed", "file", "features"),
    [
        ("-o a.doc", "give --format", "-o a.doc --format json", "a.doc", {}),
        ("--count 2", "needs -o", "--count 2 -o a.csv", "a-1.csv", {"seed": 1}),
        ("--format xlsx", "with -o", "--format xlsx -o a.xlsx", "a.xlsx", {}),
        ("--gains -o a.max", "JSON can", "--gains -o a.json", "a.json", {"gains": True}),
        ("--unlimited -o a.max", "JSON can", "--unlimited -o a.json", "a.json", {"unlimited": True}),
    ],
)
def test_the_advice_of_generate(here, refused, advice, followed, file, features):
    assert advice in here(f"generate grid {refused}").err
    assert here(f"generate grid {followed}").status == 0
    assert here(f"solve {file} --json").json["exact"] == str(
        fm.max_flow(fm.generate("grid", **features)).value
    )


def test_more_arcs_give_an_infeasible_network(here):
    assert "try more arcs" in here("generate exercise --arcs 1 --infeasible").err
    here("generate exercise --arcs 12 --infeasible -o a.csv")
    assert here("solve a.csv --json").json["status"] == "infeasible"


@pytest.mark.parametrize(("typed", "rest"), [("'my net.csv'", ""), ("slove", "'my net.csv'")])
def test_the_suggested_command_runs(here, typed, rest):
    suggested = re.search("`flowmodels (.*)`", here(typed).err)[1]
    assert here(f"{suggested} {rest} --json").json["value"] == 4


def test_the_advice_on_pages_and_pictures(here):
    assert "`report` makes pages and pictures" in here("solve 'my net.csv' -o a.svg").err
    assert here("report 'my net.csv' -o a.svg").out == "Maximum flow from s to t: 4\n"
    assert "4/5" in Path("a.svg").read_text(encoding="utf-8")
    assert "a picture (.svg" in here("report 'my net.csv' --plot -o b.html").err
    assert here("report 'my net.csv' --plot -o b.svg").out == "Maximum flow from s to t: 4\n"
    assert "capacity of s → a" in Path("b.svg").read_text(encoding="utf-8")


def test_several_methods_run_with_compare(here):
    line = "batch 'my net.csv' --jobs 1 --method dinic --method edmonds-karp"
    assert "need --compare" in here(line).err
    rows = csv.DictReader(here(f"{line} --compare").out.splitlines())
    assert {row["method"]: row["exact"] for row in rows} == {"lp": "4", "dinic": "4", "edmonds-karp": "4"}


def test_shortened_tables_point_to_the_whole(here):
    Path("wide.csv").write_text("from,to,capacity\n" + "".join(f"s,{k},1\n{k},t,2\n" for k in range(21)))
    out = here("solve wide.csv --sensitivity").out
    assert "solve -o FILE.csv writes all" in out and "solve --sensitivity --json has all" in out
    assert len(here("solve wide.csv --sensitivity --json -o all.csv").json["sensitivity"]["arcs"]) == 42
    assert [row["flow"] for row in csv.DictReader(Path("all.csv").read_text().splitlines())] == ["1"] * 42


def test_the_advice_of_draw():
    net = fm.Network([("s", "a", 5), ("a", "t", 4)])
    with pytest.raises(fm.InputError, match="give flows as flows="):
        fm.draw(net, [3, 3])
    with pytest.raises(fm.InputError, match="draw its network"):
        fm.draw(fm.max_flow(net), flows=[3, 3])
    assert fm.draw(fm.max_flow(net).network, flows=[3, 3]).caption == "A valid flow, of value 3."
