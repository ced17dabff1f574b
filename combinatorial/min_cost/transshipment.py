"""What the minimum-cost algorithms work on, and how a run ends."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import lcm

from combinatorial.graph import Graph
from combinatorial.narrator import Narrator, changes_along
from combinatorial.numbers import Number, number_text, simplest
from combinatorial.outcome import Outcome
from combinatorial.residual import Residual, excesses
from combinatorial.shortest_paths.bellman_ford import correct_labels
from combinatorial.start import begin_from
from combinatorial.steps import StepKind
from combinatorial.trace import Trace


class Transshipment(Residual):
    """A residual graph with a cost per edge and an excess per node, from `start` or the lower bounds.

    Excesses are in the residual graph's units. Costs and prices are integers too, in units of their own.
    """

    def __init__(self, graph: Graph, name: str, trace: Trace, start: Sequence[Number] | None) -> None:
        if any(gain != 1 for gain in graph.gain):
            raise ValueError(f"{name} cannot handle gains")
        if graph.source is not None or graph.sink is not None:
            raise ValueError(f"{name} takes supplies and demands, not a source or a sink")
        self.trace, self.narrator = trace, Narrator.if_recording(graph, trace)
        if start is not None:
            begin_from(graph, start, self.narrator)
        flows = graph.lower if start is None else start
        super().__init__(graph, flows, trace)
        arriving = excesses(graph, flows)
        self.excess = self.in_units(map(sum, zip(graph.supply, arriving, strict=True)))
        self._cost_scale = lcm(*{Fraction(cost).denominator for cost in set(graph.cost)})
        self.cost = [sign * int(cost * self._cost_scale) for cost in graph.cost for sign in (1, -1)]
        self.prices = [0] * graph.node_count
        self._negative_cycle: Sequence[int] = ()
        if self.narrator and not any(start or ()):
            text = "Start with every arc at its lower bound" if any(graph.lower) else "Start from zero flow"
            self.narrator.tell(StepKind.PHASE, text, changes=dict(enumerate(graph.lower)), phase="start")

    @property
    def is_unbounded(self) -> bool:
        """Whether it has a cycle that lowers the cost without end, should any flow be feasible."""
        return bool(self._negative_cycle)

    def reduced_cost(self, edge: int) -> int:
        return self.cost[edge] + self.prices[self.head[edge ^ 1]] - self.prices[self.head[edge]]

    def cost_number(self, units: int) -> Number:
        """The cost or price that so many units stand for."""
        return simplest(Fraction(units, self._cost_scale))

    def cost_of(self, walk: Sequence[int]) -> Number:
        return self.cost_number(sum(self.cost[edge] for edge in walk))

    def total_cost(self) -> Number:
        return simplest(sum(cost * flow for cost, flow in zip(self.graph.cost, self.flows(), strict=True)))

    def price_or_find_cycle(self, costs: Mapping[int, int]) -> list[int]:
        """A cycle of negative cost among these edges; or else none, and prices that prove it."""
        edges_out: list[list[int]] = [[] for _ in self.out]
        for edge in costs:
            edges_out[self.tail(edge)].append(edge)

        def extensions(node: int, price: int) -> Iterator[tuple[int, int, int]]:
            return ((edge, self.head[edge], price + costs[edge]) for edge in edges_out[node])

        prices = dict.fromkeys(range(self.node_count), 0)
        if not (cycle := correct_labels(prices, extensions, self.trace)):
            self.prices = list(prices.values())
        return cycle

    def deliver(self, path: list[int], title: str, *, shows_prices: bool = False) -> None:
        """Send what fits along a path from an excess to a deficit."""
        nodes = self.nodes_of(path)
        units = min(self.excess[nodes[0]], -self.excess[nodes[-1]], *(self.capacity[edge] for edge in path))
        self.move_excess(path, units)
        self.trace.counts["augmentations"] += 1
        if narrator := self.narrator:
            walk, amount, cost = narrator.walk(nodes, path), self.number(units), self.cost_of(path)
            text = f"{title} {walk}: send {number_text(amount)} at {number_text(cost)} each"
            changes, labels = changes_along(path, amount), self.labels() if shows_prices else None
            narrator.tell(StepKind.PATH, text, nodes, path, amount, changes, labels, cost=cost)

    def move_excess(self, edges: Sequence[int], amount: int) -> None:
        self.send(edges, amount)
        for edge in edges:
            self.excess[self.head[edge ^ 1]] -= amount
            self.excess[self.head[edge]] += amount

    def shift_prices(self) -> None:
        """Make the lowest 0. No reduced cost changes."""
        lowest = min(self.prices[: self.graph.node_count], default=0)
        self.prices = [price - lowest for price in self.prices]

    def labels(self) -> dict[int, Number]:
        return dict(enumerate(map(self.cost_number, self.prices[: self.graph.node_count])))

    def potentials_text(self) -> str:
        names = self.graph.names
        return ", ".join(f"π({names[node]}) = {number_text(price)}" for node, price in self.labels().items())

    def drop_costs(self, cycle: Sequence[int]) -> None:
        """Note an unlimited cycle of negative cost. All that is left to decide is whether a flow exists."""
        if self.narrator:
            nodes, cost = self.nodes_of(cycle), self.cost_of(cycle)
            text = f"Cycle {self.narrator.walk(nodes, cycle)} costs {number_text(cost)} and has no limit"
            if any(self.excess):
                text += ": ignore the costs, and look for any feasible flow"
            self.narrator.tell(StepKind.CYCLE, text, nodes, cycle)
        self._negative_cycle = cycle
        self.cost[: 2 * self.graph.arc_count] = [0] * (2 * self.graph.arc_count)

    def conclude(self) -> Outcome:
        """The outcome, once no path leads from an excess to a deficit and the prices fit the flow."""
        if any(self.excess[: self.graph.node_count]):
            return self._infeasible()
        flows = self.flows()
        if cycle := self._negative_cycle:
            if self.narrator:
                text = "Unbounded: a feasible flow exists, and the cycle lowers its cost without end"
                self.narrator.tell(StepKind.RESULT, text, self.nodes_of(cycle), cycle)
            return Outcome("unbounded", flows=flows, ray={edge // 2: 1 for edge in cycle})
        value = self.total_cost()
        self.shift_prices()
        if self.narrator:
            text = f"Minimum cost: {number_text(value)}"
            self.narrator.tell(StepKind.RESULT, text, amount=value, labels=self.labels())
        return Outcome("optimal", value, flows, list(self.labels().values()))

    def _infeasible(self) -> Outcome:
        """The witness is all that the excesses can reach, or else all that can reach the deficits."""
        nodes = range(self.graph.node_count)
        is_short = not any(self.excess[node] > 0 for node in nodes)
        price = 1 if is_short else -1
        starts = [node for node in nodes if price * self.excess[node] < 0]
        root = self.graph.node_count  # The simplex method's artificial node is no part of the network.
        witness = self.search(*starts, backwards=is_short, dead_ends={root}).keys() - {root}
        if self.narrator:
            amount = number_text(self.number(abs(sum(self.excess[node] for node in starts))))
            fault = (
                f"needs {amount} more than it can get" if is_short else f"has {amount} that it cannot pass on"
            )
            text = f"Infeasible: {self.narrator.node_set(witness)} {fault}"
            self.narrator.tell(StepKind.RESULT, text, sorted(witness))
        return Outcome("infeasible", prices=[price if node in witness else 0 for node in nodes])
