"""The functions that users call to solve a network."""

from typing import Any, Unpack

from flowmodels.core.network import Network
from flowmodels.core.question import Allowance
from flowmodels.core.result import Result
from flowmodels.models.min_cost import Circulation
from flowmodels.models.table import state_problem
from flowmodels.solving import run
from flowmodels.solving.methods import METHODS, Method
from flowmodels.solving.run import Options


def max_flow(
    network: Network, source: Any = None, sink: Any = None, *, rank: bool = False, **options: Unpack[Options]
) -> Result:
    """The largest net arrival at the sink, with its proof. Either terminal may be a list of nodes.

    >>> max_flow(Network([("s", "a", 5), ("a", "t", 4)]), "s", "t").value
    4
    """
    return run.solve(state_problem(network, source, sink, "max-flow", rank=rank), **options)


def min_flow(
    network: Network, source: Any = None, sink: Any = None, *, rank: bool = False, **options: Unpack[Options]
) -> Result:
    """The smallest net arrival at the sink that the lower bounds allow, with its proof."""
    return run.solve(state_problem(network, source, sink, "min-flow", rank=rank), **options)


def min_cost_flow(
    network: Network,
    source: Any = None,
    sink: Any = None,
    *,
    allow: Allowance | None = None,
    amount: Any = None,
    maximize: bool = False,
    rank: bool = False,
    **options: Unpack[Options],
) -> Result:
    """The cheapest flow that meets the supplies, or else the cheapest maximum flow, with its proof.

    `allow="surplus"` makes each supply an upper limit. `allow="shortage"` does that for demands too, and
    delivers the most. `amount` says how much to deliver. With `maximize`, the costs are profits.
    """
    name = None if isinstance(network, Network) and network.problem == Circulation.name else "min-cost"
    return run.solve(
        state_problem(network, source, sink, name, allow=allow, amount=amount, maximize=maximize, rank=rank),
        **options,
    )


def solve(
    network: Network,
    source: Any = None,
    sink: Any = None,
    *,
    problem: str | None = None,
    allow: Allowance | None = None,
    amount: Any = None,
    maximize: bool = False,
    rank: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Any problem, by its name. Without one, the network's own problem, and else a maximum flow.

    With `rank`, each uncertain number is replaced by its rank, and `result.unranked` has the range of optima.

    >>> solve(Network([("s", "t", 4)]), problem="min-flow").value
    0
    """
    stated = state_problem(
        network, source, sink, problem, allow=allow, amount=amount, maximize=maximize, rank=rank
    )
    return run.solve(stated, **options)


def methods() -> tuple[Method, ...]:
    return tuple(METHODS.values())
