"""`draw`: a network, a result, or somebody's flow with the rules that it breaks."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.problem import Problem
from flowmodels.core.question import Allowance, Question, read_question
from flowmodels.core.result import Result
from flowmodels.models.max_flow import MaxFlow
from flowmodels.models.min_cost import MinCost
from flowmodels.models.table import state_problem
from flowmodels.proof.flows import flow_faults, value_of
from flowmodels.report.drawing.lettering import number_label
from flowmodels.report.drawing.picture import Picture, picture_of
from flowmodels.report.drawing.scene import scene_of
from flowmodels.report.drawing.subnetwork import MOST_ARCS
from flowmodels.report.drawing.view import (
    View,
    arcs_touching,
    commodity_view,
    flow_view,
    level_asked,
    network_view,
    question_view,
    result_view,
)

_LARGEST_DRAWING = 500


def draw(
    subject: Network | Result,
    source: Any = None,
    sink: Any = None,
    flows: Any = None,
    *,
    problem: str | None = None,
    allow: Allowance | None = None,
    amount: Any = None,
    maximize: bool = False,
    question: bool = False,
    most_arcs: int = MOST_ARCS,
    commodity: Any = None,
) -> Picture:
    """Draw a network, a result with its proof, or your own flow with the rules that it breaks.

    Parameters
    ----------
    subject
        A network or a result. A result has its own terminals, problem and flows, so leave those out.
    source, sink
        A node or a list of nodes, as for `solve`. A network can also be drawn without them.
    flows
        A flow to draw on the network, in any form that `check` takes. With `question`, it is the flow to
        begin from.
    problem, allow, amount, maximize
        The question that is asked, as for `solve`.
    question
        If true, the picture states the task and shows no answer.
    most_arcs
        A number from 1 to 500. If the network has more arcs, or more than about half as many nodes, only
        the part around its bottleneck or its terminals is drawn.
    commodity
        The name of the one commodity to draw. By default a result shows the total flow.

    Returns
    -------
    Picture
        It shows itself in a notebook, and `save` writes it to a file.

    Raises
    ------
    InputError
        If a node, a commodity or the flow is not understood, or two arguments do not go together.

    Examples
    --------
    >>> import flowmodels as fm
    >>> net = fm.Network([("s", "a", 5), ("a", "t", 4)])
    >>> fm.draw(fm.max_flow(net, "s", "t")).save("flow.svg")
    >>> fm.draw(net, flows=[5, 4]).caption
    'Not a valid flow: node a loses 1: it receives 5 and sends 4.'
    """
    if type(most_arcs) is not int or not 1 <= most_arcs <= _LARGEST_DRAWING:
        raise InputError(f"most_arcs must be a whole number from 1 to {_LARGEST_DRAWING}, not {most_arcs!r}")
    if question and commodity is not None:
        raise InputError("commodity= shows a part of the answer, so it cannot go with question=True")
    if isinstance(subject, Result):
        if maximize or any(given is not None for given in (source, sink, flows, problem, allow, amount)):
            raise InputError(
                "a result has its own terminals, problem and flows; to give others, draw its network"
            )
        if question:
            view = question_view(subject.instance, level_asked(subject))
        else:
            view = result_view(subject) if commodity is None else commodity_view(subject, commodity)
    elif commodity is not None:
        raise InputError("commodity= chooses among the flows of a result, so solve the network first")
    elif isinstance(subject, Network):
        if sink is None and flows is None and _looks_like_flows(subject, source):
            raise InputError("the second argument is the source; give flows as flows=")
        asked: Question = {"allow": allow, "amount": amount, "maximize": maximize}
        if question or read_question(**asked):
            instance: Problem = state_problem(subject, source, sink, problem, **asked)
        else:
            instance = _problem_if_clear(subject, source, sink, problem)
        if question:
            view = question_view(instance, start=flows)
        else:
            view = network_view(instance) if flows is None else _answer_view(instance, flows)
    else:
        raise InputError(f"draw takes a Network or a Result, not {type(subject).__name__}")
    return picture_of(scene_of(view, most_arcs))


def _looks_like_flows(network: Network, source: Any) -> bool:
    if not isinstance(source, Collection) or isinstance(source, str) or network.find(source) is not None:
        return False
    return len(source) == network.arc_count and None in map(network.find, source)


def _problem_if_clear(network: Network, source: Any, sink: Any, kind: str | None) -> Problem:
    """A network can be drawn without terminals, but those that were asked for must make sense."""
    try:
        problem = state_problem(network, source, sink, kind)
        # A maximum flow has no use for uncertain costs, but they are still drawn.
        return (
            problem
            if problem.has_costs
            else replace(problem, stated=problem.stated.altered(cost=network.cost))
        )
    except InputError:
        if source is not None or sink is not None or kind is not None:
            raise
    sources, sinks = (network.indices(list(nodes)) for nodes in (network.sources, network.sinks))
    return (MinCost if (network.supply < 0).any() else MaxFlow)(network, sources, sinks)


def _answer_view(problem: Problem, answer: Any) -> View:
    """Somebody's flow, with each rule that it breaks. Uncertain bounds count at their widest."""
    from flowmodels.validation.answers.examiner import first_flow
    from flowmodels.validation.answers.reading.objects import claims_in

    if problem.finds_routes:
        raise InputError("a path problem has a route and no flows; check() judges a route")
    if problem.stated.commodities:
        raise InputError("drawing your own flows is not supported with commodities; check() judges them")
    crisp = problem.scenario(problem.widest_end)
    flows, error, _ = first_flow(claims_in(answer, crisp), crisp)
    faults, view = list(flow_faults(crisp, flows, error)), flow_view(crisp, flows, error)
    arcs = {fault.arc for fault in faults if fault.arc is not None}
    nodes = {fault.node for fault in faults if fault.node is not None}
    worth = f"{problem.value_name} {number_label(value_of(crisp, flows))}"
    others = f" (and {len(faults) - 1:,} more)" if len(faults) > 1 else ""
    return replace(
        view,
        network=problem.network,
        arcs={**view.arcs, "highlight": arcs, "dashed": arcs},
        nodes={"highlight": nodes},
        meanings={"highlight": "breaks a rule"},
        caption=f"Not a valid flow: {faults[0].text}{others}." if faults else f"A valid flow, of {worth}.",
        focus=sorted(arcs) or arcs_touching(problem.network, nodes),
        focus_words="the faults",
    )
