"""The exact solution of a program, by the cheapest route that reaches it.

1. In a network matrix a vertex is whole in the data's own units, so HiGHS's solution is rounded and tested.
2. Otherwise its basis is solved in fractions.
3. If that point breaks a limit by less than floats could see, HiGHS runs again, zoomed in on it.
4. Whatever is left is pivoted away in exact arithmetic.
"""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from flowmodels.core import tolerances
from flowmodels.core.certificate import Status
from flowmodels.core.numbers import Number, magnitude, ratio
from flowmodels.core.vector import Array, Vector
from flowmodels.lp.auxiliary import directions, elastic, smallest_optimum, zoomed
from flowmodels.lp.clock import Clock
from flowmodels.lp.highs import Highs, typical_size
from flowmodels.lp.integer import branch_and_bound
from flowmodels.lp.matrix import MatrixForm, Solution
from flowmodels.lp.simplex import Basis, ExactSimplex

_MOST_ZOOMS = 12
_SAFE_IN_FLOATS = 2**10


class _Optimum(NamedTuple):
    x: Vector
    duals: Vector


class Solver:
    """Solves one program after another, keeping HiGHS's basis from each for the next."""

    def __init__(self, clock: Clock) -> None:
        self._clock, self._highs = clock, Highs(clock)

    @property
    def iterations(self) -> int:
        return self._highs.iterations

    def solve(self, program: MatrixForm) -> Solution:
        if program.integer is not None and program.integer.any():
            return branch_and_bound(program, self.solve, self._highs, self._clock)
        optimum = self._optimum(program, insist=False)
        if optimum is None and (proof := self._no_optimum(program)) is not None:
            return proof
        return Solution(Status.OPTIMAL, *(optimum or self._known_optimum(program)))

    def solve_in_floats(self, program: MatrixForm) -> Solution | None:
        """HiGHS's optimum as it stands, if it finds one."""
        unit, cost_unit = _units(program)
        if not self._highs.run(program, unit=unit, cost_unit=cost_unit, tight=True):
            return None
        x, duals = self._highs.solution()
        x = np.where(np.abs(x) < tolerances.ROUNDING * np.abs(x).max(initial=1), 0.0, x)
        duals = np.where(np.abs(duals) < tolerances.ROUNDING, 0.0, duals)
        return Solution(Status.OPTIMAL, Vector(x) * unit, Vector(duals) * cost_unit)

    def solve_from(self, program: MatrixForm, x: Vector) -> Solution:
        """The exact solution, by pivoting from an optimum that some other solver found in floats."""
        simplex = ExactSimplex(program, self._clock)
        simplex.start_from(_basis_near(program, x))
        found = simplex.optimise()
        return self.solve(program) if found is None else Solution(Status.OPTIMAL, *found)

    def vertex(self, program: MatrixForm) -> Vector:
        """An optimal vertex of a program that has an optimum. A rounded optimum need not be one."""
        return self._known_optimum(program, may_round=False).x

    def smallest(self, program: MatrixForm, optimum: Solution) -> Solution:
        """Of all optima, one whose columns, which must have lower bounds, have the least sum."""
        assert optimum.duals is not None
        among = smallest_optimum(program, optimum.duals)
        if optimum.duals.is_exact:
            return replace(optimum, x=self._known_optimum(among).x)
        return replace(optimum, x=(self.solve_in_floats(among) or optimum).x)

    def _optimum(self, program: MatrixForm, *, insist: bool, may_round: bool = True) -> _Optimum | None:
        """`None` when there is no optimum; unless told to insist, HiGHS's word is taken for that."""
        highs, (unit, cost_unit) = self._highs, _units(program)
        is_solved = highs.run(program, unit=unit, cost_unit=cost_unit)
        if not is_solved and (typical := _typical_limit(program)) > unit * _SAFE_IN_FLOATS:
            # Outside a network matrix, sums of large whole numbers round by more than HiGHS forgives.
            is_solved = highs.run(program, unit=(unit := typical), cost_unit=cost_unit)
        if is_solved:
            x, duals = highs.solution()
            rounded = _Optimum(_rounded(x) * unit, _rounded(duals) * cost_unit)
            if may_round and _is_optimal(program, rounded):
                return rounded
        elif not insist:
            return None
        simplex = ExactSimplex(program, self._clock)
        simplex.start_from(highs.basis())
        for _ in range(_MOST_ZOOMS):
            worst = max(map(magnitude, simplex.violations().values()), default=0)
            if not worst:
                break
            if highs.run(zoomed(program, simplex.point, worst), unit=worst, cost_unit=cost_unit):
                simplex.start_from(highs.basis())
            elif insist:
                break
            else:
                return None
        found = simplex.optimise()
        return None if found is None else _Optimum(*found)

    def _known_optimum(self, program: MatrixForm, *, may_round: bool = True) -> _Optimum:
        optimum = self._optimum(program, insist=True, may_round=may_round)
        assert optimum is not None
        return optimum

    def _no_optimum(self, program: MatrixForm) -> Solution | None:
        """The proof that there is no optimum, or `None` if floats only made it seem so."""
        if program.limits.are_crossed().any():
            return Solution(Status.INFEASIBLE, duals=Vector.full(program.row_count, 0))
        nearest = self._known_optimum(elastic(program))
        if not nearest.x[program.column_count :].is_all(0):
            return Solution(Status.INFEASIBLE, duals=-nearest.duals)
        ray = self._known_optimum(directions(program)).x
        if ray.dot(program.objective) != 0:
            return Solution(Status.UNBOUNDED, nearest.x[: program.column_count], ray=ray)
        return None


def _is_optimal(program: MatrixForm, candidate: _Optimum) -> bool:
    """Feasibility and complementary slackness."""
    point, limits = Vector.join([candidate.x, program.activities(candidate.x)]), program.limits
    if limits.are_broken_by(point).any():
        return False
    worth = Vector.join([program.reduced_costs(candidate.duals), candidate.duals]).data
    rise, fall = (worth > 0, worth < 0) if program.maximise else (worth < 0, worth > 0)
    return not ((rise & limits.can_rise(point)) | (fall & limits.can_fall(point))).any()


def _units(program: MatrixForm) -> tuple[Number, Number]:
    """The units in which HiGHS is given the limits, and the costs."""
    has_unit_entries = abs(program.matrix.values).is_all(1)

    def unit(vector: Vector) -> Number:
        is_whole = has_unit_entries and vector.data.dtype == np.int64
        if is_whole and (vector.magnitude < 2**31 or typical_size(vector) * vector.scale < 2**32):
            return ratio(1, vector.scale)
        return typical_size(vector)

    return unit(Vector.join(program.limits)), unit(program.objective)


def _typical_limit(program: MatrixForm) -> Fraction:
    return typical_size(Vector.join(program.limits))


def _rounded(floats: Array) -> Vector:
    # Unlike `np.clip`, these two also turn NaN into a number.
    return Vector(np.rint(np.fmin(np.fmax(floats, -(2.0**62)), 2.0**62)).astype(np.int64))


def _basis_near(program: MatrixForm, x: Vector) -> Basis:
    """Variables between their limits must be basic."""
    point = Vector.join([x, program.activities(x)]).floats()
    noise = np.abs(x.floats()).max(initial=0) * tolerances.BASIS_GUESS
    at_lower, at_upper = (
        np.isclose(point, limit, rtol=tolerances.PROOF, atol=noise) for limit in program.limits.floats()
    )
    rank = dict.fromkeys(np.flatnonzero(~at_lower & ~at_upper).tolist(), 0)
    return Basis(rank, np.flatnonzero(at_upper & ~at_lower).tolist())
