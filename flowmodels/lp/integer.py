"""Integer programs. HiGHS chooses the whole numbers, and the other columns are then made exact."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from time import perf_counter

import numpy as np

from flowmodels.core import tolerances
from flowmodels.core.certificate import Status
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, exact, magnitude
from flowmodels.core.vector import Mask, Vector
from flowmodels.lp.clock import Clock
from flowmodels.lp.highs import Highs, typical_size
from flowmodels.lp.matrix import Limits, MatrixForm, Solution

# With coefficients further apart than this, a whole number that is off by HiGHS's tolerance changes a row.
_WIDEST_SPREAD = 1e9
# In the unit of cost, the smallest should be at least 1 over the first, and the largest at most the second.
_CLEARLY_SEEN, _LARGEST_COST = 2**6, 2**46
_TOO_FINE = (
    "the numbers of this integer program are too far apart for HiGHS's branch and bound, which works in "
    "floats: replace very large limits or penalties by realistic ones"
)


def branch_and_bound(
    program: MatrixForm, solve_exactly: Callable[[MatrixForm], Solution], highs: Highs, clock: Clock
) -> Solution:
    """Where the relaxation settles it, the solution has the relaxation's duals. Otherwise it has none.

    If time runs out after a solution was found, that is returned as feasible, with a bound.
    """
    integer, relaxation, started = program.integer, replace(program, integer=None), perf_counter()
    assert integer is not None
    relaxed = solve_exactly(relaxation)
    if relaxed.x is None or all(entry == int(entry) for entry in relaxed.x[integer]):
        return relaxed
    if relaxed.status == Status.UNBOUNDED:
        # With rational data, any whole point then shows that the integer program is unbounded too.
        found = branch_and_bound(
            replace(program, objective=program.objective * 0), solve_exactly, highs, clock
        )
        return found if found.x is None else replace(relaxed, x=found.x)

    unit = _unit(program, integer)
    scaled = _in_units_of(program, integer, unit)
    cost_unit = _cost_unit(scaled.objective)
    # The exact finish takes about as long as the relaxation did, and must end within the time limit too.
    reserve = min(3 * (perf_counter() - started) + 0.2, clock.seconds_left / 2)
    search = highs.search(scaled, cost_unit=cost_unit, seconds=clock.seconds_left * 0.95 - reserve)
    if search is None:
        return Solution(Status.INFEASIBLE)
    chosen = Vector(np.rint(np.where(integer, search.x, 0)).astype(np.int64))
    fixed = Limits(*(Vector.where(integer, chosen, side) for side in program.columns))
    if (x := solve_exactly(replace(relaxation, columns=fixed)).x) is None:
        raise InputError(_TOO_FINE)
    value, bound = x.dot(program.objective), relaxed.x.dot(program.objective)
    sign = 1 if program.maximise else -1
    if value == bound:
        return replace(relaxed, x=x)
    if np.isfinite(search.bound):
        bound = min(bound * sign, exact(search.bound * float(cost_unit)) * sign) * sign
    if search.is_finished and not _is_near(value, bound, cost_unit):
        raise InputError(_TOO_FINE)
    if search.is_finished or (bound - value) * sign <= 0:
        return Solution(Status.OPTIMAL, x)
    return Solution(Status.FEASIBLE, x, bound=bound)


def _cost_unit(costs: Vector) -> Fraction:
    """A unit in which HiGHS sees the small costs, even among many penalties."""
    if not len(sizes := abs(costs[costs.differs(0)])):
        return Fraction(1)
    smallest, largest = (typical_size(Vector.of([pick(sizes)])) for pick in (min, max))
    unit = max(min(typical_size(costs), smallest * _CLEARLY_SEEN), largest / _LARGEST_COST)
    if smallest * _CLEARLY_SEEN**2 < unit:
        raise InputError(_TOO_FINE)
    return unit


def _is_near(value: Number, bound: Number, cost_unit: Number) -> bool:
    return magnitude(value - bound) <= max(magnitude(value), cost_unit) * exact(tolerances.SEARCH_GAP)


def _unit(program: MatrixForm, integer: Mask) -> Fraction:
    """The typical size of the other columns, as the whole columns' coefficients beside them show it."""
    rows, columns, values = program.matrix
    is_mixed = np.isin(rows, rows[~integer[columns]])
    return typical_size(values[is_mixed & integer[columns]])


def _in_units_of(program: MatrixForm, integer: Mask, unit: Fraction) -> MatrixForm:
    """HiGHS's tolerances are absolute, so the other columns, and the rows that have any, are scaled."""
    rows, columns, values = program.matrix
    of_columns = Vector.where(integer, 1, Vector.full(len(integer), unit))
    of_rows = Vector.where(np.isin(np.arange(program.row_count), rows[~integer[columns]]), 1 / unit, 1)
    values = values * of_columns[columns] * of_rows[rows]
    sizes = np.abs(values.floats())
    if len(sizes) and not 1 / _WIDEST_SPREAD <= sizes.min() <= sizes.max() <= sizes.min() * _WIDEST_SPREAD:
        raise InputError(_TOO_FINE)
    return replace(
        program,
        objective=program.objective * of_columns,
        columns=Limits(*(side * of_columns.reciprocal() for side in program.columns)),
        matrix=program.matrix._replace(values=values),
        rows=Limits(*(side * of_rows for side in program.rows)),
    )
