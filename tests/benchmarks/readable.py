"""The readable algorithms beside NetworkX's, on 10,000 arcs.

Each side starts from its own graph type, and returns the value and every arc's flow.
"""

from functools import partial

import networkx as nx
from networkx.algorithms import flow

import combinatorial
from tests.benchmarks import harness
from tests.benchmarks.families import FAMILIES, generate

ARCS = 10_000
COUNTERPARTS = {
    combinatorial.edmonds_karp: flow.edmonds_karp,
    combinatorial.shortest_path: flow.shortest_augmenting_path,
    combinatorial.dinic: flow.dinitz,
    combinatorial.preflow_highest: flow.preflow_push,
}


def _digraph(graph):
    """NetworkX refuses parallel arcs, so it gets their sum."""
    digraph = nx.DiGraph()
    for tail, head, capacity in zip(graph.tails, graph.heads, graph.capacity, strict=True):
        so_far = digraph[tail][head]["capacity"] if digraph.has_edge(tail, head) else 0
        digraph.add_edge(tail, head, capacity=so_far + capacity)
    return digraph


def _ours(algorithm, graph):
    return algorithm(graph).value


def _theirs(algorithm, digraph, terminals):
    return nx.maximum_flow(digraph, *terminals, flow_func=algorithm)[0]


def measure(options):
    for family in FAMILIES:
        node_count, *columns, source, sink = generate(family, round(ARCS * options.scale))
        graph = combinatorial.Graph(node_count, *(column.tolist() for column in columns), source, sink)
        digraph = _digraph(graph)
        for ours, theirs in COUNTERPARTS.items():
            yield harness.race(
                f"`{ours.__name__}`: {family}, {graph.arc_count:,} arcs",
                f"NetworkX `{theirs.__name__}`",
                partial(_ours, ours, graph),
                partial(_theirs, theirs, digraph, graph.terminals),
                target=1,
            )
