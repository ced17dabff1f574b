"""A program in PuLP, 3.3 or 4."""

import operator
import warnings
from collections.abc import Sequence
from typing import Any

import pulp

from flowmodels.core import tolerances
from flowmodels.core.errors import InputError
from flowmodels.export.floats import FloatProgram, native
from flowmodels.export.listing import Entry
from flowmodels.export.reading import Built, Line, Reading, Variable, require_distinct

_COMPARISONS = {"=": operator.eq, "≤": operator.le, "≥": operator.ge}
_OPTIMAL = 1
_KEEPS_STATUS = not hasattr(pulp, "LpSolveStats")
_NO_SOLUTION = ("kInfeasible", "kUnbounded", "kUnboundedOrInfeasible")


class _Problem(pulp.LpProblem):  # type: ignore[misc]
    """PuLP 4 forgets how a solve ended. This remembers the values that a failed one left behind."""

    left_by_failure: list[float | None] | None = None

    def solve(self, *arguments: Any, **options: Any) -> Any:
        outcome = super().solve(*arguments, **options)
        has_failed = not outcome.has_solution or outcome.status.name in ("Infeasible", "Unbounded")
        self.left_by_failure = _all_values(self) if has_failed else None
        return outcome


def build(program: FloatProgram) -> Any:
    lp = (pulp.LpProblem if _KEEPS_STATUS else _Problem)(
        program.program.name, pulp.LpMaximize if program.form.maximise else pulp.LpMinimize
    )
    names, bounds = program.column_names, program.bounds()
    x = [
        lp.add_variable(name, lower, upper, cat=pulp.LpInteger if block.integer else pulp.LpContinuous)
        for block in program.program.variable_blocks.values()
        for name, (lower, upper) in zip(names[block.span], bounds[block.span], strict=True)
    ]

    def sum_of(entries: list[Entry]) -> Any:
        return total([(native(coefficient), x[column]) for coefficient, column in entries])

    lp += sum_of(program.objective()), program.program.objective.name
    for name, row in program.rows():
        lp += _COMPARISONS[row.relation](sum_of(row.entries), native(row.limit)), name
    # PuLP 3 forgets a variable that is in no row; PuLP 4 keeps all, and has no such method.
    if hasattr(lp, "addVariables"):
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            lp.addVariables(x)
    return lp


def total(terms: Sequence[tuple[float, Any]]) -> Any:
    return pulp.lpSum(coefficient * variable for coefficient, variable in terms)


def rows_built(program: FloatProgram) -> dict[str, Built]:
    built = {}
    for name, row in program.rows():
        lower, upper = (None if row.relation == open_side else row.limit for open_side in "≤≥")
        factor = program.weight if row.position < program.form.row_count else program.shrink
        built[name] = Built(row.position, factor, {j: a for a, j in row.entries if a}, lower, upper)
    return built


def read(lp: Any, program: FloatProgram) -> Reading:
    if lp.has_sos() if hasattr(lp, "has_sos") else lp.sos1 or lp.sos2:
        raise InputError("special ordered sets (SOS) are not supported: write them with binary variables")
    # PuLP leaves this variable behind when it solves a problem whose objective is a constant.
    every = [variable for variable in lp.variables() if variable.name != "__dummy"]
    require_distinct("variables", (variable.name for variable in every))
    ordered = {variable.name: variable for variable in (*variables(lp, program), *every)}
    columns = {name: column for column, name in enumerate(ordered)}

    def terms(expression: Any) -> list[tuple[int, Any]]:
        return [(columns[x.name], number) for x, number in expression.items() if x.name != "__dummy"]

    for name, variable in ordered.items():
        if variable.cat not in (pulp.LpContinuous, pulp.LpInteger):
            raise InputError(
                f"the variable {name} has the category {variable.cat!r}, which PuLP's solvers ignore: "
                'make it "Integer" or "Continuous", and give it bounds'
            )
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        # Only PuLP 3's mapping knows the name that it gave to a row without one.
        rows = lp.constraints
        named = list(rows.items()) if hasattr(rows, "items") else [(row.name, row) for row in rows()]
    goal = lp.objective
    goal = goal + 0 if isinstance(goal, pulp.LpVariable) else goal
    return Reading(
        [Variable(name, x.lowBound, x.upBound, x.cat == pulp.LpInteger) for name, x in ordered.items()],
        [Line(name, terms(row), row.getLb(), row.getUb()) for name, row in named],
        None if goal is None else Line("", terms(goal), constant=goal.constant),
        lp.sense == pulp.LpMaximize,
    )


def variables(lp: Any, program: FloatProgram) -> list[Any]:
    by_name = {variable.name: variable for variable in lp.variables()}
    if missing := next((name for name in program.column_names if name not in by_name), None):
        raise InputError(f"this PuLP problem has no variable {missing}: it was made from another model")
    return [by_name[name] for name in program.column_names]


def values(lp: Any, program: FloatProgram) -> list[float] | None:
    """`None` without a solution."""
    found = [variable.varValue for variable in variables(lp, program)]
    return None if None in found or _has_failed(lp) else found


def _has_failed(lp: Any) -> bool:
    """PuLP fills in values even then."""
    if _KEEPS_STATUS:
        return bool(lp.status != _OPTIMAL)
    if getattr(lp, "left_by_failure", None) == (found := _all_values(lp)):
        return True
    highs: Any = getattr(lp, "solverModel", None)
    if isinstance(lp.solver, pulp.HiGHS) and highs is not None:
        return highs.getModelStatus().name in _NO_SOLUTION
    # A copy, or a solve that went round `solve`: all that is left is to see whether the values fit.
    return not lp.valid(tolerances.SOLVER_NOISES[-1] * max(1, *(abs(value or 0) for value in found)))


def _all_values(lp: Any) -> list[float | None]:
    return [variable.varValue for variable in lp.variables()]


def solve(lp: Any) -> bool:
    """Whether HiGHS found an optimum."""
    outcome = lp.solve(pulp.HiGHS(msg=False))
    # PuLP 3 returns the status, and PuLP 4 an object that has it.
    return bool(getattr(outcome, "status", outcome) == _OPTIMAL)
