"""A result in sentences: the answer, and why it is right."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from flowmodels.core.certificate import Status
from flowmodels.core.curve import FuzzyValue
from flowmodels.core.evidence import Cut, Path
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, magnitude, rounded_text, show
from flowmodels.core.problem import ENDS, Problem
from flowmodels.core.result import Result, Value
from flowmodels.core.text import counted, listed, node_set
from flowmodels.core.uncertain import Interval
from flowmodels.core.vector import Vector
from flowmodels.models.own_constraints import OwnConstraints
from flowmodels.proof.prices import supply_weights, terms
from flowmodels.proof.statement import statement_of
from flowmodels.report.extensions.table import presenter_for

_MOST_NAMED = 8


def network_title(network: Network) -> str:
    return f"{network.name or 'Network'}: {network.node_count:,} nodes, {network.arc_count:,} arcs"


def at_level(result: Result) -> str:
    return "" if result.alpha is None else f" at α = {show(result.alpha)}"


def quantity(result: Result) -> str:
    return result.instance.title.lower()


def better(problem: Problem) -> str:
    return "earns more" if problem.maximises else "costs less"


def unchecked(claim: str) -> str:
    return f"The claim that {claim} comes from HiGHS's branch and bound, and was not checked."


def cut_name(result: Result) -> str:
    return "minimum cut" if result.instance.maximises else "maximum cut"


def value_words(value: Value) -> str:
    """A fuzzy value is written as a triangle or trapezoid only if it is one."""
    if value is None:
        return "none"
    if isinstance(value, Interval):
        return "[" + ", ".join(map(value_words, value)) + "]"
    if not isinstance(value, FuzzyValue):
        return show(value)
    if len(value.alpha) > 2 or value.is_sampled or not value.is_whole:
        return f"{value_words(value.cut(0))} at α = 0 to {value_words(value.cut(1))} at α = 1"
    peak = dict.fromkeys((value.low[1], value.high[1]))
    return "(" + ", ".join(map(value_words, (value.low[0], *peak, value.high[0]))) + ")"


def ends_words(result: Result, alpha: Number) -> list[str]:
    """Both ends of an uncertain value at one level, each as a number or as the reason why it has none."""
    cut = result.value.cut(alpha) if isinstance(result.value, FuzzyValue) else result.value
    assert isinstance(cut, Interval)
    return [
        str(result.lack(end, alpha)) if number is None else show(number)
        for end, number in zip(ENDS, cut, strict=True)
    ]


def answer_words(result: Result) -> str:
    """As `value_words`, but an end with no optimum is called infeasible or unbounded."""
    value = result.value
    if result.status == Status.INFEASIBLE or value is None:
        return str(result.status)
    if isinstance(value, Interval):
        return f"[{', '.join(ends_words(result, result.alpha or 0))}]"
    if isinstance(value, FuzzyValue) and not value.is_whole:
        return " to ".join(f"[{', '.join(ends_words(result, alpha))}] at α = {alpha}" for alpha in (0, 1))
    return value_words(value)


def ranking(result: Result) -> str:
    done = (
        "Each uncertain number was replaced by its rank: (a + 2b + c) / 4 for a triangle, and the mean of "
        "the points for an interval or a trapezoid. This answer is for that one scenario."
    )
    if (whole := result.unranked) is None:
        return done
    level = at_level(whole) if isinstance(whole.value, Interval) else ""
    return f"{done} Over all scenarios{level}, the answer is {answer_words(whole)}."


def question(result: Result) -> str:
    def ends(nodes: Sequence[Hashable]) -> str:
        if timeline is not None and (whole := timeline.in_all_periods(nodes)):
            nodes = whole
        return str(nodes[0]) if len(nodes) == 1 else node_set(nodes)

    problem, timeline = result.instance, result.network.timeline
    if isinstance(problem, OwnConstraints):
        if problem.program.has_own_objective:
            return problem.title
        how = "as you changed it" if problem.program.changed else f"with {problem.extension}"
        return f"{question(replace(result, instance=problem.base))}, {how}"
    if problem.finds_routes:
        return problem.title
    over = "" if timeline is None else f" over {counted(len(timeline.periods), 'period')}"
    if not result.sinks or problem.is_tableau:
        allow, amount = problem.stated.allow, problem.stated.amount
        allowed = "" if allow is None else f", with a {allow} allowed"
        return problem.title + over + (allowed if amount is None else f", delivering {show(amount)}")
    origins = [ends(result.sources)] if result.sources else []
    nodes, _, most = problem.ranges
    if ((result.network.supply > 0) & problem.is_inner).any() or problem.is_inner[nodes[most > 0]].any():
        origins.append("the supplies")
    of = "" if problem.amount is None else f" of sending {show(problem.amount)}"
    if problem.first_stage is not None:
        of = f" of a {problem.first_stage.title.lower()}"
    start = f" from {' and '.join(origins)}" if origins else ""
    return f"{problem.title}{of}{start} to {ends(result.sinks)}{over}"


def headline(result: Result) -> str:
    value, title = result.value, question(result)
    if result.status == Status.INFEASIBLE or value is None:
        return f"{title}: {result.status}"
    text = answer_words(result)
    if result.labelled is not None and not result.sinks:
        return f"{title}: the distances add up to {text}"
    if isinstance(value, Interval):
        title += at_level(result)
    elif "/" in text and not isinstance(value, FuzzyValue):
        text += f" ≈ {rounded_text(value)}"
    return f"{title}: {text}" + ("" if result.status == Status.OPTIMAL else f" ({result.status})")


def verdict(result: Result) -> str:
    method = f"Method {result.method}"
    if result.proof == "solver":
        return f"{method}. {_search_words(result)}"
    if result.status in (Status.FEASIBLE, Status.ESTIMATE):
        what = "a valid flow, but not an optimal one"
        if result.status == Status.ESTIMATE:
            what = "an estimate, with no valid flow behind it"
        gap = "" if result.gap is None else f"; the gap is {show(result.gap)}"
        optimum = "" if result.optimum is None else f" The optimum is {value_words(result.optimum)}{gap}."
        return f"{method} gives {what}.{optimum}"
    if result.tolerance is not None:
        return f"{method}; proof checked in floats, to a relative tolerance of {result.tolerance:g}."
    return f"{method}; proof checked in exact arithmetic."


def _search_words(result: Result) -> str:
    if result.flows is None:
        return unchecked("there is no solution")
    checked = f"The {'flow' if result.is_flow else 'solution'} was checked in exact arithmetic."
    if result.status != Status.FEASIBLE:
        return f"{checked} {unchecked('no better choice exists')}"
    if result.bound is None or result.gap is None or result.low is not None:
        return f"{checked} The search reached its time limit, so better choices may exist."
    return (
        f"{checked} The search reached its time limit. HiGHS reports that no solution is better than "
        f"{rounded_text(result.bound)}, so the gap is at most {rounded_text(result.gap)}."
    )


def reason(result: Result) -> str:
    """Why a crisp result holds: its bottleneck, its witness or its ray."""
    if result.max_flow is not None and result.status != Status.OPTIMAL and result.instance.amount is None:
        return reason(result.max_flow)
    if (presenter := presenter_for(result)) is not None:
        return presenter.reason(result)
    if result.status != Status.OPTIMAL:
        return lack_of_optimum(result)
    return _priced_words(result) if result.cut is None else _cut_words(result, result.cut)


def lack_of_optimum(result: Result) -> str:
    if result.status == Status.INFEASIBLE and result.witness is not None:
        return f"No flow exists: {result.witness}, so it is {show(result.witness.shortfall)} short."
    if result.status == Status.UNBOUNDED:
        return f"Nothing limits {listed([_ray_words(path) + _whose(path) for path in result.ray])}."
    return ""


def worst_feasible(result: Result, worst: Result | str) -> str:
    """`worst` is the worst feasible scenario's result, or the reason why there is none."""
    if isinstance(worst, str):
        return f"The worst optimum of a feasible scenario{at_level(result)} was not computed: {worst}."
    side = "at least" if result.instance.maximises else "at most"
    return (
        f"Every feasible scenario{at_level(result)} gives {side} {value_words(worst.value)}. A scenario with "
        f"that optimum was checked exactly. {unchecked('none is worse')}"
    )


def binding(result: Result) -> str:
    """The arcs and nodes whose limits a crisp optimum's proof rests on, in brief."""
    assert result.certificate is not None
    net = result.network
    if result.arc_prices is None:
        found = terms(result.instance, result.certificate)
        arcs = found.arcs[found.binding].tolist()
    else:
        arcs = np.flatnonzero(result.arc_prices.differs(0)).tolist()
    names = [*map(net.arc_name, arcs[:_MOST_NAMED]), *(f"node {node}" for node in result.tolls)]
    return listed(names, len(arcs) + len(result.tolls)) or "no arc"


def path_words(path: Path) -> str:
    arrives = "" if path.delivered == path.flow else f", of which {show(path.delivered)} arrives"
    if path.delivered > path.flow > 0:
        arrives = f", which grows to {show(path.delivered)}"
    return f"{path}{' (cycle)' if path.is_cycle else ''}: {show(path.flow)}{_whose(path)}{arrives}"


def _whose(path: Path) -> str:
    return "" if path.commodity is None else f" of {path.commodity}"


def _ray_words(path: Path) -> str:
    if not path.is_cycle:
        return f"the path {path}"
    if path.delivered == path.flow:
        return f"the cycle {path}"
    return f"the flow-{'generating' if path.delivered > path.flow else 'absorbing'} cycle {path}"


def _cut_words(result: Result, cut: Cut) -> str:
    net, maximum = result.shown.network, result.instance.maximises
    outward, inward = (net.capacity, net.lower) if maximum else (net.lower, net.capacity)
    leaving = _arcs_with_amounts(net, cut.arcs, outward.crisp, keep_zeros=maximum)
    entering = _arcs_with_amounts(net, cut.reverse_arcs, inward.crisp, keep_zeros=False)
    side = node_set(cut.source_side) if cut.source_side else "the supplies"
    if not maximum:
        forced = f"the lower bounds of {leaving} force" if leaving else "nothing forces"
        back = f", and flow can return only over {entering}" if entering else ""
        return f"No flow can be smaller: {forced} flow out of {side}{back}."
    limits = [(node, net.node_capacity.crisp[net.index(node)]) for node in cut.nodes]
    full = listed([f"node {node} ({show(limit)})" for node, limit in limits if limit])
    parts = [part for part in (leaving, full, _used_supplies(result)) if part]
    closed = [node for node, limit in limits if not limit]
    shut = f" No flow may pass through {node_set(closed)}." if closed else ""
    back = f", while lower bounds force flow back over {entering}" if entering else ""
    if entering and (inward.crisp[np.array(cut.reverse_arcs)] < 0).any():
        back = f", and the arcs into that side are at their lower bounds: {entering}"
    if result.instance.is_sink[list(net.indices(list(cut.source_side)))].any():
        return f"Bottleneck: {'; '.join(parts) or 'no usable arc'}. No more can be delivered{back}.{shut}"
    if not parts and back:
        return f"No arc that can carry flow leads out of {side}{back}.{shut}"
    if not parts:
        return f"No arc that can carry flow leads from {side} towards the sink.{shut}"
    full_to = f"This cut is full, and every way from {side} to the sink crosses it"
    return f"Bottleneck: {'; '.join(parts)}. {full_to}{back}.{shut}"


def _priced_words(result: Result) -> str:
    assert result.certificate is not None and result.certificate.value is not None
    bound, limits = show(result.certificate.value), binding(result)
    bounds = f"The proof uses the bounds of {limits}."
    if limits == "no arc":
        bounds = "No capacity or lower bound limits this optimum."
    if result.instance.has_costs:
        problem = result.instance
        proof = f"The node prices prove that no flow {better(problem)} than {bound}. {bounds}"
        if problem.amount is None or problem.first_stage is None:
            return proof
        return f"It sends the maximum flow, which is {show(problem.amount)}. {proof}"
    if not result.instance.maximises:
        return f"The node prices prove that at least {bound} must arrive. {bounds}"
    used = _used_supplies(result)
    limits = used if used and limits == "no arc" else "; ".join(filter(None, (limits, used)))
    if limits == "no arc":
        return "No source, supply or flow-generating cycle can reach the sink."
    return f"Bottleneck: {limits}. The node prices prove that these limits let at most {bound} arrive."


def supply_limit_words(result: Result, node: int, weight: Number) -> tuple[str, Number]:
    """The limit that prices hold a node at, and its size. `weight` is what a unit that it sends earns."""
    stated = statement_of(result.instance)
    limit = stated.most[node] if weight > 0 else stated.least[node]
    return f"{'supply' if limit > 0 else 'demand'} at {result.network.nodes[node]}", magnitude(limit)


def _used_supplies(result: Result) -> str:
    crisp = result.shown
    assert crisp.certificate is not None
    nodes = np.flatnonzero(terms(crisp.instance, crisp.certificate).of_supplies.differs(0)).tolist()
    weights = supply_weights(crisp.instance, crisp.certificate)
    limits = (supply_limit_words(crisp, node, weights[node]) for node in nodes[:_MOST_NAMED])
    return listed([f"the {name} ({show(size)})" for name, size in limits], len(nodes))


def _arcs_with_amounts(net: Network, arcs: Sequence[int], weights: Vector, *, keep_zeros: bool) -> str:
    chosen = np.array(arcs, dtype=np.intp)
    nonzero = weights[chosen].differs(0)
    chosen = chosen if keep_zeros and not nonzero.any() else chosen[nonzero]
    named = [f"{net.arc_name(arc)} ({show(weights[arc])})" for arc in chosen[:_MOST_NAMED].tolist()]
    return listed(named, len(chosen))
