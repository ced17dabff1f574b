"""The program in Pyomo: sets, parameters, and indexed variables and constraints."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
import pyomo.environ as pyo

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number
from flowmodels.core.vector import Vector
from flowmodels.export.floats import FloatProgram, native
from flowmodels.export.listing import Row
from flowmodels.export.names import Names, objective_name


def build(program: FloatProgram, names: Names) -> Any:
    problem = program.primal.problem
    model = pyo.ConcreteModel(problem.name.replace("-", "_"))
    model.NODES = pyo.Set(initialize=names.node_keys)
    model.ARCS = pyo.Set(initialize=names.arc_keys, dimen=len(names.arc_keys[0]))
    for name, nodes in (("SOURCES", problem.sources), ("SINKS", problem.sinks)):
        model.add_component(name, pyo.Set(within=model.NODES, initialize=[names.node_keys[n] for n in nodes]))
    _add_arcs(model, program, names)
    rows: dict[str, list[Row]] = defaultdict(list)
    for row in program.primal.rows():
        rows[row.role].append(row)
    _add_balances(model, program, names, rows)
    _add_limits(model, program, names, rows["limit"])
    for row in rows["amount"]:
        model.maximum_flow = pyo.Param(initialize=native(row.limit), mutable=True)
        arriving = {names.arc_keys[term.place]: native(term.coefficient) for term in row.terms}
        weight = native(program.weight)
        model.amount = pyo.Constraint(expr=_total(model, arriving, weight) == weight * model.maximum_flow)
    return model


def _add_arcs(model: Any, program: FloatProgram, names: Names) -> None:
    """The arcs' data, their variables and the objective."""
    lp, problem = program.primal.program, program.primal.problem

    def per_arc(column: Vector, *, mutable: bool = True) -> Any:
        numbers = dict(zip(names.arc_keys, map(_parameter, column), strict=True))
        return pyo.Param(model.ARCS, initialize=numbers, mutable=mutable, within=pyo.Reals)

    model.capacity, model.lower = per_arc(lp.upper), per_arc(lp.lower)
    model.gain, model.cost = per_arc(problem.network.gain, mutable=False), per_arc(problem.network.cost)
    huge = dict.fromkeys(arc for arc, is_huge in zip(names.arc_keys, program.huge, strict=True) if is_huge)
    model.flow = pyo.Var(
        model.ARCS, bounds=lambda m, *arc: (m.lower[arc], None if arc in huge else m.capacity[arc])
    )
    if huge:
        shrink = native(program.shrink)
        model.HUGE_ARCS = pyo.Set(within=model.ARCS, initialize=list(huge))
        model.huge_capacity = pyo.Constraint(
            model.HUGE_ARCS, rule=lambda m, *arc: shrink * m.flow[arc] <= shrink * m.capacity[arc]
        )
    if problem.has_costs:
        worth = dict(model.cost.items())
    else:
        worth = {names.arc_keys[term.place]: native(term.coefficient) for term in program.objective()}
    # Pyomo hands a solver only the variables that are mentioned somewhere.
    for arc in np.setdiff1d(np.arange(lp.column_count), lp.matrix.columns).tolist():
        worth.setdefault(names.arc_keys[arc], 0)
    goal = pyo.Objective(expr=_total(model, worth), sense=pyo.maximize if lp.maximise else pyo.minimize)
    model.add_component(objective_name(problem), goal)


def _add_balances(model: Any, program: FloatProgram, names: Names, rows: dict[str, list[Row]]) -> None:
    nodes, weight = names.node_keys, native(program.weight)
    incidence = _coefficients(rows["balance"], names)
    supply = {nodes[row.place]: native(row.limit) for row in (*rows["balance"], *rows["supply"])}
    optional = {nodes[row.place] for row in rows["supply"]}
    model.BALANCED = pyo.Set(within=model.NODES, initialize=list(incidence))
    model.supply = pyo.Param(model.BALANCED, initialize=supply, mutable=True, within=pyo.Reals)

    def balance(m: Any, node: Any) -> Any:
        sent, most = _total(m, incidence[node], weight), weight * m.supply[node]
        return (0, sent, most) if node in optional else sent == most

    model.balance = pyo.Constraint(model.BALANCED, rule=balance)


def _add_limits(model: Any, program: FloatProgram, names: Names, rows: list[Row]) -> None:
    if not rows:
        return
    load, weight = _coefficients(rows, names), native(program.weight)
    limits = {names.node_keys[row.place]: native(row.limit) for row in rows}
    model.LIMITED = pyo.Set(within=model.NODES, initialize=list(load))
    model.node_capacity = pyo.Param(model.LIMITED, initialize=limits, mutable=True, within=pyo.Reals)
    model.limit = pyo.Constraint(
        model.LIMITED, rule=lambda m, node: _total(m, load[node], weight) <= weight * m.node_capacity[node]
    )


def _coefficients(rows: list[Row], names: Names) -> dict[Any, dict[Any, float]]:
    nodes, arcs = names.node_keys, names.arc_keys
    return {nodes[row.place]: {arcs[t.place]: native(t.coefficient) for t in row.terms} for row in rows}


def _total(model: Any, coefficients: dict[Any, Any], weight: float = 1) -> Any:
    """Pyomo refuses a constraint with no variable, so an empty sum is 0 times one."""
    terms = coefficients or {model.ARCS.first(): 0}
    return sum(weight * coefficient * model.flow[arc] for arc, coefficient in terms.items())


def _parameter(number: Number) -> float:
    return math.inf if number == math.inf else native(number)


def variables(model: Any, names: Names) -> list[Any]:
    flow = model.component("flow")
    if missing := next((arc for arc in names.arc_keys if flow is None or arc not in flow), None):
        raise InputError(
            f"this Pyomo model has no variable flow{list(missing)}: it was made from another model"
        )
    return [flow[arc] for arc in names.arc_keys]


def values(model: Any, names: Names) -> list[float] | None:
    """`None` without a solution. A variable left in no row gets no value: its lower bound will do."""
    flow = variables(model, names)
    if all(variable.value is None or variable.fixed for variable in flow):
        return None
    return [(variable.lb or 0) if variable.value is None else variable.value for variable in flow]


def solve(model: Any) -> bool:
    """Whether HiGHS found an optimum. Loading the solution of an infeasible model would raise."""
    outcome = pyo.SolverFactory("highs").solve(model, load_solutions=False)
    if not pyo.check_optimal_termination(outcome):
        return False
    model.solutions.load_from(outcome)
    return True
