"""Layouts by Graphviz's dot and neato. Graphviz sees numbers only, never a user's text."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from pygraphviz import AGraph

from flowmodels.core.vector import Array
from flowmodels.report.drawing.scene import Links, Scene


def layered(scene: Scene, links: Links, columns: Mapping[int, int]) -> Array:
    graph = _graph(scene, rankdir="LR", nodesep=0.5, ranksep=0.5)
    for column in sorted(set(columns.values())):
        graph.add_subgraph([node for node in columns if columns[node] == column], f"c{column}", rank="same")
    for ends, rank in ((scene.sources, "source"), (scene.sinks, "sink")):
        if ends and not columns:
            graph.add_subgraph(ends, rank, rank=rank)
    for link in links:
        tail, head = sorted(link, key=lambda node: columns.get(node, 0))
        graph.add_edge(tail, head, minlen=max(columns.get(head, 0) - columns.get(tail, 0), 1))
    return _laid_out(graph, "dot")


def free(scene: Scene, links: Links, pinned: Mapping[int, complex]) -> Array:
    graph = _graph(scene, notranslate="true", start=1)
    graph.add_edges_from(links)
    for node, place in pinned.items():
        graph.get_node(node).attr["pos"] = f"{place.real:f},{place.imag:f}!"
    return _laid_out(graph, "neato")


def _graph(scene: Scene, **settings: object) -> Any:
    graph = AGraph(directed=True, strict=True, splines="none", **settings)
    graph.node_attr.update(shape="point", width=0.5, label="")
    graph.add_nodes_from(range(len(scene.nodes)))
    return graph


def _laid_out(graph: Any, program: str) -> Array:
    """In inches, with y upward."""
    graph.layout(program)
    places = [graph.get_node(node).attr["pos"].rstrip("!").split(",") for node in range(len(graph))]
    graph.close()
    return np.array([complex(float(x), float(y)) / 72 for x, y in places])
