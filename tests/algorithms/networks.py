"""The path and preflow algorithms, and seeded networks with everything that is awkward for them."""

import csv
import random
from fractions import Fraction
from math import inf
from pathlib import Path

import combinatorial
from combinatorial import Graph

PATH_METHODS = [
    combinatorial.augmenting_path,
    combinatorial.ford_fulkerson,
    combinatorial.gabow_scaling,
    combinatorial.capacity_scaling,
    combinatorial.edmonds_karp,
    combinatorial.shortest_augmenting_path,
    combinatorial.dinic,
    combinatorial.layered,
]
PREFLOW_METHODS = [
    combinatorial.preflow_generic,
    combinatorial.preflow_fifo,
    combinatorial.preflow_highest,
    combinatorial.preflow_scaling,
]
METHODS = [*PATH_METHODS, *PREFLOW_METHODS, combinatorial.pseudoflow]


def named(arcs, source="s", sink="t"):
    """A graph from (tail, head, capacity) or (tail, head, capacity, lower), numbered as first seen."""
    names = list(dict.fromkeys([*(name for arc in arcs for name in arc[:2]), source, sink]))
    return Graph(
        len(names),
        [names.index(arc[0]) for arc in arcs],
        [names.index(arc[1]) for arc in arcs],
        [arc[2] for arc in arcs],
        names.index(source),
        names.index(sink),
        lower=[arc[3] if len(arc) > 3 else 0 for arc in arcs],
        names=names,
    )


def case(name, source="s", sink="t"):
    with (Path(__file__).parents[1] / "cases" / name).open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    arcs = [(row["from"], row["to"], int(row["capacity"]), int(row.get("lower") or 0)) for row in rows]
    return named(arcs, source, sink)


def awkward(seed, huge=10**400):
    """At most 7 nodes, with loops, parallel and opposite arcs, and a mix of kinds of number."""
    rng = random.Random(seed)
    size = rng.randint(2, 7)
    kinds = [lambda: rng.randint(0, 9)] * 3
    if seed % 3 == 1:
        kinds.append(lambda: Fraction(rng.randint(0, 30), rng.choice([2, 3, 7, 10])))
    if seed % 7 == 2:
        kinds.append(lambda: rng.choice([2**31, 2**63, 10**25, huge]) + rng.randint(0, 3))
    unlimited, bounded = rng.choice([0, 0.15, 0.4]), rng.choice([0, 0.2, 0.5])
    tails, heads, capacity, lower = [], [], [], []
    for _ in range(rng.randint(size - 1, 4 * size)):
        low, high = sorted(rng.choice(kinds)() for _ in range(2))
        tails.append(rng.randrange(size))
        heads.append(rng.randrange(size))
        capacity.append(inf if rng.random() < unlimited else high)
        lower.append(low if rng.random() < bounded else 0)
    source, sink = rng.sample(range(size), 2)
    return Graph(size, tails, heads, capacity, source, sink, lower=lower)


def busy(seed, size=14, reach=4):
    """A feasible, bounded network that takes many steps in either direction. Odd seeds have lower bounds."""
    rng = random.Random(seed)
    arcs = []
    for _ in range(5 * size):
        tail = rng.randrange(size)
        head = rng.randint(max(tail - reach, 0), min(tail + reach, size - 1))
        arcs.append((tail, head, rng.randint(1, 60 if {tail, head} & {0, size - 1} else 25), 0))
    for _ in range(3 * (seed % 2)):
        stops, low = [0, *rng.sample(range(1, size - 1), 3), size - 1], rng.randint(1, 4)
        arcs += [(stops[leg], stops[leg + 1], low + 5, rng.randint(0, low)) for leg in range(4)]
    tails, heads, capacity, lower = zip(*arcs, strict=True)
    return Graph(size, tails, heads, capacity, 0, size - 1, lower=lower)
