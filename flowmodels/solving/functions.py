"""The functions that users call to solve a network."""

from typing import Any

from flowmodels.core.network import Network
from flowmodels.core.public import checking_keywords
from flowmodels.core.question import Allowance, Question
from flowmodels.core.result import Result
from flowmodels.models.min_cost import Circulation
from flowmodels.models.table import state_problem
from flowmodels.solving import run
from flowmodels.solving.methods import METHODS, Method


@checking_keywords
def max_flow(
    network: Network,
    source: Any = None,
    sink: Any = None,
    *,
    method: str = "auto",
    steps: bool = False,
    start: Any = None,
    time_limit: float | None = None,
    alpha: Any = None,
    rank: bool = False,
    exact: bool = False,
    inner: str | None = None,
    tolerance: Any = None,
    via: str | None = None,
) -> Result:
    """The most that can flow from the source to the sink, with a checked proof.

    The value is what arrives at the sink minus what leaves it. If the network has demands, the value is
    the most that can be delivered to them.

    Parameters
    ----------
    network
        A `Network`. It may have lower bounds, gains, commodities and uncertain numbers.
    source, sink
        A node, or a list of nodes. If left out, they are those that the network states, or are inferred.
    method
        The name of one of `methods()`. The default chooses one that suits the network.
    steps
        Record what the method does, in `result.steps`.
    start
        An earlier result to go on from, or a feasible flow in any form that `check` reads.
    time_limit
        The most seconds to spend.
    alpha
        Solve a fuzzy network only at this level, from 0 to 1. The value is then an `Interval`.
    rank
        Replace each uncertain number by one crisp number, as `Network.ranked` does.
    exact
        Keep to fractions on a large network with gains, where the proof is otherwise checked in floats.
    inner
        The method that "maxmin" runs, or the one that gives "modi" its first allocation.
    tolerance
        Let "gain-preflow" stop within this share of the optimum, such as 0.01.
    via
        Solve the linear program through "pulp" or "pyomo".

    Returns
    -------
    Result
        It has the `value`, the `flows` and the minimum `cut`. If its `status` is "infeasible", its
        `witness` says why.

    Raises
    ------
    InputError
        If an argument is wrong, or the network does not state this problem clearly.
    MethodError
        If the method is unknown, or cannot handle this network.
    TimeLimitError
        If time runs out.

    Examples
    --------
    >>> import flowmodels as fm
    >>> net = fm.Network([("s", "a", 5), ("a", "t", 4), ("s", "t", 2)])
    >>> result = fm.max_flow(net, "s", "t")
    >>> result.value, result.flows, result.cut.source_side
    (6, [4, 4, 2], ('s', 'a'))
    >>> fm.max_flow(net, "s", "t", method="edmonds-karp", steps=True).counts["augmentations"]
    2
    """
    return _solve(problem="max-flow", **locals())


@checking_keywords
def min_flow(
    network: Network,
    source: Any = None,
    sink: Any = None,
    *,
    method: str = "auto",
    steps: bool = False,
    start: Any = None,
    time_limit: float | None = None,
    alpha: Any = None,
    rank: bool = False,
    exact: bool = False,
    inner: str | None = None,
    tolerance: Any = None,
    via: str | None = None,
) -> Result:
    """The least flow from the source to the sink that the lower bounds allow, with a checked proof.

    The value is what arrives at the sink minus what leaves it, so it can be negative.

    Parameters
    ----------
    network
        A `Network`, usually with lower bounds.
    source, sink
        A node, or a list of nodes. If left out, they are those that the network states, or are inferred.
    method, steps, start, time_limit, alpha, rank, exact, inner, tolerance, via
        As for `max_flow`.

    Returns
    -------
    Result
        It has the `value`, the `flows` and the maximum `cut`. If its `status` is "infeasible", its
        `witness` says why.

    Raises
    ------
    InputError
        If an argument is wrong, or the network does not state this problem clearly.
    MethodError
        If the method is unknown, or cannot handle this network.
    TimeLimitError
        If time runs out.

    Examples
    --------
    >>> import flowmodels as fm
    >>> net = fm.Network([fm.Arc("s", "a", 5, lower=2), fm.Arc("a", "t", 4, lower=3)])
    >>> fm.min_flow(net, "s", "t").value
    3
    """
    return _solve(problem="min-flow", **locals())


@checking_keywords
def min_cost_flow(
    network: Network,
    source: Any = None,
    sink: Any = None,
    *,
    allow: Allowance | None = None,
    amount: Any = None,
    maximize: bool = False,
    method: str = "auto",
    steps: bool = False,
    start: Any = None,
    time_limit: float | None = None,
    alpha: Any = None,
    rank: bool = False,
    exact: bool = False,
    inner: str | None = None,
    tolerance: Any = None,
    via: str | None = None,
) -> Result:
    """The cheapest flow that meets the supplies and demands, with a checked proof.

    With a source and a sink in their place, it is the cheapest of the maximum flows.

    Parameters
    ----------
    network
        A `Network` with costs. It may have fixed costs, gains, commodities and uncertain numbers.
    source, sink
        A node, or a list of nodes. Leave them out if the network has supplies and demands.
    allow
        "surplus" makes each supply an upper limit. "shortage" does that for the demands too: it delivers as
        much as it can, at the least cost.
    amount
        How much to deliver from the source to the sink.
    maximize
        Read the costs as profits, and find the largest profit.
    method, steps, start, time_limit, alpha, rank, exact, inner, tolerance, via
        As for `max_flow`.

    Returns
    -------
    Result
        Its `value` is the total cost. It has the `flows`, and the node `prices` that prove them cheapest.

    Raises
    ------
    InputError
        If an argument is wrong, or the network does not state this problem clearly.
    MethodError
        If the method is unknown, or cannot handle this network.
    TimeLimitError
        If time runs out.

    Examples
    --------
    >>> import flowmodels as fm
    >>> roads = [fm.Arc("mill", "shop", 4, cost=1), fm.Arc("mill", "shop", 9, cost=3)]
    >>> result = fm.min_cost_flow(fm.Network(roads, supply={"mill": 6}, demand={"shop": 6}))
    >>> result.value, result.flows
    (10, [4, 2])
    >>> fm.min_cost_flow(fm.Network(roads), "mill", "shop", amount=5).value
    7
    """
    given = dict(locals())
    is_circulation = isinstance(network, Network) and network.problem == Circulation.name
    return _solve(problem=None if is_circulation else "min-cost", **given)


@checking_keywords
def solve(
    network: Network,
    source: Any = None,
    sink: Any = None,
    *,
    problem: str | None = None,
    allow: Allowance | None = None,
    amount: Any = None,
    maximize: bool = False,
    method: str = "auto",
    steps: bool = False,
    start: Any = None,
    time_limit: float | None = None,
    alpha: Any = None,
    rank: bool = False,
    exact: bool = False,
    inner: str | None = None,
    tolerance: Any = None,
    via: str | None = None,
) -> Result:
    """Solve any problem, given its name, with a checked proof.

    Parameters
    ----------
    network
        A `Network`.
    source, sink
        A node, or a list of nodes. If left out, they are those that the network states, or are inferred.
    problem
        One of "max-flow", "min-flow", "min-cost", "circulation", "max-concurrent", "shortest-path",
        "longest-path", "transportation" and "assignment". The default is the problem that the network
        states. If it states none, it is "max-flow", or "min-cost" if one of the next three is given.
    allow, amount, maximize
        As for `min_cost_flow`.
    method, steps, start, time_limit, alpha, rank, exact, inner, tolerance, via
        As for `max_flow`.

    Returns
    -------
    Result
        Its `problem` says which problem was solved.

    Raises
    ------
    InputError
        If an argument is wrong, or the network does not state this problem clearly.
    MethodError
        If the method is unknown, or cannot handle this network.
    TimeLimitError
        If time runs out.

    Examples
    --------
    >>> import flowmodels as fm
    >>> result = fm.solve(fm.read("example:bakeries"))
    >>> result.problem, result.value
    ('min-cost', 218)
    >>> fm.solve(fm.Network([("s", "t", 4)]), problem="min-flow").value
    0
    """
    return _solve(**locals())


def _solve(
    network: Network, source: Any, sink: Any, problem: str | None, rank: bool, **options: Any
) -> Result:
    question = {name: options.pop(name) for name in Question.__annotations__ if name in options}
    return run.solve(state_problem(network, source, sink, problem, rank=rank, **question), **options)


def methods() -> tuple[Method, ...]:
    """Every method that can be chosen with `method=`.

    Returns
    -------
    tuple of Method
        Each has a `name`, a `summary`, a `guarantee`, a `complexity` and a `source`.

    Examples
    --------
    >>> import flowmodels as fm
    >>> {method.name: method.complexity for method in fm.methods()}["dinic"]
    'O(n²m)'
    """
    return tuple(METHODS.values())
