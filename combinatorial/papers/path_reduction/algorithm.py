"""The path reduction method of section 4, and its repair."""

from dataclasses import replace

from combinatorial.graph import Graph, Number
from combinatorial.max_flow.paths.edmonds_karp import edmonds_karp
from combinatorial.outcome import Outcome
from combinatorial.papers.common import cut_prices, require_plain, total, unbounded_outcome, written_path
from combinatorial.papers.path_reduction.cut import cut_step
from combinatorial.papers.path_reduction.loading import Loading
from combinatorial.papers.path_reduction.matrix import MaxFlowMatrix
from combinatorial.steps import Step, StepKind
from combinatorial.text import number_text
from combinatorial.trace import Trace

_NOT_MAXIMAL = (
    "Despite the paper's theorems 4.1 and 4.2 this flow is not a maximum: path reduction never undoes "
    "a choice, and an augmenting path is left. path-reduction-repaired goes on from here."
)


def path_reduction(graph: Graph, *, trace: Trace | None = None) -> Outcome:
    """A feasible flow, by following the largest entry of each row of the max-flow matrix.

    It is a heuristic: a note says when the flow is not a maximum. It finds at most m paths.
    """
    trace = trace or Trace()
    require_plain(graph, "path reduction")
    if unbounded := unbounded_outcome(graph, trace):
        return unbounded
    loading = _Reduction(graph, trace).run()
    value = total(route.amount for route in loading.routes)
    prices = cut_prices(graph, loading.flows)
    if trace.recording:
        amounts = " + ".join(number_text(route.amount) for route in loading.routes)
        text = f"{amounts} = {number_text(value)}" if len(loading.routes) > 1 else number_text(value)
        trace.record(Step(StepKind.RESULT, f"Step 13: the paths carry {text}", amount=value))
        trace.record(cut_step(graph, loading, prices))
    notes = [] if prices[graph.terminals[1]] else [_NOT_MAXIMAL]
    return Outcome("feasible", value, loading.flows, routes=loading.routes, notes=notes)


def path_reduction_repaired(graph: Graph, *, trace: Trace | None = None) -> Outcome:
    """A maximum flow: path reduction, and then the shortest augmenting paths that it missed."""
    trace = trace or Trace()
    first = path_reduction(graph, trace=trace)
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


class _Reduction:
    def __init__(self, graph: Graph, trace: Trace) -> None:
        self._graph, self._trace = graph, trace
        self._matrix = MaxFlowMatrix(graph)
        self._loading = Loading(graph)

    def run(self) -> Loading:
        matrix = self._matrix
        self._record_matrix("Step 1: the max-flow matrix", [])
        first = None
        while not matrix.is_exhausted:
            self._trace.tick()
            path = self._follow_largest_entries(first)
            if path[-1] == matrix.sink:
                self._reduce(path)
                # Step 11: keep to the same first arc while it has room and its row exists.
                first = path[1] if path[1] in matrix.rows[matrix.source] else None
                self._record_same_start(first)
            else:
                self._remove_dead_end(path)
                first = None
        return self._loading

    def _follow_largest_entries(self, first: int | None) -> list[int]:
        """Steps 2 to 6: a path to the sink, or to a node from which the sink cannot be reached.

        The paper ignores cycles. Here a node already visited is skipped, and a node whose entries all lead
        to such nodes is left by a step back. It stays in the matrix, since another path may need it.
        """
        matrix = self._matrix
        path = [matrix.source] if first is None else [matrix.source, first]
        visited = set(path)
        while matrix.rows[path[-1]]:
            self._trace.counts["row scans"] += 1
            if (onward := matrix.largest_in_row(path[-1], skipping=visited)) is not None:
                path.append(onward)
                visited.add(onward)
            elif len(path) > 2:
                self._record_retreat(path, "{} leads only to nodes already visited, so step back")
                path.pop()
            else:
                break
        return path

    def _remove_dead_end(self, path: list[int]) -> None:
        """Step 7."""
        self._trace.counts["dead ends"] += 1
        self._matrix.remove(path[-1])
        removed = [path[-1], *self._matrix.remove_empty()]
        self._record_retreat(path, "Step 7: {} stops short of the sink")
        self._record_matrix("The reduced matrix", removed)

    def _reduce(self, path: list[int]) -> None:
        """Steps 8 to 10."""
        self._trace.counts["paths"] += 1
        entries = self._matrix.entries(path)
        flows = self._loading.send(path, min(entries))
        self._matrix.subtract(path, min(entries))
        removed = self._matrix.remove_empty()
        if self._trace.recording:
            self._record_path(path, entries, flows)
            self._record_matrix("Steps 9 and 10: subtract the path", removed)

    def _record_path(self, path: list[int], entries: list[Number], flows: dict[int, Number]) -> None:
        text = (
            f"Steps 2 to 8: the largest entries lead along {written_path(self._graph, path)}, "
            f"which carries min{{{', '.join(map(number_text, entries))}}} = {number_text(min(entries))}"
        )
        nodes = tuple(self._graph.names[node] for node in path)
        self._trace.record(Step(StepKind.PATH, text, nodes, tuple(flows), min(entries), flows))

    def _record_retreat(self, path: list[int], template: str) -> None:
        if self._trace.recording:
            nodes = tuple(self._graph.names[node] for node in path)
            self._trace.record(
                Step(StepKind.RETREAT, template.format(written_path(self._graph, path)), nodes)
            )

    def _record_same_start(self, first: int | None) -> None:
        if self._trace.recording and first is not None:
            arc = written_path(self._graph, [self._matrix.source, first])
            self._trace.record(Step(StepKind.PHASE, f"Step 11: {arc} still has room, so start with it again"))

    def _record_matrix(self, text: str, removed: list[int]) -> None:
        if not self._trace.recording:
            return
        names = tuple(self._graph.names[node] for node in removed)
        if names:
            text += f"; remove the row and column of {', '.join(map(str, names))}"
        if (table := self._matrix.table()) is None:
            text += f" ({len(self._matrix.rows) - 1} rows, too many to show)"
        self._trace.record(Step(StepKind.MATRIX, text, names, table=table))
