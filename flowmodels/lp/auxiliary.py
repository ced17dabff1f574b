"""Programs about a program: is it feasible, is it bounded, and which of its optima is the smallest?"""

import math
from dataclasses import replace

import numpy as np

from flowmodels.core import tolerances
from flowmodels.core.numbers import Number
from flowmodels.core.vector import Array, Vector
from flowmodels.lp.matrix import Entries, Limits, MatrixForm, assemble

# A zoomed program reaches this many times as far as the violation that it is to mend.
_FIELD_OF_VIEW = 10**7


def elastic(program: MatrixForm) -> MatrixForm:
    """Minimise by how much the rows are broken. If that is above 0, the duals prove it must be."""
    size, rows = program.column_count, np.arange(program.row_count)
    one, added = Vector.full(len(rows), 1), 2 * len(rows)
    slacks = [Entries(rows, size + rows, one), Entries(rows, size + len(rows) + rows, -one)]
    return replace(
        program,
        maximise=False,
        objective=Vector.join([Vector.full(size, 0), Vector.full(added, 1)]),
        columns=Limits.join([program.columns, Limits(Vector.full(added, 0), Vector.full(added, math.inf))]),
        matrix=assemble([program.matrix, *slacks], len(rows)),
        integer=None,
    )


def directions(program: MatrixForm) -> MatrixForm:
    """Optimise over the steps, of at most 1 a column, that can be repeated for ever."""
    down, up = (Vector(side.is_unlimited().astype(np.int64)) for side in program.columns)
    return replace(program, columns=Limits(-down, up), rows=Limits(*(side * 0 for side in program.rows)))


def one_more_unit(program: MatrixForm, optimum: Vector, rows: Array) -> MatrixForm:
    """The best move from an optimum as these rows' limits rise. Its duals suit the optimum too."""

    def binding(limits: Limits, at: Vector, rise: Vector | Number) -> Limits:
        return Limits(*(Vector.where(side.differs(at), math.inf, rise) for side in limits))

    rises = Vector.full(len(rows), 1).placed(rows, program.row_count)
    return replace(
        program,
        columns=binding(program.columns, optimum, 0),
        rows=binding(program.rows, program.activities(optimum), rises),
    )


def smallest_optimum(program: MatrixForm, duals: Vector) -> MatrixForm:
    """Minimise the sum of the columns over the solutions that are complementary to these optimal duals."""
    sign = 1 if program.maximise else -1
    noise = 0 if duals.is_exact else tolerances.RESIDUE

    def held(limits: Limits, worth: Vector) -> Limits:
        lower, upper = limits
        at_upper = (worth * sign > noise) & ~upper.is_unlimited()
        at_lower = (worth * sign < -noise) & ~lower.is_unlimited()
        return Limits(Vector.where(at_upper, upper, lower), Vector.where(at_lower, lower, upper))

    columns, rows = held(program.columns, program.reduced_costs(duals)), held(program.rows, duals)
    return MatrixForm(False, Vector.full(program.column_count, 1), columns, program.matrix, rows)


def zoomed(program: MatrixForm, point: Vector, violation: Number) -> MatrixForm:
    """The program with its origin at `point` (the columns, then the rows), and far limits drawn in."""
    reach = violation * _FIELD_OF_VIEW

    def shifted(limit: Vector, origin: Vector) -> Vector:
        moved = limit - origin
        near = Vector.where((moved > reach) & ~moved.is_unlimited(), reach, moved)
        return Vector.where(near < -reach, -reach, near)

    x, activities = point[: program.column_count], point[program.column_count :]
    return replace(
        program,
        columns=Limits(*(shifted(side, x) for side in program.columns)),
        rows=Limits(*(shifted(side, activities) for side in program.rows)),
    )
