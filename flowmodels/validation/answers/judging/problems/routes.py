"""Claims about routes, distances and schedules, beside the proved labels."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from flowmodels.core.certificate import Status
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, show
from flowmodels.core.result import Result
from flowmodels.core.routes import Routes, added_events, is_dummy
from flowmodels.core.text import listed
from flowmodels.models.shortest_path import RouteModel
from flowmodels.solving.run import solve
from flowmodels.validation.answers.claims import (
    Claim,
    Critical,
    Fact,
    Finding,
    Flows,
    Mistake,
    NamedRoute,
    Outcome,
    Paths,
    Prices,
    Question,
    Total,
)
from flowmodels.validation.answers.judging.judge import Judge
from flowmodels.validation.answers.judging.optimality import no_optimum
from flowmodels.validation.answers.reading.routes.names import RouteNames
from flowmodels.validation.answers.rounding import agree

_OF_NODES = ("distance", "predecessor", "early time", "late time")


class RouteJudge(Judge):
    problem: RouteModel

    def __init__(self, claims: Sequence[Claim], best: Result, tolerance: Number, stated: Any = None) -> None:
        # The nodes whose distances the answer gives, and the activities whose times it gives.
        self._covered: set[Hashable] = set()
        self._places = RouteNames(best.instance)
        super().__init__(claims, best, tolerance, stated)
        # The whole of an uncertain value is judged apart, and may leave nothing to judge here.
        is_judged_apart = stated is not None and all(isinstance(c, Outcome | Question) for c in claims)
        if not is_judged_apart and (lack := self._lack()):
            raise InputError(f"what the answer says is true, but {lack}")

    def concluded(self) -> list[Finding]:
        return super().concluded() if self.best.labelled is None else self.findings

    def _lack(self) -> str:
        """What an answer of true statements alone still has to give."""
        routes = self.best.labelled
        if routes is None or self.findings or self.value is not None:
            return ""
        if not self.problem.sinks:
            missing = [node for node in routes.predecessors if node not in self._covered]
            return f"no distance is given for {listed(missing)}" if missing else ""
        ends = self.problem.names(self._places.ends - set(self.problem.sinks))
        wholes = (routes.schedule, self.best.sinks, ends if self.problem.durations is None else ())
        is_answered = any(whole and self._covered.issuperset(whole) for whole in wholes)
        return "" if is_answered else f"no {self.problem.optimum_name} or route is given"

    def _judge(self, claim: Claim) -> Iterator[Finding]:
        if isinstance(claim, NamedRoute):
            yield from self._route(claim)
        elif isinstance(claim, Flows | Paths | Prices):
            # In the linear program, a route is one unit of flow.
            judge = Judge([claim], replace(self.best, instance=self.problem.as_flow), self.tolerance)
            self._worth += judge._worth
            yield from judge.findings
        elif isinstance(claim, Fact) and claim.what == "length":
            yield from self._length(claim.place, claim.value)
        elif isinstance(claim, Fact) and claim.what == "negative cycle":
            yield from self._no_cycle()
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

    def _to_every_node(self) -> Result:
        return solve(type(self.problem)(self.problem.network, self.problem.sources))

    def _no_cycle(self) -> Iterator[Finding]:
        if (result := self._to_every_node()).status == Status.UNBOUNDED:
            yield Finding("wrong", f"{result.ray[0]} is a negative cycle")

    def _fact_without_route(self, claim: Fact) -> Iterator[Finding]:
        """The sink is out of reach, but the other nodes still have their distances."""
        if (routes := self._to_every_node().labelled) is None:
            raise InputError("the distances cannot be checked, since a cycle makes some of them unbounded")
        self._claims_no_optimum |= self._names.node(claim.place[0]) in self.problem.sinks
        yield from self._fact(claim, routes)

    def _walk(self, chain: Sequence[Hashable], *, is_whole: bool) -> tuple[list[int], Number]:
        """The nodes and the length of a chain of nodes or of activities."""
        problem, net, names = self.problem, self.problem.network, self._names
        if (arcs := self._places.activities(chain)) is not None:
            stops = [(name, *names.ends(arc)) for name, arc in zip(chain, arcs, strict=True)]
            self._require_order(stops, is_whole=is_whole)
            return [*problem.sources, *problem.sinks], sum(net.cost[arc] for arc in arcs)
        nodes, added = list(map(names.node, chain)), added_events(problem)
        if problem.durations is not None:
            nodes = [node for node in nodes if problem.is_inner[node]]
            self._require_order([(net.nodes[node], node, node) for node in nodes], is_whole=is_whole)
            return [*problem.sources, *problem.sinks], sum(problem.durations[node] for node in nodes)
        length: Number = 0
        for pair in pairwise(nodes):
            if not (lengths := [net.cost[arc] for arc in names.joining(pair) if problem.is_open[arc]]):
                raise Mistake(f"the arc {names.text(pair)} is closed")
            length += max(lengths) if problem.maximises else min(lengths)
        if added and nodes[0] != nodes[-1]:
            nodes[0] = problem.sources[0] if nodes[0] in self._places.starts else nodes[0]
            nodes[-1] = problem.sinks[0] if nodes[-1] in self._places.ends else nodes[-1]
        return nodes, length

    def _require_order(self, stops: list[tuple[Hashable, int, int]], *, is_whole: bool) -> None:
        """Each activity has its name, and the nodes where it begins and ends."""
        problem, said = self.problem, " → ".join(str(name) for name, _, _ in stops)
        if is_whole and problem.sinks:
            stops = [(None, -1, problem.sources[0]), *stops, (None, problem.sinks[0], -1)]
        for (earlier, _, end), (later, start, _) in pairwise(stops):
            if not self._leads(end, start):
                gap = f"{earlier} is not a predecessor of {later}"
                gap = f"{later} is not a first activity" if earlier is None else gap
                gap = f"{earlier} is not a last activity" if later is None else gap
                raise Mistake(f"{said} is not a path through the project: {gap}")

    def _leads(self, end: int, start: int) -> bool:
        """By one arc where the nodes are activities, and else by any number of dummies."""
        net = self.problem.network
        if self.problem.durations is not None:
            return (end, start) in self._names.between
        dummies = [self._names.ends(arc) for arc in range(net.arc_count) if is_dummy(net, arc)]
        seen = {end}
        while more := {head for tail, head in dummies if tail in seen} - seen:
            seen |= more
        return start in seen

    def _length(self, chain: Sequence[Hashable], stated: Number) -> Iterator[Finding]:
        """Of any chain. One of several parallel arcs may be meant."""
        _, length = self._walk(chain, is_whole=False)
        is_arc = len(chain) == 2 and self.problem.durations is None
        others = [self.problem.network.cost[arc] for arc in self._names.arcs_of(chain)] if is_arc else []
        if not any(agree(stated, each, self.tolerance) for each in (length, *others)):
            said = " → ".join(map(str, chain))
            yield Finding("wrong", f"{said} has the length {show(length)}, not {show(stated)}")
        elif length == self.best.value and self._places.is_whole(chain):
            self._covered |= set(self.best.sinks)

    def _route(self, claim: NamedRoute) -> Iterator[Finding]:
        problem, net, names = self.problem, self.problem.network, self._names
        (nodes, length), said = self._walk(claim.nodes, is_whole=True), " → ".join(map(str, claim.nodes))
        if claim.length is not None and not agree(claim.length, length, self.tolerance):
            yield Finding("wrong", f"{said} has the length {show(length)}, not {show(claim.length)}")
        ends = problem.sinks if claim.to is None else (names.node(claim.to),)
        if claim.is_cycle:
            is_gain = length > 0 if problem.maximises else length < 0
            if nodes[0] != nodes[-1] or not is_gain or not problem.is_on_the_way[nodes[0]]:
                sign = "positive" if problem.maximises else "negative"
                yield Finding("wrong", f"{said} is not a {sign} cycle that a route can use")
        elif nodes[0] not in problem.sources or (ends and nodes[-1] not in ends):
            goal = f" to {net.nodes[ends[0]]}" if ends else ""
            way = (
                "through the whole project" if added_events(problem) else f"from {self.best.sources[0]}{goal}"
            )
            yield Finding("invalid", f"{said} is not a route {way}")
        elif (routes := self.best.labelled) is None:
            yield Finding("wrong", no_optimum(self.best))
        else:
            self._covered.add(net.nodes[nodes[-1]])
            self._worth += [("route", length, 0)] if nodes[-1] in problem.sinks else []
            if length != (best := self._distance(net.nodes[nodes[-1]], routes)):
                better = f"{routes.route_to(nodes[-1])} has the length {show(best)}"
                yield Finding("suboptimal", f"{said} has the length {show(length)}, but {better}")

    def _fact(self, claim: Fact, routes: Routes) -> Iterator[Finding]:
        net, what, key = (
            self.problem.network,
            claim.what,
            self._key(claim.place, routes, is_node=claim.what in _OF_NODES),
        )
        name, true = " → ".join(map(str, claim.place)), None
        if what == "predecessor" and len(claim.place) == 1:
            arcs = routes.tight_arcs.get(self._names.node(key), ())
            before = list(dict.fromkeys(net.nodes[net.tails[arc]] for arc in arcs))
            said = None if claim.value is None else net.nodes[self._names.node(claim.value)]
            if said not in (before or [None, key]):
                fitting = listed(before, word="or") or "none"
                yield Finding("wrong", f"the predecessor of {name} is {fitting}, not {said or 'none'}")
            return
        is_event = what in _OF_NODES and self.problem.durations is None and key in self._names
        if not is_event and (times := routes.schedule.get(key)) is not None:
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
        if what.endswith("finish") and true == self.best.value:
            self._covered |= set(self.best.sinks)
        is_missed = math.inf == abs(claim.value) == abs(true)
        if what == "critical" and claim.value != true:
            yield Finding("wrong", f"{name} is {'critical' if true else 'not critical'}")
        elif not is_missed and not agree(claim.value, true, self.tolerance):
            right, wrong = ("∞ (no route)" if abs(x) == math.inf else show(x) for x in (true, claim.value))
            yield Finding("wrong", f"the {what} of {name} is {right}, not {wrong}")

    def _critical(self, claim: Critical, routes: Routes) -> Iterator[Finding]:
        if not routes.schedule:
            raise InputError("only a longest path to a sink has critical activities")
        net, is_arcs = self.problem.network, self.problem.durations is None
        true = dict.fromkeys(routes.critical)
        said = dict.fromkeys(self._key(place, routes) for place in claim.places)
        optional = {key for arc, key in routes.activities.items() if is_arcs and is_dummy(net, arc)}
        for place in (place for place in claim.places if len(place) == 2):
            # Two events name each critical arc between them.
            twins = [routes.activities.get(arc) for arc in self._names.arcs_of(place)]
            if found := [key for key in twins if key in true]:
                said.pop(twins[0], None)
                said |= dict.fromkeys(found)
        wrong = [key for key in said if key not in true]
        for key in (*wrong, *(key for key in true if key not in said and key not in optional)):
            name = " → ".join(map(str, key[:2])) if is_arcs and isinstance(key, tuple) else key
            yield Finding("wrong", f"{name} is {'critical too' if key in true else 'not critical'}")
        self._covered |= routes.schedule.keys()

    def _key(self, place: Sequence[Hashable], routes: Routes, *, is_node: bool = False) -> Hashable:
        """A node or an activity, in the network's own spelling."""
        if len(place) == 2:
            return routes.activities.get(self._names.joining(self._names.pair(place))[0])
        if (arc := self._places.arc(place[0])) is not None and not (is_node and place[0] in self._names):
            return routes.activities[arc]
        return self.problem.network.nodes[self._names.node(place[0])]

    def _distance(self, node: Hashable, routes: Routes) -> Number:
        if node not in routes.distances:
            raise InputError(f"{node} is not on the way to the sink, and its distance cannot be checked")
        return routes.distances[node]
