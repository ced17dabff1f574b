"""The tutorial's commands print what the page says they do."""

import re
from pathlib import Path

import pytest

from tests.manual import ROOT, text_of

PAGE = text_of(ROOT / "docs" / "tutorial.md")
EXERCISE, SOLUTION, ANSWER, VERDICT = re.findall(r"```text\n(.*?)```", PAGE, re.DOTALL)
SOLVE, REPORT, CHECK = (line.split() for line in re.findall(r"```sh\nflowmodels (.*)\n```", PAGE))


@pytest.fixture
def typed(flowmodels, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("exercise.csv").write_text(EXERCISE)
    Path("mine.txt").write_text(ANSWER)
    return flowmodels


def test_two_commands_give_a_worked_solution(typed):
    assert typed(*SOLVE) == (0, SOLUTION, "")
    assert typed(*REPORT).status == 0
    assert "s → b → c ← a → d → t" in Path("solution.html").read_text("utf-8")


def test_a_short_answer_is_told_the_path_it_missed(typed):
    assert typed(*CHECK) == (1, VERDICT, "")


@pytest.mark.parametrize("row", [line for line in PAGE.splitlines() if line.endswith("` |")])
def test_each_variation_solves(flowmodels, row):
    options = " ".join(re.findall(r"`(--.*?)`", row)).split()
    terminals = ["--source", "Reservoir", "--sink", "Town"] if "--undirected" in options else []
    run = flowmodels("solve", re.search(r"example:\w+", row)[0], *options, *terminals)
    assert (run.status, run.err) == (0, "")
