"""What to point out on a network, on a flow and on a result."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

import numpy as np

from flowmodels.core import tolerances
from flowmodels.core.certificate import Status
from flowmodels.core.curve import FuzzyValue
from flowmodels.core.errors import InputError
from flowmodels.core.evidence import Cut
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, show
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.core.text import listed
from flowmodels.core.vector import Mask, Vector
from flowmodels.models.own_constraints import OwnCertificate
from flowmodels.proof.prices import terms
from flowmodels.report import words
from flowmodels.report.drawing.lettering import Lines, number_label

# The ways to stand out. None relies on colour alone, so that a picture survives a photocopier.
Feature: TypeAlias = Literal[
    "idle", "full", "cut", "highlight", "dashed", "shaded", "terminal", "partial", "two_way"
]


@dataclass(frozen=True)
class View:
    """Nodes and arcs are positions in the network, and `arcs` and `nodes` say which have each feature.

    `remarks` gives more lines for a node's label, and `arc_remarks` for an arc's. Of a large network, the
    arcs of `focus` are shown, and `focus_words` says what they are.
    """

    network: Network
    sources: tuple[int, ...] = ()
    sinks: tuple[int, ...] = ()
    flows: Vector | None = None
    shows_costs: bool = False
    arcs: Mapping[Feature, Collection[int]] = field(default_factory=dict)
    nodes: Mapping[Feature, Collection[int]] = field(default_factory=dict)
    remarks: Callable[[int], Lines] = lambda _: ()
    arc_remarks: Callable[[int], Lines] = lambda _: ()
    meanings: Mapping[Feature, str] = field(default_factory=dict)
    caption: str = ""
    focus: Sequence[int] = ()
    focus_words: str = ""
    # In a path problem the costs are lengths, unless the nodes have `durations`. `key` explains `remarks`.
    shows_lengths: bool = False
    durations: Vector | None = None
    key: Lines = ()
    # The rows of a tableau stand on the left and its columns on the right, each in the user's order.
    is_tableau: bool = False


def network_view(problem: Problem) -> View:
    net = problem.network
    if problem.finds_routes:
        return View(net, problem.sources, problem.sinks, shows_lengths=True, durations=problem.durations)
    has_costs = bool(net.commodity_costs) or not (net.cost.is_all(0) and net.fixed_cost.is_all(0))
    return View(net, problem.sources, problem.sinks, shows_costs=has_costs, is_tableau=problem.is_tableau)


def task_words(problem: Problem) -> str:
    question = words.question(Result(instance=problem, method="", status=Status.ESTIMATE, value=None))
    return f"Find the {question[0].lower()}{question[1:]}"


def question_view(problem: Problem, alpha: Number | None = None, start: Any = None) -> View:
    """What is given, with any flow to `start` from, and what is asked. Nothing of the answer is used."""
    level = "" if alpha is None or problem.network.uncertainty != "fuzzy" else f" at α = {show(alpha)}"
    view = replace(
        network_view(problem), shows_costs=problem.has_costs, caption=f"{task_words(problem)}{level}."
    )
    if start is None:
        return view
    from flowmodels.validation.answers.start import read_start

    return replace(
        view, flows=read_start(start, problem).flows, caption=f"{view.caption} Begin from the flow shown."
    )


def level_asked(result: Result) -> Number | None:
    """A whole fuzzy result has a level too: that of the flows that it shows."""
    return None if isinstance(result.value, FuzzyValue) else result.alpha


def flow_view(problem: Problem, flows: Vector, error: Vector | None = None) -> View:
    """An arc is saturated if its flow is within its `error` of the capacity."""
    capacity = problem.network.capacity.high()
    full = (flows > 0) & ~(abs(flows - capacity) > (0 if error is None else error))
    return replace(
        network_view(problem), flows=flows, shows_costs=problem.has_costs, arcs={"full": _where(full)}
    )


def result_view(result: Result) -> View:
    """An uncertain result shows the end with the widest bounds, beside the bounds as they were given."""
    view, caption = _crisp_view(result.shown), f"{words.headline(result)}."
    if result.low is not None:
        caption += f" This is the {result.instance.widest_end} end{words.at_level(result)}."
    if not result.is_flow:
        caption += f" {result.cause}"
    if result.shown.witness is not None or result.conflict is not None:
        caption += f" {words.reason(result.shown)}"
    if result.status in (Status.FEASIBLE, Status.ESTIMATE):
        caption += f" {words.verdict(result)}"
    return replace(view, network=result.network, caption=caption)


def commodity_view(result: Result, name: Hashable) -> View:
    """The flow of one commodity. Arcs are still marked for what all of them do together."""
    view, net = result_view(result), result.network
    if name not in net.commodities:
        known = f"those are {listed(list(net.commodities))}" if net.commodities else "this network has none"
        raise InputError(f"{name!r} is not a commodity; {known}")
    alone = net.altered(
        commodities={name: net.commodities[name]},
        cost=net.commodity_costs.get(name, net.cost),
        commodity_costs={},
    )
    if (flows := result.commodity_flows.get(name)) is None:
        return replace(view, network=alone)
    return replace(
        view,
        network=alone,
        flows=flows,
        meanings={**view.meanings, "full": "saturated by all commodities"},
        caption=f"{view.caption} Only the flow of {name} is drawn.",
        focus=sorted(_where(flows > 0)),
        focus_words="its routes",
    )


def _crisp_view(result: Result) -> View:
    if result.instance.finds_routes:
        from flowmodels.report.drawing.routes import route_view

        return route_view(result)
    if result.max_flow is not None and result.instance.amount is None:
        return _crisp_view(result.max_flow)
    problem, flows = result.instance, result.flows
    if flows is None:
        view = network_view(problem)
    else:
        view = flow_view(problem, flows, None if flows.is_exact else abs(flows) * tolerances.PROOF)
    if isinstance(proof := result.certificate, OwnCertificate) and proof.conflict is not None:
        return _with_conflict(view, proof.arcs_in_conflict, set(proof.nodes_in_conflict))
    if result.witness is not None:
        return _with_witness(view, result)
    if result.status == Status.UNBOUNDED:
        ray = dict.fromkeys(arc for path in result.ray for arc in path.arcs)
        marks = {**view.arcs, "highlight": ray}
        return replace(
            view, arcs=marks, meanings={"highlight": "no limit"}, focus=list(ray), focus_words="the ray"
        )
    if opened := result.open_arcs:
        marks = {**view.arcs, "highlight": set(opened)}
        return replace(
            view, arcs=marks, meanings={"highlight": "opened"}, focus=opened, focus_words="the choice"
        )
    if result.arc_prices is not None:
        return _with_arc_prices(view, result, result.arc_prices)
    if result.status != Status.OPTIMAL or result.prices is None or problem.has_charges:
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
        focus=_bottleneck(result, cut.arcs, tolled),
        focus_words=f"the {name}",
    )


def _with_prices(view: View, result: Result) -> View:
    assert result.certificate is not None and result.certificate.prices is not None
    prices, found = result.certificate.prices, terms(result.instance, result.certificate)
    priced = replace(view, remarks=lambda node: (f"price {number_label(prices[node])}",))
    return _with_binding(priced, result, found.arcs[found.at_capacity].tolist())


def _with_arc_prices(view: View, result: Result, prices: Vector) -> View:
    def price(arc: int) -> Lines:
        return (f"price {number_label(prices[arc])}",) if prices[arc] else ()

    return _with_binding(replace(view, arc_remarks=price), result, sorted(_where(prices > 0)))


def _with_binding(view: View, result: Result, arcs: Sequence[int]) -> View:
    tolled = _positions(result, result.tolls)
    return replace(
        view,
        arcs={**view.arcs, "cut": set(arcs)},
        nodes={"cut": tolled},
        meanings={"cut": "capacity that the proof uses"},
        focus=_bottleneck(result, arcs, tolled),
        focus_words="the bottleneck",
    )


def _bottleneck(result: Result, arcs: Sequence[int], nodes: set[int]) -> list[int]:
    """These arcs, and those at these nodes. As in the text, closed ones count only if all are closed."""
    every = list(dict.fromkeys([*arcs, *arcs_touching(result.network, nodes)]))
    assert result.flows is not None
    is_used = result.flows.differs(0)
    return [arc for arc in every if is_used[arc]] or every


def _with_witness(view: View, result: Result) -> View:
    assert result.witness is not None
    nodes = _positions(result, result.witness.nodes)
    return replace(
        view,
        arcs={"highlight": set(result.witness.arcs)},
        nodes={"shaded": nodes, "highlight": nodes},
        meanings={"shaded": "cannot be balanced", "highlight": "bounds that conflict"},
        focus=result.witness.arcs or arcs_touching(result.network, nodes),
        focus_words="the witness",
    )


def _with_conflict(view: View, arcs: Sequence[int], nodes: set[int]) -> View:
    return replace(
        view,
        arcs={"highlight": set(arcs)},
        nodes={"shaded": nodes},
        meanings={"shaded": "its row is in the conflict", "highlight": "in the conflict"},
        focus=arcs or arcs_touching(view.network, nodes),
        focus_words="the conflict",
    )


def _positions(result: Result, names: Iterable[Hashable]) -> set[int]:
    return set(map(result.network.index, names))


def _where(mask: Mask) -> set[int]:
    return set(np.flatnonzero(mask).tolist())


def arcs_touching(network: Network, nodes: set[int]) -> list[int]:
    return sorted(_where(np.isin(network.tails, list(nodes)) | np.isin(network.heads, list(nodes))))
