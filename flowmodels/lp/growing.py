"""A program that gains columns between its solves, for column generation."""

import math
from collections.abc import Callable

import numpy as np

from flowmodels.core import tolerances
from flowmodels.core.numbers import Number, ratio
from flowmodels.core.vector import Array, Vector
from flowmodels.lp.clock import Clock
from flowmodels.lp.highs import TIGHTEST, Highs
from flowmodels.lp.matrix import Entries, Limits, MatrixForm
from flowmodels.lp.refinement import solve_exactly

# Beside the largest saving that was missed.
_LARGE_DUAL, _LARGE_COST = 10**4, 1e7
# A smaller program goes on from its last basis too quickly to need interrupting.
_LARGE_FROM_ENTRIES = 20_000


class GrowingProgram(Highs):
    """It is minimised, and no column has a limit but 0 below. Amounts are counted in `unit` for HiGHS."""

    def __init__(self, rows: Limits, first: Entries, count: int, unit: Number, clock: Clock) -> None:
        """`first` has the entries of the first `count` columns, of which there must be some."""
        super().__init__(clock)
        self._rows, self._unit, self._blocks, self.column_count = rows, unit, [first], count
        self._closed, nothing = 0, Vector.full(count, 0)
        columns = Limits(nothing, Vector.full(count, math.inf))
        self._load(MatrixForm(False, nothing, columns, first, rows), unit, 1)
        # HiGHS chooses between the primal and the dual simplex, prices by Devex, and does not scale.
        self._set(solver="simplex", presolve="off", simplex_strategy=0)
        self._set(simplex_primal_edge_weight_strategy=1, simplex_scale_strategy=0)
        self._set(primal_feasibility_tolerance=TIGHTEST * 10, dual_feasibility_tolerance=TIGHTEST)

    def add(self, rows: Array, columns: Array, costs: Array) -> None:
        """New columns, numbered from 0, with a 1 in each of these cells."""
        order, count = columns.argsort(kind="stable"), len(costs)
        starts, limits = np.searchsorted(columns[order], np.arange(count)), np.full(count, math.inf)
        ones = np.ones(len(rows))
        self._solver.addCols(count, costs, np.zeros(count), limits, len(rows), starts, rows[order], ones)
        self._blocks.append(Entries(rows, columns + self.column_count, Vector.full(len(rows), 1)))
        self.column_count += count

    def start_with_last_columns(self, rows: Array) -> None:
        """A first basis, in which each of the last columns takes the place of one of these rows."""
        kinds, basis = self._highspy.HighsBasisStatus, self._highspy.HighsBasis()
        statuses = np.full(len(self._rows.lower), kinds.kBasic, dtype=object)
        statuses[rows] = np.where(self._rows.upper.is_unlimited()[rows], kinds.kLower, kinds.kUpper)
        basis.col_status = [kinds.kLower] * (self.column_count - len(rows)) + [kinds.kBasic] * len(rows)
        basis.row_status, basis.alien = statuses.tolist(), False
        self._solver.setBasis(basis)

    def set_costs(self, costs: Array) -> None:
        self._solver.changeColsCost(len(costs), np.arange(len(costs)), costs)

    def close(self, count: int) -> None:
        """Holds so many of the first columns at 0."""
        self._closed = count
        self._solver.changeColsBounds(count, np.arange(count), np.zeros(count), np.zeros(count))

    def optimise(self) -> bool:
        """Whether there is an optimum. HiGHS goes on from its last basis."""
        # Asked for the basis of a matrix without entries, HiGHS ends the process.
        entries = self._solver.getNumNz()
        return entries > 0 and self._optimise(is_large=entries >= _LARGE_FROM_ENTRIES)

    def exact_point(self) -> Vector | None:
        """The columns of the last basis, if they keep every limit."""
        basic, tight, matrix, in_floats = self._system(transposed=False)
        at = np.array(self._solver.getSolution().row_value)
        lower, upper = self._in_units(self._rows)
        side = Vector.where(np.abs(at - upper) <= np.abs(at - lower), self._rows.upper, self._rows.lower)
        if (x := solve_exactly(matrix, side[tight].finite(), in_floats, self._clock)) is None:
            return None
        rows, columns, values = self._entries_of(basic)
        activities = (x[columns] * values).sum_by(rows, len(at))
        x = x.placed(basic, self.column_count)
        is_broken = (
            (x < 0).any() or not x[: self._closed].is_all(0) or self._rows.are_broken_by(activities).any()
        )
        return None if is_broken else x

    def exact_duals(self, costs: Vector) -> Vector | None:
        """Those of the last basis."""
        basic, tight, matrix, in_floats = self._system(transposed=True)
        duals = solve_exactly(matrix, costs[basic], in_floats, self._clock)
        return None if duals is None else duals.placed(tight, len(self._rows.lower))

    def zoom(self, costs: Vector, x: Vector, duals: Vector) -> Vector | None:
        """Better duals, where these miss a saving that is too small for floats to see beside the costs.

        Rows with large duals are held at their limits, and those duals are taken off the costs. What is left
        is small enough to be magnified.
        """
        (rows, columns, values), limits = self._entries_of(np.arange(self.column_count)), self._rows
        activities = (x[columns] * values).sum_by(rows, len(duals))

        def reduced(by: Vector) -> Vector:
            return costs - (by[rows] * values).sum_by(columns, self.column_count)

        is_wrong = ((duals > 0) & limits.can_fall(activities)) | ((duals < 0) & limits.can_rise(activities))
        savings = Vector.join([abs(duals[is_wrong]), -reduced(duals)[self._closed :]])
        if not (worst := max(savings[savings > 0], default=0)):
            return None
        is_held = abs(duals) > worst * _LARGE_DUAL
        taken_off = Vector.where(is_held, duals, 0)
        held = Limits(*(Vector.where(is_held, activities, side) for side in limits))
        left = reduced(taken_off)
        self._solver.changeRowsBounds(len(duals), np.arange(len(duals)), *self._in_units(held))
        self.set_costs((left * ratio(1, worst)).floats().clip(-_LARGE_COST, _LARGE_COST))
        self._set(dual_feasibility_tolerance=tolerances.SOLVER_FEASIBILITY)
        rest = self.exact_duals(left) if self.optimise() else None
        return None if rest is None else taken_off + rest

    def _in_units(self, limits: Limits) -> tuple[Array, Array]:
        return Limits(*(side * ratio(1, self._unit) for side in limits)).floats()

    def _system(self, *, transposed: bool) -> tuple[Array, Array, Entries, Callable[[Array], Array]]:
        """The basic columns, the rows that are not basic, their square matrix, and HiGHS's solver for it."""
        variables = self._solver.getBasicVariables()[1]
        places, is_tight = np.flatnonzero(variables >= 0), np.ones(len(variables), dtype=bool)
        is_tight[-1 - variables[variables < 0]] = False
        basic, tight = variables[places].astype(np.intp), np.flatnonzero(is_tight)
        rows, columns, values = self._entries_of(basic)
        kept = is_tight[rows]
        cells = (is_tight.cumsum() - 1)[rows[kept]], columns[kept]
        given, sought = (places, tight) if transposed else (tight, places)
        solve = self._solver.getBasisTransposeSolve if transposed else self._solver.getBasisSolve

        def in_floats(side: Array) -> Array:
            whole = np.zeros(len(variables))
            whole[given] = side
            return np.asarray(solve(whole)[1])[sought]

        rows, columns = cells[::-1] if transposed else cells
        return basic, tight, Entries(rows, columns, values[kept]), in_floats

    def _entries_of(self, chosen: Array) -> Entries:
        """These columns, numbered from 0."""
        place = np.full(self.column_count, -1)
        place[chosen] = np.arange(len(chosen))
        rows = np.concatenate([block.rows for block in self._blocks])
        columns = place[np.concatenate([block.columns for block in self._blocks])]
        kept = columns >= 0
        return Entries(rows[kept], columns[kept], Vector.join([block.values for block in self._blocks])[kept])
