"""Problems with commodities, from their definitions: one dense block for each commodity, solved by SciPy."""

import math
import random

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import Bounds, LinearConstraint, milp

import flowmodels as fm
from tests.solving.networks import GAINS

PLENTY = 10**5


def random_problem(rng, *, gains=False):
    """The arcs, the keywords of the network, and those of `solve`. Many commodities share an origin."""
    count, names = rng.randint(3, 6), "abcde"[: rng.randint(1, 5)]
    question = {"problem": rng.choice(("min-cost", "min-cost", "max-flow", "max-concurrent"))}
    by_commodity, factors = rng.random() < 0.3, rng.choice((GAINS, [gain for gain in GAINS if gain <= 1]))

    def cost():
        return rng.randint(-1, 12)

    arcs = []
    for _ in range(rng.randint(3 * count, 5 * count)):
        lower = rng.choice((0,) * 20 + (1, 2))
        arcs.append(
            fm.Arc(
                *rng.sample(range(count), 2),
                math.inf if rng.random() < 0.15 else lower + rng.randint(0, 9),
                lower=lower,
                gain=rng.choice(factors) if gains else 1,
                cost={name: cost() for name in names} if by_commodity else cost(),
            )
        )
    if question["problem"] == "min-cost":
        question |= {"allow": rng.choice((None, None, "surplus", "shortage")), "maximize": rng.random() < 0.2}
        question["amount"] = rng.choice((None, 4)) if question["allow"] == "shortage" else None
    elif question["problem"] == "max-concurrent":
        question["allow"] = rng.choice((None, "surplus"))

    def supplies():
        origin = rng.choice((0, 0, 1))
        ends, amount = rng.sample([node for node in range(count) if node != origin], 2), rng.randint(1, 4)
        sent = fm.AtLeast(0) if gains and rng.random() < 0.85 else amount
        wanted = rng.choice((fm.AtMost(amount + 1), fm.AtLeast(1), fm.Between(1, amount + 2)))
        return rng.choice(
            (
                {origin: sent, ends[0]: -amount},
                {origin: sent, ends[0]: -amount},
                {origin: sent, ends[0]: -1, ends[1]: 1 - amount},
                {origin: sent, ends[0]: -wanted},
                {origin: fm.AtLeast(0), ends[0]: -wanted},
                {origin: wanted, ends[0]: 1, ends[1]: -amount - 1},
                {origin: sent, ends[0]: -amount, ends[1]: rng.choice((fm.FREE, fm.Between(-2, 1)))},
            )
        )

    data = {"nodes": range(count), "commodities": {name: supplies() for name in names}}
    if rng.random() < 0.3:
        data["node_capacity"] = {node: rng.randint(4, 15) for node in range(count) if rng.random() < 0.4}
    if rng.random() < 0.35:
        both_ways = {node for own in data["commodities"].values() for node in own if _is_both(own[node])}
        data["zones"] = [node for node in rng.sample(range(count), 2) if node not in both_ways]
    return arcs, data, question


def problems(count, **features):
    return (random_problem(random.Random(seed), **features) for seed in range(count))


def defined_optimum(arcs, data, question):
    """The status, and the value in floats. The columns are each commodity's flows, and then the multiple."""
    kind, allow, commodities = question["problem"], question.get("allow"), data["commodities"]
    out = np.array([[arc.tail == node for arc in arcs] for node in data["nodes"]], float)
    into = np.array([[arc.gain * (arc.head == node) for arc in arcs] for node in data["nodes"]], float)
    own = block_diag(*[out - into] * len(commodities))
    low, high = np.array(
        [_ends(each.get(node, 0), kind, allow) for each in commodities.values() for node in data["nodes"]],
        float,
    ).T

    def of_flows(matrix):
        return np.hstack([np.atleast_2d(matrix), np.zeros((len(np.atleast_2d(matrix)), 1))])

    together = np.tile(np.eye(len(arcs)), len(commodities))
    rows = [(of_flows(together), [arc.lower for arc in arcs], [arc.capacity for arc in arcs])]
    for ends, side in ((low, (0, math.inf)), (high, (-math.inf, 0))):
        rows.append((np.hstack([own, -ends[:, None]])[np.isfinite(ends)], *side))
    for node, most in data.get("node_capacity", {}).items():
        rows.append((of_flows(into[node] @ together), 0, most))
    # Nothing passes through a zone: what leaves one started there, and what enters one ends there.
    at_zone = np.tile([node in data.get("zones", ()) for node in data["nodes"]], len(commodities))
    for ends, is_closed in ((out, high <= 0), (into, low >= 0)):
        rows.append((of_flows(block_diag(*[ends] * len(commodities))[at_zone & is_closed]), 0, 0))
    multiple = np.append(np.zeros(own.shape[1]), 1)
    if kind == "max-concurrent":
        return _best(multiple, rows)
    rows.append((multiple[None], 1, 1))
    delivered = of_flows(-own[(low < 0) & (high <= 0)].sum(axis=0))
    if kind == "max-flow" or (allow == "shortage" and question["amount"] is None):
        status, most = _best(delivered[0], rows)
        if kind == "max-flow" or status != "optimal":
            return status, most
        rows.append((delivered, most - 1e-9, math.inf))
    elif allow == "shortage":
        rows.append((delivered, question["amount"], question["amount"]))
    sign = 1 if question["maximize"] else -1
    costs = [
        arc.cost[name] if isinstance(arc.cost, dict) else arc.cost for name in commodities for arc in arcs
    ]
    status, best = _best(sign * np.array([*costs, 0], float), rows)
    return status, best and sign * best


def _is_both(supply):
    return isinstance(supply, fm.Between) and supply.low < 0 < supply.high


def _ends(supply, kind, allow):
    if isinstance(supply, fm.Between):
        return supply.low, supply.high
    is_limit = kind == "max-flow" or allow == "shortage" or (allow == "surplus" and supply > 0)
    return sorted((0, supply)) if is_limit else (supply, supply)


def _best(worth, rows):
    """The maximum. One that more room would improve is none."""
    constraints = [LinearConstraint(*row) for row in rows if len(row[0])]
    found = [
        milp(-worth, constraints=constraints, bounds=Bounds(0, room), options={"presolve": False})
        for room in (PLENTY, 2 * PLENTY)
    ]
    if found[0].status == 2:
        return "infeasible", None
    return ("unbounded", None) if found[1].fun < found[0].fun - 1 else ("optimal", -found[0].fun)
