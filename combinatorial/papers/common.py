"""What path reduction, fuzzy labelling and route merging share: networks with capacities and nothing else."""

from collections.abc import Iterable, Sequence
from functools import reduce
from math import inf

from combinatorial.graph import Graph, Number
from combinatorial.outcome import Outcome
from combinatorial.residual import UNLIMITED, Residual, simplest
from combinatorial.steps import Step, StepKind
from combinatorial.trace import Trace

# A step leaves out a table that is larger than this.
MOST_ROWS = 60
MOST_COLUMNS = 30


def require_plain(graph: Graph, method: str) -> None:
    if any(graph.lower):
        raise ValueError(f"{method} cannot handle lower bounds: use dinic or another path algorithm")
    graph.refuse_gains_and_supplies(method)


def unbounded_outcome(graph: Graph, trace: Trace) -> Outcome | None:
    """The outcome if some path has no limit. Its ray lists the arcs from the source to the sink."""
    source, sink = graph.terminals
    if inf not in graph.capacity:
        return None
    flows = [0] * graph.arc_count
    residual = Residual(graph, flows)
    reached_by = residual.search(source, least=UNLIMITED)
    if sink not in reached_by:
        return None
    arcs = tuple(edge // 2 for edge in residual.path_to(sink, reached_by))
    if trace.recording:
        nodes = [source, *(graph.heads[arc] for arc in arcs)]
        text = f"Unbounded: no arc of {written_path(graph, nodes)} has a limit"
        trace.record(Step(StepKind.RESULT, text, tuple(graph.names[node] for node in nodes), arcs))
    return Outcome("unbounded", flows=flows, ray=dict.fromkeys(arcs, 1))


def cut_prices(graph: Graph, flows: Sequence[Number]) -> list[int]:
    """0 at each node that an augmenting path reaches, else 1. The flow is a maximum if the sink has 1."""
    reached = Residual(graph, flows).search(graph.terminals[0])
    return [int(node not in reached) for node in range(graph.node_count)]


def written_path(graph: Graph, nodes: Iterable[int]) -> str:
    return " → ".join(str(graph.names[node]) for node in nodes)


def plus(left: Number, right: Number) -> Number:
    """Unlike `+`, this does not overflow when `inf` meets a huge number."""
    return inf if inf in (left, right) else simplest(left + right)


def minus(left: Number, right: Number) -> Number:
    return plus(left, -right)


def total(numbers: Iterable[Number]) -> Number:
    nothing: Number = 0
    return reduce(plus, numbers, nothing)
