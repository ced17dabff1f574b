"""The table of models. A row here makes a problem known to every command."""

from dataclasses import replace
from typing import Any, Unpack

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.question import Question, read_question
from flowmodels.core.text import excerpt
from flowmodels.core.vector import Vector
from flowmodels.models.assignment import Assignment
from flowmodels.models.base import FlowModel
from flowmodels.models.commodities import MaxConcurrent, for_commodities
from flowmodels.models.intervals import require_monotone
from flowmodels.models.longest_path import LongestPath
from flowmodels.models.max_flow import MaxFlow
from flowmodels.models.min_cost import Circulation, MinCost
from flowmodels.models.min_flow import MinFlow
from flowmodels.models.node_capacities import require_no_signed_arcs_at_limits
from flowmodels.models.shortest_path import ShortestPath
from flowmodels.models.terminals import COSTS_UNUSED
from flowmodels.models.transportation import Transportation

MODELS: dict[str, type[FlowModel]] = {
    MaxFlow.name: MaxFlow,
    MinFlow.name: MinFlow,
    MinCost.name: MinCost,
    Circulation.name: Circulation,
    MaxConcurrent.name: MaxConcurrent,
    ShortestPath.name: ShortestPath,
    LongestPath.name: LongestPath,
    Transportation.name: Transportation,
    Assignment.name: Assignment,
}
DEFAULT_MODEL = MaxFlow
# The key among a network's doubts that says why only a path problem may be asked of it.
ONLY_LENGTHS = "lengths"


def model_named(name: str | None) -> type[FlowModel]:
    if name and (not isinstance(name, str) or name not in MODELS):
        raise InputError(f"the problem {excerpt(repr(name))} is unknown; choose {', '.join(MODELS)}")
    return MODELS[name] if name else DEFAULT_MODEL


def ask(network: Network, name: str | None, **question: Unpack[Question]) -> Network:
    """The network, carrying these options for the problem of this name."""
    if not isinstance(network, Network):
        raise InputError(
            f"expected a Network, not {type(network).__name__}: build one, or open a file with read()"
        )
    if not (changes := read_question(**question)):
        return network
    if "maximize" in changes and "maximize" in network.doubts:
        raise InputError(network.doubts["maximize"])
    # An allowance suits a maximum flow too, whose supplies and demands are limits anyway.
    about_costs = changes.keys() - {"allow"}
    if about_costs and name is None and network.problem and not model_named(network.problem).has_costs:
        changes["problem"] = MinCost.name
    if about_costs and name is not None and not model_named(name).has_costs:
        raise InputError(f"--{min(about_costs)} is about costs, so it needs --problem min-cost, not {name}")
    return network.altered(**changes)


def state_problem(
    network: Network,
    source: Any = None,
    sink: Any = None,
    name: str | None = None,
    *,
    rank: bool = False,
    **question: Unpack[Question],
) -> FlowModel:
    """The problem and its terminals: from the arguments, else the network's own, else its shape."""
    network = ask(network, name, **question)
    if not isinstance(rank, bool):
        raise InputError(f"rank must be True or False, not {excerpt(repr(rank))}")
    if rank and network.uncertainty != "crisp":
        return _ranked(network, source, sink, name)
    is_about_costs = network.allow is not None or network.amount is not None or network.maximize
    model = model_named(name or network.problem or (MinCost.name if is_about_costs else None))
    if (
        model is MinCost
        and model_named(network.problem).is_tableau
        and not Transportation.unsupported_feature(network)
    ):
        model = model_named(network.problem)
    for doubted, reason in network.doubts.items():
        is_doubted = doubted in MODELS and issubclass(model, MODELS[doubted])
        if is_doubted or (doubted == ONLY_LENGTHS and not model.finds_routes):
            raise InputError(reason)
    model = for_commodities(model, network)
    problem = model.state(network, network.indices(source, "source"), network.indices(sink, "sink"))
    if shared := set(problem.sources) & set(problem.sinks):
        raise InputError(f"node {network.nodes[min(shared)]} cannot be both a source and a sink")
    if not problem.has_costs and "cost" in network.uncertain_columns:
        free = problem.stated.altered(cost=Vector.full(network.arc_count, 0))
        problem = replace(problem, stated=free, notes=tuple(dict.fromkeys((*problem.notes, COSTS_UNUSED))))
    require_monotone(problem)
    require_no_signed_arcs_at_limits(problem)
    return problem


def _ranked(network: Network, source: Any, sink: Any, name: str | None) -> FlowModel:
    problem = state_problem(network.ranked(), source, sink, name)
    try:
        return replace(problem, unranked=state_problem(network, source, sink, name))
    except InputError as error:
        return replace(problem, unranked=str(error).partition("; ")[0])
