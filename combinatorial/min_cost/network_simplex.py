"""The network simplex method."""

from math import isqrt

from combinatorial.forest import Forest
from combinatorial.graph import Graph
from combinatorial.min_cost.transshipment import Transshipment
from combinatorial.narrator import changes_along
from combinatorial.numbers import UNLIMITED, number_text
from combinatorial.outcome import Outcome
from combinatorial.steps import StepKind
from combinatorial.trace import Trace

_SMALLEST_BLOCK = 100


def network_simplex(graph: Graph, *, trace: Trace | None = None) -> Outcome:
    """The cheapest flow that meets `graph.supply`, by pivoting from one spanning tree to the next.

    The first tree joins every node to an artificial root, s′, at a cost that no path reaches. The arc
    with the lowest reduced cost enters: of all arcs in a small network, of the next block in a large one.
    The last narrowest arc of its cycle leaves, so the tree stays strongly feasible and never recurs.

    >>> routes = Graph(2, [0, 0], [1, 1], capacity=[3, 9], cost=[1, 4], supply=[5, -5])
    >>> network_simplex(routes).flows
    [3, 2]
    """
    problem = Transshipment(graph, "network_simplex", trace or Trace())
    tree = _Tree(problem)
    while (entering := tree.entering_edge()) is not None:
        problem.trace.tick("pivoting")
        tree.pivot(entering)
    return problem.conclude()


class _Tree(Forest):
    """Prices make the reduced cost of its edges 0. What the artificial arcs carry still counts as excess."""

    def __init__(self, problem: Transshipment) -> None:
        self.root = problem.add_node()
        super().__init__(problem)
        self.problem, self.real_edges, self.next_edge = problem, len(problem.cost), 0
        penalty = sum(map(abs, problem.cost[::2])) + 1
        for node, excess in enumerate(problem.excess):
            tail, head = (self.root, node) if excess < 0 else (node, self.root)
            problem.add_arc(tail, head, UNLIMITED, abs(excess))
            problem.cost += penalty, -penalty
            self.link(problem.out[node][-1])
        problem.prices.append(0)
        self.depth = [0] * (self.root + 1)
        self._reprice(*self.children[self.root])
        if problem.narrator:
            cost = number_text(problem.cost_number(penalty))
            text = f"Join each node to an artificial root s′ at cost {cost}"
            problem.narrator.tell(StepKind.LABEL, text, labels=problem.labels())

    def entering_edge(self) -> int | None:
        capacity, reduced_cost = self.problem.capacity, self.problem.reduced_cost
        block = max(2 * isqrt(self.real_edges), _SMALLEST_BLOCK)
        for _ in range(0, self.real_edges, block):
            edges = range(self.next_edge, min(self.next_edge + block, self.real_edges))
            self.next_edge = edges.stop % self.real_edges
            edge = min(filter(capacity.__getitem__, edges), key=reduced_cost, default=None)
            if edge is not None and reduced_cost(edge) < 0:
                return edge
        return None

    def pivot(self, entering: int) -> None:
        problem, capacity = self.problem, self.problem.capacity
        descent, ascent = self._paths_to_apex(entering)
        cycle = [*descent, entering, *ascent]
        leaving = min(reversed(cycle), key=capacity.__getitem__)
        amount, reduced_cost = capacity[leaving], problem.reduced_cost(entering)
        if amount is UNLIMITED:
            problem.drop_costs(cycle)
            self._reprice(*self.children[self.root])
            return
        problem.move_excess([edge for edge in cycle if edge < self.real_edges], amount)
        problem.send([edge for edge in cycle if edge >= self.real_edges], amount)
        if leaving != entering:
            # Both edges point away from the subtree that moves.
            edge, old = (entering, leaving ^ 1) if leaving in descent else (entering ^ 1, leaving)
            self.cut(problem.tail(old))
            self.link(edge)
            self._reprice(problem.tail(edge))
        problem.trace.counts["pivots"] += 1
        if problem.narrator:
            self._tell([entering, *ascent, *descent], leaving, amount, reduced_cost)

    def _paths_to_apex(self, entering: int) -> tuple[list[int], list[int]]:
        """The tree's edges down to the entering edge's tail, and up from its head."""
        head = self._head
        start, end = head[entering ^ 1], head[entering]
        descent, ascent = [], []
        while start != end:
            if self.depth[start] > self.depth[end]:
                descent.append(self.up[start] ^ 1)
                start = head[self.up[start]]
            else:
                ascent.append(self.up[end])
                end = head[self.up[end]]
        return descent[::-1], ascent

    def _reprice(self, *tops: int) -> None:
        """Set the prices and depths of these nodes and all below them."""
        prices, cost, up, depth = self.problem.prices, self.problem.cost, self.up, self.depth
        for node in self.subtrees(*tops):
            parent = self._head[up[node]]
            prices[node], depth[node] = prices[parent] - cost[up[node]], depth[parent] + 1

    def _tell(self, cycle: list[int], leaving: int, units: int, reduced_cost: int) -> None:
        problem, narrator = self.problem, self.problem.narrator
        assert narrator
        amount, saving = problem.number(units), -problem.cost_number(reduced_cost)
        enters, leaves = (narrator.walk(problem.nodes_of([edge & ~1])) for edge in (cycle[0], leaving))
        nodes = problem.nodes_of(cycle)
        text = (
            f"{enters} enters, saving {number_text(saving)} a unit: send {number_text(amount)} "
            f"round {narrator.walk(nodes, cycle)}; {leaves} leaves"
        )
        changes, labels = changes_along(cycle, amount), problem.labels()
        tree = tuple(sorted(edge // 2 for edge in self.up.values() if edge < self.real_edges))
        narrator.tell(StepKind.PIVOT, text, nodes, cycle, amount, changes, labels, saving=saving, tree=tree)
