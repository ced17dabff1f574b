"""`Model.solve` refuses what is not its own linear program, and evidence that is false."""

import math
from dataclasses import replace

import pulp
import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction

import flowmodels as fm
from flowmodels.solving import own_constraints
from tests.export.building import LIBRARIES, TWO_ROUTES, add, begin, new_variable
from tests.export.solvers import by_pyomo


def test_a_disjunction_is_refused_until_pyomo_has_made_it_linear():
    model, m, flow = begin("pyomo")
    m.either = Disjunction(expr=[[flow["s", "a"] <= 0], [flow["s", "b"] <= 0]])
    with pytest.raises(fm.InputError, match="is a Disjunct"):
        model.solve(m)
    pyo.TransformationFactory("gdp.bigm").apply_to(m)
    assert model.solve(m).value == by_pyomo(m) == 4


@pytest.mark.parametrize(
    "part, words",
    [
        (lambda m: pyo.Constraint(expr=m.flow["s", "a"] * m.flow["s", "b"] <= 1), "odd is not linear"),
        (lambda m: pyo.Constraint(expr=abs(m.flow["s", "a"]) <= 1), "odd is not linear"),
        (lambda m: pyo.Constraint(expr=(m.flow["s", "a"], m.flow["a", "t"], 4)), "odd cannot be read"),
        (lambda m: pyo.Constraint(expr=math.nan * m.flow["s", "a"] <= 1), "odd holds nan"),
        (lambda m: pyo.Objective(expr=m.flow["s", "a"]), "net_arrival and odd are active"),
        (lambda m: pyo.SOSConstraint(var=m.flow, sos=1), "odd is a SOSConstraint"),
        (lambda m: pyo.LogicalConstraint(expr=m.truth), "odd is a LogicalConstraint"),
        (lambda m: pyo.Var(within=m.few), "domain of the variable odd"),
        (lambda m: pyo.Constraint(expr=m.other[0].flow["s", "a"] <= 1), "belongs to another Pyomo model"),
    ],
)
def test_what_pyomo_can_say_and_an_lp_cannot_is_refused(part, words):
    model, m, _ = begin("pyomo")
    m.truth, m.few, m.other = pyo.BooleanVar(), pyo.Set(initialize=[1, 3, 8]), [model.to_pyomo()]
    m.odd = part(m)
    with pytest.raises(fm.InputError, match=words):
        model.solve(m)


def test_what_pulp_can_say_and_an_lp_cannot_is_refused():
    model, problem, flow = begin("pulp")
    if hasattr(problem, "add_sos_group"):
        problem.add_sos_group(pulp._rustcore.SosKind.Sos1, "one", {flow[0]: 1, flow[2]: 2})
    else:
        problem.sos1["one"] = {flow[0]: 1, flow[2]: 2}
    with pytest.raises(fm.InputError, match="SOS"):
        model.solve(problem)
    model, problem, flow = begin("pulp")
    add(problem, "twin", new_variable(problem, "flow_s_a") <= 1)
    with pytest.raises(fm.InputError, match="two variables are named flow_s_a"):
        model.solve(problem)


@LIBRARIES
def test_another_models_problem_is_refused(library):
    model, problem, _ = begin(library)
    wider = fm.Network([replace(arc, capacity=9) for arc in TWO_ROUTES.arcs])
    for other in (fm.formulate(wider), fm.formulate(TWO_ROUTES, problem="min-flow")):
        with pytest.raises(fm.InputError, match="made from another model"):
            other.solve(problem)
    with pytest.raises(fm.InputError, match="to_pulp"):
        model.solve(TWO_ROUTES)
    assert fm.formulate(TWO_ROUTES).solve(problem).value == 7


@pytest.mark.parametrize(
    "demand, corrupt",
    [
        (0, lambda found: replace(found, x=found.x * 2)),
        (0, lambda found: replace(found, x=found.x * 0)),
        (0, lambda found: replace(found, duals=found.duals * 0)),
        (0, lambda found: replace(found, status=fm.Status.UNBOUNDED, ray=found.x)),
        (0, lambda found: replace(found, status=fm.Status.INFEASIBLE, x=None)),
        (9, lambda found: found._replace(upper=found.upper[1:])),
        (9, lambda found: found._replace(weights=-found.weights)),
    ],
)
def test_corrupted_evidence_is_rejected(monkeypatch, demand, corrupt):
    model, problem, flow = begin("pulp")
    add(problem, "pump", flow["s", "a"] + 2 * flow["s", "b"] <= 7)
    add(problem, "need", flow.into("t") >= demand)
    name = "linear_conflict" if demand else "_solved"
    honest = getattr(own_constraints, name)
    monkeypatch.setattr(own_constraints, name, lambda *given: corrupt(honest(*given)))
    with pytest.raises(fm.ProofError):
        model.solve(problem)
