"""Interval bounds.

A scenario picks one number from each interval, and the answer is the range of the optima of all scenarios:

    [ min over scenarios of optimum,  max over scenarios of optimum ]

Raising a capacity, or reducing a lower bound, only adds feasible flows. So the optimum is monotone in each
bound, and two linear programs give both ends:

    maximising:  high end  at  u = greatest, l = least      low end  at  u = least, l = greatest
    minimising:  low end   at  u = greatest, l = least      high end at  u = least, l = greatest

A model only has to say which way its value moves with each kind of data.
"""

from collections.abc import Collection

from flowmodels.core.network import Network
from flowmodels.core.problem import Scenario
from flowmodels.core.uncertain import Bounds
from flowmodels.models.fuzzy import alpha_cut


def in_scenario(net: Network, scenario: Scenario, rises_with: Collection[str]) -> Network:
    """The crisp network that gives one end of the value."""
    columns = {"capacity": net.capacity, "lower": net.lower, "node_capacity": net.node_capacity}
    crisp = {}
    for name, bounds in columns.items():
        is_high = (scenario.end == "high") == (name in rises_with)
        crisp[name] = Bounds.from_points(alpha_cut(bounds, "high" if is_high else "low", scenario.alpha))
    return net.altered(**crisp)
