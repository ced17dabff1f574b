"""The model of a script, in Pyomo."""

from collections.abc import Iterator

import numpy as np

from flowmodels.export.floats import upper_name
from flowmodels.export.scripts.model import ScriptModel, is_sparse
from flowmodels.lp.expressions import Variables
from flowmodels.lp.indexing import ONE, Index, values_over
from flowmodels.lp.program import Rows

_GUARD = '''
def checked(constraint):
    """A comparison without a variable is plain True or False, which Pyomo does not take."""
    if constraint is False:
        return 0 * model.{} >= 1
    return pyo.Constraint.Skip if constraint is True else constraint
'''


class PyomoModel(ScriptModel):
    title, imports, _total = "Pyomo", "import pyomo.environ as pyo", "sum"
    _owner, _first_argument = "m.", "m, "

    def answer(self) -> str:
        gap = (
            ', options={"mip_rel_gap": 0, "mip_feasibility_tolerance": 1e-9}'
            if self._program.has_integers
            else ""
        )
        lines = [
            f'results = pyo.SolverFactory("highs").solve(model, load_solutions=False{gap})',
            'print("Status:", results.solver.termination_condition)',
            "if pyo.check_optimal_termination(results):",
            "    model.solutions.load_from(results)",
            f'    print("{self._program.objective.label}:", pyo.value(model.objective))',
            "    # A variable that no row mentions is left without a value.",
        ]
        for block in self._blocks:
            reading = [
                f"variable = {self._variable(block, 'model.')}",
                "value = (variable.lb or 0) if variable.value is None else variable.value",
            ]
            lines += self._printing(block, reading, "value")
        return "\n".join(lines)

    def _start(self) -> str:
        lines = ["model = pyo.ConcreteModel()"]
        for index in self._uses.indices:
            keys = self._floats.names.keys(index.universe)
            shape = f", dimen={len(keys[0])}" if keys and isinstance(keys[0], tuple) else ""
            lines.append(f"model.{index.name.upper()} = pyo.Set(initialize={index.name}{shape})")
        for each in self._uses.parameters:
            if each.over is not None:
                has_none = values_over(each, each.over).unlimited is not None
                given = f"initialize={each.name}, within=pyo.Any" if has_none else f"initialize={each.name}"
                given += ", default=0" if is_sparse(each) else ""
                lines.append(f"model.{each.name} = pyo.Param(model.{each.over.name.upper()}, {given})")
        return "\n".join(lines)

    def _variables(self, block: Variables) -> str:
        kind = ", within=pyo.Integers" if block.integer else ""
        over = "" if block.over is ONE else f"model.{block.over.name.upper()}"
        bounds = f"({self._bounds(block)})"
        if "[" in bounds:
            bounds = f"lambda m, {_argument(block.over)}: {bounds}"
        return f"model.{block.name} = pyo.Var({f'{over}{kind}, '.removeprefix(', ')}bounds={bounds})"

    def _objective(self, comment: str) -> Iterator[str]:
        objective, first = self._program.objective, self._blocks[0]
        anything = f"{first.name}[{first.over.name}[0]]"
        if self._has_empty_row():
            yield _GUARD.format(anything)
        total = self._sum(objective.terms)
        if self._floats.form.objective.is_all(0):
            total += f" + 0 * m.{anything}  # never without a variable"
        sense = "pyo.maximize" if objective.maximise else "pyo.minimize"
        yield f"\n{comment}\n@model.Objective(sense={sense})\ndef objective(m):\n    return {total}\n"

    def _rows(self, rows: Rows) -> str:
        comparisons = self._comparisons(rows)
        row = (
            comparisons[0]
            if len(comparisons) == 1
            else "pyo.inequality({}, {}, {})".format(*self._sides(rows))
        )
        over, arguments = "", "m"
        if rows.over is not None:
            over, arguments = f"model.{rows.over.name.upper()}", f"m, {_argument(rows.over)}"
        returned = f"checked({row})" if self._has_empty_row() else row
        start = f"# {rows.meaning}\n@model.Constraint({over})\ndef {rows.name}({arguments}):"
        return f"\n{start}\n    return {returned}\n"

    def _huge_rows(self, block: Variables, comparison: str) -> str:
        start = f"def huge_{upper_name(block)}(m, {_argument(block.over)}):"
        return f"\n@model.Constraint(huge)\n{start}\n    return {comparison}\n"

    def _has_empty_row(self) -> bool:
        return len(np.unique(self._floats.form.matrix.rows)) < self._program.row_count


def _argument(over: Index) -> str:
    """Pyomo hands a rule the parts of a tuple one by one."""
    return ", ".join(f"*{each.noun}" if each.parts else each.noun for each in over.universe.factors)
