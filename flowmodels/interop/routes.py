"""`shortest_path` and `longest_path`, which take more kinds of object than a `Network`."""

from dataclasses import replace
from typing import Any

from flowmodels.core.result import Result
from flowmodels.interop.route_networks import network_of_lengths
from flowmodels.models.table import state_problem
from flowmodels.solving import run
from flowmodels.solving.run import Options


def shortest_path(
    network: Any,
    source: Any = None,
    sink: Any = None,
    *,
    rank: bool = False,
    method: str = "auto",
    alpha: Any = None,
    steps: bool = False,
    start: Any = None,
    time_limit: float | None = None,
    via: str | None = None,
    exact: bool = False,
) -> Result:
    """The shortest route, and the distance to every node, with their proof.

    Parameters
    ----------
    network
        A `Network` whose costs are the lengths, a list of `(tail, head, length)`, a DataFrame of arcs, a
        square matrix of distances, or a NetworkX graph.
    source, sink
        Where the route starts and ends. With a source and no sink, the value is the sum of the distances to
        all the nodes that it reaches.
    rank
        Replace each uncertain length by its rank.
    method
        A name from `methods()`, such as "dijkstra", or "auto".
    alpha
        Solve a fuzzy network at this one level.
    steps
        Record what the method does, in `result.steps`.
    start
        An earlier result or a flow, for a flow method to begin from.
    time_limit
        Seconds, after which `TimeLimitError` is raised.
    via
        "pulp" or "pyomo", to solve the LP through that library.
    exact
        Keep to fractions, however large the network is.

    Returns
    -------
    Result
        With `route`, `ties`, `distances` and `predecessors`. Its status is "infeasible" if there is no
        route, and "unbounded" if a cycle of negative length lies on the way.

    Raises
    ------
    InputError
        If a length or a node is wrong, or the method cannot solve this network.

    Examples
    --------
    >>> result = shortest_path([("s", "a", 2), ("a", "t", 3), ("s", "t", 9)], "s", "t")
    >>> result.value, result.route.nodes, result.distances["a"]
    (5, ('s', 'a', 't'), 2)
    """
    options = Options(
        method=method, alpha=alpha, steps=steps, start=start, time_limit=time_limit, via=via, exact=exact
    )
    return _solved(network, source, sink, "shortest-path", rank, options)


def longest_path(
    network: Any,
    source: Any = None,
    sink: Any = None,
    *,
    rank: bool = False,
    method: str = "auto",
    alpha: Any = None,
    steps: bool = False,
    start: Any = None,
    time_limit: float | None = None,
    via: str | None = None,
    exact: bool = False,
) -> Result:
    """The longest route, which in a project is the critical path, with its proof.

    Parameters
    ----------
    network
        A project from `from_activities`, or anything that `shortest_path` takes.
    source, sink
        Where the route starts and ends. A project needs neither.
    rank
        Replace each uncertain length by its rank.
    method
        A name from `methods()`, such as "critical-path", or "auto".
    alpha
        Solve a fuzzy network at this one level.
    steps
        Record what the method does, in `result.steps`.
    start
        An earlier result or a flow, for a flow method to begin from.
    time_limit
        Seconds, after which `TimeLimitError` is raised.
    via
        "pulp" or "pyomo", to solve the LP through that library.
    exact
        Keep to fractions, however large the network is.

    Returns
    -------
    Result
        With the `route`, and with the early and late times in `schedule`.

    Raises
    ------
    InputError
        If a length or a node is wrong, or the method cannot solve this network.

    Examples
    --------
    >>> longest_path([("s", "a", 2), ("a", "t", 3), ("s", "t", 4)], "s", "t").route.nodes
    ('s', 'a', 't')
    """
    options = Options(
        method=method, alpha=alpha, steps=steps, start=start, time_limit=time_limit, via=via, exact=exact
    )
    return _solved(network, source, sink, "longest-path", rank, options)


def _solved(given: Any, source: Any, sink: Any, problem: str, rank: bool, options: Options) -> Result:
    network, notes = network_of_lengths(given, problem)
    result = run.solve(state_problem(network, source, sink, problem, rank=rank), **options)
    return replace(result, notes=(*notes, *result.notes)) if notes else result
