"""Programs about a program: is it feasible, is it bounded, and which optimum is the leanest?"""

import math
from dataclasses import replace

import numpy as np

from flowmodels.core.vector import Vector
from flowmodels.lp.optimiser import Optimum
from flowmodels.lp.program import Entries, LinearProgram, assemble

_FLOAT_DUST = 1e-12


def elastic(program: LinearProgram) -> LinearProgram:
    """Minimise by how much the rows are broken. If that is above 0, the duals prove it must be."""
    size, rows = program.column_count, np.arange(program.row_count)
    one, added = Vector.full(len(rows), 1), 2 * len(rows)
    stretches = [Entries(rows, size + rows, one), Entries(rows, size + len(rows) + rows, -one)]
    return replace(
        program,
        maximise=False,
        objective=Vector.join([Vector.full(size, 0), Vector.full(added, 1)]),
        lower=Vector.join([program.lower, Vector.full(added, 0)]),
        upper=Vector.join([program.upper, Vector.full(added, math.inf)]),
        matrix=assemble([program.matrix, *stretches], len(rows)),
    )


def directions(program: LinearProgram) -> LinearProgram:
    """Optimise over the steps, of at most 1 a column, that can be repeated for ever."""
    upper = Vector(program.upper.is_unlimited().astype(np.int64))
    rows = program.row_lower * 0
    return replace(
        program, lower=program.lower * 0, upper=upper, row_lower=rows, row_upper=program.row_upper * 0
    )


def leanest(program: LinearProgram, optimum: Optimum) -> LinearProgram:
    """Minimise the sum of the columns over the optimal solutions."""
    sign = 1 if program.maximise else -1
    dust = 0 if optimum.duals.is_exact else _FLOAT_DUST

    def pinned(lower: Vector, upper: Vector, pull: Vector) -> tuple[Vector, Vector]:
        raised = (pull * sign > dust) & ~upper.is_unlimited()
        return Vector.where(raised, upper, lower), Vector.where(pull * sign < -dust, lower, upper)

    lower, upper = pinned(program.lower, program.upper, program.reduced_costs(optimum.duals))
    row_lower, row_upper = pinned(program.row_lower, program.row_upper, optimum.duals)
    return LinearProgram(
        False, Vector.full(program.column_count, 1), lower, upper, program.matrix, row_lower, row_upper
    )
