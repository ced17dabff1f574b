"""Builds a model in PuLP or Pyomo, and adds to it in the same words for both."""

import pulp
import pyomo.environ as pyo
import pytest

import flowmodels as fm

TWO_ROUTES = fm.Network([("s", "a", 5), ("a", "t", 4), ("s", "b", 3), ("b", "t", 6)])
LIBRARIES = pytest.mark.parametrize("library", ["pulp", "pyomo"])


def build(model, library):
    return model.to_pulp() if library == "pulp" else model.to_pyomo()


def begin(library, net=TWO_ROUTES, **options):
    model = fm.formulate(net, **options)
    problem = build(model, library)
    return model, problem, model.variables(problem)


def add(problem, name, row):
    if isinstance(problem, pulp.LpProblem):
        problem += row, name
    else:
        problem.add_component(name, pyo.Constraint(expr=row))


def new_variable(problem, name, low=None, high=None, whole=False):
    if isinstance(problem, pulp.LpProblem):
        return problem.add_variable(name, low, high, cat="Integer" if whole else "Continuous")
    problem.add_component(name, pyo.Var(bounds=(low, high), within=pyo.Integers if whole else pyo.Reals))
    return problem.component(name)
