"""The real libraries at their default settings. Each function returns the optimum, or None."""

import contextlib
import io
import re
import shutil
import subprocess

import highspy
import pulp
import pyomo.environ as pyo
import pytest

needs_solvers = pytest.mark.skipif(
    not (shutil.which("cbc") and shutil.which("glpsol")), reason="CBC and GLPK are not installed"
)
# At its defaults, HiGHS's branch and bound may stop short of the optimum, or 1e-6 beyond it.
EXACT_SEARCH = {"mip_rel_gap": 0.0, "mip_feasibility_tolerance": 1e-9}


def by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    for option, value in EXACT_SEARCH.items():
        highs.setOptionValue(option, value)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def by_cbc(path):
    solution = path.with_suffix(".sol")
    solution.unlink(missing_ok=True)
    run = subprocess.run(
        ["cbc", path, "solve", "solution", solution], capture_output=True, text=True, timeout=60
    )
    assert "errors on input" not in run.stdout and "ERROR" not in run.stdout, run.stdout
    first = solution.read_text().splitlines()[0] if solution.exists() else ""
    return float(first.split()[-1]) if first.startswith("Optimal") else None


def by_glpk(path):
    solution, option = path.with_suffix(".sol"), "--lp" if path.suffix == ".lp" else "--freemps"
    run = subprocess.run(["glpsol", option, path, "-o", solution], capture_output=True, text=True, timeout=60)
    assert run.returncode == 0, run.stdout
    found = re.search(r"Status: +(?:INTEGER )?OPTIMAL\nObjective: +\w+ = (\S+)", solution.read_text())
    return found and float(found[1])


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
    found = re.search(r"^(?:Value|Cost|Profit|Multiple|Length): (.*)$", output, re.MULTILINE)
    return found and float(found[1])


def near(value):
    """Relative only, unless the value is 0."""
    return None if value is None else pytest.approx(float(value), rel=1e-9, abs=0 if value else 1e-9)
