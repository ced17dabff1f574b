"""The cycle-cancelling algorithm of Klein, with the choice of cycle of Goldberg and Tarjan."""

from collections.abc import Sequence

from combinatorial.graph import Graph
from combinatorial.min_cost.transshipment import Transshipment
from combinatorial.narrator import changes_along
from combinatorial.numbers import UNLIMITED, Number, number_text
from combinatorial.outcome import Outcome
from combinatorial.steps import StepKind
from combinatorial.trace import Trace


def cycle_cancelling(
    graph: Graph, *, start: Sequence[Number] | None = None, trace: Trace | None = None
) -> Outcome:
    """The cheapest flow that meets `graph.supply`: any feasible flow, improved one cycle at a time.

    A flow is cheapest when its residual network has no cycle of negative cost. Any such cycle would do.
    Taking the one with the lowest cost per arc needs O(nm² log n) cycles, however large the numbers are.

    Parameters
    ----------
    graph
        A `Graph` with costs and supplies. It may have lower bounds.
    start
        A feasible flow to go on from, with an amount for each arc.
    trace
        A `Trace`, to collect the steps and counts, or to set a time limit.

    Returns
    -------
    Outcome
        It has the total cost as its `value`, the `flows`, and the node `prices`.

    Raises
    ------
    ValueError
        If the graph has gains, a source or a sink, or `start` is not a feasible flow.
    TimeoutError
        If the time limit of the trace is reached.

    Examples
    --------
    >>> from combinatorial import Graph, cycle_cancelling
    >>> graph = Graph(2, tails=[0, 0], heads=[1, 1], capacity=[3, 9], cost=[1, 4], supply=[5, -5])
    >>> outcome = cycle_cancelling(graph)
    >>> outcome.value, outcome.flows
    (11, [3, 2])
    """
    problem = Transshipment(graph, "cycle_cancelling", trace or Trace(), start)
    while path := _path_to_a_deficit(problem):
        problem.deliver(path, "Ignoring costs, take the path")
    while not any(problem.excess) and (cycle := _lowest_mean_cycle(problem)):
        if all(problem.capacity[edge] is UNLIMITED for edge in cycle):
            problem.drop_costs(cycle)
        else:
            _cancel(problem, cycle)
    return problem.conclude()


def _path_to_a_deficit(problem: Transshipment) -> list[int]:
    problem.trace.tick("finding a feasible flow")
    reached_by = problem.search(*(node for node, excess in enumerate(problem.excess) if excess > 0))
    return next((problem.path_to(node, reached_by) for node in reached_by if problem.excess[node] < 0), [])


def _lowest_mean_cycle(problem: Transshipment) -> list[int]:
    """A cycle beats another if it is still negative with the other's mean taken off every cost."""
    problem.trace.tick("cancelling negative cycles")
    costs = {edge: problem.cost[edge] for edge, capacity in enumerate(problem.capacity) if capacity}
    best: list[int] = []
    shifted = costs
    while cycle := problem.price_or_find_cycle(shifted):
        best, total = cycle, sum(costs[edge] for edge in cycle)
        shifted = {edge: cost * len(cycle) - total for edge, cost in costs.items()}
    if not best and problem.narrator and not problem.is_unbounded:
        problem.shift_prices()
        text = "No negative cycle is left: with these potentials, no residual arc has a negative reduced cost"
        problem.narrator.tell(StepKind.LABEL, f"{text}\n{problem.potentials_text()}", labels=problem.labels())
    return best


def _cancel(problem: Transshipment, cycle: list[int]) -> None:
    first = cycle.index(min(cycle, key=problem.tail))
    cycle = cycle[first:] + cycle[:first]
    capacities = [problem.capacity[edge] for edge in cycle]
    problem.send(cycle, min(capacities))
    problem.trace.counts["cycles"] += 1
    if narrator := problem.narrator:
        nodes, amount, cost = problem.nodes_of(cycle), problem.number(min(capacities)), problem.cost_of(cycle)
        costs = " + ".join(number_text(problem.cost_of([edge])) for edge in cycle).replace("+ -", "- ")
        limits = ", ".join(number_text(problem.number(capacity)) for capacity in capacities)
        text = (
            f"Negative cycle {narrator.walk(nodes, cycle)}: cost {costs} = {number_text(cost)} a unit; "
            f"send min({limits}) = {number_text(amount)}, total cost {number_text(problem.total_cost())}"
        )
        narrator.tell(StepKind.CYCLE, text, nodes, cycle, amount, changes_along(cycle, amount), cost=cost)
