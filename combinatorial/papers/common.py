"""What the methods of the papers share. Most take networks with capacities and nothing else."""

from collections.abc import Iterable
from math import inf

from combinatorial.graph import Graph
from combinatorial.max_flow.two_phase import unbounded
from combinatorial.narrator import Narrator
from combinatorial.outcome import Outcome
from combinatorial.residual import Residual
from combinatorial.trace import Trace

# A step leaves out a table that is larger than this.
MOST_ROWS = 60
MOST_COLUMNS = 30


def require_capacities_only(graph: Graph, method: str) -> None:
    if any(graph.lower):
        raise ValueError(f"{method} cannot handle lower bounds: use dinic or another path algorithm")
    graph.refuse_gains_and_supplies(method)


def unbounded_outcome(graph: Graph, trace: Trace) -> Outcome | None:
    """The outcome if some path has no limit. Its ray lists the arcs from the source to the sink."""
    source, sink = graph.terminals
    if inf not in graph.capacity:
        return None
    residual = Residual(graph, graph.lower)
    path = residual.unlimited_path(source, sink)
    return unbounded(residual, path, Narrator.if_recording(graph, trace)) if path else None


def written_path(graph: Graph, nodes: Iterable[int]) -> str:
    return " → ".join(str(graph.names[node]) for node in nodes)
