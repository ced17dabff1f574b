"""The network simplex method."""

from collections import deque
from collections.abc import Sequence
from math import isqrt
from typing import Any

from combinatorial.forest import Forest
from combinatorial.graph import Graph
from combinatorial.min_cost.transshipment import Transshipment
from combinatorial.narrator import Narrator, changes_along
from combinatorial.numbers import UNLIMITED, Number, number_text
from combinatorial.outcome import Outcome
from combinatorial.steps import StepKind, Table
from combinatorial.trace import Trace

_SMALLEST_BLOCK = 100
# Steps write out the tree and the reduced costs up to this many arcs.
_MOST_ROWS = 60


def network_simplex(
    graph: Graph, *, start: Sequence[Number] | None = None, trace: Trace | None = None
) -> Outcome:
    """The cheapest flow that meets `graph.supply`, by pivoting from one spanning tree to the next.

    The first tree joins every node to an artificial root, s′, at a cost that no path reaches. The arc
    with the lowest reduced cost enters: of all arcs in a small network, of the next block in a large one.
    The last narrowest arc of its cycle leaves, so the tree stays strongly feasible and never recurs.
    With a `start`, the first tree is made of that flow's own arcs.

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
    >>> from combinatorial import Graph, network_simplex
    >>> graph = Graph(2, tails=[0, 0], heads=[1, 1], capacity=[3, 9], cost=[1, 4], supply=[5, -5])
    >>> outcome = network_simplex(graph)
    >>> outcome.value, outcome.flows
    (11, [3, 2])
    """
    problem = Transshipment(graph, "network_simplex", trace or Trace(), start)
    tree = _Tree(problem, is_feasible=start is not None)
    while (entering := tree.entering_edge()) is not None:
        problem.trace.tick("pivoting")
        tree.pivot(entering)
    return problem.conclude()


class _Tree(Forest):
    """Prices make the reduced cost of its edges 0. What the artificial arcs carry still counts as excess."""

    def __init__(self, problem: Transshipment, *, is_feasible: bool) -> None:
        self.root = problem.add_node()
        super().__init__(problem)
        self.problem, self.real_edges, self.next_edge = problem, len(problem.cost), 0
        # Nothing passes through the root once the flow is feasible, so its arcs then need no cost.
        penalty = 0 if is_feasible else sum(map(abs, problem.cost[::2])) + 1
        tops = self._span_the_flow() if is_feasible else range(self.root)
        for node in tops:
            excess = problem.excess[node]
            tail, head = (self.root, node) if excess < 0 else (node, self.root)
            problem.add_arc(tail, head, UNLIMITED, abs(excess))
            problem.cost += penalty, -penalty
            self.link(problem.out[node][-1])
        self.shows_root = not is_feasible or len(tops) != 1
        problem.prices.append(0)
        self.depth = [0] * (self.root + 1)
        self._reprice(*self.children[self.root])
        if narrator := problem.narrator:
            text = (
                f"Join each node to an artificial root s′ at cost {number_text(problem.cost_number(penalty))}"
            )
            if is_feasible:
                root = "an artificial node s′" if self.shows_root else narrator.name(tops[0])
                text = (
                    f"Build a spanning tree rooted at {root}, using first the arcs that are at neither bound"
                )
            rule = "The reduced cost of i → j is cost + π(i) - π(j), and it is 0 in the tree"
            self._tell(StepKind.LABEL, f"{text}\n{rule}")

    def _span_the_flow(self) -> list[int]:
        """Link the nodes into few trees, in which each could send more to its top. Returns the tops."""
        problem, capacity = self.problem, self.problem.capacity
        # Whatever is found last cannot reach what was found before, so it makes the better top.
        candidates, found = [], set[int]()
        for node in range(self.root):
            if node not in found:
                candidates.append(node)
                found.update(problem.search(node, backwards=True, dead_ends=found))
        tops, joined = [], set[int]()
        for top in reversed(candidates):
            waiting = deque([(top, -1)])
            while waiting:
                node, up = waiting.popleft()
                if node in joined:
                    continue
                joined.add(node)
                if up < 0:
                    tops.append(node)
                else:
                    self.link(up)
                for edge in problem.out[node]:
                    if capacity[edge ^ 1]:
                        # An arc between its bounds goes before those at a bound.
                        enqueue = waiting.appendleft if capacity[edge] else waiting.append
                        enqueue((problem.head[edge], edge ^ 1))
        return tops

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
            self._tell_pivot([entering, *ascent, *descent], leaving, amount, reduced_cost)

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

    def _tell_pivot(self, cycle: list[int], leaving: int, units: int, reduced_cost: int) -> None:
        problem, narrator = self.problem, self.problem.narrator
        assert narrator
        amount, saving = problem.number(units), -problem.cost_number(reduced_cost)
        enters, leaves = (narrator.walk(problem.nodes_of([edge & ~1])) for edge in (cycle[0], leaving))
        nodes = problem.nodes_of(cycle)
        ending = "reaches a bound itself, so the tree stays the same" if leaving == cycle[0] else "leaves"
        text = (
            f"{enters} enters, saving {number_text(saving)} a unit: send {number_text(amount)} "
            f"round {narrator.walk(nodes, cycle)}; {leaves} {ending}"
        )
        changes = changes_along(cycle, amount)
        self._tell(
            StepKind.PIVOT, text, nodes=nodes, edges=cycle, amount=amount, changes=changes, saving=saving
        )

    def _tell(self, kind: StepKind, text: str, **details: Any) -> None:
        """A step with the basis after it. `root_arcs` are (node, whether it points to the root, flow)."""
        problem, narrator = self.problem, self.problem.narrator
        assert narrator
        edges = sorted(edge & ~1 for edge in self.up.values())
        tree = tuple(edge // 2 for edge in edges if edge < self.real_edges)
        artificial = edges[len(tree) :] if self.shows_root else []
        root_arcs = tuple(
            (
                min(problem.nodes_of([edge])),
                problem.head[edge] == self.root,
                problem.number(problem.capacity[edge + 1]),
            )
            for edge in artificial
        )
        table = None
        if problem.graph.arc_count <= _MOST_ROWS:
            table = self._table(narrator, [*edges[: len(tree)], *artificial])
        details |= {"tree": tree, "root_arcs": root_arcs}
        if problem.is_unbounded:
            details["ignores_costs"] = True
        narrator.tell(kind, text, labels=problem.labels(), table=table, **details)

    def _table(self, narrator: Narrator, basic: Sequence[int]) -> Table:
        """The tree's arcs and then the others, with the potentials of their ends and their reduced costs."""
        problem, flows, rows = self.problem, self.problem.flows(), []
        for edge in (*basic, *(edge for edge in range(0, self.real_edges, 2) if edge not in basic)):
            ends, reduced = problem.nodes_of([edge]), problem.reduced_cost(edge)
            can_rise, can_fall = problem.capacity[edge : edge + 2]
            place = "at lower bound" if not can_fall else "between bounds" if can_rise else "at capacity"
            flow = flows[edge // 2] if edge < self.real_edges else problem.number(can_fall)
            costs = (problem.cost[edge], *(problem.prices[end] for end in ends), reduced)
            figures = map(number_text, (flow, *map(problem.cost_number, costs)))
            verdict = "yes" if (reduced < 0 and can_rise) or (reduced > 0 and can_fall) else ""
            rows.append((narrator.walk(ends), "in the tree" if edge in basic else place, *figures, verdict))
        header = ("i → j", "state", "flow", "cost", "π(i)", "π(j)", "reduced cost", "may enter")
        return Table(header, tuple(rows), labels=2)
