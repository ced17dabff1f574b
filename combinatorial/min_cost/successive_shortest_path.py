"""The successive shortest path algorithm."""

from collections.abc import Iterator
from heapq import heappop, heappush

from combinatorial.graph import Graph
from combinatorial.min_cost.transshipment import Transshipment
from combinatorial.narrator import changes_along
from combinatorial.numbers import UNLIMITED, number_text
from combinatorial.outcome import Outcome
from combinatorial.shortest_paths.bellman_ford import correct_labels
from combinatorial.steps import StepKind
from combinatorial.trace import Trace


def successive_shortest_path(graph: Graph, *, trace: Trace | None = None) -> Outcome:
    """The cheapest flow that meets `graph.supply`, sent along one cheapest path at a time.

    Prices keep every reduced cost at 0 or more, so each path takes one run of Dijkstra's algorithm, and
    the flow is always the cheapest for what it has delivered. O(U m log n) for a total excess of U.

    >>> routes = Graph(2, [0, 0], [1, 1], capacity=[3, 9], cost=[1, 4], supply=[5, -5])
    >>> successive_shortest_path(routes).value
    11
    """
    problem = Transshipment(graph, "successive_shortest_path", trace or Trace())
    _price_unlimited_arcs(problem)
    _fill_negative_arcs(problem)
    while path := _cheapest_path(problem):
        _augment(problem, path)
    return problem.conclude()


def _price_unlimited_arcs(problem: Transshipment) -> None:
    """An unlimited arc cannot be filled, so the prices must make its reduced cost 0 or more."""
    arcs_out: list[list[int]] = [[] for _ in problem.out]
    for edge, capacity in enumerate(problem.capacity):
        if capacity is UNLIMITED:
            arcs_out[problem.tail(edge)].append(edge)

    def extensions(node: int, price: int) -> Iterator[tuple[int, int, int]]:
        return ((edge, problem.head[edge], price + problem.cost[edge]) for edge in arcs_out[node])

    prices = dict(enumerate(problem.prices))
    if cycle := correct_labels(prices, extensions, problem.trace):
        problem.drop_costs(cycle)
    else:
        problem.prices = list(prices.values())


def _fill_negative_arcs(problem: Transshipment) -> None:
    edges = [edge for edge, most in enumerate(problem.capacity) if most and problem.reduced_cost(edge) < 0]
    changes = {edge // 2: problem.number(problem.capacity[edge]) for edge in edges}
    for edge in edges:
        problem.move_excess([edge], problem.capacity[edge])
    if problem.narrator and (edges or any(problem.prices)):
        text = "Price the unlimited arcs by Bellman–Ford, and fill every arc of negative reduced cost"
        problem.narrator.tell(StepKind.LABEL, text, edges=edges, changes=changes, labels=problem.labels())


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


def _augment(problem: Transshipment, path: list[int]) -> None:
    nodes = problem.nodes_of(path)
    bottleneck = min(problem.capacity[edge] for edge in path)
    units = min(problem.excess[nodes[0]], -problem.excess[nodes[-1]], bottleneck)
    problem.move_excess(path, units)
    problem.trace.counts["augmentations"] += 1
    if narrator := problem.narrator:
        walk, amount, cost = narrator.walk(nodes, path), problem.number(units), problem.cost_of(path)
        text = f"Cheapest path {walk}: send {number_text(amount)} at {number_text(cost)} each"
        changes = changes_along(path, amount)
        narrator.tell(StepKind.PATH, text, nodes, path, amount, changes, problem.labels(), cost=cost)
