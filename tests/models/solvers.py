"""The real libraries at their default settings. Each function returns the optimum, or None."""

import contextlib
import io
import re

import highspy
import pulp
import pyomo.environ as pyo
import pytest


def by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def by_pulp(problem):
    outcome = problem.solve(pulp.HiGHS(msg=False))
    return (pulp.value(problem.objective) or 0) if getattr(outcome, "status", outcome) == 1 else None


def by_pyomo(model):
    outcome = pyo.SolverFactory("highs").solve(model, load_solutions=False)
    if not pyo.check_optimal_termination(outcome):
        return None
    model.solutions.load_from(outcome)
    return pyo.value(next(model.component_data_objects(pyo.Objective, active=True)))


def by_script(text):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        exec(compile(text.encode(), "model.py", "exec"), {"__name__": "__main__"})
    return printed_value(output.getvalue())


def printed_value(output):
    assert output.startswith("Status: ")
    found = re.search(r"^(?:Value|Cost): (.*)$", output, re.MULTILINE)
    return found and float(found[1])


def near(value):
    """Relative only, unless the value is 0."""
    return None if value is None else pytest.approx(float(value), rel=1e-9, abs=0 if value else 1e-9)
