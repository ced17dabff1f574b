"""The small networks that an algorithm is tried on: as lists, which are easy to cut down."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np
from numpy.random import Generator

from flowmodels.core.arcs import Arc
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.problem import Problem
from flowmodels.models.assignment import Assignment
from flowmodels.models.table import DEFAULT_MODEL
from flowmodels.validation.networks.drafts import Draft, draft
from flowmodels.validation.networks.families import FAMILIES
from flowmodels.validation.networks.features import Features
from flowmodels.validation.networks.generation import LETTERS
from flowmodels.validation.networks.tableaux import random_tableau

DEFAULT_MOST_ARCS = 40

# Rerouting is what algorithms get wrong most often, so its traps come up twice as often.
_FAMILY_ORDER = (*(name for name in FAMILIES if name != "exercise"), "rerouting", "random")
# Few distinct capacities make ties.
_LARGEST_CAPACITIES = (1, 2, 3, 5, 10, 20, 100)
_FIRST_ARCS = 5
_RUNS_TO_FULL_SIZE = 150
_FUNNELS_EVERY, _FUNNEL_ARCS, _MOST_FUNNELS = 10, 5, 3
# In tenths: a part and a capacity such that, in floats, the part and the rest do not add up to the capacity.
_MISROUNDED = [(a, c) for c in range(100) for a in range(c) if a / 10 + (c / 10 - a / 10) != c / 10]


@dataclass(frozen=True)
class Case:
    """A min-cost case with supplies has no terminals."""

    model: type[Problem]
    arcs: Sequence[Arc]
    source: Hashable | None = None
    sink: Hashable | None = None
    supply: Mapping[Hashable, Number] = field(default_factory=dict)

    @property
    def nodes(self) -> list[Hashable]:
        return list(dict.fromkeys(chain.from_iterable((arc.tail, arc.head) for arc in self.arcs)))

    @property
    def is_whole(self) -> bool:
        """It has terminals or supplies, and an algorithm that builds a graph of its arcs meets them all."""
        if self.model.is_tableau:
            supply, pairs = self.supply, {(arc.tail, arc.head) for arc in self.arcs}
            is_unit = self.model is not Assignment or all(abs(amount) == 1 for amount in supply.values())
            leads_on = all(supply.get(tail, 0) > 0 > supply.get(head, 0) for tail, head in pairs)
            return is_unit and leads_on and 0 < len(pairs) == len(self.arcs)
        met = {node for arc in self.arcs if arc.tail != arc.head for node in (arc.tail, arc.head)}
        named = {self.source, self.sink, *self.supply} - {None}
        return bool(named) and met >= named

    @property
    def is_simple(self) -> bool:
        if self.model.is_tableau:
            rows = sum(amount > 0 for amount in self.supply.values())
            return len(self.arcs) == rows * (len(self.supply) - rows)
        pairs = {frozenset((arc.tail, arc.head)) for arc in self.arcs if arc.tail != arc.head}
        return len(pairs) == len(self.arcs)

    def problem(self) -> Problem:
        name = None if self.model is DEFAULT_MODEL else self.model.name
        if self.model.is_tableau:
            tableau = Network(self.arcs, nodes=self.supply, supply=self.supply, problem=name)
            return self.model(tableau.replace(capacity=math.inf))
        network = Network(self.arcs, supply=self.supply, source=self.source, sink=self.sink, problem=name)
        if self.model.finds_routes:
            # Shrinking and damage change capacities, which a route does not have.
            network = network.replace(capacity=math.inf)
            return self.model(network, network.indices(self.source), network.indices(self.sink), amount=1)
        return self.model(network, network.indices(self.source), network.indices(self.sink))

    def renamed(self, names: Mapping[Hashable, Hashable]) -> "Case":
        """Nodes that get one name become one node."""
        supply: dict[Hashable, Number] = {}
        for node, amount in self.supply.items():
            supply[names.get(node, node)] = supply.get(names.get(node, node), 0) + amount
        arcs = [
            replace(arc, tail=names.get(arc.tail, arc.tail), head=names.get(arc.head, arc.head))
            for arc in self.arcs
        ]
        kept = {
            node: amount for node, amount in supply.items() if amount and node not in (self.source, self.sink)
        }
        return replace(self, arcs=arcs, supply=kept)


def inner_name(number: int) -> str:
    return LETTERS[number] if number < len(LETTERS) else f"v{number + 1}"


def case_for(seed: int, run: int, features: Features, most_arcs: int = DEFAULT_MOST_ARCS) -> Case:
    """The network of one run, whatever the other runs are. Small ones come first."""
    random = np.random.default_rng([seed, run])
    funnels = min(most_arcs // _FUNNEL_ARCS, _MOST_FUNNELS)
    if (
        features.decimals
        and features.problem is DEFAULT_MODEL
        and funnels
        and (run + 1) % _FUNNELS_EVERY == 0
    ):
        return _funnels(random, funnels)
    first = min(_FIRST_ARCS, most_arcs)
    most = round(first * (most_arcs / first) ** min(run / _RUNS_TO_FULL_SIZE, 1))
    family = FAMILIES[_FAMILY_ORDER[run % len(_FAMILY_ORDER)]]
    arcs = int(random.integers(most // 3 + 1, most + 1))
    if features.infeasible and random.random() < 0.5:
        features = replace(features, infeasible=False)
    if features.problem.is_tableau:
        arcs = math.isqrt(arcs) ** 2 if features.simple else arcs
        net = random_tableau(arcs, random, features, int(random.choice(_LARGEST_CAPACITIES)))
        return Case(features.problem, list(net.arcs), supply=dict(zip(net.nodes, net.supply, strict=True)))
    made = draft(family, arcs, random, features, int(random.choice(_LARGEST_CAPACITIES)))
    inner = [inner_name(number) for number in random.permutation(made.shape.node_count - 2).tolist()]
    names = ["s", *inner, "t"]
    columns: dict[str, list[Any]] = {name: column.tolist() for name, column in made.columns.items()}
    ends = zip(made.shape.tails.tolist(), made.shape.heads.tolist(), strict=True)
    listed = [
        Arc(names[tail], names[head], **{name: column[arc] for name, column in columns.items()})
        for arc, (tail, head) in enumerate(ends)
    ]
    supply: dict[Hashable, Number] = {
        name: amount for name, amount in zip(names, made.supply, strict=True) if amount
    }
    source, sink = ("s", "t") if features.has_terminals else (None, None)
    order = _order(random, made)
    case = Case(features.problem, [listed[arc] for arc in order], source, sink, supply)
    damaged = replace(case, arcs=_damaged(random, case.arcs, (made.flow > 0)[order].tolist()))
    return damaged if random.random() < 0.25 and damaged.is_whole else case


def _funnels(random: Generator, count: int) -> Case:
    """Each has a bottleneck that is filled in two steps, after which floats do not see that it is full."""
    # The order in which an algorithm visits nodes may follow their names, so those vary.
    rows, names = [], list(map(inner_name, random.permutation(2 * count).tolist()))
    for neck, side in zip(names[::2], names[1::2], strict=True):
        part, capacity = _MISROUNDED[random.integers(len(_MISROUNDED))]
        spare, leak = random.integers(1, 10, 2).tolist()
        rows += [("s", neck, part), (side, neck, capacity + spare), (neck, "t", capacity)]
        rows += [("s", side, capacity + spare + leak), (side, "t", leak)]
    arcs = [Arc(tail, head, Fraction(tenths, 10)) for tail, head, tenths in rows]
    return Case(DEFAULT_MODEL, [arcs[arc] for arc in random.permutation(len(arcs))], "s", "t")


def _order(random: Generator, made: Draft) -> list[int]:
    """Which path an algorithm meets first depends on the order of the arcs."""
    count = len(made.shape.tails)
    shuffled = random.permutation(count)
    is_lane = shuffled < made.shape.lane_arcs
    orders = (
        shuffled,
        shuffled[np.argsort(is_lane, kind="stable")],
        shuffled[np.argsort(~is_lane, kind="stable")],
    )
    order: list[int] = orders[random.integers(len(orders))].tolist()
    return order


def _damaged(random: Generator, arcs: Sequence[Arc], needed: Sequence[bool]) -> list[Arc]:
    """Without some arcs and with some shut, for dead ends and sinks out of reach."""
    draws = np.where(needed, 1, random.random(len(arcs))).tolist()
    return [
        replace(arc, capacity=0) if draw < 0.3 else arc
        for arc, draw in zip(arcs, draws, strict=True)
        if draw > 0.22
    ]
