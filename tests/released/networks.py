"""The networks that a release stores, and how one is described without any of its writers."""

import hashlib
import json
from fractions import Fraction
from itertools import pairwise
from math import inf

import flowmodels as fm
from flowmodels import Arc, Network

ODD_NAMES = ["Łódź", "01", "1", "NA", "=1+1", "a, b; c", 'say "x"', "<&>", "#7", "東京", "-", "it's"]

# Files that people type, each with the options of `read` that it needs.
TYPED = {
    "comma.txt": ('from,to,capacity\ns,t,"1,200"\n', {"delimiter": "comma", "decimal": "point"}),
    "semicolon.txt": ("from;to;capacity\ns;t;1,200\n", {"delimiter": "semicolon", "decimal": "comma"}),
    "tab.txt": ("from\tto\tcapacity\ns\tŁódź\t3\nŁódź\tt\t2\n", {"delimiter": "tab", "encoding": "cp1250"}),
    "space.txt": ("s a 1 4\na t 0 3\n", {"delimiter": "space", "columns": "from,to,lower,capacity"}),
    "bar.txt": ("from|to|capacity\nt|s|2\n", {"delimiter": "bar", "undirected": True, "format": "csv"}),
    "matrix.txt": ("0 5 1\n0 0 4\n0 0 0\n", {"layout": "matrix"}),
    "max-flow-matrix.txt": ("5 8 0\n0 7 2\n0 0 9\n", {"layout": "max-flow-matrix"}),
}


def networks_to_store():
    """Between them they use every field. DIMACS can hold those whose nodes are numbered."""
    diamond = [("s", "a", 6), ("s", "b", 5), Arc("a", "b", 4, lower=2), ("a", "t", 3), ("b", "t", 6)]
    priced = [
        Arc(1, 2, 4, cost=2),
        Arc(1, 3, 5, cost=5),
        Arc(2, 3, 3, lower=1, cost=-1),
        Arc(3, 4, 7, cost=1.5),
    ]
    chain = ["s", *ODD_NAMES, "t"]
    return {
        "numbered": Network([(1, 2, 5), (1, 2, 2.5), (2, 3, 9), (3, 2, 1), (2, 2, 4)], source=1, sink=3),
        "numbers": Network(
            [
                ("s", "a", inf),
                ("a", "t", Fraction(1, 3)),
                ("a", "t", 10**20 + 1),
                ("a", "t", 1e-9),
                ("s", "t", 0),
            ]
        ),
        "lower-bounds": Network(diamond, source="s", sink="t", problem="min-flow", name="Canals, 1"),
        "gains": Network(
            [Arc("s", "a", 10, gain=0.9), Arc("b", "a", 5, gain=2), Arc("a", "t", 20, gain=Fraction(2, 3))],
            supply={"b": 3},
            source="s",
            sink="t",
        ),
        "nodes": Network(
            [("s", "a", 9), ("a", "t", 9), ("s", "z", 5), ("z", "t", 5), Arc("t", "s", 2, two_way=True)],
            nodes=["t", "alone", "z", "a", "s"],
            node_capacity={"a": 4},
            zones=["z"],
            positions={"s": (0, 0), "a": (1.5, -2), "t": (3, 0.25)},
            source="s",
            sink="t",
        ),
        "terminals": Network(
            [("p", "m", 4), ("q", "m", 3), ("m", "x", 2), ("m", "y", 4), ("x", "y", 1)],
            source=["p", "q"],
            sink=["x", "y"],
        ),
        "intervals": Network(
            [("s", "a", [4, 10]), Arc("a", "t", [5, 8], lower=[1, 2])], node_capacity={"a": [3, 9]}
        ),
        "fuzzy": Network(
            [("s", "a", (2, 6, 7)), Arc("a", "t", (4, 5, 6, 9), lower=(0, 1, 2)), ("s", "t", [1, 2])],
            node_capacity={"a": (3, 8, 9)},
        ),
        "cost-supplies": Network(priced, supply={1: 6, 3: -1, 4: -5}, problem="min-cost"),
        "cost-terminals": Network(priced, source=1, sink=4, problem="min-cost"),
        "circulation": Network([*priced, Arc(4, 1, 6, cost=-4)], problem="min-cost"),
        "infeasible": Network([("s", "a", 3), Arc("a", "b", 9, lower=5), ("b", "t", 9)]),
        "unbounded": Network([("s", "a", inf), ("a", "t", inf), ("s", "t", 1)]),
        "odd-names": Network(
            [(tail, head, 20 - place) for place, (tail, head) in enumerate(pairwise(chain))],
            source="s",
            sink="t",
        ),
    }


def answer_of(flowmodels, file, options):
    flags = [f"--{name}" if value is True else f"--{name}={value}" for name, value in options.items()]
    run = flowmodels("solve", file, *flags, "--json")
    assert run.out, run.err
    return {"exit": run.status} | {
        key: run.json[key] for key in ("status", "problem", "exact", "sources", "sinks")
    }


def fingerprint(family, options):
    """Of several seeds and sizes at once. Beyond some size, nodes are numbered."""
    sizes_and_seeds = (9, 0), (12, 1), (12, 7), (120, 2)
    return digest(*(fm.generate(family, arcs=arcs, seed=seed, **options) for arcs, seed in sizes_and_seeds))


def digest(*networks):
    return hashlib.sha256(json.dumps([*map(contents_of, networks)]).encode()).hexdigest()[:16]


def contents_of(network):
    """All that a network holds, from its public members."""
    arcs = [
        [repr(arc.tail), repr(arc.head), *map(str, (arc.capacity, arc.lower, arc.gain, arc.cost))]
        for arc in network.arcs
    ]
    nodes = zip(network.nodes, network.supply, network.node_capacity, strict=True)
    return {
        "arcs": arcs,
        "nodes": [[repr(node), str(supply), str(capacity)] for node, supply, capacity in nodes],
        "sources": [repr(node) for node in network.sources],
        "sinks": [repr(node) for node in network.sinks],
        "zones": sorted(repr(node) for node in network.zones),
        "positions": {repr(node): [float(x), float(y)] for node, (x, y) in network.positions.items()},
        "problem": str(network.problem),
        "name": network.name,
    }
