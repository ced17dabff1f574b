"""A program in Pyomo: sets, parameters, and indexed variables and constraints, under the blocks' names."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.component_namer import index_repr

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number
from flowmodels.export.contents import Contents
from flowmodels.export.floats import FloatProgram, native, upper_name
from flowmodels.export.pyomo_reading import read_pyomo
from flowmodels.export.reading import Built, Reading
from flowmodels.lp.expressions import Term, Variables
from flowmodels.lp.indexing import ONE, Data, Index, Parameter, Set
from flowmodels.lp.program import Rows


def build(program: FloatProgram) -> Any:
    return _Builder(program).model


class _Builder:
    def __init__(self, floats: FloatProgram) -> None:
        program, contents = floats.program, Contents(floats.program, everything=True)
        self._floats, self._names, self.model = floats, floats.names, pyo.ConcreteModel(program.name)
        self._rows = {block: list(floats.listing.rows_of(block)) for block in program.row_blocks.values()}
        self._members = {index: self._members_of(index) for index in (*contents.indices, ONE)}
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
        kind = pyo.Integers if block.integer else pyo.Reals
        if block.over is ONE:
            x = pyo.Var(bounds=bounds[None], within=kind)
        else:
            x = pyo.Var(self._set(block.over), bounds=bounds, within=kind)
        self.model.add_component(block.name, x)
        if huge:
            members = pyo.Set(within=self._set(block.over), initialize=list(huge))
            self.model.add_component(f"HUGE_{block.over.name.upper()}", members)
            rows = {key: shrink * x[key] <= shrink * self._at(block.upper, key) for key in huge}
            self.model.add_component(f"huge_{upper_name(block)}", pyo.Constraint(members, rule=rows))

    def _add_objective(self) -> None:
        floats, objective = self._floats, self._floats.program.objective
        worth: dict[int, Any] = {column: native(number) for number, column in floats.objective()}
        worth |= self._changeable(objective.terms, None).get(0, {})
        # Pyomo hands a solver only the variables that are mentioned somewhere.
        for column in np.setdiff1d(np.arange(floats.form.column_count), floats.form.matrix.columns).tolist():
            worth.setdefault(column, 0)
        goal = sum(coefficient * self._x[column] for column, coefficient in worth.items())
        sense = pyo.maximize if objective.maximise else pyo.minimize
        self.model.add_component(objective.name, pyo.Objective(expr=goal, sense=sense))

    def _add_rows(self, block: Rows) -> None:
        weight, over = native(self._floats.weight), block.over
        rows: dict[Hashable, Any] = {}
        changeable = self._changeable(block.terms, over)
        for member, entries, least, most in self._rows[block]:
            key = None if over is None else self._names.keys(over.universe)[member]
            lower = None if least is None else weight * self._at(block.lower, key)
            upper = None if most is None else weight * self._at(block.upper, key)
            cells = {column: native(number) for number, column in entries} | changeable.get(member, {})
            # Pyomo refuses a constraint with no variable, so an empty sum is 0 times one.
            total = sum(weight * cell * self._x[column] for column, cell in (cells or {0: 0}).items())
            rows[key] = total == upper if least == most and most is not None else (lower, total, upper)
        if over is not None:
            every = {key: rows.get(key, pyo.Constraint.Skip) for key in self._keys(over)}
            self.model.add_component(block.name, pyo.Constraint(self._set(over), rule=every))
        elif rows:
            self.model.add_component(block.name, pyo.Constraint(expr=rows[None]))

    def _changeable(self, terms: Sequence[Term], over: Index | None) -> dict[int, dict[int, Any]]:
        """By member and column, the coefficients that must follow a parameter which the user may change."""
        cells: dict[int, dict[int, Any]] = {}
        if not any(term.coefficient and term.coefficient.mutable for term in terms):
            return cells
        followed, members = set(), [0] if over is None else over.positions.tolist()
        for term in terms:
            data, keys = term.coefficient, self._names.keys_of(term.over)
            rows, columns, numbers = term.entries(over)
            for key, row, column, number in zip(keys, rows.tolist(), columns.tolist(), numbers, strict=True):
                if row >= 0:
                    own, part = cells.setdefault(members[row], {}), native(number)
                    if (
                        data
                        and data.mutable
                        and (data.over is None or key in self.model.component(data.name))
                    ):
                        part = native(term.factor) * self._at(data, key)
                        followed.add((members[row], column))
                    own[column] = own.get(column, 0) + part
        return {
            member: {column: cell for column, cell in own.items() if (member, column) in followed}
            for member, own in cells.items()
        }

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


def total(terms: Sequence[tuple[float, Any]]) -> Any:
    return sum(coefficient * variable for coefficient, variable in terms)


def rows_built(program: FloatProgram) -> dict[str, Built]:
    """A row with two limits is one row here, where `program.rows` gives two."""
    built: dict[str, Built] = {}
    factor: Number
    for _, row in program.rows():
        if row.position >= program.form.row_count:
            name, factor = f"huge_{row.name}", program.shrink
        else:
            name, factor = program.listing.place_of_row(row.position)[0].name, program.weight
        if row.over is not None:
            name += index_repr(program.names.keys(row.over.universe)[row.member])
        lower, upper = (None if row.relation == open_side else row.limit for open_side in "≤≥")
        if name in built:
            lower = built[name].lower
        built[name] = Built(row.position, factor, {j: a for a, j in row.entries if a}, lower, upper)
    return built


def read(model: Any, program: FloatProgram) -> Reading:
    return read_pyomo(model, variables(model, program))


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
