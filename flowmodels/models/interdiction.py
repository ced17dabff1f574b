"""Interdiction. Remove up to k arcs, so that the maximum flow that remains is as small as it can be.

That flow equals a minimum cut, so one minimisation chooses both the cut and the arcs (Wood, 1993):

    minimise    Σ[a ∈ A] u_a z_a
    subject to  z_a + x_a ≥ y_j − y_i    for each arc a = (i, j)
                Σ[a ∈ A] x_a ≤ k
                y = 0 at the source, y = 1 at the sink, 0 ≤ y_v ≤ 1, z_a ≥ 0, x_a ∈ {0, 1}

An arc that crosses the cut is either removed (x_a = 1) or paid for (z_a = 1). One that must be kept has
x_a = 0. One with no limit has z_a = 0, so no large number has to stand for its capacity. The same goes for
a capacity above what some known choice leaves, since paying for that would be worse.
If no solution exists, the flow is unbounded whichever arcs are removed.
"""

import math

import numpy as np

from flowmodels.core.numbers import Number
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Mask, Vector
from flowmodels.lp.expressions import Dual, total
from flowmodels.lp.indexing import Parameter, Subset
from flowmodels.lp.program import Program
from flowmodels.models.notation import Notation


def interdiction(problem: Problem, removable: Mask, count: int, known: Number) -> Program:
    """`problem` is a maximum flow with nothing but capacities on arcs. The variables "removed" choose."""
    net, lp = Notation(problem), Program("interdiction", "Interdiction")
    capacity = problem.network.capacity.crisp
    is_payable = (capacity < math.inf) & ~(capacity > known)
    payable = Subset(net.arcs, "payable", "P", "the set of arcs to pay for", np.flatnonzero(is_payable))
    targets = Subset(net.arcs, "targets", "R", "the set of arcs that may go", np.flatnonzero(removable))
    least, most = (
        Parameter(name, symbol, f"1 {where}", "side", net.nodes, Vector(is_one.astype(np.int64)))
        for name, symbol, where, is_one in (
            ("least_side", "p", "at the sink", problem.is_sink),
            ("most_side", "q", "except at the source", ~problem.is_source),
        )
    )
    y = lp.variables("side", net.nodes, symbol="y", meaning="1 on the sink's side", lower=least, upper=most)
    z = lp.variables("paid", payable, symbol="z", meaning="1 if an arc stays in the cut")
    x = lp.variables("removed", targets, symbol="x", meaning="1 if an arc is removed", upper=1, integer=True)
    lp.rows(
        "crossing",
        net.arcs,
        z + x + y.at(net.arcs, net.tail) - y.at(net.arcs, net.head) >= 0,
        meaning="An arc across the cut is removed or paid for.",
        dual=Dual("f", "`f_a` is a flow."),
    )
    dual = Dual("m", "`m` is how much one more removal lowers the maximum flow.")
    lp.rows("budget", None, total(x, targets) <= count, meaning="Only so many arcs are removed.", dual=dual)
    lp.minimise("remaining", total(net.capacity * z, payable), meaning="the capacity that remains")
    return lp
