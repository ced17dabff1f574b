"""Which claims of an answer give its route, and which its value, so that each can be marked alone."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from flowmodels.core.problem import Problem
from flowmodels.core.routes import activity_keys, is_dummy
from flowmodels.validation.answers.claims import (
    NO_OPTIMUM,
    Claim,
    Critical,
    Discrepancy,
    Fact,
    Flows,
    NamedRoute,
    Outcome,
    Total,
)
from flowmodels.validation.answers.reading.routes.names import RouteNames


def route_part(claims: Sequence[Claim], problem: Problem) -> list[Claim]:
    """A route that is named, or else one that the predecessors or the critical activities determine."""
    names = RouteNames(problem)
    # A slip in adding up a right route costs only the points for the value.
    named: list[Claim] = [
        replace(claim, length=None)
        for claim in claims
        if isinstance(claim, NamedRoute) and (claim.to is None or names.nodes.find(claim.to) in problem.sinks)
    ]
    named += [claim for claim in claims if isinstance(claim, Flows)]
    if named or not problem.sinks:
        return named
    facts = [claim for claim in claims if isinstance(claim, Fact)]
    critical = [claim for claim in claims if isinstance(claim, Critical)] or [_critical(facts, names)]
    return _by_predecessors(facts, names) or [claim for claim in critical if _holds_a_path(claim, names)]


def value_part(claims: Sequence[Claim], problem: Problem) -> list[Claim]:
    """The length, with every other number. Nothing, if the length is not among them."""
    names = RouteNames(problem)
    numbers: list[Claim] = [
        claim
        for claim in claims
        if isinstance(claim, Total | Discrepancy)
        or (isinstance(claim, Outcome) and claim.status in NO_OPTIMUM)
        or (isinstance(claim, NamedRoute) and (claim.length is not None or not problem.sinks))
        or (isinstance(claim, Fact) and not (problem.sinks and claim.what in ("predecessor", "critical")))
    ]

    def is_length(claim: Claim) -> bool:
        if isinstance(claim, NamedRoute):
            return claim.to is None or names.nodes.find(claim.to) in problem.sinks
        if not isinstance(claim, Fact):
            return not isinstance(claim, Discrepancy)
        if claim.what == "length":
            return names.is_whole(claim.place)
        is_time = claim.what in ("distance", "early time", "late time") and problem.durations is None
        return claim.what.endswith("finish") or (is_time and names.nodes.find(claim.place[0]) in names.ends)

    return numbers if not problem.sinks or any(map(is_length, numbers)) else []


def _by_predecessors(facts: Sequence[Fact], names: RouteNames) -> list[Claim]:
    find, problem = names.nodes.find, names.problem
    before = {find(fact.place[0]): find(fact.value) for fact in facts if fact.what == "predecessor"}
    nodes = [problem.sinks[0]]
    while nodes[-1] not in problem.sources:
        if (node := before.pop(nodes[-1], None)) is None:
            return []
        nodes.append(node)
    return [NamedRoute(problem.names(reversed(nodes)))]


def _critical(facts: Sequence[Fact], names: RouteNames) -> Critical:
    """The activities that have no float, by the answer's own numbers."""
    rows: dict[tuple[Hashable, ...], dict[str, Any]] = {}
    for fact in facts:
        rows.setdefault(fact.place, {})[fact.what] = fact.value

    def is_tight(row: dict[str, Any]) -> bool:
        if "critical" in row or "total float" in row:
            return bool(row["critical"] if "critical" in row else row["total float"] == 0)
        return any(row.get(f"early {x}", "") == row.get(f"late {x}") for x in ("start", "finish", "time"))

    tight = {place: row for place, row in rows.items() if is_tight(row)}
    net = names.problem.network
    if names.problem.durations is not None:
        return Critical(list(tight))
    events = {names.nodes.find(p[0]): row["early time"] for p, row in tight.items() if "early time" in row}
    if activities := [p for p, row in tight.items() if "early time" not in row]:
        return Critical(activities)
    return Critical(
        [
            (key,) if isinstance(key, str) else names.problem.names(ends)
            for arc, key in activity_keys(names.problem).items()
            if set(ends := names.nodes.ends(arc)) <= events.keys()
            and events[ends[0]] + net.cost[arc] == events[ends[1]]
        ]
    )


def _holds_a_path(claim: Critical, names: RouteNames) -> bool:
    problem, net, find = names.problem, names.problem.network, names.nodes.find
    following: dict[int, list[int]] = {}
    places = {tuple(map(find, place)) for place in claim.places}
    arcs = {names.arc(place[0]) for place in claim.places if len(place) == 1}
    for arc, (tail, head) in enumerate(zip(net.tails.tolist(), net.heads.tolist(), strict=True)):
        if problem.durations is not None:
            is_used = (tail,) in places or tail in problem.sources
        else:
            is_used = arc in arcs or (tail, head) in places or is_dummy(net, arc)
        following.setdefault(tail, []).extend([head] if is_used else [])
    reached = list(problem.sources)
    for node in reached:
        reached += following.pop(node, ())
    return problem.maximises and problem.sinks[0] in reached
