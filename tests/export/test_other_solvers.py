"""Files and models in solvers other than HiGHS, and what our use of HiGHS leaves behind."""

import subprocess
import sys
import warnings

import pulp
import pytest

import flowmodels as fm
from tests.export.solvers import by_cbc, by_glpk, by_highs, needs_solvers
from tests.models.problems import CASES, awkward_network, random_models

PIPE = fm.Network([("s", "a", 5), ("a", "t", 4)])


@needs_solvers
@pytest.mark.filterwarnings("ignore:The lower bound")
@pytest.mark.parametrize("solver", [by_cbc, by_glpk])
@pytest.mark.parametrize(
    ("name", "minimizing"), [("model.lp", False), ("model.lp", True), ("model.mps", True)]
)
def test_cbc_and_glpk_find_the_optimum(solver, name, minimizing, tmp_path):
    plain = [awkward_network(), fm.Network([("s", "t", 3)])]
    models = [*random_models()[:30], *((fm.formulate(net), fm.max_flow(net)) for net in plain)]
    optima = [(model, result) for model, result in models if result.value is not None]
    assert len(optima) > 12
    for model, result in optima:
        model.write(tmp_path / name, minimizing=minimizing)
        sign = -1 if minimizing and model.problem == "max-flow" else 1
        assert solver(tmp_path / name) == pytest.approx(sign * float(result.value), rel=1e-6, abs=1e-7)


def test_a_maximising_mps_file_warns_and_the_advice_works(flowmodels, tmp_path):
    path = tmp_path / "model.mps"
    with pytest.warns(UserWarning, match="CBC minimises it"):
        fm.formulate(PIPE).write(path)
    assert "OBJSENSE" in path.read_text() and "CBC minimises" in " ".join(path.read_text().split())
    assert "--minimizing" in flowmodels("export", "lower-bounds.csv", "-o", path).err
    assert "Warning" not in flowmodels("export", "lower-bounds.csv", "-o", path, "--minimizing").err
    assert by_highs(path) == -10 and "OBJSENSE" not in path.read_text()
    with warnings.catch_warnings(action="error"):
        fm.formulate(PIPE, problem="min-flow").write(path)
    with pytest.raises(fm.InputError, match="files only"):
        fm.formulate(PIPE).to_text("py", minimizing=True)


@needs_solvers
@pytest.mark.parametrize("name", ["COIN_CMD", "GLPK_CMD"])
def test_a_failed_solve_leaves_no_flow(name):
    solver = pulp.getSolver(name, msg=False)
    for network in (
        fm.read(CASES / "lower-infeasible.csv"),
        fm.Network([("s", "a", "inf"), ("a", "t", "inf")]),
    ):
        model = fm.formulate(network, "s", "t")
        problem = model.to_pulp()
        problem.solve(solver)
        with pytest.raises(fm.InputError, match="no solution"):
            model.flows(problem)
    model = fm.formulate(PIPE)
    problem = model.to_pulp()
    problem.solve(solver)
    assert model.flows(problem) == [4, 4]
    problem += model.variables(problem)[0] >= 4.5
    solver.solve(problem)
    with pytest.raises(fm.InputError, match="no solution"):
        model.flows(problem)


def test_the_users_own_highs_may_have_any_number_of_threads():
    program = """
import highspy, flowmodels as fm
net = fm.Network([("s", "a", 5), ("a", "t", 4)])
for threads in (3, 3):
    assert fm.max_flow(net).value == fm.max_flow(net, via="pulp").value == 4
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    highs.addVar(0, 1)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
"""
    subprocess.run([sys.executable, "-c", program], check=True, timeout=120)
