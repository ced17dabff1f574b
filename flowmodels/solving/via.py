"""Solving through PuLP or Pyomo, and then making the answer exact."""

import numpy as np

from flowmodels.core.certificate import Certificate
from flowmodels.core.errors import InputError, MethodError
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector
from flowmodels.export.floats import FloatProgram
from flowmodels.export.libraries import library_named
from flowmodels.export.listing import Primal
from flowmodels.export.names import Names
from flowmodels.lp.solver import LpSolver


def solve_via(problem: Problem, library: str, solver: LpSolver) -> Certificate:
    """Where the library finds no optimum it has no proof to give, so that comes from `solver`."""
    if not problem.network.arc_count:
        return solver.exactly(problem)
    try:
        program = FloatProgram(Primal(problem))
    except InputError as error:
        raise MethodError(f"this network cannot be solved via {library}: {error}") from None
    modeller, names = library_named(library), Names(problem.network)
    built = modeller.build(program, names)
    flows = modeller.values(built, names) if modeller.solve(built) else None
    if flows is None:
        return solver.exactly(problem)
    return solver.from_floats(problem, Vector(np.array(flows, dtype=np.float64)))
