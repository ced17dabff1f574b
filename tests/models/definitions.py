"""The single-commodity problems from their definitions, written out densely and solved by SciPy."""

import math
import random
from fractions import Fraction

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

import flowmodels as fm
from tests.solving.networks import GAINS

# Far above any flow in these networks, and small enough for floats.
PLENTY = 10**4


def random_problem(rng, *, gains=False, charges=False):
    """The arcs, the keywords of the network, and those of `solve`."""
    count, signed = rng.randint(3, 6), rng.random() < 0.35
    arcs = []
    for _ in range(rng.randint(2 * count, 4 * count)):
        lower = rng.choice((-rng.randint(1, 6), 0, 0) if signed else (0,) * 15 + (1,))
        is_charged = charges and lower >= 0
        arcs.append(
            fm.Arc(
                *rng.sample(range(count), 2),
                math.inf if rng.random() < 0.2 else lower + rng.randint(0, 12),
                lower=lower,
                gain=rng.choice(GAINS) if gains else 1,
                cost=rng.randint(-1, 9),
                fixed_cost=rng.choice((0, rng.randint(1, 20))) if is_charged else 0,
                min_if_used=rng.choice((0, 0, rng.randint(2, 7))) if is_charged else 0,
                bounds_at=rng.choice(("tail", "tail", "head")),
            )
        )
    data = {"nodes": range(count)}
    if not signed and rng.random() < 0.3:
        data["node_capacity"] = {node: rng.randint(2, 12) for node in range(count) if rng.random() < 0.4}

    def some_range():
        low = rng.randint(0, 3)
        return rng.choice((fm.AtMost(low + 3), fm.AtLeast(low), fm.Between(low, low + 4), low + 1, low + 4))

    question = {"problem": rng.choice(("max-flow", "min-cost", "min-cost", "min-cost"))}
    if rng.random() < 0.25:
        data |= {"source": 0, "sink": 1}
        question["problem"] = rng.choice(("max-flow", "min-flow", "min-cost", "min-cost"))
        if question["problem"] == "min-cost":
            question["amount"] = rng.choice((None, rng.randint(0, 8)))
        else:
            data["supply"] = {
                2: rng.choice((0, fm.FREE, fm.Between(-3, 2), -fm.AtLeast(1), fm.Between(1, 2)))
            }
    else:
        data["supply"] = {0: some_range(), 2: rng.choice((0, some_range(), fm.FREE, fm.Between(-2, 2)))}
        data["demand"] = {1: some_range(), **({3: some_range()} if count > 3 else {})}
        if question["problem"] == "min-cost":
            question["allow"] = rng.choice((None, "surplus", "shortage"))
            question["amount"] = rng.choice((None, 3)) if question["allow"] == "shortage" else None
    if question["problem"] == "min-cost":
        question["maximize"] = rng.random() < 0.25
    return arcs, data, question


def problems(count, **features):
    return (random_problem(random.Random(seed), **features) for seed in range(count))


def own_limits(data, question):
    """The least and the most that each node may send of its own, and the nodes whose intake is delivered."""
    is_cost, allow = question["problem"] == "min-cost", question.get("allow")
    limits = dict.fromkeys(data["nodes"], (0, 0))
    for node, amount in data.get("supply", {}).items():
        may_keep = allow is not None or not is_cost
        limits[node] = _ends(amount, (0 if may_keep else amount, amount))
    for node, amount in data.get("demand", {}).items():
        low, high = _ends(amount, (0 if allow == "shortage" or not is_cost else amount, amount))
        limits[node] = (-high, -low)
    sinks = list(data.get("demand", ())) if allow == "shortage" or not is_cost else []
    if "sink" in data:
        sinks, limits = [data["sink"]], limits | dict.fromkeys((0, 1), (-math.inf, math.inf))
    return limits, sinks


def defined_optimum(arcs, data, question):
    """The status, and the value in floats."""
    (limits, sinks), is_cost = own_limits(data, question), question["problem"] == "min-cost"
    size = len(arcs)
    out = np.array([[arc.tail == node for arc in arcs] for node in limits], float)
    into = np.array([[arc.gain * (arc.head == node) for arc in arcs] for node in limits], float)
    metered = np.diag([float(arc.gain) if arc.bounds_at == "head" else 1.0 for arc in arcs])
    rows = [(out - into, *zip(*limits.values(), strict=True))]
    rows.append((metered, [arc.lower for arc in arcs], [arc.capacity for arc in arcs]))
    for node, most in data.get("node_capacity", {}).items():
        rows.append(((out if node == data.get("source") else into)[[node]], -math.inf, most))
    delivered = (into - out)[sinks].sum(axis=0)
    sign = 1 if question["problem"] == "min-flow" else -1
    if not is_cost or (sinks and question.get("amount") is None):
        status, most = _best(sign * delivered, np.zeros(size), rows, arcs, metered)
        if not is_cost or status != "optimal":
            return status, most and sign * most
        rows.append((delivered[None], -most - 1e-9, math.inf))
    elif sinks:
        rows.append((delivered[None], question["amount"], question["amount"]))
    sign = -1 if question["maximize"] else 1
    costs, charges = (
        np.array([getattr(arc, field) for arc in arcs], float) for field in ("cost", "fixed_cost")
    )
    status, least = _best(sign * costs @ metered, charges, rows, arcs, metered)
    return status, least and sign * least


def _ends(amount, usual):
    return (amount.low, amount.high) if isinstance(amount, fm.Between) else usual


def _best(costs, charges, rows, arcs, metered):
    """With a binary for each arc. An optimum that more room would improve is no optimum."""
    size = len(arcs)
    charged = [arc for arc in range(size) if charges[arc] or arcs[arc].min_if_used]
    least = np.diag([float(arc.min_if_used) for arc in arcs])
    found = []
    for room in (PLENTY, 2 * PLENTY):
        constraints = [LinearConstraint(np.hstack([matrix, 0 * matrix]), *ends) for matrix, *ends in rows]
        if charged:
            constraints.append(LinearConstraint(np.hstack([metered, -room * np.eye(size)])[charged], ub=0))
            constraints.append(LinearConstraint(np.hstack([metered, -least])[charged], lb=0))
        found.append(
            milp(
                np.append(costs, charges),
                constraints=constraints,
                bounds=Bounds([-room] * size + [0] * size, [room] * size + [1] * size),
                integrality=[0] * size + [bool(charged)] * size,
                options={"mip_rel_gap": 0, "presolve": False},
            )
        )
        if found[0].status == 2:
            return "infeasible", None
        if np.abs(found[0].x).max() < PLENTY / 100:
            break
    return ("unbounded", None) if found[-1].fun < found[0].fun - 1 else ("optimal", found[0].fun)


def is_close(value, expected):
    return value is expected or abs(Fraction(value) - Fraction(expected)) <= 1e-5 * max(1, abs(expected))
