"""The critical path method: a forward pass, a backward pass, and the floats."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

from combinatorial.graph import Graph
from combinatorial.outcome import Outcome
from combinatorial.shortest_paths.labels import Labels
from combinatorial.steps import StepKind, Table
from combinatorial.trace import Trace


def critical_path(
    graph: Graph,
    *,
    on_nodes: bool = False,
    activities: Mapping[int, str] | None = None,
    trace: Trace | None = None,
) -> Outcome:
    """The longest path in a graph without cycles. O(m).

    Parameters
    ----------
    graph
        A `Graph` with a source, whose costs are the durations.
    on_nodes
        Let the steps treat the inner nodes as the activities, and not the arcs. Each arc must then have
        the duration of its tail.
    activities
        Maps the arcs that are activities to their names. Other arcs only join start events, or end events.
    trace
        A `Trace`, to collect the steps and counts, or to set a time limit.

    Returns
    -------
    Outcome
        Its `distances` are the earliest times, and its `value` is that of the sink.

    Raises
    ------
    ValueError
        If the graph has a cycle, lower bounds, supplies or gains.
    TimeoutError
        If the time limit of the trace is reached.

    Examples
    --------
    >>> from combinatorial import Graph, critical_path
    >>> critical_path(Graph(3, [0, 0, 1], [1, 2, 2], [1, 1, 1], source=0, sink=2, cost=[2, 4, 3])).value
    5
    """
    labels = Labels(graph, "critical_path", trace := trace or Trace())
    early, length, reached = labels.distance, labels.length, labels.search(labels.source)
    late: dict[int, int] = {}
    into = {
        node: [arc for arc in labels.into[node] if graph.tails[arc] in reached] for node in sorted(reached)
    }
    try:
        before = {node: [graph.tails[arc] for arc in arcs] for node, arcs in into.items()}
        order = list(TopologicalSorter(before).static_order())
    except CycleError:
        raise ValueError("critical_path cannot handle a cycle") from None
    working = (
        None if labels.narrator is None else (_OnNodes if on_nodes else _OnArcs)(labels, late, activities)
    )

    for node in order:
        trace.tick()
        if into[node]:
            last = labels.reached_by[node] = max(into[node], key=lambda a: early[graph.tails[a]] + length[a])
            early[node] = early[graph.tails[last]] + length[last]
        trace.counts["early times"] += 1
        if working:
            working.forward(node, into[node])
    if graph.sink is None or graph.sink not in early:
        return labels.conclude("Longest")

    for node in reversed(order):
        trace.tick()
        arcs = [arc for arc in labels.out[node] if graph.heads[arc] in late]
        if arcs or node == graph.sink:
            late[node] = min((late[graph.heads[arc]] - length[arc] for arc in arcs), default=early[node])
            trace.counts["late times"] += 1
            if working:
                working.backward(node, arcs)
    if working:
        working.conclude(graph.sink)
    return labels.outcome()


def _choice(best: str, terms: list[str]) -> str:
    return terms[0] if len(terms) == 1 else f"{best}({', '.join(terms)})"


class _OnArcs:
    """The working where the nodes are events, each with an early time E and a late time L."""

    times = "E", "L"

    def __init__(self, labels: Labels, late: dict[int, int], names: Mapping[int, str] | None) -> None:
        self.names = names
        self.labels, self.graph, self.early, self.late = labels, labels.graph, labels.distance, late

    def forward(self, node: int, arcs: list[int]) -> None:
        terms = [self.labels.sum_text(self.early[self.graph.tails[arc]], arc) for arc in arcs]
        working = f"{_choice('max', terms)} = " if terms else ""
        self._tell(f"Forward: E({self.labels.name(node)}) = {working}{self._early(node)}", node, arcs)

    def backward(self, node: int, arcs: list[int]) -> None:
        name = self.labels.name(node)
        terms = [self.labels.sum_text(self.late[self.graph.heads[arc]], arc, "-") for arc in arcs]
        working = _choice("min", terms) if terms else f"E({name})"
        self._tell(f"Backward: L({name}) = {working} = {self.labels.text(self.late[node])}", node, arcs)

    def conclude(self, sink: int) -> None:
        labels, graph, text = self.labels, self.graph, self.labels.text
        assert labels.narrator is not None
        rows, critical = [], []
        for name, tail, duration, (latest, following) in self._activities():
            start = self.early[tail]
            floats = [
                f"{text(end)} - {text(start + duration)} = {text(end - start - duration)}"
                for end in (latest, following)
            ]
            rows.append([name, *floats])
            critical += [name] if latest == start + duration else []
        tight = tuple(
            arc
            for arc in self._arcs()
            if self.early[graph.tails[arc]] + labels.length[arc] == self.late[graph.heads[arc]]
        )
        table = Table(["activity", "total float: LF - EF", "free float: next ES - EF"], rows)
        labels.narrator.record(StepKind.MATRIX, "Floats", table=table)
        result = (
            f"Critical activities, with no total float: {', '.join(critical)}. Length {self._early(sink)}"
        )
        labels.narrator.record(StepKind.RESULT, result, arcs=tight, amount=labels.number(self.early[sink]))

    def _arcs(self) -> list[int]:
        return sorted(
            a for node in self.late for a in self.labels.out[node] if self.graph.heads[a] in self.late
        )

    def _activities(self) -> list[tuple[str, int, int, tuple[int, int]]]:
        """For each: its name, the node where it starts, its duration, its LF, and the next ES."""
        graph, name, arcs = self.graph, self.labels.name, self._arcs()
        names = self.names or {arc: f"{name(graph.tails[arc])} → {name(graph.heads[arc])}" for arc in arcs}
        followed, found = {graph.tails[arc] for arc in arcs if arc in names}, []
        for arc in filter(names.__contains__, arcs):
            head = graph.heads[arc]
            following = self.early[head] if head in followed else self.late[head]
            found.append(
                (names[arc], graph.tails[arc], self.labels.length[arc], (self.late[head], following))
            )
        return found

    def _early(self, node: int) -> str:
        return self.labels.text(self.early[node])

    def _label(self, node: int) -> str:
        early, late = self.times
        label = f"{early} {self._early(node)}"
        return f"{label}, {late} {self.labels.text(self.late[node])}" if node in self.late else label

    def _tell(self, text: str, node: int, arcs: list[int]) -> None:
        assert self.labels.narrator is not None
        amount = self.labels.number(self.late.get(node, self.early[node]))
        label = {self.graph.names[node]: self._label(node)}
        self.labels.narrator.record(
            StepKind.LABEL, text, [node], arcs=tuple(arcs), amount=amount, labels=label
        )


class _OnNodes(_OnArcs):
    """The working where each activity has an early and a late start and finish: ES, EF, LS and LF."""

    times = "ES", "LS"

    def forward(self, node: int, arcs: list[int]) -> None:
        labels, start = self.labels, self._early(node)
        ends = [labels.text(self.early[self.graph.tails[arc]] + labels.length[arc]) for arc in arcs]
        working = f"{_choice('max', ends)} = {start}" if len(ends) > 1 else start
        if node == self.graph.sink:
            self._tell(f"Forward: the project ends at {working}", node, arcs)
        elif arcs:
            own = labels.out[node][0]
            end = labels.text(self.early[node] + labels.length[own])
            finish = f"{labels.sum_text(self.early[node], own)} = {end}"
            self._tell(f"Forward: {labels.name(node)} has ES = {working} and EF = {finish}", node, arcs)

    def backward(self, node: int, arcs: list[int]) -> None:
        if node in self.graph.terminals:
            return
        labels, starts = self.labels, [self.late[self.graph.heads[arc]] for arc in arcs]
        finish = labels.text(min(starts))
        working = f"{_choice('min', list(map(labels.text, starts)))} = {finish}" if len(arcs) > 1 else finish
        start = f"{labels.sum_text(min(starts), arcs[0], '-')} = {labels.text(self.late[node])}"
        self._tell(f"Backward: {labels.name(node)} has LF = {working} and LS = {start}", node, arcs)

    def _activities(self) -> list[tuple[str, int, int, tuple[int, int]]]:
        found = []
        for node in sorted(self.late.keys() - set(self.graph.terminals)):
            arcs = self.labels.out[node]
            duration = self.labels.length[arcs[0]]
            following = min(self.early[self.graph.heads[arc]] for arc in arcs)
            found.append((self.labels.name(node), node, duration, (self.late[node] + duration, following)))
        return found
