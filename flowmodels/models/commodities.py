"""Several commodities that share capacity. Commodity k has its own flow x_ka, and supplies b_kv at node v.

    minimise    Σ[k ∈ K] Σ[a ∈ A] c_ka x_ka
    subject to  Σ[a ∈ out(v)] x_ka − Σ[a ∈ in(v)] g_a x_ka = b_kv    for each commodity k and node v
                Σ[k ∈ K] x_ka = f_a                                  for each arc a
                l_a ≤ f_a ≤ u_a,  x_ka ≥ 0

Bounds and node capacities limit the total flow f. The dual gives each commodity its own node prices, and
each arc one price for all. Once that is added to the arc's cost, every commodity takes only its cheapest
routes, and only a full arc has a price above 0. Unlike with one commodity, whole data may have no whole
optimum, and no cut need prove it.

    min-cost        as above
    max-flow        each b_kv is an upper limit, and what arrives at all the demands is maximised
    max-concurrent  λ b_kv stands for each b_kv, and the multiple λ is maximised

A supply may be a range, as in `supplies.py`. With gains, what is sent differs from what arrives. The amount
of a trip is then what must arrive, and its origin sends what that takes: its supply is "at least 0".

A zone carries no through traffic, so a commodity may leave one only if it has a supply there, and enter one
only if it has a demand there.
"""

from dataclasses import replace
from functools import cached_property

from flowmodels.core.certificate import Certificate, Routing, Status
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.problem import Wording
from flowmodels.core.vector import Vector
from flowmodels.lp.expressions import Dual, Expression, total
from flowmodels.lp.indexing import ONE, Parameter
from flowmodels.lp.matrix import Solution
from flowmodels.lp.program import Program
from flowmodels.models.base import PRICED_ROWS, FlowModel, summed_duals
from flowmodels.models.commodity_data import (
    OwnRanges,
    own_ranges,
    reading_notes,
    require_supported,
    with_balanced_supplies,
)
from flowmodels.models.commodity_notation import CommodityNotation
from flowmodels.models.max_flow import MaxFlow
from flowmodels.models.min_cost import MinCost, optimise_total, unused_terminals
from flowmodels.models.node_capacities import limit_nodes
from flowmodels.models.notation import Notation
from flowmodels.models.supplies import AT_LEAST, AT_MOST
from flowmodels.models.terminals import COSTS_UNUSED

_NODE_PRICE = "`y_{k,v}` is the price of a unit of commodity `k` at node `v`."
_SHARE_PRICE = "`m_a` is what each commodity is charged for a unit of the flow on arc `a`."


class Multicommodity(FlowModel):
    """What the three problems share."""

    def route(
        self,
        lp: Program,
        net: CommodityNotation,
        f: Expression,
        x: Expression,
        multiple: Expression | None = None,
    ) -> None:
        """Adds all that limits the total flow f and each commodity's flow x."""
        own, sign = net.outflow(x) - net.inflow(x), 1 if self.maximises else -1

        def beside(amount: Parameter) -> tuple[Expression, Parameter | int]:
            return (own, amount) if multiple is None else (own - amount * multiple, 0)

        sent, supply = beside(net.supply)
        meaning = "For each commodity, a node sends what it receives, plus any supply that it has."
        lp.rows("balance", net.balanced, sent == supply, meaning=meaning, dual=Dual("y", _NODE_PRICE, sign))
        if len(net.with_most):
            sent, most = beside(net.most)
            dual = Dual("q", "`q_{k,v}` is the worth of letting node `v` send one more unit of `k`.")
            lp.rows("at_most", net.with_most, sent <= most, meaning=AT_MOST, dual=dual)
        if len(net.with_least):
            sent, least = beside(net.least)
            dual = Dual("h", "`h_{k,v}` is the worth of letting node `v` send one unit less of `k`.")
            lp.rows("at_least", net.with_least, sent >= least, meaning=AT_LEAST, dual=dual)
        meaning = "The flow on an arc is the total of all the commodities."
        lp.rows(
            "share", net.arcs, net.together(x) - f == 0, meaning=meaning, dual=Dual("m", _SHARE_PRICE, sign)
        )
        if len(net.closed):
            dual = Dual("t", "`t_{k,a}` is the worth of opening arc `a` to commodity `k`.")
            lp.rows("zone", net.closed, x <= 0, meaning="No commodity passes through a zone.", dual=dual)
        limit_nodes(lp, net.single, f, symbol="e")

    @classmethod
    def state(cls, network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]) -> "Multicommodity":
        require_supported(cls(network, sources, sinks))
        problem = with_balanced_supplies(cls(network, notes=unused_terminals(network)))
        return replace(problem, notes=(*problem.notes, *reading_notes(problem)))

    @cached_property
    def own_ranges(self) -> list[OwnRanges]:
        return own_ranges(self)

    def certificate(self, lp: Program, solution: Solution) -> Certificate:
        arcs, form = lp.variable_blocks["flow"].span, lp.matrix_form
        flows, ray = (None if part is None else part[arcs] for part in (solution.x, solution.ray))
        routing, ray_routing = self._routing(lp, solution.x), self._routing(lp, solution.ray)
        found = Certificate(solution.status, flows=flows, ray=ray, routing=routing, ray_routing=ray_routing)
        if (duals := solution.duals) is None:
            return found
        is_infeasible = solution.status == Status.INFEASIBLE
        sign = 1 if self.maximises or is_infeasible else -1
        delivery_price = 0 if "multiple" in lp.variable_blocks else self.sink_price(lp, solution, sign)
        net = CommodityNotation(Notation(self), self.own_ranges)
        prices = summed_duals(lp, PRICED_ROWS, duals, len(net.places)) * sign
        prices += Vector.where(net.demands.mask, delivery_price, 0)
        arc_prices = (form.reduced_costs(duals) - (form.objective if is_infeasible else 0))[arcs] * sign
        tolls = summed_duals(lp, ["limit"], duals, self.stated.node_count) * sign
        return replace(
            found,
            value=None if solution.x is None else solution.x.dot(form.objective),
            commodity_prices=self._for_each(prices),
            # An arc that nobody wants is free, unless a lower bound pays for its use.
            arc_prices=Vector.where((arc_prices > 0) | (self.network.lower.crisp > 0), arc_prices, 0),
            tolls=None if tolls.is_all(0) else tolls,
            amount_price=None if self.amount is None else delivery_price,
        )

    def _routing(self, lp: Program, columns: Vector | None) -> Routing | None:
        if columns is None:
            return None
        blocks = lp.variable_blocks
        multiple = columns[blocks["multiple"].start] if "multiple" in blocks else None
        return Routing(self._for_each(columns[blocks["commodity_flow"].span]), multiple)

    def _for_each(self, stacked: Vector) -> list[Vector]:
        count = len(self.stated.commodities)
        size = len(stacked) // count
        return [stacked[place * size : (place + 1) * size] for place in range(count)]


class MostDelivered(Multicommodity):
    name, maximises = MaxFlow.name, True
    wording = Wording("Maximum flow of all commodities", "maximum", verb="delivers")

    def formulate(self, net: Notation) -> Program:
        goods = CommodityNotation(net, self.own_ranges)
        lp = goods.program(self.name, "Maximum multicommodity flow")
        f, x = goods.flows(lp)
        self.route(lp, goods, f, x)
        lp.maximise("delivered", goods.delivered(x), meaning="what arrives at all the demands")
        return lp

    @classmethod
    def state(cls, network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]) -> "Multicommodity":
        problem = super().state(network, sources, sinks)
        if network.cost.is_all(0) and not network.commodity_costs:
            return problem
        return replace(problem, notes=(*problem.notes, COSTS_UNUSED))


class CheapestRouting(Multicommodity):
    """Where a shortage is allowed, one more row says how much to deliver: the most, or a stated amount."""

    name = MinCost.name
    has_costs = meets_supplies = True

    def formulate(self, net: Notation) -> Program:
        goods = CommodityNotation(net, self.own_ranges)
        goal = "Maximum-profit" if self.maximises else "Minimum-cost"
        lp = goods.program(self.name, f"{goal} multicommodity flow")
        f, x = goods.flows(lp)
        self.route(lp, goods, f, x)
        if self.amount is not None:
            meaning = "the amount to deliver" if self.first_stage is None else "the maximum flow, found first"
            wanted = Parameter("amount_wanted", "F", meaning, "amount", None, Vector.of([self.amount]))
            dual = Dual("y", "The demands share one price, `y_D`.", sign=-1 if self.maximises else 1)
            meaning = "The amount must be delivered."
            lp.rows("amount", None, goods.delivered(x) == wanted, meaning=meaning, dual=dual)
        costs, over = (
            (goods.cost * x, goods.pairs) if self.stated.commodity_costs else (net.cost * f, net.arcs)
        )
        optimise_total(lp, total(costs, over), maximise=self.maximises)
        return lp

    @classmethod
    def state(cls, network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]) -> "Multicommodity":
        problem = replace(super().state(network, sources, sinks), amount=network.amount)
        if network.amount is not None and network.allow != "shortage":
            raise InputError("an amount to deliver needs demands that may fall short: add --allow shortage")
        if problem.first_stage is not None and network.has_uncertain_bounds:
            raise InputError(
                "delivering the most at the least cost needs crisp bounds, because that cost can rise or "
                "fall as they widen; with uncertain bounds, state how much to deliver with --amount"
            )
        return problem

    @property
    def maximises(self) -> bool:
        return self.stated.maximize

    @property
    def wording(self) -> Wording:
        single = MinCost(self.stated).wording
        return single._replace(title=f"{single.title} of all commodities")

    @property
    def first_stage(self) -> MostDelivered | None:
        is_needed = self.stated.allow == "shortage" and self.stated.amount is None
        return MostDelivered(self.stated) if is_needed else None


class MaxConcurrent(Multicommodity):
    name, maximises, meets_supplies = "max-concurrent", True, True
    wording = Wording("Maximum concurrent flow", "largest multiple", "multiple", "has a multiple of")

    def formulate(self, net: Notation) -> Program:
        goods = CommodityNotation(net, self.own_ranges)
        lp = goods.program(self.name, self.title)
        f, x = goods.flows(lp)
        meaning = "the factor by which every supply and demand is multiplied"
        multiple = lp.variables("multiple", ONE, symbol="λ", meaning=meaning)
        self.route(lp, goods, f, x, multiple)
        lp.maximise("largest_multiple", total(multiple, ONE), meaning=meaning, label="Multiple")
        return lp

    @classmethod
    def state(cls, network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]) -> "Multicommodity":
        if not network.commodities:
            raise InputError(
                f"the {cls.name} problem needs commodities: give --commodities FILE, "
                "or in Python Network(arcs, commodities=...)"
            )
        if network.allow == "shortage":
            raise InputError(
                f"--allow shortage is not supported with {cls.name}, which meets the same share of every "
                "demand; to deliver the most in total, ask for --problem max-flow"
            )
        return super().state(network, sources, sinks)


def for_commodities(model: type[FlowModel], network: Network) -> type[FlowModel]:
    """The model of the same name for this network's commodities, if it has any."""
    if not network.commodities:
        if network.commodity_costs and model.has_costs:
            raise InputError(
                "the costs differ by commodity, but no commodities are given: add --commodities FILE"
            )
        return model
    models = {each.name: each for each in (CheapestRouting, MostDelivered, MaxConcurrent)}
    if model.name not in models:
        raise InputError(
            f"the {model.name} problem is not supported with commodities; choose {', '.join(models)}"
        )
    return models[model.name]
