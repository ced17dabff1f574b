"""Minimum cost. Node v supplies b_v, or demands −b_v, and each unit on arc a costs c_a.

    minimise    Σ[a ∈ A] c_a f_a
    subject to  Σ[a ∈ out(v)] f_a − Σ[a ∈ in(v)] g_a f_a = b_v    for each node v
                l_a ≤ f_a ≤ u_a                                   for each arc a

The dual gives each node a price y_v. A flow is cheapest when, at some prices, each arc (i, j) whose reduced
cost c_a + y_i − g_a y_j is negative is full, and each whose reduced cost is positive is at its lower bound.

With every b_v = 0 this is the cheapest circulation. With a source and a sink in place of supplies, it is the
cheapest maximum flow. The maximum F is found first, the terminals need not balance, and one more row says

                Σ[a ∈ in(T)] g_a f_a − Σ[a ∈ out(T)] f_a = F.

The user may state the amount F instead. Where a shortage is allowed, T holds the nodes with demands, and F is
the most that they can be given (`supplies.py`). Where the costs are profits, the same sum is maximised.
"""

from dataclasses import replace

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.problem import Wording
from flowmodels.core.vector import Vector
from flowmodels.lp.expressions import Dual, Expression, total
from flowmodels.lp.indexing import Parameter
from flowmodels.lp.program import Program
from flowmodels.models.base import FlowModel
from flowmodels.models.fixed_charges import charge_arcs
from flowmodels.models.float_supplies import rounding_correction
from flowmodels.models.max_flow import MaxFlow
from flowmodels.models.node_capacities import limit_nodes
from flowmodels.models.notation import Notation
from flowmodels.models.supplies import demand_nodes, limit_supplies
from flowmodels.models.terminals import with_inferred_terminals, with_own_terminals

_COST = Wording("Minimum cost", "least cost", "cost", "costs")
_PROFIT = Wording("Maximum profit", "greatest profit", "profit", "earns")
_PRICE = "`y_v` is the price of a unit at node `v`: what it costs to get one more unit there."
_WORTH = "`y_v` is the price of a unit at node `v`: what one more unit there would earn."


class MinCost(FlowModel):
    name = "min-cost"
    has_costs = meets_supplies = True

    def formulate(self, net: Notation) -> Program:
        lp = net.program(self.name, self._program_title)
        f, sign = net.flows(lp), 1 if self.maximises else -1
        lp.rows(
            "balance",
            net.inner,
            net.outflow(f) - net.inflow(f) == net.supply,
            meaning="Each node sends what it receives, plus any supply that it has.",
            dual=Dual("y", _WORTH if self.maximises else _PRICE, sign=sign),
        )
        limit_supplies(lp, net, f)
        if self.amount is not None:
            self._deliver_amount(lp, net, f, self.amount)
        limit_nodes(lp, net, f)
        worth, charges = total(net.cost * f, net.arcs), charge_arcs(lp, net, f)
        optimise_total(lp, worth - charges if self.maximises else worth + charges, maximise=self.maximises)
        return lp

    def _deliver_amount(self, lp: Program, net: Notation, f: Expression, amount: Number) -> None:
        if self.stated.amount is None:
            name, meaning, rule = "maximum_flow", "the maximum flow, found first", "The flow is a maximum."
        else:
            name, meaning, rule = "amount_wanted", "the amount to deliver", "The amount must be delivered."
        wanted = Parameter(name, "F", meaning, name.replace("_", " "), None, Vector.of([amount]))
        lp.rows(
            "amount",
            None,
            total(net.inflow(f) - net.outflow(f), net.sinks) == wanted,
            meaning=rule,
            dual=Dual("y", "The sinks share one price, `y_T`.", sign=-1 if self.maximises else 1),
        )

    @classmethod
    def state(cls, network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]) -> "MinCost":
        problem = cls(network, sources, sinks, network.amount)
        if network.has_supplies:
            problem = _with_supplies(problem)
        else:
            problem = with_own_terminals(problem)
            if problem.sources or problem.sinks or network.amount is not None:
                problem = with_inferred_terminals(problem)
            elif not network.states_supplies:
                problem = _with_guessed_terminals(problem)
        if problem.first_stage is not None and network.has_uncertain_bounds:
            instead = "give supplies instead of a source and a sink, or ask for --problem circulation"
            raise InputError(
                "the cheapest maximum flow needs crisp bounds, because its cost can rise or fall as they "
                "widen; with uncertain bounds, state how much to deliver with --amount"
                + ("" if network.has_supplies else f", {instead}")
            )
        return problem

    @property
    def maximises(self) -> bool:
        return self.stated.maximize

    @property
    def wording(self) -> Wording:
        return _PROFIT if self.maximises else _COST

    @property
    def _program_title(self) -> str:
        if self.first_stage is None:
            return "Maximum-profit flow" if self.maximises else "Minimum-cost flow"
        return "Most profitable maximum flow" if self.maximises else "Cheapest maximum flow"

    @property
    def first_stage(self) -> MaxFlow | None:
        if not self.sinks or self.stated.amount is not None:
            return None
        return MaxFlow(self.stated, self.sources, self.sinks, None, self.chosen, self.supply_correction)

    @property
    def unit_values(self) -> Vector:
        return self.network.cost


class Circulation(MinCost):
    name = "circulation"

    @property
    def wording(self) -> Wording:
        return super().wording._replace(title=f"{super().wording.title} of a circulation")

    @classmethod
    def state(cls, network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]) -> "Circulation":
        found = {
            "a source or a sink": bool(sources or sinks),
            "supplies": network.has_supplies,
            "an amount": network.amount is not None,
        }
        if given := next(filter(found.get, found), None):
            raise InputError(
                f"every node of a circulation balances, so it cannot have {given}; "
                "leave that out, or ask for --problem min-cost"
            )
        return cls(network, notes=unused_terminals(network))


def optimise_total(lp: Program, worth: Expression, *, maximise: bool) -> None:
    if maximise:
        lp.maximise("total_profit", worth, meaning="the total profit", label="Profit")
    else:
        lp.minimise("total_cost", worth, meaning="the total cost", label="Cost")


def _with_supplies(problem: MinCost) -> MinCost:
    net = problem.stated
    sinks = tuple(demand_nodes(problem).tolist()) if net.allow == "shortage" else ()
    if problem.sources or problem.sinks not in ((), sinks):
        raise InputError("min-cost takes either supplies or a source and a sink, and here it has both")
    if net.amount is not None and not sinks:
        raise InputError(
            "an amount to deliver needs a source and a sink, or demands that may fall short; "
            "with supplies and demands, add --allow shortage"
        )
    correction, notes = rounding_correction(net)
    return replace(problem, sinks=sinks, supply_correction=correction, notes=(*unused_terminals(net), *notes))


def _with_guessed_terminals(problem: MinCost) -> MinCost:
    """Nothing was said of supplies or terminals, so the answer must say which question was chosen."""
    try:
        guessed = with_inferred_terminals(problem)
    except InputError:
        # If a terminal has been removed, the question must not turn into another.
        if [len(ends) for ends in problem.stated.former_ends.values()] == [1, 1]:
            raise
        return replace(
            problem, notes=("With no supplies and no terminals, this is the cheapest circulation.",)
        )
    source, sink = guessed.names([*guessed.sources, *guessed.sinks])
    note = (
        f"No supplies or terminals were given, so {source} was taken as the source and {sink} as the sink. "
        'For the cheapest circulation, use --problem circulation. In Python, give problem="circulation" '
        "to fm.solve."
    )
    if problem.maximises:
        note = (
            f"No supplies or terminals were given, so the most that can go is sent from {source} to {sink}. "
            "To send only what pays, make the supply of both nodes free. For the best circulation, ask for "
            "--problem circulation."
        )
    return replace(guessed, notes=(note,))


def unused_terminals(network: Network) -> tuple[str, ...]:
    # Over time, the network has terminals that were only inferred.
    if (network.sources or network.sinks) and network.timeline is None:
        return ("The network's own source and sink play no part in this problem.",)
    return ()
