"""Answers to path problems, as Python objects and as JSON."""

import math
from collections.abc import Iterator, Mapping, Set
from typing import Any

from flowmodels.core.curve import FuzzyValue
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, exact
from flowmodels.core.problem import Problem, level
from flowmodels.core.result import Result
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Fuzzy, Interval
from flowmodels.formats.tables.headings import Vocabulary
from flowmodels.validation.answers.claims import (
    NO_OPTIMUM,
    Claim,
    Critical,
    Fact,
    NamedRoute,
    Outcome,
    Part,
    Question,
    Total,
)
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.reading.documents.values import is_collection, value_from
from flowmodels.validation.answers.reading.objects import claims_in, claims_of_result

ROUTE_WORDS = Vocabulary(
    {
        "node": "vertex activity task job event arc destination city",
        "from": "",
        "to": "",
        "flow": "x used",
        "distance": "distances dist d label length cost shortestdistance mindistance minimumdistance",
        "predecessor": "predecessors pred prev previous via parent p previousvertex previousnode "
        "precedingnode precedingvertex predecessornode",
        "route": "path shortestpath",
        "duration": "",
        "early time": "e et early earliest earliesttime",
        "late time": "l lt late latest latesttime",
        "early start": "es est earlieststart",
        "early finish": "ef eft earliestfinish",
        "late start": "ls lst lateststart",
        "late finish": "lf lft latestfinish",
        "total float": "tf float slack totalslack",
        "free float": "ff freeslack",
        "critical": "",
    }
)
_FLOW_KEYS = ("flows", "prices", "exact_prices", "paths")


def route_claims(thing: Any, problem: Problem) -> list[Claim]:
    """A length, a route, distances or predecessors by node, a pair of those, a result or its JSON."""
    names = Names(problem.network)
    if isinstance(thing, Interval | Fuzzy | FuzzyValue):
        return [Total(value_from(thing))]
    if isinstance(thing, Result) and thing.low is not None:
        return claims_of_result(thing)
    if isinstance(thing, Result):
        claims: list[Claim] = [Outcome(str(thing.status))]
        claims += [] if thing.value is None else [Total(thing.value)]
        claims += [] if thing.route is None else [NamedRoute(thing.route.nodes)]
        return claims + [Fact("distance", (node,), distance) for node, distance in thing.distances.items()]
    if isinstance(thing, str) and thing.strip().lower() in NO_OPTIMUM:
        return [Outcome(thing.strip().lower())]
    if hasattr(thing, "nodes") and hasattr(thing, "length"):
        return [NamedRoute(thing.nodes, thing.length)]
    if not is_collection(thing):
        return [Total(_number(thing)), *endless(_number(thing), problem)]
    if isinstance(thing, Mapping):
        is_by_node = all(key in names for key in thing)
        try:
            return list(_by_node(thing, names, problem) if is_by_node else _document(thing, problem))
        except (KeyError, TypeError):
            raise InputError(
                "a route is a list of nodes, and the other keys are as solve writes them"
            ) from None
    if isinstance(thing, Set):
        return [
            Critical(
                [tuple(each) if is_collection(each) and each not in names else (each,) for each in thing]
            )
        ]
    items = thing.tolist() if hasattr(thing, "tolist") else list(thing)
    if not items:
        return [Outcome("infeasible")]
    if len(items) == 2 and any(is_collection(item) and item not in names for item in items):
        if all(isinstance(item, Mapping) for item in items) and not any(
            map(is_collection, [*items[0].values(), *items[1].values()])
        ):
            before = [Fact("predecessor", (node,), each) for node, each in items[1].items()]
            return [*route_claims(items[0], problem), *before]
        return [claim for item in items if item is not None for claim in route_claims(item, problem)]
    is_route = all(item in names for item in items) and (bool(problem.sinks) or isinstance(items[0], str))
    if not is_route and len(items) == problem.network.node_count and not isinstance(items[0], str):
        return list(_by_node(dict(zip(problem.network.nodes, items, strict=True)), names, problem))
    return [NamedRoute(items)]


def endless(value: Number, problem: Problem) -> list[Claim]:
    if abs(value) != math.inf:
        return []
    return [Outcome("unbounded" if (value > 0) == problem.maximises else "infeasible")]


def _number(given: Any) -> Number:
    if isinstance(given, Mapping):
        given = given.get("exact") or given.get("value")
    return -math.inf if given == -math.inf else exact(given)


def _by_node(given: Mapping[Any, Any], names: Names, problem: Problem) -> Iterator[Claim]:
    """As NetworkX gives them: distances, routes, or lists of predecessors."""
    for node, own in given.items():
        if isinstance(own, list) and own[-1:] == [node] and names.find(own[0]) in problem.sources:
            yield NamedRoute(own, to=node)
        elif isinstance(own, list):
            yield from (Fact("predecessor", (node,), each) for each in own)
        else:
            yield Fact("distance", (node,), math.inf if own is None else _number(own))
    if problem.durations is None and not problem.maximises:
        listed = set(map(names.find, given))
        if problem.sinks and problem.sinks[0] not in listed and problem.sources[0] in listed:
            yield Outcome("infeasible")
        elif not problem.sinks and problem.sources[0] in listed:
            missing = (node for node in problem.network.nodes if names.find(node) not in listed)
            yield from (Fact("distance", (node,), math.inf) for node in missing)


def _document(document: Mapping[Any, Any], problem: Problem) -> Iterator[Claim]:
    is_uncertain = problem.network.uncertainty != "crisp"
    if is_uncertain and "alpha" in document:
        rest = {key: own for key, own in document.items() if key != "alpha"}
        yield Part(list(_document(rest, problem)), alpha=level(_number(document["alpha"])))
        return
    if of_flow := {key: document[key] for key in _FLOW_KEYS if document.get(key)}:
        yield from claims_in(of_flow, problem.as_flow)
    for key, own in document.items():
        if own is None or own == [] or key in ("method", "proof", "notes", "counts", "witness", *_FLOW_KEYS):
            continue
        if key == "status":
            yield Outcome(str(own))
        elif key == "problem":
            yield Question(str(own))
        elif key in ("sources", "sinks"):
            yield Question(**{key: own})
        elif is_uncertain and key in ("value", "exact", "length") and is_collection(own):
            yield Total(value_from(own))
        elif key in ("value", "exact", "length", "distance"):
            yield from route_claims(own, problem)
        elif key in ("route", "path", "ties", "ray"):
            for each in own if key in ("ties", "ray") else [own]:
                yield NamedRoute(
                    list(each["nodes"] if isinstance(each, Mapping) else each), is_cycle=key == "ray"
                )
        elif key == "distances" and isinstance(own, Mapping):
            yield from (Fact("distance", (n,), math.inf if d is None else _number(d)) for n, d in own.items())
        elif key == "predecessors" and isinstance(own, Mapping):
            yield from (Fact("predecessor", (node,), before) for node, before in own.items())
        elif key == "activities" and all(isinstance(row, Mapping) for row in own):
            for row in own:
                place = (row["activity"],) if "activity" in row else (row["from"], row["to"])
                for field in sorted(row.keys() - {"activity", "from", "to"}):
                    number = int(row[field]) if field == "critical" else _number(row[field])
                    yield Fact(ROUTE_WORDS.field(field) or field, place, number)
        else:
            raise InputError(
                f"{excerpt(repr(key))} is neither a node nor a key such as value, route or distances"
            )
