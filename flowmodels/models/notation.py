"""The sets and the data that the models are written in, and the flow variables that they all share."""

import numpy as np

from flowmodels.core.problem import Problem
from flowmodels.lp.expressions import Dual, Expression
from flowmodels.lp.indexing import Parameter, Part, Set, Subset
from flowmodels.lp.program import Program


class Notation:
    """Of one crisp problem. Names are those of scripts and of Pyomo's components.

    With `every_limit`, the program keeps the rows that say nothing now, so that their limits can be moved.
    """

    def __init__(self, problem: Problem, *, every_limit: bool = False) -> None:
        self.every_limit = every_limit
        net = self.network = problem.as_flow.network
        self.problem, self.ranges = problem, problem.ranges
        nodes = self.nodes = Set("nodes", "N", "the set of nodes", "node", "v", members=net.nodes)
        self.tail = Part(nodes, net.tails, "tail", "i", "arcs_out", "out", "the set of arcs out of `v`")
        self.head = Part(nodes, net.heads, "head", "j", "arcs_in", "in", "the set of arcs into `v`")
        arcs = self.arcs = Set("arcs", "A", "the set of arcs", "arc", "a", parts=(self.tail, self.head))

        sources, sinks = (np.array(ends, dtype=np.intp) for ends in (problem.sources, problem.sinks))
        self.sources = Subset(nodes, "sources", "S", "the set of sources", sources, noun="source")
        self.sinks = Subset(nodes, "sinks", "T", "the set of sinks", sinks, noun="sink")
        self.ranged = Subset(nodes, "ranged", "R", "the set of nodes with a range", self.ranges.nodes)
        terminals = [ends for ends in (self.sources, self.sinks) if len(ends)]
        if (self.ranged.mask & problem.is_inner).any():
            terminals.append(self.ranged)
        self.inner = nodes.without(terminals, "balanced", "I", "the set of nodes that must balance")

        self.capacity = Parameter(
            "capacity", "u", "the most that may enter an arc", "capacity", arcs, net.capacity.crisp
        )
        self.lower = Parameter(
            "lower", "l", "the least that must enter an arc", "lower bound", arcs, net.lower.crisp, default=0
        )
        worth = "profit" if problem.has_costs and problem.maximises else "cost"
        self.cost = Parameter(
            "cost", "c", f"the {worth} of each unit that enters an arc", worth, arcs, net.cost
        )
        gain = "how much arrives for each unit that enters an arc"
        self.gain = Parameter("gain", "g", gain, "gain", arcs, net.gain, default=1, mutable=False)
        supply = "the supply of a node, which is the most that it may add to the flow"
        if problem.meets_supplies:
            supply = "what a node supplies, or demands if it is negative"
        self.supply = Parameter("supply", "b", supply, "supply or demand", self.inner, net.supply, default=0)

    def program(self, name: str, title: str) -> Program:
        sets = (self.nodes, self.arcs, self.sources, self.sinks)
        return Program(
            name.replace("-", "_"), title, (*sets, self.capacity, self.lower, self.gain, self.cost)
        )

    def flows(self, lp: Program) -> Expression:
        """Adds the variables l_a ≤ f_a ≤ u_a."""
        return lp.variables(
            "flow",
            self.arcs,
            symbol="f",
            meaning="the flow that enters an arc",
            lower=self.lower,
            upper=self.capacity,
            lower_dual=Dual(
                "w", "`w_a` is how much each unit of the lower bound of arc `a` worsens the optimum."
            ),
            upper_dual=Dual(
                "z", "`z_a` is the worth of a unit of the capacity of arc `a`; only a full arc has `z_a > 0`."
            ),
        )

    def outflow(self, f: Expression) -> Expression:
        """Σ[a ∈ out(v)] f_a, for each node v."""
        return f.grouped(self.tail, "sent")

    def inflow(self, f: Expression) -> Expression:
        """Σ[a ∈ in(v)] g_a f_a, for each node v."""
        return (self.gain * f).grouped(self.head, "received")
