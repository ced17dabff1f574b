"""Whether a feasible flow is optimal, and the words for an optimum or for the lack of one."""

from dataclasses import replace

from flowmodels.core.certificate import Status
from flowmodels.core.errors import ProofError
from flowmodels.core.numbers import Number, exact, magnitude, show
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Vector
from flowmodels.proof.flows import flow_faults, net_arrival, value_of
from flowmodels.solving.run import solve
from flowmodels.validation.answers.claims import Finding
from flowmodels.validation.answers.judging.flows import Flow
from flowmodels.validation.answers.judging.improving import better_path, improvement


def optimality_finding(best: Result, flow: Flow, tolerance: Number) -> Finding | None:
    """Why a flow that keeps every rule is not an optimal one."""
    assert best.flows is not None
    problem, optimum = best.instance, exact(best.value)
    if problem.amount is not None and (maximum := problem.first_stage) is not None:
        short = problem.amount - net_arrival(problem, flow.amounts)
        if short > value_error(maximum, flow.error):
            text = too_little(problem, short)
            return Finding("suboptimal", ": ".join(filter(None, (text, better_path(maximum, flow)))))
    value = value_of(problem, flow.amounts)
    if (gap := magnitude(value - optimum)) > value_error(problem, flow.error) + optimum_error(best):
        if best.proof == "solver" and (value > optimum) == problem.maximises and flow.error.is_all(0):
            raise ProofError(f"this flow is worth {show(value)}, so HiGHS's optimum {show(optimum)} is false")
        return Finding("suboptimal", f"{gap_words(best, value)}: {improvement(problem, flow, best.flows)}")
    # Each rule took the whole tolerance for itself. One optimal flow must meet them all at once.
    if tolerance and (gap or next(flow_faults(problem, flow.amounts), None)):
        near = solve(held_near(problem, flow))
        if near.status != Status.OPTIMAL and problem.amount is None:
            return Finding("invalid", "no feasible flow is within the tolerance of these numbers")
        if near.status != Status.OPTIMAL or magnitude(exact(near.value) - optimum) > optimum_error(best):
            return Finding("suboptimal", "no optimal flow is within the tolerance of these numbers")
    return None


def optimum_error(best: Result) -> Number:
    """The optimum of a very large network with gains is itself known only in floats."""
    return 2 * exact(best.tolerance or 0) * magnitude(exact(best.value))


def optimum_words(best: Result) -> str:
    return f"the {best.instance.optimum_name} is {show(exact(best.value))}"


def gap_words(best: Result, value: Number) -> str:
    optimum = exact(best.value)
    gap = f"{show(magnitude(value - optimum))} {'short of' if value < optimum else 'above'}"
    return f"the flow is feasible, but {gap} the {best.instance.optimum_name} {show(optimum)}"


def too_little(problem: Problem, short: Number) -> str:
    """Of a flow that should be a cheapest maximum flow."""
    return f"the flow is feasible, but {show(short)} short of the maximum {show(problem.amount or 0)}"


def no_optimum(best: Result) -> str:
    if best.max_flow is not None and best.instance.amount is None:
        best = best.max_flow
    if best.status == Status.INFEASIBLE:
        return "the problem is infeasible" + ("" if best.witness is None else f": {best.witness}")
    if best.instance.finds_routes:
        return f"the problem is unbounded: each trip round the cycle {best.ray[0]} makes a route better"
    return f"the problem is unbounded: nothing limits the flow along {' and '.join(map(str, best.ray))}"


def held_near(problem: Problem, flow: Flow) -> Problem:
    """With each arc's bounds drawn in to within the error of its flow."""
    net, least, most = problem.network, flow.amounts - flow.error, flow.amounts + flow.error
    lower = Vector.where(least > net.lower.crisp, least, net.lower.crisp)
    capacity = Vector.where(most < net.capacity.crisp, most, net.capacity.crisp)
    held = net.altered(lower=Bounds.from_points(lower), capacity=Bounds.from_points(capacity))
    # Commodities have each their own way past the zones, so those are still there.
    return replace(problem, stated=held, chosen=None) if net.commodities else problem.with_network(held)


def value_error(problem: Problem, error: Vector) -> Number:
    return error.dot(abs(problem.unit_values))
