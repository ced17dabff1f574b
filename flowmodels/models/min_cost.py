"""Minimum cost. Node v supplies b_v, or demands −b_v, and each unit on arc a costs c_a.

    minimise    Σ[a ∈ A] c_a f_a
    subject to  Σ[a ∈ out(v)] f_a − Σ[a ∈ in(v)] g_a f_a = b_v    for each node v
                l_a ≤ f_a ≤ u_a                                   for each arc a

The dual gives each node a price y_v. A flow is cheapest when, at some prices, each arc (i, j) whose reduced
cost c_a + y_i − g_a y_j is negative is full, and each whose reduced cost is positive is at its lower bound.

With every b_v = 0 this is the cheapest circulation. With a source and a sink in place of supplies, it is the
cheapest maximum flow. The maximum F is found first, the terminals need not balance, and one more row says

                Σ[a ∈ in(T)] g_a f_a − Σ[a ∈ out(T)] f_a = F.
"""

from dataclasses import replace

import numpy as np

from flowmodels.core.certificate import Status
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.vector import Vector
from flowmodels.lp.expressions import Dual, total
from flowmodels.lp.indexing import Parameter
from flowmodels.lp.matrix import Solution
from flowmodels.lp.program import Program
from flowmodels.models.base import FlowModel
from flowmodels.models.float_supplies import rounding_correction
from flowmodels.models.max_flow import MaxFlow
from flowmodels.models.node_capacities import limit_nodes
from flowmodels.models.notation import Notation
from flowmodels.models.terminals import with_inferred_terminals, with_own_terminals

_PRICE = Dual("y", "`y_v` is the price of a unit at node `v`: what it costs to get one more there.", sign=-1)


class MinCost(FlowModel):
    name, title, optimum_name = "min-cost", "Minimum cost", "least cost"
    value_name, verb = "cost", "costs"
    maximises, rises_with = False, ("lower",)
    has_costs = meets_supplies = True

    def formulate(self, net: Notation) -> Program:
        lp = net.program(self.name, "Minimum-cost flow" if self.amount is None else "Cheapest maximum flow")
        f = net.flows(lp)
        lp.minimise(
            "total_cost", total(net.cost * f, net.arcs), meaning="the cost of all the flow", label="Cost"
        )
        lp.rows(
            "balance",
            net.inner,
            net.outflow(f) - net.inflow(f) == net.supply,
            meaning="Each node sends what it receives, plus any supply that it has.",
            dual=_PRICE,
        )
        if self.amount is not None:
            meaning = "the maximum flow, found first"
            maximum = Parameter("maximum_flow", "F", meaning, "maximum flow", None, Vector.of([self.amount]))
            lp.rows(
                "amount",
                None,
                total(net.inflow(f) - net.outflow(f), net.sinks) == maximum,
                meaning="The flow must be a maximum one.",
                dual=Dual("y", "The sinks share one price, `y_T`.", sign=1),
            )
        limit_nodes(lp, net, f)
        return lp

    @classmethod
    def state(cls, network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]) -> "MinCost":
        if not network.supply.is_all(0):
            if sources or sinks:
                raise InputError(
                    "min-cost takes either supplies or a source and a sink, and here it has both"
                )
            correction, notes = rounding_correction(network)
            return cls(network, supply_correction=correction, notes=(*_unused_terminals(network), *notes))
        problem = with_own_terminals(cls(network, sources, sinks))
        if problem.sources or problem.sinks:
            problem = with_inferred_terminals(problem)
        elif not network.states_supplies:
            problem = _with_guessed_terminals(problem)
        if problem.sinks and network.uncertainty != "crisp":
            raise InputError(
                "the cheapest maximum flow needs crisp bounds, because its cost can rise or fall as they "
                "widen; with uncertain bounds, give supplies instead of a source and a sink, "
                "or ask for --problem circulation"
            )
        return problem

    @property
    def first_stage(self) -> MaxFlow | None:
        return MaxFlow(self.stated, self.sources, self.sinks) if self.sinks else None

    @property
    def unit_values(self) -> Vector:
        return self.network.cost

    def sink_price(self, lp: Program, solution: Solution) -> Number:
        if "amount" not in lp.row_blocks or solution.duals is None:
            return 0
        dual = solution.duals[lp.row_blocks["amount"].start]
        return -dual if solution.status == Status.INFEASIBLE else dual

    def duals(self, lp: Program, prices: Vector) -> Vector:
        duals = super().duals(lp, prices)
        if "amount" not in lp.row_blocks:
            return duals
        return Vector.where(
            np.arange(len(duals)) == lp.row_blocks["amount"].start, prices[self.sinks[0]], duals
        )


class Circulation(MinCost):
    name, title = "circulation", "Minimum cost of a circulation"

    @classmethod
    def state(cls, network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]) -> "Circulation":
        if sources or sinks or not network.supply.is_all(0):
            given = "a source or a sink" if sources or sinks else "supplies"
            raise InputError(
                f"every node of a circulation balances, so it cannot have {given}; "
                "leave that out, or ask for --problem min-cost"
            )
        return cls(network, notes=_unused_terminals(network))


def _with_guessed_terminals(problem: MinCost) -> MinCost:
    """Nothing was said of supplies or terminals, so the answer must say which question was chosen."""
    try:
        guessed = with_inferred_terminals(problem)
    except InputError:
        return replace(
            problem, notes=("With no supplies and no terminals, this is the cheapest circulation.",)
        )
    source, sink = guessed.names([*guessed.sources, *guessed.sinks])
    note = (
        f"No supplies or terminals were given, so {source} was taken as the source and {sink} as the sink. "
        "For the cheapest circulation, ask for --problem circulation, or in Python give the Network "
        'problem="circulation".'
    )
    return replace(guessed, notes=(note,))


def _unused_terminals(network: Network) -> tuple[str, ...]:
    if network.sources or network.sinks:
        return ("The network's own source and sink play no part here: every node sends exactly its supply.",)
    return ()
