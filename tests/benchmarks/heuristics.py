"""How often, and how far, each paper's heuristic misses the optimum: `python -m tests.benchmarks.heuristics`.

An uncertain value is compared at its two ends at α = 0 and at α = 1. A run's error is the largest difference
there, as a share of the largest optimum. Everything is exact and seeded, so the figures never vary.
"""

import argparse
import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, pairwise, permutations, product
from statistics import mean

from combinatorial import (
    Graph,
    Triangle,
    dinic,
    gain_path_sum,
    gain_preflow,
    kumar_2009,
    kumar_kaur,
    path_reduction,
    path_reduction_replay,
    route_merging,
)


def acyclic(rng):
    """8 nodes in order, with half of the 28 forward arcs."""
    return 8, rng.sample(list(combinations(range(8), 2)), 14)


def layered(rng):
    """5 layers of 5 nodes; each node has arcs to 3 of the next layer."""
    layers = [range(first, first + 5) for first in range(1, 26, 5)]
    inner = [
        (tail, head) for left, right in pairwise(layers) for tail in left for head in rng.sample(right, 3)
    ]
    return 27, [*product([0], layers[0]), *inner, *product(layers[-1], [26])]


def cyclic(rng):
    """12 nodes, with 48 of the 132 possible arcs."""
    return 12, rng.sample(list(permutations(range(12), 2)), 48)


def grid(_):
    """5 by 5 two-way streets, crossed from one side to the other."""
    rows = [range(first, first + 5) for first in range(1, 26, 5)]
    streets = [pair for line in (*rows, *zip(*rows, strict=True)) for pair in pairwise(line)]
    return 27, [*product([0], rows[0]), *streets, *(pair[::-1] for pair in streets), *product(rows[-1], [26])]


def draw(family, seed):
    """A network with a path to the sink and capacities from 1 to 20, and a triangle around each."""
    rng = random.Random(seed)
    while True:
        nodes, arcs = family(rng)
        graph = Graph(nodes, *zip(*arcs, strict=True), [rng.randint(1, 20) for _ in arcs], 0, nodes - 1)
        if dinic(graph).value:
            return graph, [
                (b - rng.randint(0, b // 2), b, b + rng.randint(0, b // 2)) for b in graph.capacity
            ]


def optima(graph, triangles):
    return [dinic(replace(graph, capacity=corner)).value for corner in zip(*triangles, strict=True)]


def crisp_reduction(graph, _):
    return [(path_reduction(graph).value, dinic(graph).value)]


def interval_reduction(graph, triangles):
    intervals = [(a, c) for a, _, c in triangles]
    replay = path_reduction_replay(graph, intervals)
    return zip([replay.low.total(0), replay.high.total(0)], optima(graph, intervals), strict=True)


def fuzzy_reduction(graph, triangles):
    replay = path_reduction_replay(graph, triangles)
    return zip(
        [replay.low.total(0), replay.low.total(1), replay.high.total(0)],
        optima(graph, triangles),
        strict=True,
    )


def labelling(method):
    def found_and_optimal(graph, triangles):
        value = method(graph, [Triangle(*points) for points in triangles]).value
        return zip([value.a, value.b, value.c], optima(graph, triangles), strict=True)

    return found_and_optimal


def ranks_2009(graph, triangles):
    """The rank of the answer, beside the maximum flow with each capacity replaced by its rank."""
    capacities = [Triangle(*points) for points in triangles]
    ranked = replace(graph, capacity=[each.rank for each in capacities])
    return [(kumar_2009(graph, capacities).value.rank, dinic(ranked).value)]


def path_sum(graph, _):
    """Each arc gets a gain from 0.5 to 1.5, in tenths."""
    rng = random.Random(str(graph.capacity))
    graph = replace(graph, gain=[Fraction(rng.randint(5, 15), 10) for _ in graph.tails])
    return [(gain_path_sum(graph).value, gain_preflow(graph).value)]


FAMILIES = (acyclic, layered, cyclic, grid)
HEURISTICS = {
    "path-reduction, crisp": (crisp_reduction, FAMILIES),
    "path-reduction, interval": (interval_reduction, FAMILIES),
    "path-reduction, fuzzy": (fuzzy_reduction, FAMILIES),
    "kumar-kaur": (labelling(kumar_kaur), FAMILIES),
    "kumar-2009": (labelling(kumar_2009), FAMILIES),
    "kumar-2009, by rank": (ranks_2009, FAMILIES),
    "gain-path-sum": (path_sum, (acyclic, layered)),
}


def summary(heuristic, family, runs):
    errors, above = [], 0
    for seed in range(runs):
        pairs = list(heuristic(*draw(family, seed)))
        error = max(abs(found - optimum) for found, optimum in pairs)
        errors += [Fraction(error) / max(optimum for _, optimum in pairs)] if error else []
        above += any(found > optimum for found, optimum in pairs)
    shares = (len(errors) / runs, above / runs, mean(errors or [0]), max(errors, default=0))
    return [f"{float(share):,.1%}" for share in shares]


def merging_summary(family, runs):
    """How often the exact rules finish, and what the paper's use of triangle rule 1 makes of the others."""
    notes = [" ".join(route_merging(draw(family, seed)[0]).notes) for seed in range(runs)]
    cores, right, high = (sum(text in note for note in notes) for text in ("core", "right here", "too high"))
    return [f"{count / runs:.1%}" for count in (runs - cores, right, high, cores - right - high)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=500, help="networks of each family")
    parser.add_argument("--only", default="", help="the heuristics whose names hold this text")
    options = parser.parse_args()
    print("| Method | Family | Misses | Above the optimum | Mean error of a miss | Worst error |")
    print("|---|---|--:|--:|--:|--:|")
    for name, (heuristic, families) in HEURISTICS.items():
        for family in families if options.only in name else ():
            cells = [name, family.__name__, *summary(heuristic, family, options.runs)]
            print(f"| {' | '.join(cells)} |", flush=True)
    if options.only in "route-merging":
        print("\n| route-merging | Exact rules finish | Paper's way is right | Too high | No way finishes |")
        print("|---|--:|--:|--:|--:|")
        for family in FAMILIES:
            print(f"| {' | '.join([family.__name__, *merging_summary(family, options.runs)])} |", flush=True)


if __name__ == "__main__":
    main()
