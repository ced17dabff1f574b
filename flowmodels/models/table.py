"""The table of models. A row here makes a problem known to every command."""

from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.text import excerpt
from flowmodels.models.base import FlowModel
from flowmodels.models.max_flow import MaxFlow
from flowmodels.models.min_cost import Circulation, MinCost
from flowmodels.models.min_flow import MinFlow

MODELS: dict[str, type[FlowModel]] = {
    MaxFlow.name: MaxFlow,
    MinFlow.name: MinFlow,
    MinCost.name: MinCost,
    Circulation.name: Circulation,
}
DEFAULT_MODEL = MaxFlow


def model_named(name: str | None) -> type[FlowModel]:
    if name and (not isinstance(name, str) or name not in MODELS):
        raise InputError(f"the problem {excerpt(repr(name))} is unknown; choose {', '.join(MODELS)}")
    return MODELS[name] if name else DEFAULT_MODEL


def state_problem(
    network: Network, source: Any = None, sink: Any = None, name: str | None = None
) -> FlowModel:
    """The problem and its terminals: from the arguments, else the network's own, else its shape."""
    if not isinstance(network, Network):
        raise InputError(
            f"expected a Network, not {type(network).__name__}: build one, or open a file with read()"
        )
    model = model_named(name or network.problem)
    for doubted, reason in network.doubts.items():
        if doubted in MODELS and issubclass(model, MODELS[doubted]):
            raise InputError(reason)
    problem = model.state(network, network.indices(source, "source"), network.indices(sink, "sink"))
    if shared := set(problem.sources) & set(problem.sinks):
        raise InputError(f"node {network.nodes[min(shared)]} cannot be both a source and a sink")
    # Closing the zones may find a fault in the network, which should be named now.
    _ = problem.network
    return problem
