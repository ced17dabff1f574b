"""Interval data.

A scenario picks one number from each interval, and the answer is the range of the optima of all scenarios:

    [ min over scenarios of optimum,  max over scenarios of optimum ]

Raising a capacity, or reducing a lower bound, only adds feasible flows. So the optimum is monotone in each
bound, and two linear programs give both ends:

    maximising:  high end  at  u = greatest, l = least      low end  at  u = least, l = greatest
    minimising:  low end   at  u = greatest, l = least      high end at  u = least, l = greatest

The optimum is monotone in the other data only under conditions, and is refused without them:

    costs     It rises with them if no flow is negative.
    gains     A maximum flow rises with them if nothing forces flow, since any extra can be left unsent.
    supplies  A maximum flow rises with supplies and demands, which are upper limits.
              With a surplus allowed, a least cost falls with supplies. It rises with demands if nothing
              forces flow and no cost is negative, since the flow to a smaller demand can be cut back.

A model only has to say which way its value moves with each kind of data.
"""

import math
from collections.abc import Collection

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.problem import Problem
from flowmodels.core.ranges import Between
from flowmodels.core.text import listed
from flowmodels.core.uncertain import as_bounds
from flowmodels.core.vector import Vector
from flowmodels.models.fuzzy import alpha_cut

_OR_RANK = "to replace each uncertain number by one value, use --rank (in Python, rank=True)"


def in_scenario(net: Network, problem: Problem, rises_with: Collection[str]) -> Network:
    """The crisp network that gives the chosen end of the value."""
    if problem.chosen is None:
        return net
    end, alpha = problem.chosen

    def chosen(field: str, name: str, sign: int = 1) -> Vector:
        is_high = ((end == "high") == (name in rises_with)) == (sign > 0)
        return alpha_cut(as_bounds(getattr(net, field)), "high" if is_high else "low", alpha)

    crisp = {field: chosen(field, field) for field in net.uncertain_columns}
    if "supply" not in crisp:
        return net.with_numbers(crisp)
    supply = crisp["supply"] = Vector.where(net.supply < 0, chosen("supply", "demand", -1), crisp["supply"])
    # A terminal with no amount has no limit, so one whose amount is 0 here needs a range.
    is_limited = ((net.supply > 0) & problem.is_source) | ((net.supply < 0) & problem.is_sink)
    at_zero = {
        net.nodes[node]: Between(-math.inf if problem.is_source[node] else 0, 0)
        for node in np.flatnonzero(is_limited & ~supply.differs(0)).tolist()
    }
    return net.with_numbers(crisp).altered(ranges={**net.ranges, **at_zero})


def data_words(problem: Problem, *, tight: bool) -> str:
    """Such as "the widest bounds and the lowest costs": the scenario of the worst end, or of the best."""
    net, fields = problem.stated, problem.stated.uncertain_columns
    worth = "lengths" if problem.finds_routes else "profits" if problem.maximises else "costs"
    much, little = ("smallest", "largest") if tight else ("largest", "smallest")
    amounts = f"the {much} supplies" + (f", the {little} demands" if problem.has_costs else " and demands")
    parts = {
        f"the {'tightest' if tight else 'widest'} bounds": net.has_uncertain_bounds,
        f"the {'lowest' if tight == problem.maximises else 'highest'} {worth}": "cost" in fields,
        f"the {'lowest' if tight else 'highest'} gains": "gain" in fields,
        **dict.fromkeys(amounts.split(", "), "supply" in fields),
    }
    return listed([words for words, is_there in parts.items() if is_there])


def require_monotone(problem: Problem) -> None:
    """Otherwise an end may lie inside the intervals, where two linear programs would miss it."""
    net = problem.stated
    kinds = {
        "cost": ("costs", _objection_to_costs),
        "gain": ("gains", _objection_to_gains),
        "supply": ("supplies and demands", _objection_to_supplies),
    }
    for field in filter(kinds.__contains__, net.uncertain_columns):
        noun, objection = kinds[field]
        if cause := "are not supported with commodities" if net.commodities else objection(problem):
            raise InputError(f"uncertain {noun} {cause}; {_OR_RANK}")


def _objection_to_costs(problem: Problem) -> str | None:
    net = problem.stated
    if (signed := net.lower.low() < 0).any():
        arc = net.arc_name(int(np.argmax(signed)))
        return (
            f"cannot be combined with the negative lower bound of arc {arc}, "
            "since a higher cost can then raise or reduce the total"
        )
    return None


def _objection_to_gains(problem: Problem) -> str | None:
    if problem.has_costs or not problem.maximises:
        return f"need the max-flow problem, since in {problem.name} a gain can move the optimum either way"
    forced = _forced_flow(problem.stated, by_demands=True)
    return (
        forced
        and f"cannot be combined with {forced}, since a higher gain can then move the optimum either way"
    )


def _objection_to_supplies(problem: Problem) -> str | None:
    net = problem.stated
    unknown = as_bounds(net.supply).is_uncertain()
    if zones := [zone for zone in net.zones if unknown[net.index(zone)]]:
        return f"are not supported at a zone, such as {zones[0]}"
    if not problem.has_costs:
        return None if problem.maximises else f"need the max-flow or min-cost problem, not {problem.name}"
    if net.allow != "surplus":
        why = "the amount delivered would vary" if net.allow else "most scenarios would not balance"
        return (
            f'need --allow surplus (in Python, allow="surplus"), since otherwise {why}; '
            "if the solver may choose the amount, give a range instead, as in 'min supply' and 'max supply'"
        )
    pays = "profits" if net.maximize else "a negative cost" if (net.cost < 0).any() else None
    found = _forced_flow(net, by_demands=False) or pays
    return (
        found
        and f"cannot be combined with {found}, since a larger demand can then move the optimum either way"
    )


def _forced_flow(net: Network, *, by_demands: bool) -> str | None:
    """What keeps a flow from being cut back."""
    found = {
        "lower bounds": bool((net.lower.low().differs(0) | net.lower.high().differs(0)).any()),
        "minimum loads": not net.min_if_used.is_all(0),
        "a range that forces flow": any(
            limits.low > 0 or (by_demands and limits.high < 0) for limits in net.ranges.values()
        ),
    }
    return next(filter(found.get, found), None)
