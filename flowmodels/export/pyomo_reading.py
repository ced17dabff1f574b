"""A Pyomo model, as the user changed it, read back into rows and columns."""

from collections.abc import Sequence
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr import identify_variables
from pyomo.repn import generate_standard_repn

from flowmodels.core.errors import InputError
from flowmodels.core.text import listed
from flowmodels.export.reading import Line, Reading, Variable

# Any other kind of component may be a rule that would be overlooked.
_UNDERSTOOD = {"Block", "Var", "Constraint", "Objective", "Expression", "Param", "Set", "RangeSet", "SetOf"}
_UNDERSTOOD |= {"Suffix", "BooleanVar", "BuildAction", "BuildCheck", "Piecewise", "Port"}


def read_pyomo(model: Any, own_variables: Sequence[Any]) -> Reading:
    for kind in model.collect_ctypes(active=True):
        if kind.__name__ not in _UNDERSTOOD:
            for part in model.component_data_objects(kind, active=True):
                raise InputError(
                    f"{part.name} is a {kind.__name__}, which is not supported: write it as linear rows, "
                    "or apply a Pyomo transformation that does this"
                )
    goals = list(model.component_data_objects(pyo.Objective, active=True))
    if len(goals) > 1:
        raise InputError(
            f"the objectives {listed([goal.name for goal in goals])} are active: deactivate all but one"
        )
    reader = _Reader(model, [*own_variables, *model.component_data_objects(pyo.Var, active=True)])
    rows = [reader.line(row) for row in model.component_data_objects(pyo.Constraint, active=True)]
    goal = reader.line(goals[0]) if goals else None
    return Reading(reader.variables, rows, goal, bool(goals) and goals[0].sense == pyo.maximize)


class _Reader:
    def __init__(self, model: Any, declared: Sequence[Any]) -> None:
        self._model = model
        self._columns: dict[int, int] = {}
        self.variables: list[Variable] = []
        for x in declared:
            self._column(x)
        self._has_fixed = any(x.fixed for x in declared)

    def line(self, part: Any) -> Line:
        """Of a constraint or an objective."""
        try:
            lower, body, upper = (
                (None, part.expr, None) if part.ctype is pyo.Objective else part.to_bounded_expression(True)
            )
            linear = self._linear(body)
        except (ValueError, ArithmeticError) as error:
            raise InputError(f"{part.name} cannot be read: {' '.join(str(error).split())}") from None
        if not linear.is_linear():
            raise InputError(f"{part.name} is not linear, and only linear models can be solved exactly")
        terms = list(zip(map(self._column, linear.linear_vars), linear.linear_coefs, strict=True))
        return Line(part.name, terms, lower, upper, linear.constant)

    def _linear(self, body: Any) -> Any:
        """Pyomo would fold a fixed variable into the constant, in floats. It stays a column if it can."""
        fixed = [x for x in identify_variables(body) if x.fixed] if self._has_fixed else []
        try:
            for x in fixed:
                x.fixed = False
            linear = generate_standard_repn(body, quadratic=False)
        finally:
            for x in fixed:
                x.fixed = True
        return generate_standard_repn(body, quadratic=False) if fixed and not linear.is_linear() else linear

    def _column(self, x: Any) -> int:
        if id(x) in self._columns:
            return self._columns[id(x)]
        if x.model() is not self._model.model():
            raise InputError(f"the variable {x.name} belongs to another Pyomo model")
        if x.fixed and x.value is None:
            raise InputError(f"the variable {x.name} is fixed, but has no value")
        if not (x.fixed or x.is_integer() or x.is_continuous()):
            raise InputError(f"the domain of the variable {x.name} is not a range of real or whole numbers")
        try:
            lower, upper = (x.value, x.value) if x.fixed else x.bounds
        except ValueError as error:
            raise InputError(
                f"the bounds of {x.name} cannot be read: {' '.join(str(error).split())}"
            ) from None
        self.variables.append(Variable(x.name, lower, upper, x.is_integer()))
        return self._columns.setdefault(id(x), len(self._columns))
