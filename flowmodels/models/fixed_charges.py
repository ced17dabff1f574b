"""Fixed charges, and "zero or at least". An arc that carries anything pays H_a, and carries at least m_a.

    minimise    Σ[a ∈ A] c_a f_a + Σ[a ∈ C] H_a x_a
    subject to  m_a x_a ≤ f_a ≤ U_a x_a    for each arc a in C, the arcs with a charge or a minimum
                x_a ∈ {0, 1}

beside the rows of the model that has these arcs. This is a mixed-integer program.

The linking bound U_a must leave some optimum standing, and the smaller it is, the sooner the search ends.
It is the least of the arc's capacity, what its tail can have, and what its head can pass on. Without gains,
there is a fourth bound. Choose the open arcs, and some optimum is a vertex of a network LP. No flow at a
vertex exceeds the sum of all finite limits. If no arc earns anything, flow goes only where a supply, a demand
or a lower bound forces it, and those alone need be summed.
"""

import math

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.lp.expressions import Dual, Expression, total
from flowmodels.lp.indexing import Parameter, Subset
from flowmodels.lp.program import Program
from flowmodels.models.notation import Notation

# Each round carries the bounds one arc further. Where they stop early, they are only less tight.
_MOST_ROUNDS = 30


def charge_arcs(lp: Program, net: Notation, f: Expression) -> Expression:
    """Adds the choice of arcs, if there is one, and returns the total of their fixed costs."""
    problem, network = net.problem, net.network
    if not problem.has_charges:
        return Expression(())
    charged = Subset(
        net.arcs, "charged", "C", "the set of arcs to open or close", np.flatnonzero(_is_charged(problem))
    )
    meaning = "1 if an arc is open, and 0 if not"
    dual = Dual("o", "`o_a` is the price of the bound `x_a ≤ 1`.")
    x = lp.variables("used", charged, symbol="x", meaning=meaning, upper=1, integer=True, upper_dual=dual)
    meaning = "the linking bound: the most that an open arc needs to carry, computed from the data"
    most = Parameter("most_if_used", "U", meaning, "linking bound", charged, linking_bounds(problem).finite())
    dual = Dual("t", "`t_a` is the worth of a unit of the linking bound of arc `a`.")
    lp.rows("link", charged, f - most * x <= 0, meaning="Only an open arc carries flow.", dual=dual)
    if not network.min_if_used.is_all(0):
        meaning = "the least that an open arc carries"
        least = Parameter("min_if_used", "m", meaning, "min if used", charged, network.min_if_used)
        dual = Dual("d", "`d_a` is how much each unit of the minimum load of arc `a` worsens the optimum.")
        lp.rows(
            "min_load",
            charged,
            f - least * x >= 0,
            meaning="An open arc carries at least its minimum load.",
            dual=dual,
        )
    if network.fixed_cost.is_all(0) or not problem.has_costs:
        return Expression(())
    charge = Parameter(
        "fixed_cost", "H", "what it costs to open an arc", "fixed cost", charged, network.fixed_cost
    )
    return total(charge * x, charged)


def linking_bounds(problem: Problem) -> Vector:
    """U_a, for every arc."""
    net = problem.network
    most = _most_carried(problem, math.inf if net.has_gains else _most_at_a_vertex(problem))
    if (unlimited := most.is_unlimited() & _is_charged(problem)).any():
        raise InputError(
            f"arc {net.arc_name(int(np.argmax(unlimited)))} has a fixed cost or a minimum, so it needs a "
            "capacity: with gains, the rest of this network puts no limit on its flow"
        )
    return most


def arcs_held_by_links(problem: Problem, *, is_changed: bool) -> Array:
    """Where U_a may rule out a flow that a user's own rows call for, or that their changes allow."""
    most = (
        Vector.full(problem.network.arc_count, math.inf) if is_changed else _most_carried(problem, math.inf)
    )
    return np.flatnonzero(_is_charged(problem) & (linking_bounds(problem) < most))


def _most_carried(problem: Problem, ceiling: Number) -> Vector:
    """By each arc, in any flow that has no more than the ceiling on an arc."""
    net = problem.network
    backward = Vector.where(net.lower.crisp < 0, -net.lower.crisp, 0)
    most = _least(
        Vector.where(net.capacity.crisp < 0, 0, net.capacity.crisp), Vector.full(net.arc_count, ceiling)
    )
    own, used = _own_and_used(problem)
    own += _totals(backward, net.tails, net.node_count)
    used += _totals(backward * net.gain, net.heads, net.node_count)
    limit, entering = net.node_capacity.crisp, net.gain.reciprocal()
    for _ in range(_MOST_ROUNDS):
        arrives = _least(
            _totals(most * net.gain, net.heads, net.node_count),
            Vector.where(problem.is_source, math.inf, limit),
        )
        has = _least(own + arrives, Vector.where(problem.is_source, limit, math.inf))
        takes = _least(
            used + _totals(most, net.tails, net.node_count), Vector.where(problem.is_source, math.inf, limit)
        )
        tighter = _least(most, _least(has[net.tails], takes[net.heads] * entering))
        if not (tighter < most).any():
            break
        most = tighter
    return most


def _is_charged(problem: Problem) -> Mask:
    net = problem.network
    return (net.min_if_used > 0) | ((net.fixed_cost > 0) & problem.has_costs)


def _own_and_used(problem: Problem) -> tuple[Vector, Vector]:
    """The most that each node can add, and the most that it can take away."""
    net, (nodes, least, most) = problem.network, problem.ranges
    low, high = (
        Vector.where(
            problem.is_ranged,
            side.placed(nodes, net.node_count),
            Vector.where(problem.is_inner, net.supply, math.inf),
        )
        for side in (least, most)
    )
    return Vector.where(high > 0, high, 0), Vector.where((low < 0) | low.is_unlimited(), abs(low), 0)


def _most_at_a_vertex(problem: Problem) -> Number:
    net, (_, least, most) = problem.network, problem.ranges
    farthest = Vector.where(abs(least.finite()) > abs(most.finite()), least, most)
    fixed = net.supply[problem.is_inner & ~problem.is_ranged]
    limits = [fixed, farthest, net.lower.crisp, net.min_if_used, Vector.of([problem.amount or 0])]
    if (problem.unit_values * (1 if problem.maximises else -1) > 0).any() or (net.lower.crisp < 0).any():
        limits += [net.capacity.crisp, net.node_capacity.crisp]
    return abs(Vector.join(limits).finite()).total()


def _totals(amounts: Vector, nodes: Array, count: int) -> Vector:
    is_unlimited = np.bincount(nodes[amounts.is_unlimited()], minlength=count) > 0
    return Vector.where(is_unlimited, math.inf, amounts.sum_by(nodes, count))


def _least(first: Vector, second: Vector) -> Vector:
    return Vector.where(second < first, second, first)
