"""The successive shortest path algorithm."""

from collections.abc import Sequence
from heapq import heappop, heappush

from combinatorial.graph import Graph
from combinatorial.min_cost.transshipment import Transshipment
from combinatorial.narrator import changes_along
from combinatorial.numbers import UNLIMITED, Number, number_text
from combinatorial.outcome import Outcome
from combinatorial.steps import StepKind
from combinatorial.trace import Trace


def successive_shortest_path(
    graph: Graph, *, start: Sequence[Number] | None = None, trace: Trace | None = None
) -> Outcome:
    """The cheapest flow that meets `graph.supply`, sent along one cheapest path at a time.

    Prices keep every reduced cost at 0 or more, so each path takes one run of Dijkstra's algorithm, and
    the flow is always the cheapest for what it has delivered. O(U m log n) for a total excess of U.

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
    >>> from combinatorial import Graph, successive_shortest_path
    >>> graph = Graph(2, tails=[0, 0], heads=[1, 1], capacity=[3, 9], cost=[1, 4], supply=[5, -5])
    >>> outcome = successive_shortest_path(graph)
    >>> outcome.value, outcome.flows
    (11, [3, 2])
    """
    problem = Transshipment(graph, "successive_shortest_path", trace or Trace(), start)
    _set_first_prices(problem, keeps_flow=start is not None)
    _fill_negative_arcs(problem, "the unlimited arcs" if start is None else "the residual network")
    while path := _cheapest_path(problem):
        problem.deliver(path, "Cheapest path", shows_prices=True)
    return problem.conclude()


def _set_first_prices(problem: Transshipment, *, keeps_flow: bool) -> None:
    """An unlimited edge cannot be filled, so the prices must make its reduced cost 0 or more.

    To keep what is good in a given flow, they do that for every edge but one of each negative cycle.
    """
    capacity = problem.capacity
    edges = (edge for edge, most in enumerate(capacity) if most is UNLIMITED or (most and keeps_flow))
    costs = {edge: problem.cost[edge] for edge in edges}
    while cycle := problem.price_or_find_cycle(costs):
        narrowest = min(cycle, key=capacity.__getitem__)
        if capacity[narrowest] is UNLIMITED:
            problem.drop_costs(cycle)
            return
        del costs[narrowest]


def _fill_negative_arcs(problem: Transshipment, priced: str) -> None:
    edges = [edge for edge, most in enumerate(problem.capacity) if most and problem.reduced_cost(edge) < 0]
    changes: dict[int, Number] = {}
    for edge in edges:
        changes |= changes_along([edge], problem.number(problem.capacity[edge]))
        problem.move_excess([edge], problem.capacity[edge])
    if (narrator := problem.narrator) and (edges or any(problem.prices)):
        text = f"Find potentials for {priced} by Bellman–Ford, and fill every arc of negative reduced cost"
        filled = ", ".join(narrator.walk(problem.nodes_of([edge]), [edge]) for edge in edges) or "none"
        left = (
            f"e({narrator.name(node)}) = {number_text(problem.number(excess))}"
            for node, excess in enumerate(problem.excess)
            if excess
        )
        text += f": {filled}\n{problem.potentials_text()}\nThe excesses are now {', '.join(left) or 'all 0'}"
        narrator.tell(StepKind.LABEL, text, edges=edges, changes=changes, labels=problem.labels())


def _cheapest_path(problem: Transshipment) -> list[int]:
    """From any excess to the nearest deficit; of equal paths, the shortest. Moves the prices to fit it."""
    problem.trace.tick("sending along cheapest paths")
    best = {node: (0, 0) for node, excess in enumerate(problem.excess) if excess > 0}
    reached_by = dict.fromkeys(best, -1)
    heap = [(0, 0, node) for node in best]
    permanent: dict[int, int] = {}
    while heap:
        distance, length, node = heappop(heap)
        if node in permanent:
            continue
        permanent[node] = distance
        if problem.excess[node] < 0:
            for nearer, its_distance in permanent.items():
                problem.prices[nearer] += its_distance - distance
            return problem.path_to(node, reached_by)
        for edge in problem.out[node]:
            head = problem.head[edge]
            if problem.capacity[edge] and head not in permanent:
                label = distance + problem.reduced_cost(edge), length + 1
                if head not in best or label < best[head]:
                    best[head], reached_by[head] = label, edge
                    heappush(heap, (*label, head))
    return []
