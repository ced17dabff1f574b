"""Is this a cut, and is it the best one?"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.digraph import Digraph
from flowmodels.core.errors import InputError
from flowmodels.core.evidence import Cut
from flowmodels.core.numbers import Number, show
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.core.text import first_few, node_set
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.proof.prices import dual_bound, terms
from flowmodels.solving.reduction import Reduction
from flowmodels.solving.residual import residual_links
from flowmodels.validation.answers.claims import Finding, Mistake, NamedCut
from flowmodels.validation.answers.judging.flows import data_of
from flowmodels.validation.answers.judging.improving import own_hops, route_text, shortest_route
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.rounding import agree


def judge_cut(cut: NamedCut, best: Result, names: Names, tolerance: Number) -> tuple[Number, list[Finding]]:
    """The cut's weight, and what is wrong with it. `best` is a crisp optimum."""
    problem = best.instance
    if best.cut is None:
        why = (
            f"the {problem.name} problem"
            if problem.has_costs
            else f"a network with {problem.extension or 'gains'}"
        )
        raise InputError(f"a cut cannot prove the optimum of {why}; give the flow or the value")
    tolled = names.marked(cut.nodes)
    if unlimited := [node for node in np.flatnonzero(tolled).tolist() if node not in problem.limited_nodes]:
        node = problem.network.nodes[unlimited[0]]
        raise Mistake(f"node {node} has no capacity of its own, so it cannot be cut")
    if cut.side is None:
        weight, findings = _weigh_arcs(best, _listed_arcs(cut.arcs or (), names), tolled), []
    else:
        inside = _source_side(problem, cut, names, tolled)
        weight = _weight(problem, inside, tolled)
        findings = list(_mismatches(problem, cut, Cut(problem, weight, inside, tolled), names))
    if cut.capacity is not None and not agree(cut.capacity, weight, tolerance):
        findings.append(
            Finding("wrong", f"the capacity of the cut is {show(weight)}, not {show(cut.capacity)}")
        )
    if cut.is_optimal and weight != best.cut.value:
        word = "least" if problem.maximises else "greatest"
        text = f"the cut weighs {show(weight)} where the {word} is {show(best.cut.value)}"
        findings.append(Finding("suboptimal", f"{text}, as around {node_set(best.cut.source_side)}"))
    return weight, findings


def cut_around(problem: Problem, source_side: Sequence[Hashable], names: Names) -> Cut:
    """The cut that has this source side, and runs through no node."""
    nowhere = np.zeros(problem.network.node_count, dtype=bool)
    inside = _source_side(problem, NamedCut(source_side, is_source_side=True), names, nowhere)
    return Cut(problem, _weight(problem, inside), inside, nowhere)


def node_terms(problem: Problem, cut: Cut) -> Vector:
    """What supplies and demands add to the cut's weight."""
    outside = ~Names(problem.network).marked(cut.source_side)
    own = terms(problem, Certificate(Status.OPTIMAL, prices=Vector(outside.astype(np.int64)))).of_supplies
    return own[own.differs(0)] if problem.maximises else -own[own.differs(0)]


def _source_side(problem: Problem, cut: NamedCut, names: Names, tolled: Mask) -> Mask:
    """Either side may be named. A terminal may be on the far side if its supply or demand is cut."""
    inside, nodes = names.marked(cut.side or ()), problem.network.nodes
    if cut.other_side is not None and (astray := inside == names.marked(cut.other_side)).any():
        place = int(astray.argmax())
        where = "both sides" if inside[place] else "neither side"
        raise Mistake(f"these two sets are not a cut: node {nodes[place]} is on {where}")
    sources, sinks = (ends & ~problem.is_ranged for ends in (problem.is_source, problem.is_sink))
    sides = {True: inside, False: ~inside}
    valid = [role for role, side in sides.items() if side[sources].all() and not side[sinks].any()]
    if not valid:
        lacks = (sources & ~inside).any()
        fault, astray = (
            ("must contain the source", sources & ~inside)
            if lacks
            else ("must not contain the sink", sinks & inside)
        )
        node = nodes[int(astray.argmax())]
        raise Mistake(f"{node_set(cut.side or ())} is not a cut: the source side {fault} {node}")
    if not (meant := [sides[role] for role in valid if cut.is_source_side in (None, role)]):
        called = "source" if cut.is_source_side else "sink"
        raise Mistake(f"{node_set(cut.side or ())} is not the {called} side of a cut")
    return (min if problem.maximises else max)(meant, key=lambda side: _weight(problem, side, tolled))


def _weight(problem: Problem, inside: Mask, tolled: Mask | None = None) -> Number:
    tolls = None if tolled is None else Vector(tolled.astype(np.int64))
    return dual_bound(
        problem, Certificate(Status.OPTIMAL, prices=Vector((~inside).astype(np.int64)), tolls=tolls)
    )


class _Listed(NamedTuple):
    """Arcs that are `named`, and for each of a two-way arc's halves the `twin` that runs the other way."""

    named: Mask
    twin: Array

    @property
    def either_way(self) -> Mask:
        return self.named | self.named[self.twin]


def _listed_arcs(arcs: Sequence[int | tuple[Hashable, ...]], names: Names) -> _Listed:
    """Naming two nodes lists every arc from the one to the other."""
    net = names.network

    columns = data_of(net).values()

    def data(arc: int) -> tuple[Hashable, ...]:
        return tuple(column[arc] for column in columns)

    named, twin = np.zeros(net.arc_count, dtype=bool), np.arange(net.arc_count)
    for given in dict.fromkeys(arcs):
        if isinstance(given, int):
            names.ends(given)
            named[given] = True
            continue
        pair = names.oriented(names.pair(given))
        named[names.joining(pair)] = True
        opposite = defaultdict(list)
        for other in names.between.get(pair[::-1], ()):
            opposite[data(other)].append(other)
        for arc in names.between[pair]:
            if (
                twin[arc] == arc
                and (alike := opposite.get(data(arc)))
                and twin[other := alike.pop()] == other
            ):
                twin[arc], twin[other] = other, arc
    return _Listed(named, twin)


def _mismatches(problem: Problem, cut: NamedCut, actual: Cut, names: Names) -> Iterator[Finding]:
    """Where a cut is given both ways, the arcs must be those that cross from side to side."""
    net, side = problem.network, node_set(actual.source_side)
    for way, stated, true in (
        ("leave", cut.arcs, actual.arcs),
        ("enter", cut.reverse_arcs, actual.reverse_arcs),
    ):
        if stated is None:
            continue
        given, crosses = _listed_arcs(stated, names), np.isin(np.arange(net.arc_count), true)
        counts = _outward(problem).differs(0) | (way == "enter")
        # What can run against an arc leaves the side, though the arc enters it.
        may_be_listed = crosses | (
            np.isin(np.arange(net.arc_count), actual.reverse_arcs) & (net.lower.crisp < 0)
        )
        missing, extra = (
            crosses & counts & ~given.either_way,
            given.named & ~may_be_listed & ~crosses[given.twin],
        )
        for wrong, fault in ((missing, "also"), (extra, "not")):
            if wrong.any():
                arcs = first_few(map(net.arc_name, np.flatnonzero(wrong).tolist()), 8)
                yield Finding("invalid", f"the list of arcs that {way} {side} should {fault} have {arcs}")


def _outward(problem: Problem) -> Vector:
    """What each arc adds to the weight of a cut that it leaves."""
    return (problem.network.capacity if problem.maximises else problem.network.lower).crisp


def _weigh_arcs(best: Result, own: _Listed, tolled: Mask) -> Number:
    """With node capacities and supplies turned into arcs. A supply's arc need not be listed."""
    problem, reduction = best.instance, Reduction(best.instance)
    reduced, net = reduction.problem, reduction.problem.network
    size, nowhere = len(own.named), np.zeros_like(tolled)
    listed = reduction.arcs_for(own.either_way, tolled, nowhere)
    implied = reduction.arcs_for(np.zeros_like(own.named), nowhere, ~nowhere)
    unlisted = ~listed & ~implied & _outward(reduced).differs(0)
    escape = shortest_route(reduced, unlisted, np.zeros_like(unlisted), reduced.sources, reduced.sinks[0])
    if escape is not None:
        path = route_text(problem, own_hops(reduction, escape))
        raise Mistake(f"these arcs are not a cut: the path {path} uses none of them")
    weights = []
    for inside in _sides(best, reduction, listed, unlisted):
        # An arc that enters the side with a bound that counts is part of the cut too, and weighed already.
        inward = (net.lower if reduced.maximises else net.capacity).crisp.differs(0)
        tail_in, head_in = inside[net.tails], inside[net.heads]
        crosses = (tail_in & ~head_in) | (head_in & ~tail_in & inward)
        is_crossed = np.isin(np.arange(size), reduction.user_arcs[crosses])
        needless = listed & ~crosses & (reduction.user_arcs < 0)
        needless[:size] = own.named & ~is_crossed & ~is_crossed[own.twin]
        if needless.any() and not reduced.maximises:
            continue
        parts = [_weight(reduced, inside), _outward(reduced)[needless].total()]
        weights.append(math.inf if math.inf in parts else sum(parts))
    if not weights:
        raise Mistake("these arcs are not a cut: they are not the arcs that leave any one set of nodes")
    return min(weights) if reduced.maximises else max(weights)


def _sides(best: Result, reduction: Reduction, listed: Mask, unlisted: Mask) -> Iterator[Mask]:
    """The sides that the arcs may stand for. If an optimal one does, it is closed in the residual network."""
    reduced, net = reduction.problem, reduction.problem.network
    links = [(net.tails[unlisted], net.heads[unlisted])]
    assert best.flows is not None
    for chosen in (links, [*links, residual_links(reduced, reduction.reduced_flows(best.flows))]):
        starts, ends = map(np.concatenate, zip(*chosen, strict=True))
        for roots in (reduced.sources, (*reduced.sources, *net.tails[listed].tolist())):
            inside = Digraph(net.node_count, starts, ends).reachable(roots)
            if not inside[reduced.sinks[0]]:
                yield inside
