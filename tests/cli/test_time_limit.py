"""One deadline for a whole command. The clock here moves only when a test moves it."""

import pytest

import flowmodels as fm
from combinatorial import trace
from flowmodels.cli import periods, report, solve
from flowmodels.solving.analysis import sensitivity


@pytest.fixture
def slow(monkeypatch):
    """Makes each call of a module's function take so many seconds."""
    now = [0.0]
    monkeypatch.setattr(trace, "monotonic", lambda: now[0])

    def slow_down(module, name, seconds):
        function = getattr(module, name)

        def slowly(*arguments, **options):
            returned = function(*arguments, **options)
            now[0] += seconds
            return returned

        monkeypatch.setattr(module, name, slowly)

    return slow_down


@pytest.mark.parametrize("form", [[], ["--json"]])
def test_the_paths_share_the_limit(flowmodels, slow, form):
    slow(solve, "solve", 11)
    assert flowmodels("solve", "example:pipes", "--time-limit", 12, "--paths", *form).status == 0
    run = flowmodels("solve", "example:pipes", "--time-limit", 10, "--paths", *form)
    assert (run.status, run.out) == (2, "")
    assert "paths reached the time limit" in run.err
    assert fm.max_flow(fm.read("example:pipes")).paths


def test_sensitivity_gets_only_what_the_solve_has_left(flowmodels, slow):
    slow(solve, "solve", 6)
    slow(sensitivity, "sensitivity", 6)
    assert flowmodels("solve", "example:pipes", "--time-limit", 13, "--sensitivity").status == 0
    run = flowmodels("solve", "example:pipes", "--time-limit", 10, "--sensitivity")
    assert run.status == 2 and "sensitivity analysis reached the time limit" in run.err


def test_reading_does_not_count(flowmodels, slow):
    slow(periods, "load", 100)
    assert flowmodels("solve", "example:pipes", "--time-limit", 10, "--paths").status == 0


def test_a_report_keeps_its_answer_and_says_what_it_left_out(flowmodels, slow, tmp_path):
    slow(report, "solve", 11)
    run = flowmodels("report", "example:fuzzy-bend", "--time-limit", 10, "-o", tmp_path / "page.html")
    assert run.status == 0
    parts = (tmp_path / "page.html").read_text(encoding="utf-8").split('<section id="')[1:]
    unfinished = {part.partition('"')[0]: "would take too long" in part for part in parts}
    assert all(unfinished[name] for name in ("levels", "steps", "model", "sensitivity", "methods"))
    assert not unfinished["problem"] and not unfinished["proof"] and "Flows" in parts[1]


def test_a_plot_shares_the_limit(flowmodels, slow, tmp_path):
    slow(report, "solve", 11)
    run = flowmodels("report", "example:pipes", "--plot", "--time-limit", 10, "-o", tmp_path / "plot.svg")
    assert run.status == 2 and not (tmp_path / "plot.svg").exists()
