"""The path reduction method of section 4, and its repair."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from combinatorial.graph import Graph
from combinatorial.max_flow.paths.edmonds_karp import edmonds_karp
from combinatorial.narrator import Narrator
from combinatorial.numbers import Number, minus, number_text
from combinatorial.outcome import Outcome
from combinatorial.papers.common import require_capacities_only, unbounded_outcome
from combinatorial.papers.path_reduction.cut import tell_cut
from combinatorial.papers.path_reduction.matrix import MaxFlowMatrix
from combinatorial.papers.path_reduction.path_flows import PathFlows
from combinatorial.residual import Residual
from combinatorial.start import begin_from
from combinatorial.steps import Step, StepKind
from combinatorial.trace import Trace

_NOT_MAXIMAL = (
    "Despite the paper's theorems 4.1 and 4.2 this flow is not a maximum: path reduction never undoes "
    "a choice, and an augmenting path is left. path-reduction-repaired goes on from here."
)


def path_reduction(
    graph: Graph, *, start: Sequence[Number] | None = None, trace: Trace | None = None
) -> Outcome:
    """A feasible flow, by following the largest entry of each row of the max-flow matrix.

    It is a heuristic: a note says when the flow is not a maximum. It finds at most m paths.
    It never undoes flow, so from a `start` its matrix holds just the capacity that is left.

    Parameters
    ----------
    graph
        A `Graph` with a source and a sink.
    start
        A feasible flow to go on from, with an amount for each arc.
    trace
        A `Trace`, to collect the steps and counts, or to set a time limit.

    Returns
    -------
    Outcome
        It has the `value`, the `flows`, and the `routes` in the order found.

    Raises
    ------
    ValueError
        If the graph has lower bounds, gains or supplies, or `start` is not a feasible flow.
    TimeoutError
        If the time limit of the trace is reached.

    Examples
    --------
    >>> from combinatorial import Graph, path_reduction
    >>> graph = Graph(3, tails=[0, 1, 0], heads=[1, 2, 2], capacity=[5, 4, 2], source=0, sink=2)
    >>> [route.amount for route in path_reduction(graph).routes]
    [4, 2]
    """
    trace = trace or Trace()
    require_capacities_only(graph, "path reduction")
    if unbounded := unbounded_outcome(graph, trace):
        return unbounded
    narrator = Narrator.if_recording(graph, trace)
    if start is not None:
        begin_from(graph, start, narrator)
    path_flows = PathFlows(graph, start)
    _reduce(
        replace(graph, capacity=list(map(minus, graph.capacity, path_flows.flows))),
        path_flows,
        trace,
        narrator,
    )
    value, prices = path_flows.value, Residual(graph, path_flows.flows).cut_prices()
    if narrator:
        amounts = [route.amount for route in path_flows.routes]
        carriers = "the paths"
        if is_started := any(start or ()):
            amounts, carriers = [path_flows.first_value, *amounts], "the given flow and the paths"
        text = f"{' + '.join(map(number_text, amounts))} = " if len(amounts) > 1 else ""
        narrator.record(
            StepKind.RESULT, f"Step 13: {carriers} carry {text}{number_text(value)}", amount=value
        )
        # Theorem 4.3 speaks of a flow that is all made of the method's own paths.
        if not is_started:
            tell_cut(narrator, path_flows, prices)
    notes = [] if prices[graph.terminals[1]] else [_NOT_MAXIMAL]
    return Outcome("feasible", value, path_flows.flows, routes=path_flows.routes, notes=notes)


def path_reduction_repaired(
    graph: Graph, *, start: Sequence[Number] | None = None, trace: Trace | None = None
) -> Outcome:
    """A maximum flow: path reduction, and then the shortest augmenting paths that it missed.

    Parameters
    ----------
    graph
        A `Graph` with a source and a sink.
    start
        A feasible flow to go on from, with an amount for each arc.
    trace
        A `Trace`, to collect the steps and counts, or to set a time limit.

    Returns
    -------
    Outcome
        It has the `value`, the `flows`, and the `routes` in the order found.

    Raises
    ------
    ValueError
        If the graph has lower bounds, gains or supplies, or `start` is not a feasible flow.
    TimeoutError
        If the time limit of the trace is reached.

    Examples
    --------
    >>> from combinatorial import Graph, path_reduction_repaired
    >>> graph = Graph(3, tails=[0, 1, 0], heads=[1, 2, 2], capacity=[5, 4, 2], source=0, sink=2)
    >>> [route.amount for route in path_reduction_repaired(graph).routes]
    [4, 2]
    """
    trace = trace or Trace()
    first = path_reduction(graph, start=start, trace=trace)
    if first.status == "unbounded":
        return first
    if trace.recording:
        trace.record(Step(StepKind.PHASE, "Repair: look for augmenting paths, which may undo flow"))
    final = edmonds_karp(graph, start=first.flows, trace=trace)
    assert first.value is not None and final.value is not None
    note = (
        f"Path reduction as published stops at {number_text(first.value)}; "
        f"augmenting paths add the missing {number_text(final.value - first.value)}."
    )
    notes = [note] if final.value != first.value else []
    return replace(final, routes=[*first.routes, *final.routes], notes=notes)


def _reduce(graph: Graph, path_flows: PathFlows, trace: Trace, narrator: Narrator | None) -> None:
    matrix = MaxFlowMatrix(graph)
    if narrator:
        _tell_matrix(narrator, matrix, "Step 1: the max-flow matrix", [])
    start = [matrix.source]
    while not matrix.is_exhausted:
        trace.tick()
        path = _follow_largest_entries(matrix, start, trace, narrator)
        start = [matrix.source]
        if path[-1] != matrix.sink:
            trace.counts["dead ends"] += 1
            matrix.remove(path[-1])
            removed = [path[-1], *matrix.remove_empty()]
            if narrator:
                text = f"Step 7: {narrator.walk(path)} stops short of the sink"
                narrator.record(StepKind.RETREAT, text, path)
                _tell_matrix(narrator, matrix, "The reduced matrix", removed)
            continue
        trace.counts.update(paths=1, advances=len(path) - 1)
        entries = matrix.entries(path)
        flows = path_flows.send(path, min(entries))
        matrix.subtract(path, min(entries))
        removed = matrix.remove_empty()
        if narrator:
            _tell_path(narrator, path, entries, flows)
            _tell_matrix(narrator, matrix, "Steps 9 and 10: subtract the path", removed)
        if path[1] in matrix.rows[matrix.source]:
            start = path[:2]
            if narrator:
                text = f"Step 11: {narrator.walk(start)} still has capacity left, so start with it again"
                narrator.record(StepKind.PHASE, text)


def _follow_largest_entries(
    matrix: MaxFlowMatrix, start: list[int], trace: Trace, narrator: Narrator | None
) -> list[int]:
    """Steps 2 to 6: a path to the sink, or to a node from which the sink cannot be reached.

    The paper ignores cycles. Here a node already visited is skipped, and a node whose entries all lead
    to such nodes is left by a step back. It stays in the matrix, since another path may need it.
    """
    path, visited = list(start), set(start)
    # After a step back, the scan of a row goes on from where it was.
    untried: dict[int, Iterator[int]] = {}
    while row := matrix.rows[node := path[-1]]:
        if node not in untried:
            untried[node] = iter(matrix.largest_first(node))
            trace.counts["row scans"] += 1
            trace.counts["arc scans"] += len(row)
        if (onward := next((head for head in untried[node] if head not in visited), None)) is not None:
            path.append(onward)
            visited.add(onward)
        elif len(path) > 2:
            if narrator:
                text = f"{narrator.walk(path)} leads only to nodes already visited, so step back"
                narrator.record(StepKind.RETREAT, text, path)
            path.pop()
            trace.counts["retreats"] += 1
        else:
            break
    return path


def _tell_path(narrator: Narrator, path: list[int], entries: list[Number], flows: dict[int, Number]) -> None:
    text = (
        f"Steps 2 to 8: the largest entries lead along {narrator.walk(path)}, "
        f"which carries min{{{', '.join(map(number_text, entries))}}} = {number_text(min(entries))}"
    )
    narrator.record(StepKind.PATH, text, path, arcs=tuple(flows), amount=min(entries), flows=flows)


def _tell_matrix(narrator: Narrator, matrix: MaxFlowMatrix, text: str, removed: list[int]) -> None:
    if removed:
        text += f"; remove the row and column of {', '.join(map(narrator.name, removed))}"
    if (table := matrix.table()) is None:
        text += f" ({len(matrix.rows) - 1} rows, too many to show)"
    narrator.record(StepKind.MATRIX, text, removed, table=table)
