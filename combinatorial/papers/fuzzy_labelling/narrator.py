"""Tells the labelling as section 6 does: the sets S, the labels, the paths and the residuals."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from combinatorial.graph import Graph
from combinatorial.narrator import Narrator
from combinatorial.numbers import number_text
from combinatorial.papers.common import MOST_ROWS
from combinatorial.papers.fuzzy_labelling.triangle import Triangle
from combinatorial.steps import StepKind, Table
from combinatorial.trace import Trace


class LabellingNarrator(Narrator):
    """Reads the live `residuals`."""

    def __init__(self, graph: Graph, residuals: Mapping[tuple[int, int], Triangle], trace: Trace) -> None:
        super().__init__(graph, trace)
        self._residuals = residuals
        self._labelled: list[int] = []
        self._tell_residuals("Step 1: the residuals start as the capacities")

    def iteration(self, number: int) -> None:
        source, names = self.graph.terminals[0], self.graph.names
        labels = {**{names[node]: "" for node in self._labelled}, names[source]: "[∞, -]"}
        self._labelled.clear()
        text = f"Iteration {number}: label {names[source]} with [∞, -]"
        self.record(StepKind.PHASE, text, [source], labels=labels)

    def label(self, node: int, unlabelled: Sequence[int], chosen: int) -> None:
        reachable = [head for head in unlabelled if self._residuals[node, head].weight > 0]
        self._labelled.append(chosen)
        tail, head = self.graph.names[node], self.graph.names[chosen]
        members = ", ".join(map(self.name, reachable))
        ranks = ", ".join(number_text(self._residuals[node, each].rank) for each in reachable)
        label = f"[{self._residuals[node, chosen]}, {tail}]"
        ranks = f"ranks {ranks}" if len(reachable) > 1 else f"rank {ranks}"
        text = f"Steps 2 and 3: S({tail}) = {{{members}}} with {ranks}; label {head} with {label}"
        self.record(StepKind.LABEL, text, [node, chosen], labels={head: label})

    def backtrack(self, node: int, path: Sequence[int]) -> None:
        then = f"backtrack to {self.name(path[-1])}" if path else "no breakthrough is possible"
        self.record(StepKind.RETREAT, f"Step 4: S({self.name(node)}) is empty; {then}", [node])

    def breakthrough(self, number: int, path: Sequence[int], labels: list[Triangle], flow: Triangle) -> None:
        text = (
            f"Step 5: breakthrough along {self.walk(path)}; "
            f"f{number} = minimum{{{', '.join(map(str, labels))}}} = {flow}, which leaves"
        )
        pairs = {*pairwise(path), *pairwise(reversed(path))}
        ends = zip(self.graph.tails, self.graph.heads, strict=True)
        arcs = tuple(arc for arc, pair in enumerate(ends) if pair in pairs)
        details = {"flow": (flow.a, flow.b, flow.c)}
        self.record(StepKind.PATH, text, path, arcs=arcs, table=self._table(pairwise(path)), details=details)

    def solution(self, amounts: Sequence[Triangle], value: Triangle, *, is_finished: bool) -> None:
        text = "The final residuals" if is_finished else "Stopped, since the run has not ended. The residuals"
        self._tell_residuals(text)
        terms = f"{' ⊕ '.join(map(str, amounts))} = " if len(amounts) > 1 else ""
        text = f"Step 6: F = {terms}{value}\n{value.membership()}"
        self.record(StepKind.RESULT, text, details={"flow": (value.a, value.b, value.c)})

    def _tell_residuals(self, text: str) -> None:
        # The two directions of a pair are stored one after the other.
        pairs = list(self._residuals)[::2]
        self.record(StepKind.MATRIX, text, table=self._table(pairs) if len(pairs) <= MOST_ROWS else None)

    def _table(self, pairs: Iterable[tuple[int, int]]) -> Table:
        rows = ((self.walk((i, j)), str(self._residuals[i, j]), str(self._residuals[j, i])) for i, j in pairs)
        return Table(("arc", "residual", "reverse residual"), tuple(rows))
