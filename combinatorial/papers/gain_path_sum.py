"""The figure that the generalized flow paper works out: a sum over all paths."""

from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import islice
from math import inf

from combinatorial.gains.residual import GainResidual
from combinatorial.graph import Graph
from combinatorial.numbers import Number, number_text, simplest
from combinatorial.outcome import Outcome
from combinatorial.papers.common import written_path
from combinatorial.steps import StepKind
from combinatorial.trace import Trace

_MOST_PATHS_LISTED = 100
_CAVEAT = (
    "The path sum counts each unit once for every branch that it could take, and ignores all capacities "
    "after the first arc. No flow need have this value; the optimum is never above it."
)


def gain_path_sum(graph: Graph, *, trace: Trace | None = None) -> Outcome:
    """Over all paths of an acyclic network, the first arc's capacity times the path's gain. O(m).

    A supply counts like a first arc. The result is an `estimate`, never below the optimum.

    Parameters
    ----------
    graph
        A `Graph` with a sink and without cycles. It may have gains and supplies.
    trace
        A `Trace`, to collect the steps and counts, or to set a time limit.

    Returns
    -------
    Outcome
        It has a `value`, but no flows.

    Raises
    ------
    ValueError
        If the graph has a cycle, a lower bound, or an unlimited arc that leaves the source.
    TimeoutError
        If the time limit of the trace is reached.

    Examples
    --------
    >>> from combinatorial import Graph, gain_path_sum
    >>> from fractions import Fraction
    >>> graph = Graph(3, [0, 1], [1, 2], [80, 100], source=0, sink=2, gain=[Fraction(3, 4), Fraction(1, 2)])
    >>> gain_path_sum(graph).value
    30
    """
    if any(graph.lower):
        raise ValueError("gain_path_sum cannot handle lower bounds")
    residual = GainResidual(graph, "gain_path_sum", trace or Trace())
    forward = [[edge for edge in edges if edge % 2 == 0] for edges in residual.out]
    gain_sums, path_counts = _sum_to_sink(residual, forward)
    onward = [[edge for edge in edges if path_counts[residual.head[edge]]] for edges in forward]
    first_edges = list(_first_edges(residual, onward))
    if any(amount == inf for amount, _ in first_edges):
        raise ValueError("gain_path_sum needs a limit on every arc that leaves the source")
    value = simplest(
        sum(amount * residual.gain[edge] * gain_sums[residual.head[edge]] for amount, edge in first_edges)
    )
    count = sum(path_counts[residual.head[edge]] for _, edge in first_edges)
    residual.trace.counts["arcs scanned"] += graph.arc_count
    if residual.narrator:
        paths = ((amount, path) for amount, edge in first_edges for path in _paths(residual, onward, edge))
        _tell(residual, list(islice(paths, _MOST_PATHS_LISTED)), count, value)
    return Outcome("estimate", value, notes=[_CAVEAT])


def _sum_to_sink(residual: GainResidual, forward: Sequence[list[int]]) -> tuple[list[Number], list[int]]:
    """For each node, the total gain of its paths to the sink, and their number."""
    successors = {node: [residual.head[edge] for edge in edges] for node, edges in enumerate(forward)}
    try:
        order = list(TopologicalSorter(successors).static_order())
    except CycleError as error:
        cycle = written_path(residual.graph, reversed(error.args[1]))
        raise ValueError(f"gain_path_sum needs an acyclic network, but this one has {cycle}") from None
    gain_sums: list[Number] = [0] * len(forward)
    counts = [0] * len(forward)
    gain_sums[residual.sink] = counts[residual.sink] = 1
    for node in order:
        residual.trace.tick()
        for edge in forward[node]:
            gain_sums[node] += residual.gain[edge] * gain_sums[residual.head[edge]]
            counts[node] += counts[residual.head[edge]]
    return gain_sums, counts


def _first_edges(residual: GainResidual, onward: Sequence[list[int]]) -> Iterator[tuple[Number, int]]:
    """Each edge with which a path starts, and the amount that the paper lets enter it."""
    graph = residual.graph
    for node, edges in enumerate(onward):
        if node == graph.source:
            yield from ((graph.capacity[edge // 2], edge) for edge in edges)
        elif graph.supply[node]:
            yield from ((graph.supply[node], edge) for edge in edges)


def _paths(residual: GainResidual, onward: Sequence[list[int]], first: int) -> Iterator[list[int]]:
    path: list[int] = []
    stack = [(0, first)]
    while stack:
        depth, edge = stack.pop()
        path[depth:] = [edge]
        if residual.head[edge] == residual.sink:
            yield list(path)
        stack += ((depth + 1, following) for following in reversed(onward[residual.head[edge]]))


def _tell(residual: GainResidual, listed: list[tuple[Number, list[int]]], count: int, value: Number) -> None:
    narrator = residual.narrator
    assert narrator
    for amount, path in listed:
        nodes, gain = residual.nodes_of(path), simplest(residual.gain_of(path))
        term = simplest(amount * gain)
        product = f"{number_text(amount)} × {number_text(gain)} = {number_text(term)}"
        text = f"Path {narrator.walk(nodes, path)}: {product}"
        narrator.tell(StepKind.PATH, text, nodes, path, amount=term, gain=gain)
    unlisted = f" (only the first {len(listed)} are listed)" if count > len(listed) else ""
    paths = "1 path" if count == 1 else f"{number_text(count)} paths"
    text = f"Sum over {paths}{unlisted}: {number_text(value)}"
    narrator.tell(StepKind.RESULT, text, amount=value)
