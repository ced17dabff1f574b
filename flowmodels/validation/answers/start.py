"""Reads what `start=` is given: an earlier result, or a flow in any form that `check` reads."""

import os
import re
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import exact
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.core.vector import Array, Vector
from flowmodels.formats.files.examples import example_named
from flowmodels.formats.files.source import EXAMPLE_PREFIX, FilePath, Origin, load
from flowmodels.formats.json.syntax import parse_json
from flowmodels.formats.options import Options
from flowmodels.proof.flows import flow_faults
from flowmodels.solving.job import Start
from flowmodels.solving.start import in_fractions, standing_proof
from flowmodels.validation.answers.claims import Zeros
from flowmodels.validation.answers.examiner import first_flow
from flowmodels.validation.answers.reading.files import parse_answer
from flowmodels.validation.answers.reading.objects import claims_in

_RESULT_OPENING = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"\w+"\s*:')


class StartFile(NamedTuple):
    path: FilePath
    spelling: Options


def read_start(given: Any, problem: Problem, noun: str = "the starting flow") -> Start:
    """A stated flow must fit the widest bounds. An earlier result need not be feasible."""
    if isinstance(given, Start):
        return given
    if problem.finds_routes:
        raise InputError(f"the {problem.name} problem has a route and no flow, so it takes no start")
    if isinstance(given, Result):
        start = _of_result(given, problem.network)
        return replace(start, prices=_prices_of(given, problem), proof=standing_proof(given, problem))
    if problem.stated.commodities:
        raise InputError("a starting flow is not supported with commodities")
    crisp = problem.scenario(problem.widest_end)
    if isinstance(given, str | os.PathLike):
        given = StartFile(given, Options())
    if isinstance(given, StartFile):
        origin, data = file = _flow_file(given.path)
        if _RESULT_OPENING.match(data) and _is_result(document := parse_json(origin, data)):
            return _of_document(document, problem.network)
        claims = parse_answer([file], crisp, given.spelling).claims
    elif _is_result(given):
        return _of_document(given, problem.network)
    else:
        claims = claims_in(given, crisp)
    try:
        flows, rounding, doubt = first_flow(claims, crisp)
    except InputError as error:
        raise InputError(f"{noun} cannot be read: {error}") from None
    if faults := list(flow_faults(crisp, flows, rounding)):
        others = f" (and {len(faults) - 1:,} more)" if len(faults) > 1 else ""
        raise InputError(f"{noun} is not feasible: {doubt or faults[0]}{others}")
    return Start(flows, tuple(cell for claim in claims if isinstance(claim, Zeros) for cell in claim.cells))


def _flow_file(path: FilePath) -> tuple[Origin, bytes]:
    """An example that comes with a flow has it in a file beside its own."""
    origin, data = load(path)
    if not origin.name.startswith(EXAMPLE_PREFIX) or os.path.lexists(path):
        return origin, data
    flow = (
        files("flowmodels") / "examples" / f"{example_named(origin.name.removeprefix(EXAMPLE_PREFIX))}.flow"
    )
    if not flow.is_file():
        raise origin.error("comes with no flow")
    return origin, flow.read_bytes()


def _is_result(document: Any) -> bool:
    """Whether it is what `solve --json` writes."""
    if not isinstance(document, Mapping) or not {"status", "problem", "method", "flows"} <= document.keys():
        return False
    rows = document["flows"]
    return isinstance(rows, list) and all(
        isinstance(row, Mapping) and {"from", "to", "exact"} <= row.keys() for row in rows
    )


def _of_document(document: Mapping[str, Any], net: Network) -> Start:
    rows = document["flows"]
    try:
        flows = [exact(row["exact"]) for row in rows]
    except (ValueError, TypeError) as error:
        raise InputError(f"the earlier result cannot be read: {error}") from None
    ends = np.arange(2 * len(rows))
    names = [str(row[end]) for row in rows for end in ("from", "to")]
    return _matched(names, ends[::2], ends[1::2], Vector.of(flows), net)


def _of_result(result: Result, net: Network) -> Start:
    if (flows := result.flows) is None:
        raise InputError(f"the earlier result has no flow: its status is {result.status}")
    old = result.instance.stated
    ends = (old.tails, net.tails), (old.heads, net.heads)
    if _have_the_same_nodes(old, net) and all(was is now or np.array_equal(was, now) for was, now in ends):
        return Start(flows if net.has_gains else in_fractions(flows))
    return _matched([str(node) for node in old.nodes], old.tails, old.heads, in_fractions(flows), net, old)


def _prices_of(result: Result, problem: Problem) -> Vector | None:
    """Those of another problem mean nothing here. A new node gets 0."""
    proof, old, net = result.shown.certificate, result.instance.stated, problem.network
    if proof is None or proof.prices is None or result.problem != problem.name:
        return None
    prices = proof.prices if net.has_gains else in_fractions(proof.prices)
    if _have_the_same_nodes(old, net):
        return prices
    places = np.array([-1 if (place := old.find(node)) is None else place for node in net.nodes], np.intp)
    return Vector.where(places < 0, 0, prices[places])


def _have_the_same_nodes(old: Network, net: Network) -> bool:
    return old.nodes is net.nodes or old.nodes == net.nodes


def _matched(
    names: Sequence[str], tails: Array, heads: Array, flows: Vector, net: Network, old: Network | None = None
) -> Start:
    """Arcs match by their ends; parallel ones by their numbers, and then in order. New arcs carry nothing."""
    places: dict[str, int] = {}
    was, now = (
        np.array([places.setdefault(name, len(places)) for name in each], np.int64)
        for each in (names, map(str, net.nodes))
    )
    keys = np.append(was[tails] * len(places) + was[heads], now[net.tails] * len(places) + now[net.heads])
    pairs, groups = np.unique(keys, return_inverse=True)
    before, after = groups[: len(tails)], groups[len(tails) :]
    matches = np.full(len(pairs), -1)
    matches[before] = np.arange(len(before))
    matches = matches[after]
    is_parallel = (np.bincount(before, minlength=len(pairs)) > 1) | (
        np.bincount(after, minlength=len(pairs)) > 1
    )
    olds, news = np.flatnonzero(is_parallel[before]), np.flatnonzero(is_parallel[after])
    found = _among_parallel(_described(old, olds, before), _described(net, news, after))
    matches[news] = [olds[found[place]] if place in found else -1 for place in range(len(news))]
    if net.arc_count and (matches < 0).all():
        raise InputError("the earlier result is of another network: they have no arc in common")
    return Start(Vector.where(matches < 0, 0, flows[matches]))


def _described(net: Network | None, arcs: Array, ends: Array) -> list[tuple[int, Hashable]]:
    """A file of results does not hold the arcs' numbers."""
    if net is None:
        return [(pair, None) for pair in ends[arcs].tolist()]
    data = zip(net.capacity.high()[arcs].tolist(), net.cost[arcs].tolist(), strict=True)
    return list(zip(ends[arcs].tolist(), data, strict=True))


def _among_parallel(
    old: Sequence[tuple[int, Hashable]], new: Sequence[tuple[int, Hashable]]
) -> dict[int, int]:
    matches: dict[int, int] = {}
    for width in (2, 1):
        waiting, taken = defaultdict(list), set(matches.values())
        for arc in reversed(range(len(old))):
            if arc not in taken:
                waiting[old[arc][:width]].append(arc)
        for arc, key in enumerate(new):
            if arc not in matches and waiting.get(key[:width]):
                matches[arc] = waiting[key[:width]].pop()
    return matches
