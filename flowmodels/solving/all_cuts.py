"""Which arcs lie in every optimal cut, and which in some.

The optimal cuts are the node sets that hold the source, not the sink, and that no arc of the residual
network leaves (for a minimum flow: enters). This is Picard and Queyranne's description.
"""

from functools import cache

import numpy as np

from flowmodels.core.problem import Problem
from flowmodels.core.vector import Mask, Vector
from flowmodels.solving.reduction import Reduction
from flowmodels.solving.residual import residual


def cut_arcs(problem: Problem, flows: Vector) -> tuple[Mask, Mask]:
    """For an optimal flow without gains: the arcs that leave every optimal cut's source side, and some."""
    reduction = Reduction(problem)
    reduced, count = reduction.problem, problem.network.arc_count
    graph = residual(reduced, reduction.reduced_flows(flows))
    tails, heads = reduced.network.tails[:count], reduced.network.heads[:count]
    always_in, never_in = graph.reachable(reduced.sources), graph.reversed().reachable(reduced.sinks)
    component = graph.strong_components()
    bounds = problem.network.capacity.crisp, problem.network.lower.crisp
    at_limit = ~flows.differs(bounds[0] if problem.maximises else bounds[1])
    some = at_limit & ~never_in[tails] & ~always_in[heads] & (component[tails] != component[heads])
    # An arc whose bounds are equal has no residual arc, so a one-way path past it must be searched for.
    reached_from = cache(lambda node: graph.reachable([node]))
    for arc in np.flatnonzero(some & ~bounds[0].differs(bounds[1]) & ~always_in[tails]).tolist():
        some[arc] = not reached_from(int(tails[arc]))[heads[arc]]
    return always_in[tails] & never_in[heads], some
