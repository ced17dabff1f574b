"""From a crisp problem, through its linear program, to a certificate."""

import numpy as np

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector
from flowmodels.lp.auxiliary import directions, elastic, leanest
from flowmodels.lp.clock import Clock
from flowmodels.lp.formulation import Formulation, formulation
from flowmodels.lp.optimiser import Optimiser, Optimum
from flowmodels.lp.program import LinearProgram
from flowmodels.lp.simplex import Basis

_NEAR = 1e-9


class LpSolver:
    """Solves one problem after another, keeping HiGHS's basis from each for the next."""

    def __init__(self, clock: Clock, *, lean: bool = True) -> None:
        self._optimiser, self._lean = Optimiser(clock), lean

    @property
    def iterations(self) -> int:
        return self._optimiser.highs.iterations

    def exactly(self, problem: Problem) -> Certificate:
        model = formulation(problem)
        optimum = self._optimiser.exactly(model.program, insist=False)
        if optimum is None and (obstacle := self._obstacle(model)) is not None:
            return obstacle
        return self._lean_certificate(model, optimum or self._optimum(model.program))

    def in_floats(self, problem: Problem) -> Certificate | None:
        model = formulation(problem)
        optimum = self._optimiser.in_floats(model.program)
        if optimum is None:
            return None
        lean = self._optimiser.in_floats(leanest(model.program, optimum)) or optimum
        return _optimal(model, Optimum(lean.x, optimum.duals))

    def from_floats(self, problem: Problem, flows: Vector, prices: Vector | None = None) -> Certificate:
        """The exact optimum, by pivoting from a solution that some other solver found in floats."""
        model = formulation(problem)
        optimum = self._optimiser.from_basis(model.program, _basis_near(model, flows, prices))
        return self.exactly(problem) if optimum is None else self._lean_certificate(model, optimum)

    def _optimum(self, program: LinearProgram) -> Optimum:
        """Of a program that is known to have one."""
        optimum = self._optimiser.exactly(program, insist=True)
        assert optimum is not None
        return optimum

    def _obstacle(self, model: Formulation) -> Certificate | None:
        """The proof that there is no optimum, or `None` if floats only made it seem so."""
        program = model.program
        stretched = self._optimum(elastic(program))
        if not stretched.x[program.column_count :].is_all(0):
            prices, tolls = _node_prices(model, -stretched.duals, -stretched.duals)
            return Certificate(Status.INFEASIBLE, prices=prices, tolls=tolls)
        ray = self._optimum(directions(program)).x
        if ray.dot(program.objective) != 0:
            return Certificate(Status.UNBOUNDED, flows=stretched.x[: program.column_count], ray=ray)
        return None

    def _lean_certificate(self, model: Formulation, optimum: Optimum) -> Certificate:
        # With gains, needless flow is more than cycles: it may also be generated and burnt, or sent in vain.
        if self._lean and model.problem.network.has_gains:
            optimum = Optimum(self._optimum(leanest(model.program, optimum)).x, optimum.duals)
        return _optimal(model, optimum)


def _optimal(model: Formulation, optimum: Optimum) -> Certificate:
    problem, duals = model.problem, optimum.duals
    prices, tolls = _node_prices(
        model, -duals if problem.has_costs else duals, duals if problem.maximises else -duals
    )
    if not problem.has_costs:
        prices = Vector.where(problem.is_sink, 1, prices)
    return Certificate(Status.OPTIMAL, optimum.x.dot(model.program.objective), optimum.x, prices, tolls)


def _node_prices(model: Formulation, price_duals: Vector, toll_duals: Vector) -> tuple[Vector, Vector | None]:
    def by_node(duals: Vector, rows: np.ndarray) -> Vector:
        return duals[rows[rows >= 0]].placed(np.flatnonzero(rows >= 0), len(rows))

    tolls = by_node(toll_duals, model.limit_row)
    # A limit row also says "at least 0". That follows from the arcs' bounds, so its dual is not needed.
    tolls = Vector.where(tolls > 0, tolls, 0)
    return by_node(price_duals, model.balance_row), None if tolls.is_all(0) else tolls


def _basis_near(model: Formulation, flows: Vector, prices: Vector | None) -> Basis:
    """Variables between their limits must be basic; those that the prices leave indifferent may be."""
    program = model.program
    x = Vector.join([flows, program.activities(flows)]).floats()
    lower, upper = (
        Vector.join(parts).floats()
        for parts in ((program.lower, program.row_lower), (program.upper, program.row_upper))
    )
    dust = np.abs(flows.floats()).max(initial=0) * _NEAR**1.5
    at_lower, at_upper = (np.isclose(x, limit, rtol=_NEAR, atol=dust) for limit in (lower, upper))
    rank = dict.fromkeys(np.flatnonzero(~at_lower & ~at_upper).tolist(), 0)
    if prices is not None:
        balanced = model.balance_row >= 0
        duals = prices[balanced].placed(model.balance_row[balanced], program.row_count)
        duals = -duals if model.problem.has_costs else duals
        pulls = Vector.join([program.reduced_costs(duals), duals]).floats()
        rank = dict.fromkeys(np.flatnonzero(np.abs(pulls) < _NEAR**1.5).tolist(), 1) | rank
    return Basis(rank, np.flatnonzero(at_upper & ~at_lower).tolist())
