"""Claims about routes, distances and schedules, beside the proved labels."""

import math
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from flowmodels.core.certificate import Status
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, show
from flowmodels.core.result import Result
from flowmodels.core.routes import Routes
from flowmodels.core.text import listed
from flowmodels.models.shortest_path import RouteModel
from flowmodels.validation.answers.claims import Claim, Critical, Fact, Finding, NamedRoute, Outcome, Total
from flowmodels.validation.answers.judging.judge import Judge, no_optimum
from flowmodels.validation.answers.rounding import agree


class RouteJudge(Judge):
    problem: RouteModel

    def __init__(self, claims: Sequence[Claim], best: Result, tolerance: Number, stated: Any = None) -> None:
        # The nodes whose distances the answer gives, and the activities whose times it gives.
        self._covered: set[Hashable] = set()
        super().__init__(claims, best, tolerance, stated)

    def concluded(self) -> list[Finding]:
        routes = self.best.labelled
        if routes is None or self.findings or self.value is not None:
            return super().concluded() if routes is None else self.findings
        if self.problem.sinks:
            is_scheduled = routes.schedule and self._covered >= routes.schedule.keys()
            return [] if is_scheduled or self.best.sinks[0] in self._covered else super().concluded()
        missing = [node for node in routes.predecessors if node not in self._covered]
        return [Finding("wrong", f"no distance is given for {listed(missing)}")] if missing else []

    def _judge(self, claim: Claim) -> Iterator[Finding]:
        if isinstance(claim, NamedRoute):
            yield from self._route(claim)
        elif isinstance(claim, Total) and claim.value in (math.inf, -math.inf):
            is_beyond = (claim.value == math.inf) == self.problem.maximises
            yield from super()._judge(Outcome("unbounded" if is_beyond else "infeasible"))
        elif not isinstance(claim, Fact | Critical):
            yield from super()._judge(claim)
        elif (routes := self.best.labelled) is not None:
            yield from self._fact(claim, routes) if isinstance(claim, Fact) else self._critical(claim, routes)
        elif isinstance(claim, Fact) and self.best.status == Status.INFEASIBLE and claim.what == "distance":
            yield from self._fact_without_route(claim)
        else:
            yield Finding("wrong", no_optimum(self.best))

    def _fact_without_route(self, claim: Fact) -> Iterator[Finding]:
        """The sink is out of reach, but the other nodes still have their distances."""
        from flowmodels.solving.run import solve

        if (routes := solve(type(self.problem)(self.problem.stated, self.problem.sources)).labelled) is None:
            raise InputError("the distances cannot be checked, since a cycle makes some of them unbounded")
        self._claims_no_optimum |= self._names.node(claim.place[0]) in self.problem.sinks
        yield from self._fact(claim, routes)

    def _route(self, claim: NamedRoute) -> Iterator[Finding]:
        problem, net, names = self.problem, self.problem.stated, self._names
        nodes, said = list(map(names.node, claim.nodes)), " → ".join(map(str, claim.nodes))
        if problem.durations is not None:
            nodes = [*problem.sources, *(node for node in nodes if problem.is_inner[node]), *problem.sinks]
        length: Number = 0
        for pair in pairwise(nodes):
            if problem.durations is not None and pair not in names.between:
                tail, head = problem.names(pair)
                gap = f"{tail} is not a predecessor of {head}"
                if not problem.is_inner[list(pair)].all():
                    gap = (
                        f"{tail} is not a last activity"
                        if problem.is_inner[pair[0]]
                        else f"{head} is not a first activity"
                    )
                yield Finding("invalid", f"{said} is no path through the project: {gap}")
                return
            if not (lengths := [net.cost[arc] for arc in names.joining(pair) if problem.is_open[arc]]):
                yield Finding("invalid", f"the arc {names.text(pair)} is closed")
                return
            length += max(lengths) if problem.maximises else min(lengths)
        if claim.length is not None and not agree(claim.length, length, self.tolerance):
            yield Finding("wrong", f"{said} has the length {show(length)}, not {show(claim.length)}")
        ends = problem.sinks if claim.to is None else (names.node(claim.to),)
        if claim.is_cycle:
            is_gain = length > 0 if problem.maximises else length < 0
            if nodes[0] != nodes[-1] or not is_gain or not problem.is_on_the_way[nodes[0]]:
                yield Finding("wrong", f"{said} is not a cycle on the way that improves a route")
        elif nodes[0] not in problem.sources or (ends and nodes[-1] not in ends):
            goal = f" to {net.nodes[ends[0]]}" if ends else ""
            yield Finding("invalid", f"{said} is not a route from {self.best.sources[0]}{goal}")
        elif (routes := self.best.labelled) is None:
            yield Finding("wrong", no_optimum(self.best))
        else:
            self._covered.add(net.nodes[nodes[-1]])
            self._worth += [("route", length, 0)] if nodes[-1] in problem.sinks else []
            if length != (best := self._distance(net.nodes[nodes[-1]], routes)):
                better = f"{routes.route_to(nodes[-1])} has {show(best)}"
                yield Finding("suboptimal", f"{said} has the length {show(length)}, but {better}")

    def _fact(self, claim: Fact, routes: Routes) -> Iterator[Finding]:
        net, what, key = self.problem.stated, claim.what, self._key(claim.place)
        name, true = " → ".join(map(str, claim.place)), None
        if what == "predecessor" and len(claim.place) == 1:
            arcs = routes.tight_arcs.get(self._names.node(key), ())
            before = list(dict.fromkeys(net.nodes[net.tails[arc]] for arc in arcs))
            said = None if claim.value is None else self._key([claim.value])
            if said not in (before or [None, key]):
                fitting = listed(before, word="or") or "none"
                yield Finding("wrong", f"the predecessor of {name} is {fitting}, not {said or 'none'}")
            return
        if (times := routes.schedule.get(key)) is not None:
            field = {"distance": "early_start", "early time": "early_start", "late time": "late_start"}.get(
                what, what
            )
            true = (times._asdict() | {"critical": int(not times.total_float)}).get(field.replace(" ", "_"))
        elif what in ("distance", "early time") and len(claim.place) == 1:
            true = self._distance(key, routes)
        elif what in ("late time", "total float") and key in routes.late_times:
            true = routes.late_times[key] - (routes.distances[key] if what == "total float" else 0)
        if true is None:
            raise InputError(f"{name} has no {what} in this problem, so that cannot be checked")
        self._covered |= {key} if what not in ("duration", "critical", "late time") else set()
        is_missed = math.inf == abs(claim.value) == abs(true)
        if what == "critical" and claim.value != true:
            yield Finding("wrong", f"{name} is {'critical' if true else 'not critical'}")
        elif not is_missed and not agree(claim.value, true, self.tolerance):
            right, wrong = ("∞ (no route)" if abs(x) == math.inf else show(x) for x in (true, claim.value))
            yield Finding("wrong", f"the {what} of {name} is {right}, not {wrong}")

    def _critical(self, claim: Critical, routes: Routes) -> Iterator[Finding]:
        if not routes.schedule:
            raise InputError("only a longest path to a sink has critical activities")
        is_arcs = self.problem.durations is None
        true = dict.fromkeys(
            key[:2] if is_arcs and isinstance(key, tuple) else key for key in routes.critical
        )
        said = dict.fromkeys(map(self._key, claim.places))
        for key in (*said, *true):
            if (key in said) != (key in true):
                name = " → ".join(map(str, key)) if is_arcs and isinstance(key, tuple) else key
                yield Finding("wrong", f"{name} is {'critical too' if key in true else 'not critical'}")
        if said.keys() == true.keys():
            self._covered |= routes.schedule.keys()

    def _key(self, place: Sequence[Hashable]) -> Hashable:
        """A node or an arc, in the network's own spelling."""
        if len(place) == 2:
            self._names.joining(self._names.pair(place))
        names = self.problem.names(map(self._names.node, place))
        return names[0] if len(names) == 1 else names

    def _distance(self, node: Hashable, routes: Routes) -> Number:
        if node not in routes.distances:
            raise InputError(f"{node} is not on the way to the sink, and its distance cannot be checked")
        return routes.distances[node]
