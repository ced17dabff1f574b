"""What both minimum-cost algorithms work on, and how a run ends."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from combinatorial.graph import Graph, Number
from combinatorial.narrator import Narrator
from combinatorial.outcome import Outcome
from combinatorial.residual import Residual, excesses, simplest
from combinatorial.steps import StepKind
from combinatorial.text import number_text
from combinatorial.trace import Trace


class Transshipment:
    """A residual graph with a cost per edge and an excess per node, starting from the lower bounds.

    Excesses are in the residual graph's units. Costs and prices are integers too, in units of their own.
    """

    def __init__(self, graph: Graph, name: str, trace: Trace) -> None:
        if any(gain != 1 for gain in graph.gain):
            raise ValueError(f"{name} cannot handle gains")
        if graph.source is not None or graph.sink is not None:
            raise ValueError(f"{name} takes supplies and demands, not a source or a sink")
        self.graph, self.trace = graph, trace
        self.residual = Residual(graph, graph.lower)
        arriving = excesses(graph, graph.lower)
        self.excess = self.residual.in_units(map(sum, zip(graph.supply, arriving, strict=True)))
        self._cost_scale = lcm(*{Fraction(cost).denominator for cost in set(graph.cost)})
        self.cost = [sign * int(cost * self._cost_scale) for cost in graph.cost for sign in (1, -1)]
        self.prices = [0] * graph.node_count
        self._endless_cycle: Sequence[int] = ()
        self.narrator = Narrator(graph, trace) if trace.recording else None
        if self.narrator:
            text = "Start with every arc at its lower bound" if any(graph.lower) else "Start from zero flow"
            self.narrator.tell(StepKind.PHASE, text, changes=dict(enumerate(graph.lower)), phase="start")

    def reduced_cost(self, edge: int) -> int:
        head = self.residual.head
        return self.cost[edge] + self.prices[head[edge ^ 1]] - self.prices[head[edge]]

    def money(self, units: int) -> Number:
        """The cost or price that so many units stand for."""
        return simplest(Fraction(units, self._cost_scale))

    def send(self, edges: Sequence[int], amount: int) -> None:
        self.residual.send(edges, amount)
        for edge in edges:
            self.excess[self.residual.tail(edge)] -= amount
            self.excess[self.residual.head[edge]] += amount

    def nodes_of(self, walk: Sequence[int]) -> list[int]:
        return [self.residual.tail(walk[0]), *(self.residual.head[edge] for edge in walk)]

    def labels(self) -> dict[int, Number]:
        return dict(enumerate(map(self.money, self.prices[: self.graph.node_count])))

    def give_up_costs(self, cycle: Sequence[int]) -> None:
        """Note an unlimited cycle of negative cost. All that is left to decide is whether a flow exists."""
        if self.narrator:
            nodes, cost = self.nodes_of(cycle), self.money(sum(self.cost[edge] for edge in cycle))
            text = (
                f"Cycle {self.narrator.walk(nodes, cycle)} costs {number_text(cost)} and has no limit: "
                "ignore the costs, and look for any feasible flow"
            )
            self.narrator.tell(StepKind.CYCLE, text, nodes=nodes, edges=cycle)
        self._endless_cycle = cycle
        self.cost[: 2 * self.graph.arc_count] = [0] * (2 * self.graph.arc_count)

    def conclude(self) -> Outcome:
        """The outcome, once no path leads from an excess to a deficit and the prices fit the flow."""
        if any(self.excess[: self.graph.node_count]):
            return self._infeasible()
        flows = self.residual.flows()
        if cycle := self._endless_cycle:
            if self.narrator:
                text = "Unbounded: a feasible flow exists, and the cycle lowers its cost without end"
                self.narrator.tell(StepKind.RESULT, text, nodes=self.nodes_of(cycle), edges=cycle)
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
        nodes, residual = range(self.graph.node_count), self.residual
        short = not any(self.excess[node] > 0 for node in nodes)
        queue = [node for node in nodes if (self.excess[node] < 0 if short else self.excess[node] > 0)]
        stuck, witness = abs(sum(self.excess[node] for node in queue)), set(queue)
        for node in queue:
            for edge in residual.out[node]:
                head = residual.head[edge]
                if head in nodes and head not in witness and residual.room[edge ^ short]:
                    witness.add(head)
                    queue.append(head)
        if self.narrator:
            amount = number_text(residual.number(stuck))
            fault = f"needs {amount} more than it can get" if short else f"has {amount} it cannot pass on"
            text = f"Infeasible: {self.narrator.node_set(witness)} {fault}"
            self.narrator.tell(StepKind.RESULT, text, nodes=sorted(witness))
        return Outcome("infeasible", prices=[(node in witness) * (1 if short else -1) for node in nodes])
