"""The transportation problem."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

from flowmodels.core.arcs import Arc
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, exact, show
from flowmodels.recipes import inputs
from flowmodels.recipes.answer import Answer, flows_between, optimum, solved
from flowmodels.recipes.nodes import Node, nodes_for
from flowmodels.recipes.prices import with_marginal_costs

Nodes = dict[Hashable, Node]


@dataclass(frozen=True, eq=False)
class Shipping(Answer):
    """The shipments from suppliers to customers.

    Attributes
    ----------
    cost
        Their total cost. It is `None` if the demands cannot be met, and `result.witness` then says why.
    shipments
        Maps `(supplier, customer)` to the amount that is shipped.
    unused
        Maps each supplier that has something left to that amount.
    """

    cost: Number | None
    shipments: dict[tuple[Hashable, Hashable], Number]
    unused: dict[Hashable, Number]

    def _lines(self) -> Iterator[str]:
        if self.cost is None:
            yield f"The demands cannot be met: {self.result.witness}."
            return
        if self.result.optimum is None:
            yield f"The least cost is {show(self.cost)}."
        else:
            yield f"This plan costs {show(self.cost)}; the least cost is {self.result.optimum}."
        yield from (f"  {start} → {end}: {show(amount)}" for (start, end), amount in self.shipments.items())
        yield from (f"  {supplier} keeps {show(amount)}" for supplier, amount in self.unused.items())


def transportation(
    supplies: Any,
    demands: Any,
    costs: Any,
    *,
    capacities: Any = None,
    method: str = "auto",
    steps: bool = False,
) -> Shipping:
    """The cheapest shipments that meet every demand. Suppliers keep what is not needed.

    Parameters
    ----------
    supplies, demands
        What each supplier has, and what each customer needs.
    costs
        A table of the cost of one unit, by supplier and customer. A route with no cost does not exist.
    capacities
        A table of the same form. A route with no capacity has no limit.
    method, steps
        As for `max_flow`.

    Returns
    -------
    Shipping
        It has the `cost` and the `shipments`.

    Raises
    ------
    InputError
        If a number is wrong, or a table has an unknown supplier or customer.

    Examples
    --------
    >>> import flowmodels as fm
    >>> plan = fm.recipes.transportation({"mill": 9}, {"shop": 4}, {("mill", "shop"): 3})
    >>> plan.cost, plan.unused
    (12, {'mill': 5})
    """
    have, need = (
        {name: inputs.number(amount, f"{what} of {name}") for name, amount in inputs.entries(amounts, what)}
        for what, amounts in (("supplies", supplies), ("demands", demands))
    )
    suppliers, customers = nodes_for("supplier", have), nodes_for("customer", need)
    arcs = _routes(suppliers, customers, costs, {} if capacities is None else capacities)
    supply = {suppliers[name]: amount for name, amount in have.items()}
    supply |= {customers[name]: -amount for name, amount in need.items()}
    network = Network(arcs, nodes=supply, supply=supply, problem="transportation", allow="surplus")
    result = solved(network, method=method, steps=steps)
    sent = result.sent or {}
    unused = {
        name: exact(have[name] - sent[node])
        for name, node in suppliers.items()
        if sent and sent[node] < have[name]
    }
    result = with_marginal_costs(result, origins=map(suppliers.get, unused), outlets=suppliers.values())
    cost = None if result.value is None else optimum(result)
    return Shipping(result, cost, flows_between(result, "supplier", "customer"), unused)


def _routes(suppliers: Nodes, customers: Nodes, costs: Any, capacities: Any) -> list[Arc]:
    prices, limits = inputs.cells(costs, "costs"), inputs.cells(capacities, "capacities")
    if stray := [route for route in limits if route not in prices]:
        raise InputError(f"capacities: the route {stray[0]!r} has no cost, so it does not exist")
    arcs = []
    for (supplier, customer), price in prices.items():
        inputs.require_known(supplier, suppliers, "costs", "suppliers")
        inputs.require_known(customer, customers, "costs", "customers")
        route = f"{supplier} → {customer}"
        most = inputs.number(
            limits.get((supplier, customer), math.inf), f"the capacity of {route}", unlimited=True
        )
        cost = inputs.number(price, f"the cost of {route}", signed=True)
        arcs.append(Arc(suppliers[supplier], customers[customer], most, cost=cost))
    return arcs
