"""Marks by a rubric, and a class in which each student has their own network."""

import csv
import json
import re
from pathlib import Path

import pytest

import flowmodels as fm
from flowmodels.cli.main import run
from flowmodels.formats.files.examples import example_titles

# Powers of two, so that the score tells which parts were earned.
POINTS = {"feasible": 1, "optimal": 2, "cut": 4, "value": 8}
BEST = "s -> a -> t: 3\ns -> b -> t: 2\n"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(path, text):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text(text, "utf-8")
    return path


def rows_of(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


@pytest.mark.parametrize(
    ("text", "score"),
    [
        (f"{BEST}cut: s\nvalue: 5", 15),
        (f"{BEST}cut: s\nvalue: 6", 7),
        (f"{BEST}cut: s, a\nvalue: 5", 11),
        ("s -> a -> b -> t: 3\nvalue: 3", 1),
        ("s -> a -> b -> t: 3\nvalue: 5", 9),
        ("s -> a -> t: 5\ncut: s\nvalue: 5", 12),
        ("s -> x -> t: 5", 0),
        (BEST, 3),
        ("5", 8),
        ("infeasible", 0),
    ],
)
def test_each_part_is_marked_alone(text, score):
    verdict = fm.check(fm.read("example:greedy-trap"), "s", "t", write("a.txt", text), points=POINTS)
    assert (verdict.score, verdict.out_of) == (score, 15)


@pytest.mark.parametrize("name", example_titles())
def test_a_whole_right_answer_to_any_problem_has_full_marks(name):
    net = fm.read(f"example:{name}")
    verdict = fm.check(net, None, None, fm.solve(net), points=POINTS)
    assert (verdict.score, verdict.out_of) == (15, 15)


def test_the_amount_carried_is_not_the_cost_and_a_needless_cut_costs_nothing():
    write("net.csv", "from,to,capacity,cost\ns,a,5,2\na,t,4,1\n")
    write("class/a.txt", "s -> a -> t: 4\nflow: 4")
    write("class/b.txt", "s -> a -> t: 4\ncost: 12\ncut: s")
    run(["check", "net.csv", "class", "--problem", "min-cost", "--marks", "-o", "marks.csv"])
    assert [(row["score"], row["out of"]) for row in rows_of("marks.csv")] == [("8", "12"), ("12", "12")]


def test_parts_are_marked_at_the_end_that_was_asked():
    net = fm.read("example:roads")
    answer = {"value": 1, "flows": list(fm.solve(net).low.flows)}
    assert fm.check(net, None, None, answer, end="low", points=POINTS).score == 3
    assert fm.check(net, None, None, answer, end="high", points=POINTS).score == 1


def test_each_student_is_checked_against_their_own_network():
    write("list.txt", "Group 2\r\n\r\nName\r\nAnn Lee\r\n=Ben\r\nc.d@x.org\r\nEve\r\n")
    assert run(["generate", "exercise", "--students", "list.txt", "-o", "nets"]) == 0
    values = {path.stem: fm.solve(fm.read(path)).value for path in Path("nets").iterdir()}
    assert values["Ann Lee"] != values["=Ben"]
    write("in/ann_lee.txt", f"value: {values['Ann Lee']}")
    write("in/=ben.txt", f"value: {values['Ann Lee']}")
    write("in/c.d@x.org/work.txt", f"value: {values['c.d@x.org']}")
    write("in/eva.txt", "value: 1")
    assert (
        run(["check", "nets", "in", "--points", "value=2.5", "-o", "marks.csv", "--gradescope", "out"]) == 2
    )
    rows = rows_of("marks.csv")
    assert [(row["student"], row["verdict"], row["score"]) for row in rows] == [
        ("'=Ben", "wrong", "0"),
        ("Ann Lee", "correct", "2.5"),
        ("Eve", "missing", "0"),
        ("c.d@x.org", "correct", "2.5"),
        (str(Path("in/eva.txt")), "no network", ""),
    ]
    assert rows[-1]["findings"].endswith("if it is from Eve")
    assert json.loads(Path("out/Ann Lee/results.json").read_text())["score"] == 2.5


def test_a_network_depends_on_the_name_and_the_seed_alone():
    for folder, names, seed in (("a", "Ann\nBen", "0"), ("b", "Cho\nBen", "0"), ("c", "Ben", "1")):
        run(["generate", "exercise", "--students", write("list.txt", names), "--seed", seed, "-o", folder])
    first, second, third = (fm.read(f"{folder}/Ben.csv").arcs for folder in "abc")
    assert list(first) == list(second) != list(third)


def test_one_submission_goes_to_gradescope(capsys):
    write("submission/flow.txt", BEST)
    write("submission/cut.txt", "cut: s, a")
    command = ["check", "example:greedy-trap", "submission", "--gradescope", "results/results.json"]
    assert run(command) == 2
    assert "add --together" in capsys.readouterr().err
    assert run([*command, "--together"]) == 1
    results = json.loads(Path("results/results.json").read_text())
    assert results["score"] == sum(test["score"] for test in results["tests"]) == 6
    assert [test["status"] for test in results["tests"]] == ["passed", "passed", "failed", "failed"]
    assert results["tests"][3]["output"] == "no value is given"


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ("Ann\nann", "same name"),
        ("../Ann", "cannot be the name"),
        ("name,id\nAnn,1", "several columns"),
        ("name", "no student"),
    ],
)
def test_a_bad_list_of_students_is_refused(names, message, capsys):
    assert run(["generate", "exercise", "--students", write("list.txt", names), "-o", "nets"]) == 2
    assert message in capsys.readouterr().err
    assert not Path("nets").exists()


@pytest.mark.parametrize("points", ["flow=1", "cut=-1", "cut=0", "cut", "cut=1,cut=2", "cut=x"])
def test_a_bad_rubric_is_refused(points, capsys):
    command = ["check", "example:greedy-trap", write("a.txt", "5"), "--points"]
    assert run([*command, "value=1"]) == 0
    assert run([*command, points]) == 2 and re.search("points|rubric", capsys.readouterr().err)


def test_the_text_that_solve_prints_earns_every_point(flowmodels, tmp_path):
    (answer := tmp_path / "answer.txt").write_text(flowmodels("solve", "example:pipes").out, encoding="utf-8")
    assert fm.check(fm.read("example:pipes"), None, None, answer, points={"cut": 1, "optimal": 2}).score == 3


def test_a_verdict_with_marks_prints_and_converts_like_any_other():
    verdict = fm.check(fm.read("example:pipes"), None, None, 24, points={"value": 3, "cut": 1})
    assert "The answer is correct" in str(verdict) and "Marks: 3" in str(verdict)
    assert fm.to_dict(verdict)["score"] == 3
