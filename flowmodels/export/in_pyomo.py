"""A program in Pyomo: sets, parameters, and indexed variables and constraints, under the blocks' names."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from flowmodels.core.errors import InputError
from flowmodels.export.contents import Contents
from flowmodels.export.floats import FloatProgram, native, upper_name
from flowmodels.export.listing import Entry
from flowmodels.lp.expressions import Variables
from flowmodels.lp.indexing import Data, Index, Parameter, Set
from flowmodels.lp.program import Rows


def build(program: FloatProgram) -> Any:
    return _Builder(program).model


class _Builder:
    def __init__(self, floats: FloatProgram) -> None:
        program, contents = floats.program, Contents(floats.program, everything=True)
        self._floats, self._names, self.model = floats, floats.names, pyo.ConcreteModel(program.name)
        self._rows = {block: list(floats.listing.rows_of(block)) for block in program.row_blocks.values()}
        self._members = {index: self._members_of(index) for index in contents.indices}
        for index in contents.indices:
            self._add_set(index)
        for parameter in contents.parameters:
            self._add_parameter(parameter)
        for variables_block in program.variable_blocks.values():
            self._add_variables(variables_block)
        self._x = variables(self.model, floats)
        self._add_objective()
        for rows_block in program.row_blocks.values():
            self._add_rows(rows_block)

    def _members_of(self, index: Index) -> list[int]:
        """A set that is there only for its rows leaves out the members whose rows are left out."""
        blocks = [rows for block, rows in self._rows.items() if block.over is index]
        is_for_rows = (
            len(blocks) == 1 and not isinstance(index, Set) and bool(index.excluded or not index.noun)
        )
        if is_for_rows and all(
            each.over is not index for each in self._floats.program.variable_blocks.values()
        ):
            return [row[0] for row in blocks[0]]
        members: list[int] = index.positions.tolist()
        return members

    def _add_set(self, index: Index) -> None:
        keys = self._keys(index)
        if isinstance(index, Set):
            shape = {"dimen": len(keys[0])} if keys and isinstance(keys[0], tuple) else {}
        else:
            shape = {"within": self._set(index.universe)}
        self.model.add_component(index.name.upper(), pyo.Set(initialize=keys, **shape))

    def _add_parameter(self, parameter: Parameter) -> None:
        over, numbers = parameter.over, [native(value) for value in parameter.values]
        if over is None:
            component = pyo.Param(initialize=numbers[0], mutable=parameter.mutable)
        else:
            given = dict(
                zip(self._keys(over), (numbers[member] for member in self._members[over]), strict=True)
            )
            component = pyo.Param(
                self._set(over), initialize=given, mutable=parameter.mutable, within=pyo.Reals
            )
        self.model.add_component(parameter.name, component)

    def _add_variables(self, block: Variables) -> None:
        keys, shrink = self._keys(block.over), native(self._floats.shrink)
        huge = dict.fromkeys(
            key for key, is_huge in zip(keys, self._floats.huge[block.span], strict=True) if is_huge
        )
        bounds = {
            key: (self._at(block.lower, key), None if key in huge else self._at(block.upper, key))
            for key in keys
        }
        x = pyo.Var(self._set(block.over), bounds=bounds, within=pyo.Integers if block.integer else pyo.Reals)
        self.model.add_component(block.name, x)
        if huge:
            members = pyo.Set(within=self._set(block.over), initialize=list(huge))
            self.model.add_component(f"HUGE_{block.over.name.upper()}", members)
            rows = {key: shrink * x[key] <= shrink * self._at(block.upper, key) for key in huge}
            self.model.add_component(f"huge_{upper_name(block)}", pyo.Constraint(members, rule=rows))

    def _add_objective(self) -> None:
        floats, objective = self._floats, self._floats.program.objective
        worth: dict[int, Any] = {column: native(number) for number, column in floats.objective()}
        if all(term.coefficient and term.coefficient.mutable for term in objective.terms):
            worth = {}
            for term in objective.terms:
                rows, columns, _ = term.entries(None)
                for key, row, column in zip(
                    self._keys(term.variables.over), rows, columns.tolist(), strict=True
                ):
                    if row == 0:
                        part = native(term.factor) * self._at(term.coefficient, key)
                        worth[column] = worth.get(column, 0) + part
        # Pyomo hands a solver only the variables that are mentioned somewhere.
        for column in np.setdiff1d(np.arange(floats.form.column_count), floats.form.matrix.columns).tolist():
            worth.setdefault(column, 0)
        goal = sum(coefficient * self._x[column] for column, coefficient in worth.items())
        sense = pyo.maximize if objective.maximise else pyo.minimize
        self.model.add_component(objective.name, pyo.Objective(expr=goal, sense=sense))

    def _add_rows(self, block: Rows) -> None:
        weight, over = native(self._floats.weight), block.over
        rows: dict[Hashable, Any] = {}
        for member, entries, least, most in self._rows[block]:
            key = None if over is None else self._names.keys(over.universe)[member]
            lower = None if least is None else weight * self._at(block.lower, key)
            upper = None if most is None else weight * self._at(block.upper, key)
            total = self._total(entries, weight)
            rows[key] = total == upper if least == most and most is not None else (lower, total, upper)
        if over is not None:
            every = {key: rows.get(key, pyo.Constraint.Skip) for key in self._keys(over)}
            self.model.add_component(block.name, pyo.Constraint(self._set(over), rule=every))
        elif rows:
            self.model.add_component(block.name, pyo.Constraint(expr=rows[None]))

    def _total(self, entries: Iterable[Entry], weight: float) -> Any:
        """Pyomo refuses a constraint with no variable, so an empty sum is 0 times one."""
        return sum(weight * native(number) * self._x[column] for number, column in entries or [Entry(0, 0)])

    def _at(self, data: Data | None, key: Hashable) -> Any:
        if not isinstance(data, Parameter):
            return None if data is None else native(data)
        component = self.model.component(data.name)
        return component if data.over is None else component[key]

    def _set(self, index: Index) -> Any:
        return self.model.component(index.name.upper())

    def _keys(self, index: Index) -> list[Hashable]:
        keys = self._names.keys(index.universe)
        return [keys[member] for member in self._members[index]]


def variables(model: Any, program: FloatProgram) -> list[Any]:
    found = []
    for block in program.program.variable_blocks.values():
        x = model.component(block.name)
        for key in program.names.keys_of(block.over):
            if x is None or key not in x:
                name = f"{block.name}{list(key) if isinstance(key, tuple) else [key]}"
                raise InputError(f"this Pyomo model has no variable {name}: it was made from another model")
            found.append(x[key])
    return found


def values(model: Any, program: FloatProgram) -> list[float] | None:
    """`None` without a solution. A variable left in no row gets no value: its lower bound will do."""
    x = variables(model, program)
    if all(variable.value is None or variable.fixed for variable in x):
        return None
    return [(variable.lb or 0) if variable.value is None else variable.value for variable in x]


def solve(model: Any) -> bool:
    """Whether HiGHS found an optimum. Loading the solution of an infeasible model would raise."""
    outcome = pyo.SolverFactory("highs").solve(model, load_solutions=False)
    if not pyo.check_optimal_termination(outcome):
        return False
    model.solutions.load_from(outcome)
    return True
