"""Seeded random networks that use every feature at once."""

import math
import random
from fractions import Fraction

from scipy.optimize import linprog

import flowmodels as fm

SOLVERS = {"max-flow": fm.max_flow, "min-flow": fm.min_flow, "min-cost": fm.min_cost_flow}
GAINS = (1, 1, Fraction(1, 2), Fraction(2, 3), Fraction(9, 10), Fraction(3, 2), 2)
SIZES = {
    "small": lambda rng: rng.randint(0, 9),
    "fractions": lambda rng: Fraction(rng.randint(0, 30), rng.choice((1, 3, 7, 10))),
    "extreme": lambda rng: (
        rng.randint(0, 3) * Fraction(10) ** rng.choice((-30, -12, 0, 17, 25, 400)) + rng.randint(0, 2)
    ),
}


def random_network(rng, *, sizes="small", gains=False, costs=False, uncertain=0, extras=True):
    """`uncertain` is the most points that a bound is written with. Terminals are part of the network."""
    count, size = rng.randint(2, 7), SIZES[sizes]

    def bound(floor=0):
        return sorted(floor + size(rng) for _ in range(rng.randint(1, max(uncertain, 1))))

    def written(points):
        return points if len(points) > 1 else points[0]

    forcing = rng.choice((0, 0.1, 0.3))
    arcs = []
    for _ in range(rng.randint(count, 4 * count)):
        lower = [Fraction(point) / 2 for point in bound()] if rng.random() < forcing else [0]
        arcs.append(
            fm.Arc(
                rng.randrange(count),
                rng.randrange(count),
                math.inf if rng.random() < 0.12 else written(bound(lower[0])),
                lower=written(lower),
                gain=rng.choice(GAINS) if gains else 1,
                cost=rng.randint(-2, 9) if costs else 0,
            )
        )
    several = extras and count > 4 and rng.random() < 0.4
    options = {"source": [0, 2] if several else 0, "sink": [1, 3] if several else 1}
    if extras and rng.random() < 0.4:
        options["node_capacity"] = {node: written(bound(1)) for node in range(count) if rng.random() < 0.4}
    if costs and (uncertain or rng.random() < 0.6):
        amounts = [rng.randint(1, 3), *(rng.randint(-2, 2) for _ in range(count - 2))]
        options = {**options, "source": None, "sink": None, "supply": [*amounts, -sum(amounts)]}
    elif extras and not costs and rng.random() < 0.3:
        options["supply"] = {count - 1: 1 + size(rng)}
        options["source"] = rng.choice((None, options["source"]))
    return fm.Network(arcs, nodes=range(count), **options)


def cases(count, problem="max-flow", **features):
    for seed in range(count):
        rng = random.Random(seed)
        yield rng, random_network(rng, costs=problem == "min-cost", **features)


def rebuilt(network, arcs, **changes):
    """The network with other arcs."""
    options = {
        "supply": network.supply,
        "node_capacity": network.node_capacity,
        "source": list(network.sources),
        "sink": list(network.sinks),
    }
    return fm.Network(arcs, nodes=network.nodes, **options | changes)


def textbook_optimum(net, problem, amount=None):
    """The definitions, written out densely and solved in floats."""
    arcs = list(net.arcs)
    sent = {v: [int(arc.tail == v) for arc in arcs] for v in net.nodes}
    arrived = {v: [arc.gain * (arc.head == v) for arc in arcs] for v in net.nodes}
    value = [sum(arrived[t][a] - sent[t][a] for t in net.sinks) for a in range(len(arcs))]
    rows = [] if amount is None else [([-x for x in value], -amount + 1e-9)]
    for v in net.nodes:
        own = [out - into for out, into in zip(sent[v], arrived[v], strict=True)]
        if v in net.sources and net.supply[v] > 0:
            rows.append((own, net.supply[v]))
        if v not in net.sources + net.sinks:
            rows += [(own, net.supply[v]), ([-x for x in own], -net.supply[v] * (problem == "min-cost"))]
        if net.node_capacity[v] != float("inf"):
            rows.append(((sent if v in net.sources else arrived)[v], net.node_capacity[v]))
    sign = -1 if problem == "max-flow" else 1
    objective = [arc.cost for arc in arcs] if problem == "min-cost" else [sign * x for x in value]
    matrix, limits = zip(*rows, ([0] * len(arcs), 0), strict=True)
    bounds = [(float(arc.lower), float(arc.capacity)) for arc in arcs]
    found = linprog(objective, matrix, limits, bounds=bounds, options={"presolve": False})
    return {0: "optimal", 2: "infeasible", 3: "unbounded"}[found.status], found.fun and sign * found.fun
