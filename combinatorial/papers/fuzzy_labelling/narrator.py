"""Tells the labelling as section 6 does: the sets S, the labels, the paths and the residuals."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from combinatorial.graph import Graph
from combinatorial.papers.common import MOST_ROWS, written_path
from combinatorial.papers.fuzzy_labelling.triangle import Triangle
from combinatorial.steps import Step, StepKind, Table
from combinatorial.text import number_text
from combinatorial.trace import Trace


class Narrator:
    """Reads the live `residuals`. It records nothing unless the trace asks for steps."""

    def __init__(self, graph: Graph, residuals: Mapping[tuple[int, int], Triangle], trace: Trace) -> None:
        self._graph, self._names, self._residuals, self._trace = graph, graph.names, residuals, trace
        self._labelled: list[int] = []

    def start(self) -> None:
        if self._trace.recording:
            text = "Step 1: the residuals start as the capacities"
            self._trace.record(Step(StepKind.MATRIX, text, table=self._whole_table()))

    def iteration(self, number: int) -> None:
        if self._trace.recording:
            source = self._names[self._graph.terminals[0]]
            labels = {**{self._names[node]: "" for node in self._labelled}, source: "[∞, -]"}
            self._labelled.clear()
            text = f"Iteration {number}: label {source} with [∞, -]"
            self._trace.record(Step(StepKind.PHASE, text, (source,), labels=labels))

    def label(self, node: int, reachable: Sequence[int], chosen: int) -> None:
        if not self._trace.recording:
            return
        self._labelled.append(chosen)
        tail, head = self._names[node], self._names[chosen]
        members = ", ".join(str(self._names[each]) for each in reachable)
        ranks = ", ".join(number_text(self._residuals[node, each].rank) for each in reachable)
        label = f"[{self._residuals[node, chosen]}, {tail}]"
        ranks = f"ranks {ranks}" if len(reachable) > 1 else f"rank {ranks}"
        text = f"Steps 2 and 3: S({tail}) = {{{members}}} with {ranks}; label {head} with {label}"
        self._trace.record(Step(StepKind.LABEL, text, (tail, head), labels={head: label}))

    def backtrack(self, node: int, path: Sequence[int]) -> None:
        if self._trace.recording:
            then = f"backtrack to {self._names[path[-1]]}" if path else "no breakthrough is possible"
            text = f"Step 4: S({self._names[node]}) is empty; {then}"
            self._trace.record(Step(StepKind.RETREAT, text, (self._names[node],)))

    def breakthrough(
        self, number: int, path: Sequence[int], labels: Sequence[Triangle], amount: Triangle
    ) -> None:
        if not self._trace.recording:
            return
        text = (
            f"Step 5: breakthrough along {written_path(self._graph, path)}; "
            f"f{number} = minimum{{{', '.join(map(str, labels))}}} = {amount}, which leaves"
        )
        pairs = set(pairwise(path))
        ends = zip(self._graph.tails, self._graph.heads, strict=True)
        arcs = tuple(
            arc for arc, (tail, head) in enumerate(ends) if (tail, head) in pairs or (head, tail) in pairs
        )
        nodes = tuple(self._names[node] for node in path)
        details = {"flow": (amount.a, amount.b, amount.c)}
        self._trace.record(
            Step(StepKind.PATH, text, nodes, arcs, table=self._table(pairwise(path)), details=details)
        )

    def solution(self, amounts: Sequence[Triangle], value: Triangle, *, is_finished: bool) -> None:
        if not self._trace.recording:
            return
        text = "The final residuals" if is_finished else "Stopped, since the run has not ended. The residuals"
        self._trace.record(Step(StepKind.MATRIX, text, table=self._whole_table()))
        terms = f"{' ⊕ '.join(map(str, amounts))} = " if len(amounts) > 1 else ""
        text = f"Step 6: F = {terms}{value}\n{value.membership()}"
        self._trace.record(Step(StepKind.RESULT, text, details={"flow": (value.a, value.b, value.c)}))

    def negative_residuals(self) -> list[str]:
        negative = [(pair, residual) for pair, residual in self._residuals.items() if residual.a < 0]
        if not negative:
            return []
        pair, residual = min(negative, key=lambda entry: entry[1].a)
        return [
            "The ordinary subtraction leaves residuals with a negative part, which has no physical meaning, "
            f"such as {residual} on {written_path(self._graph, pair)}."
        ]

    def _whole_table(self) -> Table | None:
        # The two directions of a pair are stored one after the other.
        return self._table(list(self._residuals)[::2]) if len(self._residuals) <= 2 * MOST_ROWS else None

    def _table(self, pairs: Iterable[tuple[int, int]]) -> Table:
        rows = (
            (written_path(self._graph, (i, j)), str(self._residuals[i, j]), str(self._residuals[j, i]))
            for i, j in pairs
        )
        return Table(("arc", "residual", "reverse residual"), tuple(rows))
