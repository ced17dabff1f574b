"""HiGHS, given floats that it will not misread."""

import math
from fractions import Fraction
from threading import Event, Thread
from typing import Any, NamedTuple

import numpy as np

from flowmodels.core import tolerances
from flowmodels.core.errors import FlowError
from flowmodels.core.numbers import Number
from flowmodels.core.vector import Array, Vector
from flowmodels.lp.clock import Clock
from flowmodels.lp.matrix import MatrixForm
from flowmodels.lp.simplex import Basis

# HiGHS drops smaller coefficients, refuses larger ones, and reads limits from 1e20 as infinite. What is
# clipped to these ranges only makes its basis a worse guess: the exact finish uses the true numbers.
_COEFFICIENTS = (1e-11, 1e14)
_LARGEST_LIMIT = 1e18
_LARGEST_COST = 1e15
TIGHTEST = 1e-10
_WHOLE_WITHIN = 1e-9

# With fewer columns and entries, a program is solved before it could be interrupted, or presolved.
_LARGE_FROM = 6_000
# Presolve decides between equal optima, and so which exercise a seed generates. It must stay on for those.
_PRESOLVED_UP_TO_COLUMNS = 200
_SECONDS_TO_STOP = 0.5
_INTERIOR_POINT_FROM_COLUMNS = 5_000
_ALWAYS_INTERIOR_POINT_FROM_COLUMNS = 60_000
_MOSTLY_TWO_WAY = _MOSTLY_PRICED = 0.5
_WIDE_FROM_COLUMNS_A_ROW = 20
# A bit of `presolve_rule_off`. On a network, the search for dependent rows can take 30 times the solve.
_DEPENDENT_ROWS = 1 << 10


class Search(NamedTuple):
    """The best solution found, and a value that none can beat."""

    x: Array
    bound: float
    is_finished: bool


class Highs:
    """One solver. It starts from its last basis when the next program has the same shape."""

    def __init__(self, clock: Clock) -> None:
        import highspy

        self._highspy, self._clock = highspy, clock
        self._solver = highspy.Highs()
        self._shape: tuple[int, int] | None = None
        self._basis: Any = None
        self.iterations = 0
        self._set(output_flag=False, small_matrix_value=1e-12, mip_rel_gap=0.0, mip_abs_gap=0.0)
        # Measured on flow networks: Devex pricing beats steepest edge, and an early crossover pays.
        self._set(
            simplex_dual_edge_weight_strategy=1, ipm_optimality_tolerance=1e-2, start_crossover_tolerance=1e-1
        )

    def run(self, program: MatrixForm, *, unit: Number, cost_unit: Number, tight: bool = False) -> bool:
        """Whether HiGHS reached an optimum, with limits counted in `unit` and costs in `cost_unit`."""
        shape = (program.column_count, program.row_count)
        warm = shape == self._shape and self._basis is not None
        self._shape = shape
        if not self._load(program, unit, cost_unit):
            self._basis = None
            return False
        interior = not warm and _suits_interior_point(program)
        tolerance = TIGHTEST if tight else tolerances.SOLVER_FEASIBILITY
        is_large = program.column_count + len(program.matrix.rows) >= _LARGE_FROM
        presolves = not _is_wide(program) if is_large else program.column_count <= _PRESOLVED_UP_TO_COLUMNS
        self._set(solver="ipm" if interior else "simplex", presolve="choose" if presolves else "off")
        self._set(primal_feasibility_tolerance=tolerance, dual_feasibility_tolerance=tolerance)
        self._set(presolve_rule_off=_DEPENDENT_ROWS if is_large else 0)
        if warm:
            self._solver.setBasis(self._basis)
        is_optimal, basis = self._optimise(is_large=is_large), self._solver.getBasis()
        self._basis = basis if basis.valid else self._basis if warm else None
        return is_optimal and bool(basis.valid)

    def search(self, program: MatrixForm, *, cost_unit: Number, seconds: float) -> Search | None:
        """Branch and bound for up to so long. `None` if the program has no whole solution."""
        # A new solver, whose own clock starts at 0.
        searcher, kinds = Highs(self._clock), self._highspy.HighsModelStatus
        solver = searcher._solver
        searcher._set(time_limit=max(seconds, 0.0), mip_feasibility_tolerance=_WHOLE_WITHIN)
        if searcher._load(program, 1, cost_unit):
            searcher._run_in_thread()
        status, info = solver.getModelStatus(), solver.getInfo()
        self.iterations += max(info.simplex_iteration_count, 0)
        # The relaxation is known to have an optimum, so the program is not unbounded.
        if status in (kinds.kInfeasible, kinds.kUnboundedOrInfeasible):
            return None
        if status not in (kinds.kOptimal, kinds.kTimeLimit):
            raise FlowError(
                f"HiGHS could not solve the integer program: {solver.modelStatusToString(status)}"
            )
        if info.primal_solution_status != self._highspy.SolutionStatus.kSolutionStatusFeasible:
            raise TimeoutError
        return Search(searcher.solution()[0], info.mip_dual_bound, status == kinds.kOptimal)

    def solution(self) -> tuple[Array, Array]:
        """Columns and duals, in the units of the last run."""
        found = self._solver.getSolution()
        return np.array(found.col_value, dtype=np.float64), np.array(found.row_dual, dtype=np.float64)

    def basis(self) -> Basis:
        if self._basis is None:
            return Basis({}, ())
        kinds = self._highspy.HighsBasisStatus
        statuses = np.array([status.value for status in self._basis.col_status + self._basis.row_status])
        basic, at_upper = (
            np.flatnonzero(statuses == kind.value).tolist() for kind in (kinds.kBasic, kinds.kUpper)
        )
        return Basis(dict.fromkeys(basic, 0), at_upper)

    def _set(self, **options: object) -> None:
        for option, value in options.items():
            self._solver.setOptionValue(option, value)

    def _load(self, program: MatrixForm, unit: Number, cost_unit: Number) -> bool:
        if not program.column_count:
            return False
        highspy, values = self._highspy, program.matrix.values.floats()
        size, (lower, upper) = program.column_count, program.limits
        lower_floats, upper_floats = _floats(lower, unit, -math.inf), _floats(upper, unit, math.inf)
        integer = np.zeros(size) if program.integer is None else program.integer
        status = self._solver.passModel(
            program.column_count,
            program.row_count,
            len(values),
            int(highspy.MatrixFormat.kColwise),
            int(highspy.ObjSense.kMaximize if program.maximise else highspy.ObjSense.kMinimize),
            0.0,
            _within(_in_units(program.objective, cost_unit), -_LARGEST_COST, _LARGEST_COST),
            lower_floats[:size],
            upper_floats[:size],
            lower_floats[size:],
            upper_floats[size:],
            program.column_starts[:-1].astype(np.int32),
            program.matrix.rows.astype(np.int32),
            np.copysign(_within(np.abs(values), *_COEFFICIENTS), values),
            integer.astype(np.int32),
        )
        return bool(status != highspy.HighsStatus.kError)

    def _optimise(self, *, is_large: bool) -> bool:
        # Presolve sees no callback, only this limit, which HiGHS counts over all its runs.
        self._set(time_limit=self._solver.getRunTime() + max(self._clock.seconds_left, 0.0) + 0.01)
        self._clock.tick()
        if is_large:
            self._run_in_thread()
        else:
            self._run_here()
        self._clock.tick()
        info = self._solver.getInfo()
        self.iterations += max(info.simplex_iteration_count, 0) + max(info.ipm_iteration_count, 0)
        return bool(self._solver.getModelStatus() == self._highspy.HighsModelStatus.kOptimal)

    def _run_here(self) -> None:
        """HiGHS keeps a scheduler for each thread, with the thread count of its first run.

        If ours stayed behind, the user's own HiGHS would refuse any other count. Theirs is left alone.
        """
        theirs = self._solver.getThreadSchedulerNumThreads()
        self._set(threads=theirs or 1)
        try:
            self._solver.run()
        finally:
            if not theirs:
                self._highspy.Highs.resetThreadScheduler(False)

    def _run_in_thread(self) -> None:
        """Meanwhile this thread sees progress, time limits and Ctrl-C."""
        solver, stop, done = self._solver, Event(), Event()
        callbacks = solver.cbSimplexInterrupt, solver.cbIpmInterrupt, solver.cbMipInterrupt
        self._set(threads=0)

        def run() -> None:
            try:
                solver.run()
                # Left running past its thread's end, HiGHS's scheduler can deadlock on Windows.
                self._highspy.Highs.resetThreadScheduler(False)
            finally:
                done.set()

        for callback in callbacks:
            callback.subscribe(lambda event: event.interrupt(stop.is_set()))
        Thread(target=run, name="HiGHS").start()
        try:
            while not done.wait(0.05):
                self._clock.tick("solving the LP with HiGHS")
        finally:
            stop.set()
            # Presolve and crossover cannot be interrupted. The thread ends by itself after them.
            if done.wait(_SECONDS_TO_STOP):
                for callback in callbacks:
                    callback.clear()


def _is_wide(program: MatrixForm) -> bool:
    """As a tableau is. The dual simplex then takes few steps, and presolve finds nothing."""
    return program.column_count >= _WIDE_FROM_COLUMNS_A_ROW * program.row_count and _is_network(program)


def _is_network(program: MatrixForm) -> bool:
    rows, _, values = program.matrix
    return len(rows) <= 2 * program.column_count and abs(values).is_all(1)


def _suits_interior_point(program: MatrixForm) -> bool:
    """The dual simplex was quicker on small programs, and on middling networks with costs or two-way arcs."""
    size = program.column_count
    if size < _INTERIOR_POINT_FROM_COLUMNS or _is_wide(program):
        return False
    if size >= _ALWAYS_INTERIOR_POINT_FROM_COLUMNS:
        return True
    if program.objective.differs(0).mean() >= _MOSTLY_PRICED and _is_network(program):
        return False
    # Opposite arcs are opposite columns, which have opposite sums under any weighing of the rows.
    rows, columns, values = program.matrix
    sums = np.bincount(columns, np.sqrt(rows + 2.0) * values.floats(), size)
    return bool(np.isin(-sums, sums).mean() < _MOSTLY_TWO_WAY)


def _floats(limits: Vector, unit: Number, infinity: float) -> Array:
    floats = _within(_in_units(limits, unit), -_LARGEST_LIMIT, _LARGEST_LIMIT)
    if limits.unlimited is not None:
        floats[limits.unlimited] = infinity
    return floats


def _in_units(vector: Vector, unit: Number) -> Array:
    return (vector if unit == 1 else vector * (1 / Fraction(unit))).floats()


def _within(floats: Array, least: float, most: float) -> Array:
    """As `np.clip`, which takes far longer on short arrays."""
    return np.minimum(np.maximum(floats, least, out=floats), most, out=floats)


def typical_size(vector: Vector) -> Fraction:
    """A power of two near the median of the finite, nonzero magnitudes."""
    sample = vector.finite()[vector.finite().differs(0)]
    sizes = sorted(abs(sample[:: len(sample) // 200 + 1]))
    median = Fraction(sizes[(len(sizes) - 1) // 2] if sizes else 1)
    return Fraction(2) ** (median.numerator.bit_length() - median.denominator.bit_length())
