"""Tells each merge: the rule, its formula with numbers, and the smaller network."""

from collections.abc import Iterable, Sequence

from combinatorial.graph import Graph
from combinatorial.papers.common import MOST_ROWS, written_path
from combinatorial.papers.route_merging import rules
from combinatorial.papers.route_merging.links import Link, Links
from combinatorial.papers.route_merging.rules import Formula
from combinatorial.steps import Step, StepKind, Table
from combinatorial.text import number_text
from combinatorial.trace import Trace

_THEOREMS = {
    "series": "theorem 1",
    "parallel": "theorems 2 and 3",
    "factorisation": "theorem 4",
    "triangle rule 1": "theorem 5a",
    "triangle rule 2": "theorem 5b",
    "kite": "theorem 6",
}


class Narrator:
    """Counts the merges and records their steps. `erratum` names a kite that the paper gets wrong."""

    def __init__(self, graph: Graph, links: Links, trace: Trace) -> None:
        self.erratum = ""
        self._graph, self._links, self._trace = graph, links, trace

    def start(self) -> None:
        if self._trace.recording:
            self._record(StepKind.PHASE, "The network, with a forward and a reverse capacity on each link")

    def dead_end(self, node: int, neighbour: int) -> None:
        self._trace.counts["dead ends"] += 1
        if self._trace.recording:
            name, other = self._graph.names[node], self._graph.names[neighbour]
            text = f"Drop {name}: its only neighbour is {other}, so no route passes through it"
            self._record(StepKind.MERGE, text, [node], rule="dead end")

    def core(self, text: str) -> None:
        if self._trace.recording:
            used = [way for link in self._links for way in (link, link.reverse) if way.flow]
            rows = tuple((self._written([way]), number_text(way.flow)) for way in used)
            table = Table(("link", "flow"), rows) if 0 < len(rows) <= MOST_ROWS else None
            self._trace.record(Step(StepKind.PHASE, text, table=table))

    def merged(
        self, rule: str, routes: Sequence[Sequence[Link]], links: Sequence[Link], formulas: Sequence[Formula]
    ) -> None:
        self._trace.counts[f"{rule} merges"] += 1
        if rule == "kite" and not self.erratum:
            self.erratum = self._kite_erratum(links[0], formulas[0])
        if not self._trace.recording:
            return
        before = ", ".join(self._written(route) for route in routes)
        lines = [f"{rule.capitalize()} ({_THEOREMS[rule]}): merge {before} into {self._written(links)}"]
        for link, formula in zip(links, formulas, strict=True):
            lines.append(f"  forward {self._written([link])}: {formula}")
            lines.append(f"  reverse {self._written([link.reverse])}: {formula.reversed()}")
        if rule == "kite" and (erratum := self._kite_erratum(links[0], formulas[0])):
            lines.append(f"  {erratum}")
        nodes = dict.fromkeys(node for route in routes for link in route for node in (link.tail, link.head))
        self._record(
            StepKind.MERGE,
            "\n".join(lines),
            nodes,
            rule=rule,
            forward=tuple(link.capacity for link in links),
            reverse=tuple(link.reverse.capacity for link in links),
        )

    def _kite_erratum(self, link: Link, formula: Formula) -> str:
        for way, four_cuts, numbers in (
            (link, formula, (24, 27)),
            (link.reverse, formula.reversed(), (26, 28)),
        ):
            for number, equation in zip(numbers, (rules.equation_24, rules.equation_27), strict=True):
                if (printed := equation(four_cuts)).value != four_cuts.value:
                    return (
                        f"For the kite {self._written([way])} the paper's equation {number} gives "
                        f"{printed}, as it lacks a cut; the least of all four is {number_text(way.capacity)}."
                    )
        return ""

    def _written(self, route: Sequence[Link]) -> str:
        return written_path(self._graph, [route[0].tail, *(link.head for link in route)])

    def _record(self, kind: StepKind, text: str, nodes: Iterable[int] = (), **details: object) -> None:
        names = self._graph.names
        links = list(self._links) if self._links.count <= MOST_ROWS else []
        rows = tuple(
            (self._written([link]), number_text(link.capacity), number_text(link.reverse.capacity))
            for link in links
        )
        network = tuple(
            (
                names[link.tail],
                names[link.head],
                f"{forward} ({reverse} back)" if link.reverse.capacity else forward,
            )
            for link, (_, forward, reverse) in zip(links, rows, strict=True)
        )
        table = Table(("link", "forward", "reverse"), rows) if rows else None
        touched = tuple(names[node] for node in nodes)
        details["links"] = self._links.count
        self._trace.record(Step(kind, text, touched, table=table, network=network, details=details))
