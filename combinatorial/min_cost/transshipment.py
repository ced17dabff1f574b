"""What both minimum-cost algorithms work on, and how a run ends."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from combinatorial.graph import Graph
from combinatorial.narrator import Narrator
from combinatorial.numbers import Number, number_text, simplest
from combinatorial.outcome import Outcome
from combinatorial.residual import Residual, excesses
from combinatorial.steps import StepKind
from combinatorial.trace import Trace


class Transshipment(Residual):
    """A residual graph with a cost per edge and an excess per node, starting from the lower bounds.

    Excesses are in the residual graph's units. Costs and prices are integers too, in units of their own.
    """

    def __init__(self, graph: Graph, name: str, trace: Trace) -> None:
        if any(gain != 1 for gain in graph.gain):
            raise ValueError(f"{name} cannot handle gains")
        if graph.source is not None or graph.sink is not None:
            raise ValueError(f"{name} takes supplies and demands, not a source or a sink")
        super().__init__(graph, graph.lower)
        self.trace = trace
        arriving = excesses(graph, graph.lower)
        self.excess = self.in_units(map(sum, zip(graph.supply, arriving, strict=True)))
        self._cost_scale = lcm(*{Fraction(cost).denominator for cost in set(graph.cost)})
        self.cost = [sign * int(cost * self._cost_scale) for cost in graph.cost for sign in (1, -1)]
        self.prices = [0] * graph.node_count
        self._negative_cycle: Sequence[int] = ()
        self.narrator = Narrator.if_recording(graph, trace)
        if self.narrator:
            text = "Start with every arc at its lower bound" if any(graph.lower) else "Start from zero flow"
            self.narrator.tell(StepKind.PHASE, text, changes=dict(enumerate(graph.lower)), phase="start")

    def reduced_cost(self, edge: int) -> int:
        return self.cost[edge] + self.prices[self.head[edge ^ 1]] - self.prices[self.head[edge]]

    def cost_number(self, units: int) -> Number:
        """The cost or price that so many units stand for."""
        return simplest(Fraction(units, self._cost_scale))

    def cost_of(self, walk: Sequence[int]) -> Number:
        return self.cost_number(sum(self.cost[edge] for edge in walk))

    def move_excess(self, edges: Sequence[int], amount: int) -> None:
        self.send(edges, amount)
        for edge in edges:
            self.excess[self.head[edge ^ 1]] -= amount
            self.excess[self.head[edge]] += amount

    def labels(self) -> dict[int, Number]:
        return dict(enumerate(map(self.cost_number, self.prices[: self.graph.node_count])))

    def drop_costs(self, cycle: Sequence[int]) -> None:
        """Note an unlimited cycle of negative cost. All that is left to decide is whether a flow exists."""
        if self.narrator:
            nodes, cost = self.nodes_of(cycle), self.cost_of(cycle)
            text = (
                f"Cycle {self.narrator.walk(nodes, cycle)} costs {number_text(cost)} and has no limit: "
                "ignore the costs, and look for any feasible flow"
            )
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
        value = simplest(sum(cost * flow for cost, flow in zip(self.graph.cost, flows, strict=True)))
        lowest = min(self.prices[: self.graph.node_count], default=0)
        self.prices = [price - lowest for price in self.prices]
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
            fault = f"needs {amount} more than it can get" if is_short else f"has {amount} it cannot pass on"
            text = f"Infeasible: {self.narrator.node_set(witness)} {fault}"
            self.narrator.tell(StepKind.RESULT, text, sorted(witness))
        return Outcome("infeasible", prices=[price if node in witness else 0 for node in nodes])
