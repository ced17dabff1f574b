"""What the path algorithms work on: a distance label and a predecessor at each node."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import inf, lcm

from combinatorial.graph import Graph
from combinatorial.narrator import Narrator
from combinatorial.numbers import Number, number_text, simplest
from combinatorial.outcome import Outcome
from combinatorial.steps import StepKind, Table
from combinatorial.trace import Trace

# A table with a column for each node is of no use beyond this many.
_MOST_COLUMNS = 30


class Labels:
    """The costs are the lengths, held as integers in units of their own. An arc of capacity 0 is closed."""

    def __init__(self, graph: Graph, name: str, trace: Trace) -> None:
        if graph.source is None:
            raise ValueError(f"{name} needs a graph with a source")
        if any(graph.lower) or any(graph.supply) or any(gain != 1 for gain in graph.gain):
            raise ValueError(f"{name} cannot handle lower bounds, supplies or gains")
        self.graph, self.source, self.trace = graph, graph.source, trace
        self.narrator = Narrator.if_recording(graph, trace)
        self._scale = lcm(*{cost.as_integer_ratio()[1] for cost in graph.cost})
        ratios = (cost.as_integer_ratio() for cost in graph.cost)
        self.length = [above * (self._scale // below) for above, below in ratios]
        self.out: list[list[int]] = [[] for _ in range(graph.node_count)]
        self.into: list[list[int]] = [[] for _ in range(graph.node_count)]
        for arc, capacity in enumerate(graph.capacity):
            if capacity:
                self.out[graph.tails[arc]].append(arc)
                self.into[graph.heads[arc]].append(arc)
        self.distance = {self.source: 0}
        self.reached_by: dict[int, int] = {}
        self._rows: list[list[str]] = []

    def search(self, root: int, *, backwards: bool = False) -> dict[int, int]:
        """Each node that the root reaches, with the arc that found it. The root has -1."""
        arcs, ends = (self.into, self.graph.tails) if backwards else (self.out, self.graph.heads)
        found, queue = {root: -1}, [root]
        for node in queue:
            for arc in arcs[node]:
                if ends[arc] not in found:
                    found[ends[arc]] = arc
                    queue.append(ends[arc])
        return found

    def number(self, units: int) -> Number:
        return units if self._scale == 1 else simplest(Fraction(units, self._scale))

    def text(self, units: int | None) -> str:
        return "∞" if units is None else number_text(self.number(units))

    def name(self, node: int) -> str:
        return str(self.graph.names[node])

    def sum_text(self, start: int, arc: int, sign: str = "+") -> str:
        length = self.text(self.length[arc])
        return f"{self.text(start)} {sign} {f'({length})' if self.length[arc] < 0 else length}"

    def offer_text(self, start: int, arc: int, old: int | None) -> str:
        """Such as `b: min(15, 9 + 7) = 15`."""
        offer = start + self.length[arc]
        best = self.text(offer if old is None else min(old, offer))
        return (
            f"{self.name(self.graph.heads[arc])}: min({self.text(old)}, {self.sum_text(start, arc)}) = {best}"
        )

    def cell(self, node: int, mark: str = "") -> str:
        """The label, with the predecessor in brackets."""
        before = f" ({self.name(self.graph.tails[self.reached_by[node]])})" if node in self.reached_by else ""
        return f"{self.text(self.distance.get(node))}{mark}{before}"

    def table_row(self, title: str, name: str, cells: Iterable[str]) -> Table | None:
        """One more row of the table of labels."""
        if self.graph.node_count > _MOST_COLUMNS:
            return None
        self._rows.append([name, *cells])
        return Table([title, *map(str, self.graph.names)], self._rows[-1:])

    def whole_table(self, title: str) -> Table | None:
        """All the rows so far. The next row begins a new table."""
        rows, self._rows = self._rows, []
        return Table([title, *map(str, self.graph.names)], rows) if rows else None

    def route(self, node: int) -> tuple[list[int], list[int]]:
        """The nodes and the arcs from the source to this node."""
        arcs = []
        while node != self.source:
            arcs.append(self.reached_by[node])
            node = self.graph.tails[arcs[-1]]
        return [self.source, *(self.graph.heads[arc] for arc in reversed(arcs))], arcs[::-1]

    def outcome(self) -> Outcome:
        """Once the labels are final."""
        sink, nodes = self.graph.sink, range(self.graph.node_count)
        if sink is not None and sink not in self.distance:
            reached = self.search(self.source)
            return Outcome("infeasible", prices=[int(node not in reached) for node in nodes])
        value = sum(self.distance.values()) if sink is None else self.distance[sink]
        return Outcome(
            "optimal",
            self.number(value),
            self._flows(self.reached_by),
            distances=[self.number(self.distance[node]) if node in self.distance else inf for node in nodes],
            reached_by=[self.reached_by.get(node, -1) for node in nodes],
        )

    def conclude(self, best: str, table: Table | None = None) -> Outcome:
        """The outcome, and the last step. `best` is "Shortest" or "Longest"."""
        outcome, sink = self.outcome(), self.graph.sink
        if (narrator := self.narrator) is None:
            return outcome
        if sink is None:
            text = f"{best} paths: follow the predecessors back from each node"
            narrator.record(StepKind.RESULT, text, arcs=tuple(self.reached_by.values()), table=table)
        elif outcome.value is None:
            narrator.record(StepKind.RESULT, f"No route: {self.name(sink)} has no label", table=table)
        else:
            nodes, arcs = self.route(sink)
            text = f"{best} path {narrator.walk(nodes)}, of length {number_text(outcome.value)}"
            narrator.record(StepKind.RESULT, text, nodes, arcs=tuple(arcs), amount=outcome.value, table=table)
        return outcome

    def unbounded(self, cycle: Sequence[int]) -> Outcome:
        tree = {node: arc for node, arc in self.search(self.source).items() if arc >= 0}
        return Outcome("unbounded", flows=self._flows(tree), ray=dict.fromkeys(cycle, 1))

    def _flows(self, tree: Mapping[int, int]) -> list[int]:
        """One unit along the tree to the sink, or else to each of its nodes."""
        graph, order = self.graph, [self.source]
        for node in order:
            order += [graph.heads[arc] for arc in self.out[node] if tree.get(graph.heads[arc]) == arc]
        wanted = {node: int(graph.sink in (None, node)) for node in order}
        flows = [0] * graph.arc_count
        for node in reversed(order[1:]):
            flows[tree[node]] = wanted[node]
            wanted[graph.tails[tree[node]]] += wanted[node]
        return flows
