"""The network simplex method."""

from math import isqrt

from combinatorial.graph import Graph
from combinatorial.min_cost.transshipment import Transshipment
from combinatorial.narrator import changes_along
from combinatorial.outcome import Outcome
from combinatorial.residual import UNLIMITED
from combinatorial.steps import StepKind
from combinatorial.text import number_text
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


class _Tree:
    """`up[node]` is the edge to a node's parent. Prices make the reduced cost of those edges 0.

    What the artificial arcs carry is what the problem still counts as excess.
    """

    def __init__(self, problem: Transshipment) -> None:
        self.problem, self.residual = problem, problem.residual
        self.real_edges, self.next_edge = len(problem.cost), 0
        self.root = self.residual.add_node()
        penalty = sum(map(abs, problem.cost[::2])) + 1
        self.up: list[int] = []
        for node, excess in enumerate(problem.excess):
            self.up.append(len(problem.cost) + (excess < 0))
            tail, head = (self.root, node) if excess < 0 else (node, self.root)
            self.residual.add_arc(tail, head, UNLIMITED, abs(excess))
            problem.cost += penalty, -penalty
        problem.prices.append(0)
        self.depth = [0] * (self.root + 1)
        self.children: list[set[int]] = [set() for _ in self.up] + [set(range(self.root))]
        self._reprice(list(range(self.root)))
        if problem.narrator:
            text = f"Join each node to an artificial root s′ at cost {number_text(problem.money(penalty))}"
            problem.narrator.tell(StepKind.LABEL, text, labels=problem.labels())

    def entering_edge(self) -> int | None:
        room, reduced_cost = self.residual.room, self.problem.reduced_cost
        block = max(2 * isqrt(self.real_edges), _SMALLEST_BLOCK)
        for _ in range(0, self.real_edges, block):
            edges = range(self.next_edge, min(self.next_edge + block, self.real_edges))
            self.next_edge = edges.stop % self.real_edges
            lowest, edge = min(((reduced_cost(edge), edge) for edge in edges if room[edge]), default=(0, 0))
            if lowest < 0:
                return edge
        return None

    def pivot(self, entering: int) -> None:
        problem, room = self.problem, self.residual.room
        descent, ascent = self._paths_to_apex(entering)
        cycle = [*descent, entering, *ascent]
        leaving = min(reversed(cycle), key=room.__getitem__)
        amount, reduced_cost = room[leaving], problem.reduced_cost(entering)
        if amount is UNLIMITED:
            problem.give_up_costs(cycle)
            self._reprice(list(self.children[self.root]))
            return
        problem.send([edge for edge in cycle if edge < self.real_edges], amount)
        self.residual.send([edge for edge in cycle if edge >= self.real_edges], amount)
        if leaving in descent:
            self._exchange(entering, leaving ^ 1)
        elif leaving in ascent:
            self._exchange(entering ^ 1, leaving)
        problem.trace.counts["pivots"] += 1
        if problem.narrator:
            self._tell([entering, *ascent, *descent], leaving, amount, reduced_cost)

    def _paths_to_apex(self, entering: int) -> tuple[list[int], list[int]]:
        """The tree's edges down to the entering edge's tail, and up from its head."""
        head = self.residual.head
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

    def _exchange(self, edge: int, leaving: int) -> None:
        """Hang the subtree below `leaving` from `edge` instead, turning over the path between them."""
        head = self.residual.head
        top = head[edge ^ 1]
        while edge != leaving ^ 1:
            node = head[edge ^ 1]
            self.children[head[self.up[node]]].remove(node)
            self.children[head[edge]].add(node)
            self.up[node], edge = edge, self.up[node] ^ 1
        self._reprice([top])

    def _reprice(self, nodes: list[int]) -> None:
        """Set the prices and depths of these nodes and all below them."""
        prices, cost = self.problem.prices, self.problem.cost
        for node in nodes:
            parent = self.residual.head[self.up[node]]
            prices[node], self.depth[node] = prices[parent] - cost[self.up[node]], self.depth[parent] + 1
            nodes += self.children[node]

    def _tell(self, cycle: list[int], leaving: int, units: int, reduced_units: int) -> None:
        problem, narrator = self.problem, self.problem.narrator
        assert narrator
        amount, reduced_cost = self.residual.number(units), problem.money(reduced_units)
        enters, leaves = (narrator.walk(problem.nodes_of([edge & ~1]), [0]) for edge in (cycle[0], leaving))
        nodes = problem.nodes_of(cycle)
        text = (
            f"{enters} enters, saving {number_text(-reduced_cost)} a unit: send {number_text(amount)} "
            f"round {narrator.walk(nodes, cycle)}; {leaves} leaves"
        )
        narrator.tell(
            StepKind.PIVOT,
            text,
            nodes=nodes,
            edges=cycle,
            amount=amount,
            changes=changes_along(cycle, amount),
            labels=problem.labels(),
            saving=-reduced_cost,
            tree=tuple(sorted(edge // 2 for edge in self.up if edge < self.real_edges)),
        )
