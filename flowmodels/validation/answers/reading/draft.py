"""Gathers the routes and cuts of a typed answer, which run over many lines, into claims."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, exact
from flowmodels.core.problem import Problem
from flowmodels.formats.files.source import Origin
from flowmodels.formats.intake.vocabulary import FLOW_OVER_CAPACITY
from flowmodels.validation.answers import claims
from flowmodels.validation.answers.claims import Claim, Entry, NamedCut
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.reading.prose.arithmetic import Expression

_NO_AMOUNT = "this path has no amount; write it as 's -> a -> t: 3'"


@dataclass(eq=False)
class Route:
    """An arc or a path, as far as it has been read. `written` is how its amount is spelt."""

    nodes: tuple[str, ...]
    origin: Origin
    line: int
    kind: Literal["arc", "path", "cut", None] = None
    amount: Number | None = None
    written: str = ""
    facts: dict[str, Any] = field(default_factory=dict)
    doubt: str | None = None
    commodity: Hashable = None

    @property
    def entry(self) -> Entry:
        return Entry(self.nodes, self.amount or 0, facts=self.facts, commodity=self.commodity)

    def set_amount(self, number: Expression, written: str) -> None:
        if number.value == math.inf:
            raise InputError("a flow cannot be infinite")
        self.amount, self.written = number.value, written if number.is_numeral else ""
        if len(number.least_of) == len(self.nodes) - 1:
            self.facts["residuals"] = number.least_of

    def error(self, cause: str) -> InputError:
        return self.origin.error(cause, self.line)


class Draft:
    """What is said about one end and level, or about a crisp network.

    `heading` holds the roles of the words that head these lines.
    `topic` is "cut" or "path" while one is spoken of.
    """

    def __init__(self, problem: Problem, names: Names) -> None:
        self.problem, self.names = problem, names
        self.claims: list[Claim] = []
        self.routes: list[Route] = []
        self.cuts: list[NamedCut] = []
        self.heading: set[str] = set()
        self.topic: str | None = None

    def end_paragraph(self) -> None:
        self.heading, self.topic = set(), None

    def says(self, status: str) -> bool:
        return claims.Outcome(status) in self.claims

    def add_side(
        self, nodes: Sequence[str], doubt: str | None, *, is_source_side: bool | None = None
    ) -> None:
        """A second set is the other side of the cut, unless it is the same side of another cut."""
        last = self.cuts[-1] if self.cuts else None
        if last is None or last.side is None:
            self.change_cut(doubt, side=nodes, is_source_side=is_source_side)
        elif last.other_side is None and self._terminals(nodes) != self._terminals(last.side):
            self.change_cut(doubt, other_side=nodes)
        elif set(nodes) not in (set(last.side), set(last.other_side or ())):
            self.cuts.append(NamedCut(nodes, doubt=doubt, is_source_side=is_source_side))

    def add_to_cut(self, route: Route) -> None:
        route.kind = "cut"
        self.change_cut(route.doubt, arcs=[*((self.cuts and self.cuts[-1].arcs) or ()), route.nodes])

    def change_cut(self, doubt: str | None, **parts: Any) -> None:
        last = self.cuts.pop() if self.cuts else NamedCut()
        self.cuts.append(replace(last, doubt=last.doubt or doubt, **parts))

    def is_whole(self, nodes: Sequence[str]) -> bool:
        """Whether a route leads from a source or a supply to a sink or a demand."""
        (first, last), problem = map(self.names.find, (nodes[0], nodes[-1])), self.problem
        if first is None or last is None:
            return False
        net = problem.network
        if net.commodities:
            return any({net.nodes[first], net.nodes[last]} <= own.keys() for own in net.commodities.values())
        starts = problem.is_source[first] or problem.is_ranged[first] or net.supply[first] > 0
        return bool(starts and (problem.is_sink[last] or problem.is_ranged[last] or net.supply[last] < 0))

    def path_above(self, roles: set[str]) -> Route | None:
        """The path of an earlier line, if a number with these roles is its amount or the total so far."""
        path = next((route for route in reversed(self.routes) if route.kind in ("path", "cut")), None)
        if path is None or "cut" in (path.kind, self.topic) or roles & {"cut", "extreme", "final"}:
            return None
        if path.amount is None or roles & {"bottleneck", "amount", "delivered"}:
            return path
        is_flow = "flow" in roles or (bool(roles & {"total", "value"}) and not self.problem.has_costs)
        return path if is_flow and "cost" not in roles and "total" not in path.facts else None

    def finished(self) -> list[Claim]:
        bare = [route for route in self.routes if route.amount is None and not route.facts]
        if self.says("unbounded") and bare:
            self._take_ray(bare)
        for route in (route for route in bare if route.kind != "cut" and not self.says("unbounded")):
            if route.kind == "path":
                raise route.error(_NO_AMOUNT)
            route.doubt = str(
                route.error("no flow is given for this arc; write it as 's -> a: 3', or list it after 'cut:'")
            )
            self.add_to_cut(route)
        self._tell_paths_from_arcs()
        found = [*self.claims, *self._cut_claims(), *self._route_claims()]
        # Each commodity may have a table of its own.
        tables = [claim for claim in found if isinstance(claim, claims.Flows)]
        own = [table for table in tables if any(row.commodity is not None for row in table.rows)]
        if own:
            doubt = next(filter(None, (table.doubt for table in own)), None)
            found = [claim for claim in found if not any(claim is table for table in own)]
            found.append(claims.Flows(rows=[row for table in own for row in table.rows], doubt=doubt))
        earlier = [id(table) for table in tables if not any(table is other for other in own)]
        # Several tables of totals may rather be those of commodities that they do not name.
        earlier = earlier if self.problem.stated.commodities and len(earlier) > 1 else earlier[:-1]
        doubt = "the answer gives several flows, which are not all optimal; leave out all but the final one"
        return [replace(claim, doubt=doubt) if id(claim) in earlier else claim for claim in found]

    def _take_ray(self, routes: list[Route]) -> None:
        is_clear = len(routes) == 1 and not self.problem.network.has_gains
        doubt = None if is_clear else str(routes[0].error("it is not clear how much these paths carry"))
        self.claims.append(
            claims.Paths([Entry(route.nodes, 1) for route in routes], is_ray=True, doubt=doubt)
        )
        self.routes = [route for route in self.routes if route not in routes]

    def _terminals(self, nodes: Sequence[Any]) -> list[bool]:
        given = set(map(self.names.find, nodes))
        return [given.isdisjoint(side) for side in (self.problem.sources, self.problem.sinks)]

    def _cut_claims(self) -> Iterator[Claim]:
        """Of several cuts with their capacities, only the best is claimed to be optimal."""
        capacities = [cut.capacity for cut in self.cuts if cut.capacity is not None]
        best = (min if self.problem.maximises or self.problem.has_costs else max)(capacities, default=None)
        for cut in self.cuts:
            named = (
                cut
                if cut.side is not None or cut.arcs is not None
                else replace(cut, side=cut.nodes, nodes=())
            )
            yield replace(named, is_optimal=cut.capacity in (None, best))

    def _tell_paths_from_arcs(self) -> None:
        """An arc from a source to a sink may be either. It goes with the nearest line that is clear."""
        loaded = [route for route in self.routes if route.amount is not None]
        for route in loaded:
            route.kind = route.kind or (None if self.is_whole(route.nodes) else "arc")
        clear, unclear = [r for r in loaded if r.kind], [r for r in loaded if not r.kind]
        is_repeated = self._repeated(unclear) is not None
        for route in unclear:
            nearest = min(clear, key=lambda other: abs(other.line - route.line), default=None)
            route.kind = nearest.kind if nearest else "path" if is_repeated else "arc"

    def _repeated(self, routes: Sequence[Route]) -> Route | None:
        """One that is listed more often than there are such arcs."""
        counts = Counter((route.nodes, route.commodity) for route in routes)
        too_often = {
            nodes for (nodes, _), count in counts.items() if count > max(len(self.names.arcs_of(nodes)), 1)
        }
        return next((route for route in reversed(routes) if route.nodes in too_often), None)

    def _route_claims(self) -> Iterator[Claim]:
        paths, arcs = [route for route in self.routes if route.kind == "path"], self._final_arcs()
        if open_path := next((path for path in paths if path.amount is None), None):
            raise open_path.error(_NO_AMOUNT)
        if paths and (total := paths[-1].facts.pop("total", None)) is not None:
            yield claims.Total(total, "flow", doubt=_doubt(paths))
        if paths:
            yield claims.Paths([path.entry for path in paths], doubt=_doubt(paths))
        if rows := [route for route in arcs if route.amount is not None]:
            repeated = self._repeated(rows)
            doubt = (
                _doubt(rows)
                if repeated is None
                else str(repeated.error("a flow is given for this arc more than once"))
            )
            yield claims.Flows(rows=flow_rows(rows), doubt=doubt)
        if described := [route for route in arcs if route.amount is None and route.facts]:
            yield claims.ArcFacts([route.entry for route in described], doubt=_doubt(described))

    def _final_arcs(self) -> list[Route]:
        """What is said of arcs between one path and the next is about that moment, and goes to the path."""
        final: list[Route] = []
        steps: list[tuple[Route, list[Route]]] = []
        for route in self.routes:
            if route.kind == "path":
                steps.append((route, []))
            else:
                (steps[-1][1] if steps and route.kind != "cut" else final).append(route)
        has_updates = any(arc.amount is not None for _, arcs in steps[:-1] for arc in arcs)
        if steps and not (has_updates and len(steps[-1][1]) < len(steps[-1][0].nodes)):
            final += steps.pop()[1]
        for path, arcs in steps:
            for arc in (arc for arc in arcs if arc.amount is not None):
                arc.facts["flow"] = arc.amount
            path.facts["after"], path.doubt = [arc.entry for arc in arcs], _doubt([path, *arcs])
        return final


def flow_rows(routes: Sequence[Route], heading: str = "") -> list[Entry]:
    """Flows may be copied from a figure as flow/capacity. Nobody would write the fractions 3/3 or 0/5."""
    pairs = {route: route.written.replace(" ", "").split("/") for route in routes if "/" in route.written}
    is_headed = FLOW_OVER_CAPACITY.fullmatch(heading) is not None
    is_figure = is_headed or any(flow in ("0", capacity) for flow, capacity in pairs.values())
    if is_figure and all(route in pairs or not route.amount for route in routes):
        if not is_headed:
            routes[0].origin.note("the flows are read as flow/capacity, not as fractions")
        for route, pair in pairs.items():
            route.amount, route.facts["capacity"] = (exact(number.replace(",", ".")) for number in pair)
    return [route.entry for route in routes]


def _doubt(routes: Sequence[Route]) -> str | None:
    return next((route.doubt for route in routes if route.doubt), None)
