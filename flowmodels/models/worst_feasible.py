"""The least maximum flow of any scenario that has a flow, where the tightest bounds allow none.

Arc a has a capacity from u_a to U_a, and a lower bound from L_a to l_a. A scenario is feasible if it holds
some flow f within the widest bounds. The tightest one that does has the capacities max(u_a, f_a) and the
lower bounds min(l_a, f_a). Its maximum flow is a minimum cut, and a cut weighs the value of f plus the
residual capacity of the arcs that cross it. So one minimisation chooses both f and the cut:

    minimise    value(f) + Σ[a ∈ A] (p_a + q_a)
    subject to  f is a flow, with L_a ≤ f_a ≤ U_a
                x_a = y_j (1 − y_i),  b_a = y_i (1 − y_j)    for each arc a = (i, j), as linear rows
                p_a ≥ (u_a − L_a) x_a − (f_a − L_a)          for each arc a
                q_a ≥ (U_a − l_a) b_a − (U_a − f_a)          for each arc a
                y = 0 at the sources, y = 1 at the sinks, y_v ∈ {0, 1}, p_a ≥ 0, q_a ≥ 0

On an arc across the cut p_a is u_a − f_a, and on an arc back q_a is f_a − l_a, if those are positive. An arc
that never has a limit cannot cross. Some best f is a vertex, so no f_a need exceed the sum of all the finite
bounds, which stands in for an unlimited U_a.

One more row says that no cut weighs less than at the tightest bounds. The rest implies it, but without it the
relaxation is so weak that a search on a few hundred arcs does not end.

The greatest minimum flow is the mirror image: the value is negated, and the two directions change places.
"""

import numpy as np

from flowmodels.core.problem import Problem
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Mask, Vector
from flowmodels.lp.expressions import Dual, total
from flowmodels.lp.indexing import Parameter, Set
from flowmodels.lp.program import Program
from flowmodels.models.notation import Notation


def worst_feasible(tightest: Problem, least_lower: Vector, greatest_capacity: Vector) -> Program:
    """`tightest` has nothing but bounds on arcs. The variables "flow" choose the scenario."""
    capacity, lower = tightest.network.capacity.crisp, tightest.network.lower.crisp
    ceiling = sum(
        abs(bounds.finite()).total() for bounds in (capacity, lower, least_lower, greatest_capacity)
    )
    most = Vector.where(greatest_capacity.is_unlimited(), ceiling, greatest_capacity)
    widest = tightest.network.altered(
        lower=Bounds.from_points(least_lower), capacity=Bounds.from_points(most)
    )
    net, lp = Notation(tightest.with_network(widest)), Program("worst_feasible", "Worst feasible scenario")

    def data(name: str, values: Vector) -> Parameter:
        return Parameter(name, name, name, name, net.arcs, values)

    def marks(name: str, over: Set, is_one: Mask) -> Parameter:
        return Parameter(name, name, name, name, over, Vector(is_one.astype(np.int64)))

    f = net.flows(lp)
    least, greatest = marks("sink", net.nodes, tightest.is_sink), marks("far", net.nodes, ~tightest.is_source)
    meaning = "1 on the sink's side"
    y = lp.variables(
        "side", net.nodes, symbol="y", meaning=meaning, lower=least, upper=greatest, integer=True
    )
    limited = marks("limited", net.arcs, ~capacity.is_unlimited())
    x = lp.variables("crossing", net.arcs, symbol="x", meaning="1 across the cut", upper=limited)
    p = lp.variables("slack_above", net.arcs, symbol="p", meaning="how far the flow is below its capacity")
    q = lp.variables("slack_below", net.arcs, symbol="q", meaning="how far it is above its lower bound")
    y_i, y_j = y.at(net.arcs, net.tail), y.at(net.arcs, net.head)
    value = total(net.inflow(f) - net.outflow(f), net.sinks)
    weight = total(p + q, net.arcs) + value
    if not tightest.maximises:
        y_i, y_j, weight = y_j, y_i, total(p + q, net.arcs) - value
    back = x + y_i - y_j
    rise, fall = data("rise", capacity.finite() - least_lower), data("fall", most - lower)
    tight_weight = total(data("u", capacity.finite()) * x - data("l", lower) * back, net.arcs)
    for name, over, rows in (
        ("balance", net.inner, net.outflow(f) - net.inflow(f) == 0),
        ("back", net.arcs, back >= 0),
        ("from_near", net.arcs, x + y_i <= 1),
        ("to_far", net.arcs, x - y_j <= 0),
        ("above", net.arcs, p + f - rise * x >= net.lower),
        ("below", net.arcs, f - q + fall * back <= net.capacity),
        ("tightest", None, weight - tight_weight >= 0),
    ):
        lp.rows(name, over, rows, meaning=name, dual=Dual(name, ""))
    lp.minimise("cut", weight, meaning="the weight of the cut")
    return lp
