"""Cuts a failing network down until nothing more can go."""

import math
import random
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import Any

from flowmodels.core.arcs import Arc
from flowmodels.core.numbers import Number, simplest
from flowmodels.validation.networks.cases import Case, inner_name

_PLAINEST: dict[str, int] = {"lower": 0, "gain": 1, "cost": 0, "capacity": 1}
_SHUFFLES = 6
# A bug that shows on so few arcs is plain to see, and one on many more is not worth the harder search.
_STUBBORN_ARCS = range(6, 25)


def shrink(case: Case, fails: Callable[[Case], bool]) -> Case:
    """First fewer arcs, then smaller numbers, then names in order."""
    tried: set[object] = set()

    def still_fails(candidate: Case) -> bool:
        key = (tuple(candidate.arcs), tuple(candidate.supply.items()))
        if key in tried or not candidate.is_whole:
            return False
        tried.add(key)
        return fails(candidate)

    stages = (_fewer_arcs, _plainer_columns, _fewer_nodes, _smaller_numbers, _reordered)
    while smaller := next((found for stage in stages for found in stage(case) if still_fails(found)), None):
        case = smaller
    return next(filter(still_fails, _renamed_in_order(case)), case)


def _fewer_arcs(case: Case) -> Iterator[Case]:
    arcs = list(case.arcs)
    size = len(arcs) // 2
    while size:
        for start in range(0, len(arcs), size):
            yield replace(case, arcs=arcs[:start] + arcs[start + size :])
        size //= 2


def _fewer_nodes(case: Case) -> Iterator[Case]:
    """Contracting an arc keeps the paths through it, and so most of what made the network feasible."""
    for node in case.supply if case.model.is_tableau else ():
        arcs = [arc for arc in case.arcs if node not in (arc.tail, arc.head)]
        yield replace(
            case, arcs=arcs, supply={name: own for name, own in case.supply.items() if name != node}
        )
    for place, arc in enumerate(case.arcs):
        rest = replace(case, arcs=[*case.arcs[:place], *case.arcs[place + 1 :]])
        yield from _merged(rest, arc.tail, arc.head)
    if len(case.arcs) < _STUBBORN_ARCS.stop:
        for pair in combinations(case.nodes, 2):
            yield from _merged(case, *pair)


def _merged(case: Case, first: Hashable, second: Hashable) -> Iterator[Case]:
    terminals = (case.source, case.sink)
    if first != second and not (first in terminals and second in terminals):
        merged = case.renamed({first: second} if second in terminals else {second: first})
        # A counterexample should not gain loops on the way, nor lose so much that it is another one.
        if sum(arc.tail == arc.head for arc in merged.arcs) <= sum(arc.tail == arc.head for arc in case.arcs):
            yield merged


def _reordered(case: Case) -> Iterator[Case]:
    """A greedy choice may need a longer detour in one order of the arcs than in another."""
    if len(case.arcs) not in _STUBBORN_ARCS:
        return
    shuffler = random.Random(0)
    smaller = [
        c for stage in (_fewer_nodes, _fewer_arcs) for c in stage(case) if len(c.arcs) == len(case.arcs) - 1
    ]
    for attempt in range(_SHUFFLES if len(case.arcs) > 8 else 1):
        for candidate in smaller:
            arcs = shuffler.sample(candidate.arcs, len(candidate.arcs)) if attempt else candidate.arcs[::-1]
            yield replace(candidate, arcs=arcs)


def _plainer_columns(case: Case) -> Iterator[Case]:
    yield replace(case, supply={})
    for name, plainest in _PLAINEST.items():
        yield from _with_arcs(case, [_set(arc, name, plainest) for arc in case.arcs])
    for scaled in (_halved, _lessened):
        arcs = [replace(arc, capacity=scaled(arc.capacity), lower=scaled(arc.lower)) for arc in case.arcs]
        supply = {node: scaled(amount) for node, amount in case.supply.items()}
        yield replace(case, arcs=arcs, supply=supply)


def _halved(number: Number) -> Number:
    if number < 0:
        return -_halved(-number)
    return number if number <= 1 or number == math.inf else math.ceil(Fraction(number) / 2)


def _lessened(number: Number) -> Number:
    return number if abs(number) not in range(2, 12) else number - (1 if number > 0 else -1)


def _smaller_numbers(case: Case) -> Iterator[Case]:
    for place, arc in enumerate(case.arcs):
        for name, plainest in _PLAINEST.items():
            for number in _simpler(getattr(arc, name), plainest):
                yield from _with_arcs(
                    case, [*case.arcs[:place], _set(arc, name, number), *case.arcs[place + 1 :]]
                )
    for node, amount in case.supply.items():
        # Supplies must go on balancing, so one is handed to another node.
        for other in case.supply:
            supply = {**case.supply, other: case.supply[other] + amount, node: 0}
            yield replace(case, supply={name: left for name, left in supply.items() if left})


def _simpler(number: Number, plainest: int) -> Iterator[Number]:
    """Each is nearer the plainest, so that shrinking ends."""
    if number == plainest:
        return
    yield plainest
    if number == math.inf:
        return
    whole = math.floor(number)
    if whole != number:
        tenths = simplest(Fraction(math.floor(number * 10), 10))
        yield from (x for x in (Fraction(1, 2), Fraction(1, 10), whole, tenths) if 0 < x < number)
        return
    bits = whole.bit_length()
    powers = (2 ** (bits // 2), 2 ** max(bits - 4, 0), 2 ** max(bits - 2, 0), 2 ** max(bits - 1, 0))
    options = (2, 3, *powers, *(power + 1 for power in powers), whole // 2, whole - 1 if whole < 12 else 0)
    yield from sorted({option for option in options if plainest < option < whole})


def _set(arc: Arc, name: str, number: Any) -> Arc:
    changed = replace(arc, **{name: number})
    return replace(changed, lower=min(changed.lower, changed.capacity))


def _with_arcs(case: Case, arcs: list[Arc]) -> Iterator[Case]:
    if arcs != list(case.arcs):
        yield replace(case, arcs=arcs)


def _renamed_in_order(case: Case) -> Iterator[Case]:
    """The arcs from the source onwards, if the failure allows it, and the nodes in alphabetical order."""
    reached = [node for node in case.nodes if node == case.source] or case.nodes[:1]
    for node in reached:
        heads = dict.fromkeys(arc.head for arc in case.arcs if arc.tail == node)
        reached += [head for head in heads if head not in reached]
    rank = {node: place for place, node in enumerate(dict.fromkeys([*reached, *case.nodes]))}
    inner = [node for node in rank if node not in (case.source, case.sink)]
    names: dict[Hashable, Hashable] = {node: inner_name(place) for place, node in enumerate(inner)}
    yield replace(case, arcs=sorted(case.arcs, key=lambda arc: rank[arc.tail])).renamed(names)
    yield case.renamed(names)
