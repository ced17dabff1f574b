"""Turns what happens in the residual graph into steps, in the user's names and numbers."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Self

from combinatorial.graph import Graph
from combinatorial.numbers import Number, simplest
from combinatorial.steps import Step, StepKind, Table
from combinatorial.trace import Trace

_AUXILIARY_NAMES = ("s′", "t′")


class Narrator:
    """Keeps the state that the steps so far replay to, so that each step holds only what changed.

    The feasibility phase adds two nodes and some arcs after the graph's own. They appear in a step's text
    and nowhere else. Excesses are those of the inner nodes. The label `""` erases a label.
    """

    def __init__(self, graph: Graph, trace: Trace) -> None:
        self.graph = graph
        self._trace = trace
        self._flows: list[Number] = [0] * graph.arc_count
        self._excess: list[Number] = list(graph.supply)
        # Steps replay from zero, so the first one must report the supplies.
        self._unreported: dict[int, Number] = {node: 0 for node, supply in enumerate(graph.supply) if supply}
        self._labels: dict[int, Number | str] = {}

    @classmethod
    def if_recording(cls, graph: Graph, trace: Trace | None) -> Self | None:
        return cls(graph, trace) if trace and trace.recording else None

    @property
    def value(self) -> Number:
        return self._excess[self.graph.terminals[1]]

    def name(self, node: int) -> str:
        extra = node - self.graph.node_count
        return str(self.graph.names[node]) if extra < 0 else _AUXILIARY_NAMES[extra]

    def node_set(self, nodes: Iterable[int]) -> str:
        return "{" + ", ".join(map(self.name, sorted(nodes))) + "}"

    def walk(self, nodes: Sequence[int], edges: Sequence[int] = (), *, mirrored: bool = False) -> str:
        """A path with each arrow pointing as its arc does: `s → a ← b → t`. Without edges, all point on."""
        arrows = [" ← " if edge % 2 != mirrored else " → " for edge in edges] or [" → "] * len(nodes)
        return self.name(nodes[0]) + "".join(map(str.__add__, arrows, map(self.name, nodes[1:])))

    def record(self, kind: StepKind, text: str, nodes: Iterable[int] = (), **fields: Any) -> None:
        """Record a step whose other fields are given as they are to be stored."""
        names = tuple(self.graph.names[node] for node in nodes if node < self.graph.node_count)
        self._trace.record(Step(kind, text, names, **fields))

    def tell(
        self,
        kind: StepKind,
        text: str,
        nodes: Iterable[int] = (),
        edges: Iterable[int] = (),
        amount: Number | None = None,
        changes: Mapping[int, Number] | None = None,
        labels: Mapping[int, Number | str] | None = None,
        table: Table | None = None,
        **details: object,
    ) -> None:
        """Record a step in the residual graph. `changes` says by how much the flow on each arc grows."""
        flows, excesses = self._apply(changes or {})
        state = {"flows": flows, "excesses": excesses, "labels": self._relabel(labels or {})}
        arcs = tuple(edge // 2 for edge in edges if edge // 2 < self.graph.arc_count)
        self.record(kind, text, nodes, arcs=arcs, amount=amount, table=table, details=details, **state)

    def tell_unbounded(self, nodes: Sequence[int], edges: Sequence[int]) -> None:
        text = f"Unbounded: no arc of {self.walk(nodes, edges)} has a limit"
        self.tell(StepKind.RESULT, text, nodes, edges)

    def only_labels(self, labels: Mapping[int, Number | str]) -> dict[int, Number | str]:
        """These labels, with every other one erased."""
        return {**dict.fromkeys(self._labels, ""), **labels}

    def _apply(self, changes: Mapping[int, Number]) -> tuple[dict[int, Number], dict[Hashable, Number]]:
        graph, excess = self.graph, self._excess
        flows: dict[int, Number] = {}
        before, self._unreported = self._unreported, {}
        for arc, change in changes.items():
            if change and arc < graph.arc_count:
                flows[arc] = self._flows[arc] = simplest(self._flows[arc] + change)
                for node, gained in (
                    (graph.tails[arc], -change),
                    (graph.heads[arc], change * graph.gain[arc]),
                ):
                    before.setdefault(node, excess[node])
                    excess[node] = simplest(excess[node] + gained)
        terminals = (graph.source, graph.sink)
        changed = (node for node in before if excess[node] != before[node] and node not in terminals)
        return flows, {graph.names[node]: excess[node] for node in changed}

    def _relabel(self, labels: Mapping[int, Number | str]) -> dict[Hashable, Number | str]:
        changed = {
            node: label
            for node, label in labels.items()
            if node < self.graph.node_count and label != self._labels.get(node, "")
        }
        self._labels.update(changed)
        return {self.graph.names[node]: label for node, label in changed.items()}


def changes_along(edges: Iterable[int], amount: Number) -> dict[int, Number]:
    """How sending `amount` along residual edges changes the flow on their arcs."""
    return {edge // 2: -amount if edge % 2 else amount for edge in edges}
