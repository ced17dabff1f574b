"""A solver's floats as the exact flow that they stand for."""

import math
from collections.abc import Sequence
from fractions import Fraction

from flowmodels.core.certificate import Status
from flowmodels.core.numbers import Number, exact, simplest, to_float
from flowmodels.core.problem import Problem
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Vector
from flowmodels.export.listing import Primal
from flowmodels.lp.program import LinearProgram
from flowmodels.lp.solver import LpSolver

_ROUNDING = 1e-13
_LARGEST_DENOMINATOR = 10**4
# From rounding alone up to the tolerance of a solver for integer programs.
_NOISES = (1e-12, 1e-9, 1e-6)


def exact_flows(primal: Primal, floats: Sequence[float], solver: LpSolver) -> Vector:
    """The simplest numbers that round to `floats`, or if those are no flow, the best flow within noise.

    If there is none, as when the user has loosened a bound, the numbers are returned as they are.
    """
    program = primal.program
    rows = zip(floats, program.lower, program.upper, strict=True)
    simple = Vector.of(_simplified(*row) for row in rows)
    if _is_feasible(program, simple):
        return simple
    largest = max(abs(simple))
    swept = Vector.where(abs(simple) > largest * exact(_ROUNDING), simple, 0)
    if _is_feasible(program, swept):
        return swept
    for noise in map(exact, _NOISES):
        # First only the arcs that carry something may move, each in proportion; then all of them.
        for room in (abs(simple) * noise, Vector.full(len(simple), largest * noise)):
            if ((simple + room < program.lower) | (simple - room > program.upper)).any():
                continue
            found = solver.exactly(_narrowed(primal.problem, simple, room))
            if found.status == Status.OPTIMAL and found.flows is not None:
                return found.flows
    return simple


def _is_feasible(program: LinearProgram, flows: Vector) -> bool:
    rows = program.activities(flows)
    outside = (
        flows < program.lower,
        flows > program.upper,
        rows < program.row_lower,
        rows > program.row_upper,
    )
    return not any(part.any() for part in outside)


def _simplified(value: float, lower: Number, upper: Number) -> Number:
    def is_near(number: Number) -> bool:
        return math.isclose(value, to_float(number), rel_tol=_ROUNDING)

    candidates = (lower, upper, simplest(Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)))
    near = next(filter(is_near, candidates), None)
    return exact(f"{value:.15g}") if near is None else near


def _narrowed(problem: Problem, flows: Vector, room: Vector) -> Problem:
    net = problem.network
    lower, capacity = net.lower.crisp, net.capacity.crisp

    def within_bounds(amounts: Vector) -> Bounds:
        raised = Vector.where(amounts < lower, lower, amounts)
        return Bounds.from_points(Vector.where(raised > capacity, capacity, raised))

    narrow = net.altered(lower=within_bounds(flows - room), capacity=within_bounds(flows + room))
    return problem.with_network(narrow)
