"""The exact optimum of a linear program, by the cheapest route that reaches it.

1. Without gains a vertex is whole in the data's own units, so HiGHS's solution is rounded and tested.
2. Otherwise its basis is solved in fractions.
3. If that point breaks a limit by less than floats could see, HiGHS runs again, zoomed in on it.
4. Whatever is left is pivoted away in exact arithmetic.
"""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from flowmodels.core.numbers import Number, magnitude
from flowmodels.core.vector import Array, Vector
from flowmodels.lp.clock import Clock
from flowmodels.lp.highs import Highs, typical_size
from flowmodels.lp.program import LinearProgram
from flowmodels.lp.simplex import Basis, ExactSimplex

_MOST_ZOOMS = 12
_FIELD_OF_VIEW = 10**7
_FLOAT_DUST = 1e-13


class Optimum(NamedTuple):
    x: Vector
    duals: Vector


class Optimiser:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.highs = Highs(clock)

    def exactly(self, program: LinearProgram, *, insist: bool) -> Optimum | None:
        """`None` when there is no optimum; unless told to insist, HiGHS's word is taken for that."""
        unit, cost_unit = _units(program)
        if self.highs.run(program, unit=unit, cost_unit=cost_unit):
            x, duals = self.highs.solution()
            rounded = Optimum(_whole(x) * unit, _whole(duals) * cost_unit)
            if is_optimal(program, rounded):
                return rounded
        elif not insist:
            return None
        simplex = ExactSimplex(program)
        simplex.start_from(self.highs.basis())
        for _ in range(_MOST_ZOOMS):
            worst = max(map(magnitude, simplex.violations().values()), default=0)
            if not worst:
                break
            if self.highs.run(_zoomed(program, simplex.point, worst), unit=worst, cost_unit=cost_unit):
                simplex.start_from(self.highs.basis())
            elif insist:
                break
            else:
                return None
        found = simplex.optimise(self._clock)
        return None if found is None else Optimum(*found)

    def in_floats(self, program: LinearProgram) -> Optimum | None:
        unit, cost_unit = _units(program)
        if not self.highs.run(program, unit=unit, cost_unit=cost_unit, tight=True):
            return None
        x, duals = (np.where(np.abs(part) < _FLOAT_DUST, 0.0, part) for part in self.highs.solution())
        return Optimum(Vector(x) * unit, Vector(duals) * cost_unit)

    def from_basis(self, program: LinearProgram, basis: Basis) -> Optimum | None:
        simplex = ExactSimplex(program)
        simplex.start_from(basis)
        found = simplex.optimise(self._clock)
        return None if found is None else Optimum(*found)


def is_optimal(program: LinearProgram, candidate: Optimum) -> bool:
    """Feasibility and complementary slackness."""
    sign = 1 if program.maximise else -1
    parts = (
        (candidate.x, program.lower, program.upper, program.reduced_costs(candidate.duals) * sign),
        (program.activities(candidate.x), program.row_lower, program.row_upper, candidate.duals * sign),
    )
    return not any(
        ((x < lower) | (x > upper) | ((pull > 0) & (x < upper)) | ((pull < 0) & (x > lower))).any()
        for x, lower, upper, pull in parts
    )


def _units(program: LinearProgram) -> tuple[Fraction, Fraction]:
    limits = Vector.join([program.lower, program.upper, program.row_lower, program.row_upper])
    unimodular = abs(program.matrix.values).is_all(1)

    def unit(vector: Vector) -> Fraction:
        whole = unimodular and vector.data.dtype == np.int64 and typical_size(vector) * vector.scale < 2**32
        return Fraction(1, vector.scale) if whole else typical_size(vector)

    return unit(limits), unit(program.objective)


def _whole(floats: Array) -> Vector:
    return Vector(np.rint(np.clip(np.nan_to_num(floats), -(2**62), 2**62)).astype(np.int64))


def _zoomed(program: LinearProgram, point: Vector, violation: Number) -> LinearProgram:
    """The program with its origin at `point`, and limits far from there drawn in."""
    reach = violation * _FIELD_OF_VIEW

    def shifted(limit: Vector, origin: Vector) -> Vector:
        moved = limit - origin
        near = Vector.where((moved > reach) & ~moved.is_unlimited(), reach, moved)
        return Vector.where(near < -reach, -reach, near)

    x, activities = point[: program.column_count], point[program.column_count :]
    return replace(
        program,
        lower=shifted(program.lower, x),
        upper=shifted(program.upper, x),
        row_lower=shifted(program.row_lower, activities),
        row_upper=shifted(program.row_upper, activities),
    )
