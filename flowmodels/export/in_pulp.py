"""The program in PuLP, 3.3 or 4."""

import operator
import warnings
from typing import Any

import pulp

from flowmodels.core.errors import InputError
from flowmodels.export.floats import FloatProgram, native
from flowmodels.export.listing import Term
from flowmodels.export.names import Names, objective_name

_COMPARISONS = {"=": operator.eq, "≤": operator.le, "≥": operator.ge}
_OPTIMAL = 1
_NO_SOLUTION = ("kInfeasible", "kUnbounded", "kUnboundedOrInfeasible")


def build(program: FloatProgram, names: Names) -> Any:
    problem = program.primal.problem
    sense = pulp.LpMaximize if program.primal.maximise else pulp.LpMinimize
    lp = pulp.LpProblem(problem.name.replace("-", "_"), sense)
    bounds = zip(names.variables, program.bounds(), strict=True)
    flow = [lp.add_variable(name, lower, upper) for name, (lower, upper) in bounds]

    def total(terms: list[Term]) -> Any:
        return pulp.lpSum(native(term.coefficient) * flow[term.place] for term in terms)

    lp += total(program.objective()), objective_name(problem)
    for row in program.rows():
        lp += _COMPARISONS[row.relation](total(row.terms), native(row.limit)), names.of_row(row)
    # PuLP 3 forgets a variable that is in no row; PuLP 4 keeps all, and has no such method.
    if hasattr(lp, "addVariables"):
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            lp.addVariables(flow)
    return lp


def variables(lp: Any, names: Names) -> list[Any]:
    by_name = {variable.name: variable for variable in lp.variables()}
    if missing := next((name for name in names.variables if name not in by_name), None):
        raise InputError(f"this PuLP problem has no variable {missing}: it was made from another model")
    return [by_name[name] for name in names.variables]


def values(lp: Any, names: Names) -> list[float] | None:
    """`None` without a solution."""
    found = [variable.varValue for variable in variables(lp, names)]
    return None if None in found or _has_failed(lp) else found


def _has_failed(lp: Any) -> bool:
    """PuLP fills in values even then. Version 3 keeps the status; in 4 only the solver's own model does."""
    if hasattr(lp, "status"):
        return bool(lp.status != _OPTIMAL)
    highs: Any = getattr(lp, "solverModel", None)
    return hasattr(highs, "getModelStatus") and highs.getModelStatus().name in _NO_SOLUTION


def solve(lp: Any) -> bool:
    """Whether HiGHS found an optimum."""
    outcome = lp.solve(pulp.HiGHS(msg=False))
    # PuLP 3 returns the status, and PuLP 4 an object that has it.
    return bool(getattr(outcome, "status", outcome) == _OPTIMAL)
