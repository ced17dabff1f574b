"""Is this a cut, and is it the best one?"""

import math
from collections.abc import Hashable, Iterable, Iterator

import numpy as np

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.errors import InputError
from flowmodels.core.evidence import Cut
from flowmodels.core.numbers import Number, show
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.core.text import node_set
from flowmodels.core.vector import Mask, Vector
from flowmodels.proof.prices import dual_bound
from flowmodels.solving.reduction import Reduction
from flowmodels.solving.residual import Digraph, residual_links
from flowmodels.validation.answers.answer import Finding, Mistake, NamedCut
from flowmodels.validation.answers.improving import route_text, shortest_route
from flowmodels.validation.answers.matching import Arcs, node_named

_MOST_NAMED = 8


def judge_cut(cut: NamedCut, best: Result) -> tuple[Number, list[Finding]]:
    """The cut's weight, and what is wrong with it. `best` is a crisp optimum."""
    problem = best.instance
    if not problem.has_cut:
        why = f"the {problem.name} problem" if problem.has_costs else "a network with gains"
        raise InputError(f"a cut does not settle {why}; give the flow or the value")
    tolled = _marked(problem, cut.nodes)
    if unlimited := [node for node in np.flatnonzero(tolled).tolist() if node not in problem.limited_nodes]:
        raise Mistake(
            f"a cut cannot run through node {problem.network.nodes[unlimited[0]]}: it has no capacity"
        )
    if cut.side is None:
        weight, findings = _weigh_arcs(best, _listed_arcs(problem, cut), tolled), []
    else:
        inside = _source_side(problem, cut)
        weight = _weight(problem, inside, tolled)
        findings = list(_mismatches(problem, cut, Cut(problem, weight, inside, tolled)))
    assert best.cut is not None
    if weight != best.cut.value:
        word = "least" if problem.maximises else "greatest"
        text = f"the cut weighs {show(weight)} where the {word} is {show(best.cut.value)}"
        findings.append(Finding("suboptimal", f"{text}, as around {node_set(best.cut.source_side)}"))
    return weight, findings


def _marked(problem: Problem, names: Iterable[Hashable]) -> Mask:
    mask = np.zeros(problem.network.node_count, dtype=bool)
    mask[[node_named(problem.network, name) for name in names]] = True
    return mask


def _source_side(problem: Problem, cut: NamedCut) -> Mask:
    """Either side may be named."""
    inside = _marked(problem, cut.side or ())
    if cut.other_side is not None and (astray := inside == _marked(problem, cut.other_side)).any():
        place = int(astray.argmax())
        where = "both sides" if inside[place] else "neither side"
        raise Mistake(f"these sets are no cut: node {problem.network.nodes[place]} is on {where}")
    if inside[problem.is_sink].all() and not inside[problem.is_source].any():
        return ~inside
    for role, astray in (("source", problem.is_source & ~inside), ("sink", problem.is_sink & inside)):
        if astray.any():
            verb = "lacks" if role == "source" else "holds"
            node = problem.network.nodes[int(astray.argmax())]
            raise Mistake(
                f"{node_set(cut.side or ())} is no cut: a source side that {verb} the {role} {node}"
            )
    return inside


def _weight(problem: Problem, inside: Mask, tolled: Mask | None = None) -> Number:
    tolls = None if tolled is None else Vector(tolled.astype(np.int64))
    return dual_bound(
        problem, Certificate(Status.OPTIMAL, prices=Vector((~inside).astype(np.int64)), tolls=tolls)
    )


def _listed_arcs(problem: Problem, cut: NamedCut) -> Mask:
    """Naming two nodes lists every arc from the one to the other."""
    arcs, listed = Arcs(problem.network), np.zeros(problem.network.arc_count, dtype=bool)
    for arc in cut.arcs or ():
        if isinstance(arc, int):
            arcs.ends(arc)
        listed[arc if isinstance(arc, int) else arcs.joining(arcs.pair(arc))] = True
    return listed


def _mismatches(problem: Problem, named: NamedCut, actual: Cut) -> Iterator[Finding]:
    """Where a cut is given both ways, the arcs must be those that leave the side."""
    if named.arcs is None:
        return
    listed, net = set(np.flatnonzero(_listed_arcs(problem, named)).tolist()), problem.network
    missing = [arc for arc in actual.arcs if arc not in listed and _outward(problem)[arc] != 0]
    for arcs, fault in ((missing, "omit"), (sorted(listed - set(actual.arcs)), "wrongly include")):
        if arcs:
            names = ", ".join(map(net.arc_name, arcs[:_MOST_NAMED]))
            yield Finding("invalid", f"the arcs that leave {node_set(actual.source_side)} {fault} {names}")


def _outward(problem: Problem) -> Vector:
    """What each arc adds to the weight of a cut that it leaves."""
    return (problem.network.capacity if problem.maximises else problem.network.lower).crisp


def _weigh_arcs(best: Result, own_arcs: Mask, tolled: Mask) -> Number:
    """With node capacities and supplies turned into arcs. A supply's arc need not be listed."""
    problem, reduction = best.instance, Reduction(best.instance)
    plain, net = reduction.problem, reduction.problem.network
    known = np.concatenate([own_arcs, tolled[problem.limited_nodes]])
    listed, implied = np.zeros(net.arc_count, dtype=bool), np.arange(net.arc_count) >= len(known)
    listed[: len(known)] = known
    unlisted = ~listed & ~implied & _outward(plain).differs(0)
    escape = shortest_route(plain, unlisted, np.zeros_like(unlisted), plain.sources, plain.sinks[0])
    if escape is not None:
        route = route_text(problem, [hop for hop in escape if hop.arc < len(own_arcs)])
        raise Mistake(f"these arcs are no cut: {route} avoids them all")
    weights = []
    for inside in _sides(best, reduction, listed, unlisted):
        # An arc that enters the side with a bound that counts is part of the cut too, and weighed already.
        inward = (net.lower if plain.maximises else net.capacity).crisp.differs(0)
        tail_in, head_in = inside[net.tails], inside[net.heads]
        needless = listed & ~(tail_in & ~head_in) & ~(head_in & ~tail_in & inward)
        if needless.any() and not plain.maximises:
            continue
        parts = [_weight(plain, inside), _outward(plain)[needless].total()]
        weights.append(math.inf if math.inf in parts else sum(parts))
    if not weights:
        raise Mistake("these arcs are no cut: no set of nodes has just them leaving it")
    return min(weights) if plain.maximises else max(weights)


def _sides(best: Result, reduction: Reduction, listed: Mask, unlisted: Mask) -> Iterator[Mask]:
    """The sides that the arcs may stand for. If an optimal one does, it is closed in the residual network."""
    plain, net = reduction.problem, reduction.problem.network
    links = [(net.tails[unlisted], net.heads[unlisted])]
    assert best.flows is not None
    for chosen in (links, [*links, residual_links(plain, reduction.reduced_flows(best.flows))]):
        starts, ends = map(np.concatenate, zip(*chosen, strict=True))
        for roots in (plain.sources, (*plain.sources, *net.tails[listed].tolist())):
            inside = Digraph(net.node_count, starts, ends).reachable(roots)
            if not inside[plain.sinks[0]]:
                yield inside
