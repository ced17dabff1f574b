"""A solver's floats as the exact solution that they stand for."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from flowmodels.core import tolerances
from flowmodels.core.certificate import Status
from flowmodels.core.numbers import Number, exact, simplest, to_float
from flowmodels.core.vector import Vector
from flowmodels.lp.matrix import Limits, MatrixForm
from flowmodels.lp.solver import Solver
from flowmodels.proof.linear import primal_faults

_LARGEST_DENOMINATOR = 10**4


def exact_solution(program: MatrixForm, floats: Sequence[float], solver: Solver) -> Vector:
    """The simplest numbers that round to `floats`, or if those are not feasible, the best that are near.

    If there are none, as when the user has loosened a bound, the numbers are returned as they are.
    """
    simple = Vector.of(_simplified(*column) for column in zip(floats, *program.columns, strict=True))
    largest = max(abs(simple))
    swept = Vector.where(abs(simple) > largest * exact(tolerances.ROUNDING), simple, 0)
    for candidate in (simple, swept):
        if next(primal_faults(program, candidate), None) is None:
            return candidate
    for noise in map(exact, tolerances.SOLVER_NOISES):
        # First only the columns that are not 0 may move, each in proportion; then all of them.
        for reach in (abs(simple) * noise, Vector.full(len(simple), largest * noise)):
            found = solver.solve(
                replace(program, columns=_within(program.columns, simple - reach, simple + reach))
            )
            if found.status == Status.OPTIMAL and found.x is not None:
                return found.x
    return simple


def _simplified(value: float, lower: Number, upper: Number) -> Number:
    def is_near(number: Number) -> bool:
        return math.isclose(value, to_float(number), rel_tol=tolerances.ROUNDING)

    candidates = (lower, upper, simplest(Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)))
    near = next(filter(is_near, candidates), None)
    return exact(f"{value:.15g}") if near is None else near


def _within(limits: Limits, least: Vector, most: Vector) -> Limits:
    return Limits(
        Vector.where(limits.can_fall(least), least, limits.lower),
        Vector.where(limits.can_rise(most), most, limits.upper),
    )
