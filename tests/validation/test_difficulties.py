import re

import pytest

import flowmodels as fm
from flowmodels.models.table import state_problem
from flowmodels.solving.run import solve
from flowmodels.validation.networks.difficulties import DIFFICULTIES

# What a student would see written in the working.
SIGNS = {
    "backward-arc": lambda line: " path " in line and "←" in line,
    "relabel": lambda line: line.startswith("Relabel"),
    "corrected-label": lambda line: any(
        old != new for old, new in re.findall(r"min\((\d+),.*?= (\d+)", line)
    ),
    "degenerate-pivot": lambda line: (
        ("send 0 " in line and "s′" not in line.partition(";")[2]) or ") = 0, a degenerate" in line
    ),
}


@pytest.mark.parametrize(
    ("name", "problem"), [(name, problem) for name, each in DIFFICULTIES.items() for problem in each.problems]
)
def test_the_working_shows_the_promised_step(name, problem):
    for seed in range(3):
        network = fm.generate("exercise", seed=seed, difficulty=name, problem=problem)
        result = solve(state_problem(network), method=DIFFICULTIES[name].method_for(problem), steps=True)
        assert result.problem == problem
        assert any(SIGNS[name](step.text) for step in result.steps)


def test_a_difficulty_chooses_its_problem_and_refuses_another():
    assert fm.generate("exercise", difficulty="degenerate-pivot").problem == "min-cost"
    with pytest.raises(fm.InputError, match="is for min-cost or transportation, not for max-flow"):
        fm.generate("exercise", difficulty="degenerate-pivot", problem="max-flow")
    with pytest.raises(fm.InputError, match="choose backward-arc"):
        fm.generate("exercise", difficulty="hard")


def test_a_promise_that_cannot_be_kept_is_refused(monkeypatch):
    monkeypatch.setattr("flowmodels.validation.networks.generation._MOST_ARCS_TRIED", 240)
    with pytest.raises(fm.InputError, match="try more arcs"):
        fm.generate("exercise", arcs=2, difficulty="backward-arc")
    with pytest.raises(fm.InputError, match="only the linear program"):
        fm.generate("exercise", difficulty="backward-arc", gains=True, problem="min-cost")
