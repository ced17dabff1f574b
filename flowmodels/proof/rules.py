"""What each problem means, said a second time, so that a slip in a model cannot fool the checker."""

from collections.abc import Callable
from typing import NamedTuple

from flowmodels.core.network import Network
from flowmodels.core.vector import Vector


class Rule(NamedTuple):
    """Without `unit_costs`, the value is the net arrival at the sinks.

    With `exact_supplies` each node sends its supply, unless the network allows less. Otherwise supplies and
    demands are upper limits. Costs are maximised if the network says that they are profits. A problem that
    `finds_routes` is read as a flow by `routes.py`. With `has_dummy`, unequal totals make the amounts of
    the larger side upper limits, unless the network says what it allows.
    """

    maximises: bool
    unit_costs: Callable[[Network], Vector] | None = None
    exact_supplies: bool = False
    finds_routes: bool = False
    has_dummy: bool = False


RULES = {
    "max-flow": Rule(maximises=True),
    "min-flow": Rule(maximises=False),
    "min-cost": Rule(maximises=False, unit_costs=lambda net: net.cost, exact_supplies=True),
    "circulation": Rule(maximises=False, unit_costs=lambda net: net.cost, exact_supplies=True),
    "max-concurrent": Rule(maximises=True, exact_supplies=True),
    "shortest-path": Rule(False, lambda net: net.cost, exact_supplies=True, finds_routes=True),
    "longest-path": Rule(True, lambda net: net.cost, exact_supplies=True, finds_routes=True),
    "transportation": Rule(False, lambda net: net.cost, exact_supplies=True, has_dummy=True),
    "assignment": Rule(False, lambda net: net.cost, exact_supplies=True, has_dummy=True),
}
