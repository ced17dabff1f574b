"""Tells each merge, with its formula and the smaller network, and then how the merges are undone."""

from collections.abc import Iterable, Sequence

from combinatorial.graph import Graph
from combinatorial.narrator import Narrator
from combinatorial.numbers import Number, number_text
from combinatorial.papers.common import MOST_ROWS
from combinatorial.papers.route_merging.links import Link, Links, TriangleRoute, both_directions
from combinatorial.papers.route_merging.rules import THEOREMS, Formula, kite_erratum
from combinatorial.steps import StepKind, Table
from combinatorial.trace import Trace


class MergeNarrator(Narrator):
    """Reads the live `links`."""

    def __init__(self, graph: Graph, links: Links, trace: Trace) -> None:
        super().__init__(graph, trace)
        self._links = links
        self._tell_network(StepKind.PHASE, "The network, with a forward and a reverse capacity on each link")

    def dead_end(self, node: int, neighbours: Sequence[int]) -> None:
        why = f"its only neighbour is {self.name(neighbours[0])}"
        if len(neighbours) > 1:
            why = "it has no way in or no way out"
        text = f"Drop {self.name(node)}: {why}, so no route passes through it"
        self._tell_network(StepKind.MERGE, text, [node], rule="dead end")

    def merged(
        self, rule: str, routes: Sequence[Sequence[Link]], links: Sequence[Link], formulas: Sequence[Formula]
    ) -> None:
        before = ", ".join(map(self._route, routes))
        lines = [f"{rule.capitalize()} ({THEOREMS[rule]}): merge {before} into {self._route(links)}"]
        for link, formula in zip(links, formulas, strict=True):
            lines.append(f"  forward {self._route([link])}: {formula}")
            lines.append(f"  reverse {self._route([link.reverse])}: {formula.reversed()}")
        if rule == "kite" and (erratum := kite_erratum(self.graph, formulas[0])):
            lines.append(f"  {erratum}")
        nodes = dict.fromkeys(node for route in routes for link in route for node in (link.tail, link.head))
        forward, reverse = zip(*((link.capacity, link.reverse.capacity) for link in links), strict=True)
        text = "\n".join(lines)
        self._tell_network(StepKind.MERGE, text, nodes, rule=rule, forward=forward, reverse=reverse)

    def core(self, text: str) -> None:
        used = [link for link in both_directions(self._links) if link.flow]
        rows = tuple((self._route([link]), number_text(link.flow)) for link in used)
        table = Table(("link", "flow"), rows) if 0 < len(rows) <= MOST_ROWS else None
        self.record(StepKind.PHASE, text, table=table)

    def undoing(self, history: Sequence[Link]) -> None:
        flows = _arc_flows(both_directions(history))
        text = "Undo the merges, last first, to find the flow on each arc"
        self.record(StepKind.PHASE, text, arcs=tuple(flows), flows=flows)

    def split(self, link: Link, shares: Sequence[tuple[Sequence[Link], Number]]) -> None:
        parts = ", ".join(f"{number_text(amount)} along {self._route(route)}" for route, amount in shares)
        text = f"{self._route([link])} carries {number_text(link.flow)}: {parts}"
        flows, ends = _arc_flows(part for route, _ in shares for part in route), (link.tail, link.head)
        self.record(StepKind.SPLIT, text, ends, arcs=tuple(flows), amount=link.flow, flows=flows)

    def triangle_restored(self, made: TriangleRoute) -> None:
        used = [link for link in both_directions([made.ij, made.jk, made.ik]) if link.flow]
        parts = ", ".join(f"{self._route([link])} carries {number_text(link.flow)}" for link in used)
        flows, nodes = _arc_flows(used), (made.ij.tail, made.ij.head, made.jk.head)
        text = f"{self._route(made.route)} is a triangle again: {parts}"
        if used:
            self.record(StepKind.SPLIT, text, nodes, arcs=tuple(flows), flows=flows)

    def _route(self, route: Sequence[Link]) -> str:
        return self.walk([route[0].tail, *(link.head for link in route)])

    def _tell_network(self, kind: StepKind, text: str, nodes: Iterable[int] = (), **details: object) -> None:
        rows, network = [], []
        for link in self._links if self._links.count <= MOST_ROWS else ():
            forward, reverse = number_text(link.capacity), number_text(link.reverse.capacity)
            rows.append((self._route([link]), forward, reverse))
            label = f"{forward} ({reverse} back)" if link.reverse.capacity else forward
            network.append((self.graph.names[link.tail], self.graph.names[link.head], label))
        table = Table(("link", "forward", "reverse"), tuple(rows)) if rows else None
        details["links"] = self._links.count
        self.record(kind, text, nodes, table=table, network=tuple(network), details=details)


def _arc_flows(links: Iterable[Link]) -> dict[int, Number]:
    return {link.arc: link.flow for link in links if link.arc is not None and link.flow}
