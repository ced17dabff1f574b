import math
from functools import cache

import pytest

import flowmodels as fm
from flowmodels.formats.files.examples import example_titles
from flowmodels.models.table import state_problem
from flowmodels.report.page.pseudocode import PSEUDOCODE, pseudocode
from flowmodels.report.page.sections import steps_section
from flowmodels.solving.methods import METHODS
from flowmodels.solving.run import solve

STEPPED = [name for name, method in METHODS.items() if method.readable and name in PSEUDOCODE]


@cache
def problems():
    """Every example, so a new problem is covered once it has one."""
    networks = [fm.read(f"example:{name}") for name in example_titles()]
    for options in ({"gains": True}, {"problem": "min-flow"}, {"infeasible": True}, {"problem": "min-cost"}):
        networks += [fm.generate("random", arcs=14, seed=seed, **options) for seed in range(4)]
    networks.append(fm.Network([("s", "t", math.inf)]))
    loop = [fm.Arc("a", "b", math.inf, cost=-2), fm.Arc("b", "a", math.inf, cost=1)]
    networks.append(fm.Network(loop, supply={"a": 1, "b": -1}, problem="min-cost"))
    return [state_problem(network) for network in networks]


def test_all_pseudocode_belongs_to_a_method_with_steps():
    assert set(PSEUDOCODE) == set(STEPPED)


def test_a_method_without_pseudocode_is_still_played(monkeypatch):
    monkeypatch.delitem(PSEUDOCODE, "edmonds-karp")
    page = "".join(steps_section(fm.max_flow(fm.read("example:fuzzy-bend"))))
    assert "Step 2 of" in page
    assert "Pseudocode" not in page


@pytest.mark.parametrize("method", STEPPED)
def test_every_step_marks_a_line(method):
    seen = set()
    for problem in problems():
        try:
            steps = solve(problem, method=method, steps=True).steps
        except fm.MethodError:
            continue
        lines, marked = pseudocode(method, steps)
        assert [(step.kind, step.text) for step, at in zip(steps, marked, strict=True) if at is None] == []
        seen |= {lines[at] for at in marked}
    assert len(seen) > 1


def test_the_marked_line_says_what_the_step_does():
    steps = fm.max_flow(fm.read("example:preflow-example"), method="preflow-generic", steps=True).steps
    lines, marked = pseudocode("preflow-generic", steps)
    told = [(step.kind, lines[at].split()[0]) for step, at in zip(steps, marked, strict=True)]
    assert told[:2] == [("phase", "start"), ("push", "fill")]
    assert {("push", "push"), ("relabel", "else"), ("result", "return")} < set(told)
    assert not any("s′" in line for line in lines)
