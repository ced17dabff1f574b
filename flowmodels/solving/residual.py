"""What can reach what, in the residual network of a flow."""

import numpy as np

from flowmodels.core.digraph import Digraph
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Array, Vector


def residual(reduced: Problem, flows: Vector) -> Digraph:
    return Digraph(reduced.network.node_count, *residual_links(reduced, flows))


def residual_links(reduced: Problem, flows: Vector) -> tuple[Array, Array]:
    """The ways in which flow can move so as to improve the value, if they lead from source to sink."""
    net = reduced.network
    rising, falling = flows < net.capacity.crisp, flows > net.lower.crisp
    starts = np.concatenate([net.tails[rising], net.heads[falling]])
    ends = np.concatenate([net.heads[rising], net.tails[falling]])
    return (starts, ends) if reduced.maximises else (ends, starts)
