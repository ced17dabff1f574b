"""What to point out on a network, on a result and on somebody's flow."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from flowmodels.core import tolerances
from flowmodels.core.certificate import Status
from flowmodels.core.errors import InputError
from flowmodels.core.evidence import Cut
from flowmodels.core.network import Network
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.core.vector import Mask, Vector
from flowmodels.models.max_flow import MaxFlow
from flowmodels.models.min_cost import MinCost
from flowmodels.models.table import state_problem
from flowmodels.proof.flows import flow_faults, value_of
from flowmodels.proof.prices import terms
from flowmodels.report import words
from flowmodels.report.drawing.lettering import number_label
from flowmodels.report.drawing.scene import Lines
from flowmodels.report.drawing.view import View


def problem_if_clear(network: Network, source: Any, sink: Any, kind: str | None) -> Problem:
    """A network can be drawn without terminals, but those that were asked for must make sense."""
    try:
        return state_problem(network, source, sink, kind)
    except InputError:
        if source is not None or sink is not None or kind is not None:
            raise
    sources, sinks = (network.indices(list(nodes)) for nodes in (network.sources, network.sinks))
    return (MinCost if (network.supply < 0).any() else MaxFlow)(network, sources, sinks)


def network_view(problem: Problem) -> View:
    net = problem.network
    return View(net, problem.sources, problem.sinks, shows_costs=not net.cost.is_all(0))


def flow_view(problem: Problem, flows: Vector, error: Vector | None = None) -> View:
    """An arc is saturated if its flow is within its `error` of the capacity."""
    capacity = problem.network.capacity.high()
    full = (flows > 0) & ~(abs(flows - capacity) > (0 if error is None else error))
    return replace(
        network_view(problem),
        flows=flows,
        shows_costs=problem.has_costs,
        arcs={"full": _where(full)},
    )


def result_view(result: Result) -> View:
    """An uncertain result shows the end with the widest bounds, beside the bounds as they were given."""
    view, caption = _crisp_view(result.shown), f"{words.headline(result)}."
    if result.low is not None:
        caption += f" Drawn: the {result.instance.widest_end} end{words.at_level(result)}."
    if result.shown.witness is not None:
        caption += f" {words.reason(result.shown)}"
    if result.status in (Status.FEASIBLE, Status.ESTIMATE):
        caption += f" {words.verdict(result)}"
    return replace(view, network=result.network, caption=caption)


def answer_view(problem: Problem, answer: Any) -> View:
    """Somebody's flow, with each rule that it breaks. Uncertain bounds count at their widest."""
    from flowmodels.validation.answers.answer import Mistake
    from flowmodels.validation.answers.matching import flow_of
    from flowmodels.validation.answers.objects import to_answer

    crisp, given = problem.scenario(problem.widest_end), to_answer(answer, problem.network)
    if not given.has_flow:
        raise InputError("flows must be amounts in arc order, (from, to, flow) rows, a mapping or paths")
    if given.amounts is not None and len(given.amounts) != crisp.network.arc_count:
        raise InputError(f"there are {len(given.amounts)} flows for {crisp.network.arc_count} arcs")
    try:
        flows, error = flow_of(given, crisp.network, 0)
    except Mistake as mistake:
        raise InputError(str(mistake)) from None
    faults, view = list(flow_faults(crisp, flows, error)), flow_view(crisp, flows, error)
    arcs = {fault.arc for fault in faults if fault.arc is not None}
    nodes = {fault.node for fault in faults if fault.node is not None}
    worth = f"{problem.value_name} {number_label(value_of(crisp, flows))}"
    others = f" (and {len(faults) - 1:,} more)" * (len(faults) > 1)
    return replace(
        view,
        network=problem.network,
        arcs={**view.arcs, "lit": arcs, "dashed": arcs},
        nodes={"lit": nodes},
        meanings={"lit": "breaks a rule"},
        caption=f"Not a valid flow: {faults[0].text}{others}." if faults else f"A valid flow, of {worth}.",
        focus=sorted(arcs) or _touching(problem.network, nodes),
        focus_words="the faults",
    )


def _crisp_view(result: Result) -> View:
    if result.max_flow is not None and result.instance.amount is None:
        return _crisp_view(result.max_flow)
    problem, flows = result.instance, result.flows
    if flows is None:
        view = network_view(problem)
    else:
        view = flow_view(problem, flows, None if flows.is_exact else abs(flows) * tolerances.PROOF)
    if result.status == Status.INFEASIBLE:
        return _with_witness(view, result)
    if result.status == Status.UNBOUNDED:
        ray = dict.fromkeys(arc for path in result.ray for arc in path.arcs)
        marks = {**view.arcs, "lit": ray}
        return replace(view, arcs=marks, meanings={"lit": "no limit"}, focus=list(ray), focus_words="the ray")
    if result.status != Status.OPTIMAL:
        return view
    return _with_prices(view, result) if result.cut is None else _with_cut(view, result, result.cut)


def _with_cut(view: View, result: Result, cut: Cut) -> View:
    assert result.certificate is not None and result.certificate.prices is not None
    name = words.cut_name(result)
    tolled = _positions(result, cut.nodes)
    return replace(
        view,
        arcs={**view.arcs, "cut": set(cut.arcs)},
        nodes={"shaded": _where(result.certificate.prices < 1), "cut": tolled},
        meanings={"cut": name, "shaded": "source side"},
        focus=[*cut.arcs, *_touching(result.network, tolled)],
        focus_words=f"the {name}",
    )


def _with_prices(view: View, result: Result) -> View:
    assert result.certificate is not None and result.certificate.prices is not None
    prices, found = result.certificate.prices, terms(result.instance, result.certificate)
    binding, tolled = found.arcs[found.at_capacity].tolist(), _positions(result, result.tolls)

    def price(node: int) -> Lines:
        return (f"price {number_label(prices[node])}",)

    return replace(
        view,
        arcs={**view.arcs, "cut": set(binding)},
        nodes={"cut": tolled},
        remarks=price,
        meanings={"cut": "more capacity would pay at these prices"},
        focus=[*binding, *_touching(result.network, tolled)],
        focus_words="the bottleneck",
    )


def _with_witness(view: View, result: Result) -> View:
    assert result.witness is not None
    nodes = _positions(result, result.witness.nodes)
    return replace(
        view,
        arcs={"lit": set(result.witness.arcs)},
        nodes={"shaded": nodes, "lit": nodes},
        meanings={"shaded": "cannot be balanced", "lit": "bounds that conflict"},
        focus=result.witness.arcs or _touching(result.network, nodes),
        focus_words="the witness",
    )


def _positions(result: Result, names: Iterable[Hashable]) -> set[int]:
    return set(map(result.network.index, names))


def _where(mask: Mask) -> set[int]:
    return set(np.flatnonzero(mask).tolist())


def _touching(network: Network, nodes: set[int]) -> list[int]:
    return sorted(_where(np.isin(network.tails, list(nodes)) | np.isin(network.heads, list(nodes))))
