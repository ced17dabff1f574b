"""The transportation problem."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

from flowmodels.core.arcs import Arc
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, exact, show
from flowmodels.core.problem import Kind
from flowmodels.recipes import given
from flowmodels.recipes.answer import Answer, Node, flows_between, optimum, solved

Amounts = dict[Hashable, Number]
_UNUSED = Node("unused")


@dataclass(frozen=True, eq=False)
class Shipping(Answer):
    """If the demands cannot be met, `cost` is `None`, nothing is shipped, and `result.witness` says why."""

    cost: Number | None
    shipments: dict[tuple[Hashable, Hashable], Number]
    unused: dict[Hashable, Number]

    def _lines(self) -> Iterator[str]:
        if self.cost is None:
            yield f"The demands cannot be met: {self.result.witness}."
            return
        yield f"The least cost is {show(self.cost)}."
        yield from (f"  {start} → {end}: {show(amount)}" for (start, end), amount in self.shipments.items())
        yield from (f"  {supplier} keeps {show(amount)}" for supplier, amount in self.unused.items())


def transportation(supplies: Any, demands: Any, costs: Any, *, capacities: Any = None) -> Shipping:
    """The cheapest shipments that meet every demand. Suppliers keep what is not needed.

    `costs` and `capacities` are tables by supplier and customer. A route with no cost does not exist, and
    one with no capacity has no limit.

    >>> transportation({"mill": 9}, {"shop": 4}, {("mill", "shop"): 3}).cost
    12
    """
    have, need = (
        {name: given.number(amount, f"{what} of {name}") for name, amount in given.entries(amounts, what)}
        for what, amounts in (("supplies", supplies), ("demands", demands))
    )
    arcs = _routes(have, need, costs, {} if capacities is None else capacities)
    supply = {Node("supplier", name): amount for name, amount in have.items()}
    supply |= {Node("customer", name): -amount for name, amount in need.items()}
    if (surplus := exact(sum(supply.values()))) > 0:
        supply[_UNUSED] = -surplus
        arcs += [Arc(Node("supplier", name), _UNUSED, math.inf) for name in have]
    result = solved(Network(arcs, nodes=supply, supply=supply, problem=Kind.MIN_COST))
    unused = {name: amount for (name, _), amount in flows_between(result, "supplier", "unused").items()}
    cost = optimum(result) if result.status == "optimal" else None
    return Shipping(result, cost, flows_between(result, "supplier", "customer"), unused)


def _routes(have: Amounts, need: Amounts, costs: Any, capacities: Any) -> list[Arc]:
    prices, limits = given.cells(costs, "costs"), given.cells(capacities, "capacities")
    if stray := [route for route in limits if route not in prices]:
        raise InputError(f"capacities has the route {stray[0]!r}, which has no cost")
    arcs = []
    for (supplier, customer), price in prices.items():
        given.require_known(supplier, have, "costs", "suppliers")
        given.require_known(customer, need, "costs", "customers")
        route = f"{supplier} → {customer}"
        most = given.number(
            limits.get((supplier, customer), math.inf), f"the capacity of {route}", unlimited=True
        )
        cost = given.number(price, f"the cost of {route}", signed=True)
        # With no supplies at all, min-cost would look for terminals and send all it can between them.
        most = most if any(have.values()) or any(need.values()) else 0
        arcs.append(Arc(Node("supplier", supplier), Node("customer", customer), most, cost=cost))
    return arcs
