"""Does a solution of any linear program prove what it claims? All of it is checked exactly.

Write the program as a maximisation of c·x, with each x_j and each row's activity (A x)_i between limits.
For any weights y of the rows,

    c·x = (c − y A)·x + y·(A x),

and each term on the right is at most its weight times the limit on that side. Weights whose bound equals c·x
prove an optimum. With c = 0, a bound below 0 proves that no x exists (Farkas).
"""

import math
from collections.abc import Iterator

import numpy as np

from flowmodels.core.certificate import Status
from flowmodels.core.numbers import Number, show
from flowmodels.core.vector import Vector
from flowmodels.lp.matrix import Conflict, MatrixForm, Solution
from flowmodels.proof.faults import Fault


def solution_faults(program: MatrixForm, solution: Solution) -> Iterator[Fault]:
    """Nothing, if the solution proves its status."""
    sign = 1 if program.maximise else -1
    if solution.status == Status.INFEASIBLE:
        yield from _farkas_faults(program, solution.duals)
    elif (fault := next(primal_faults(program, solution.x), None)) is not None:
        yield fault
    elif solution.status == Status.UNBOUNDED:
        yield from _ray_faults(program, solution.ray, sign)
    elif solution.status == Status.OPTIMAL:
        assert solution.x is not None
        yield from _gap_faults(program, solution.x, solution.duals, sign)


def conflict_faults(program: MatrixForm, conflict: Conflict) -> Iterator[Fault]:
    """Nothing, if the weights prove that these limits clash without help from any other."""
    return _farkas_faults(conflict.alone_in(program), conflict.weights)


def primal_faults(program: MatrixForm, x: Vector | None) -> Iterator[Fault]:
    if x is None or not _has_entries(x, program.column_count):
        yield Fault("shape", f"each of the {program.column_count} columns needs one exact, finite value")
        return
    yield from _outside(program, Vector.join([x, _activities(program, x)]))
    for column in [] if program.integer is None else program.integer.nonzero()[0].tolist():
        if x[column] != int(x[column]):
            yield Fault("bound", f"column {column} is {show(x[column])}, which is not a whole number")


def _gap_faults(program: MatrixForm, x: Vector, duals: Vector | None, sign: int) -> Iterator[Fault]:
    if duals is None or not _has_entries(duals, program.row_count):
        yield Fault("shape", f"each of the {program.row_count} rows needs one exact, finite dual")
        return
    value, bound = x.dot(program.objective), _bound(program, program.objective, duals, sign)
    if bound != value:
        yield Fault("bound", f"the duals bound the value by {show(bound)}, not by {show(value)}")


def _farkas_faults(program: MatrixForm, weights: Vector | None) -> Iterator[Fault]:
    if any(
        ((lower > upper) & ~lower.is_unlimited()).any() for lower, upper in (program.columns, program.rows)
    ):
        return
    if weights is None or not _has_entries(weights, program.row_count):
        yield Fault("shape", f"each of the {program.row_count} rows needs one exact, finite weight")
    elif (bound := _bound(program, program.objective * 0, weights, 1)) >= 0:
        yield Fault("bound", f"the weighted rows do not clash: they leave {show(bound)} to spare")


def _ray_faults(program: MatrixForm, ray: Vector | None, sign: int) -> Iterator[Fault]:
    if ray is None or not _has_entries(ray, program.column_count):
        yield Fault(
            "shape", f"the ray needs one exact, finite entry for each of {program.column_count} columns"
        )
        return
    for kind, change, limits in (
        ("column", ray, program.columns),
        ("row", _activities(program, ray), program.rows),
    ):
        blocked = ((change < 0) & ~limits.lower.is_unlimited()) | (
            (change > 0) & ~limits.upper.is_unlimited()
        )
        for place in np.flatnonzero(blocked).tolist():
            yield Fault("ray", f"the ray cannot be followed for ever: {kind} {place} meets its limit")
    if (improvement := ray.dot(program.objective)) * sign <= 0:
        yield Fault("ray", f"the ray changes the value by {show(improvement)}, which is no improvement")


def _bound(program: MatrixForm, objective: Vector, weights: Vector, sign: int) -> Number:
    """The best weighted sum within the limits. A missing limit on the side that counts makes it infinite."""
    rows, columns, values = program.matrix
    reduced = objective - (weights[rows] * values).sum_by(columns, program.column_count)
    worth, (lower, upper) = Vector.join([reduced, weights]), program.limits
    counted = worth.differs(0).nonzero()[0]
    worth = worth[counted]
    best = Vector.where(worth > 0 if sign > 0 else worth < 0, upper[counted], lower[counted])
    return sign * math.inf if best.unlimited is not None else best.dot(worth)


def _outside(program: MatrixForm, point: Vector) -> Iterator[Fault]:
    """The point has the columns, and then the rows."""
    size, (lower, upper) = program.column_count, program.limits
    below = (point < lower) & ~lower.is_unlimited()
    for place in (below | (point > upper)).nonzero()[0].tolist():
        name = f"column {place}" if place < size else f"row {place - size}"
        side, limit = ("below", lower) if below[place] else ("above", upper)
        yield Fault("bound", f"{name} is {show(point[place])}, {side} its limit {show(limit[place])}")


def _activities(program: MatrixForm, x: Vector) -> Vector:
    rows, columns, values = program.matrix
    return (x[columns] * values).sum_by(rows, program.row_count)


def _has_entries(vector: Vector, count: int) -> bool:
    return len(vector) == count and vector.is_exact and vector.unlimited is None
