"""The supplies of a network's commodities: their ranges, what is refused, and the notes on them."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import cache
from typing import TypeAlias

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, show
from flowmodels.core.problem import Extension, Problem
from flowmodels.core.ranges import AtLeast, Between
from flowmodels.core.text import excerpt, listed
from flowmodels.core.vector import Vector
from flowmodels.models.float_supplies import rounding_correction
from flowmodels.models.terminals import AnyProblem

# Of one commodity: the least and the most that a node may send, by its position. Other nodes balance.
OwnRanges: TypeAlias = dict[int, tuple[Number, Number]]


def own_ranges(problem: Problem) -> list[OwnRanges]:
    """For each commodity. A stated range stands as it is, and a number may become an upper limit."""
    net = problem.stated
    may_keep = not problem.meets_supplies or net.allow is not None
    may_lack = not problem.meets_supplies or net.allow == "shortage"

    def ends(supply: Number | Between) -> tuple[Number, Number]:
        if isinstance(supply, Between):
            return supply.low, supply.high
        return 0 if supply > 0 and may_keep else supply, 0 if supply < 0 and may_lack else supply

    position = cache(net.index)
    return [
        {position(node): own for node, supply in supplies.items() if (own := ends(supply)) != (0, 0)}
        for supplies in net.commodities.values()
    ]


def sole_origin(own: OwnRanges, *, has_gains: bool) -> int | None:
    """A commodity's only origin, if it can always send just what the destinations take."""
    origins = [node for node, (_, most) in own.items() if most > 0]
    if len(origins) != 1:
        return None
    others = [ends for ends in own.values() if ends[1] <= 0]
    taken = -sum([most for _, most in others]), -sum([least for least, _ in others])
    (least, most), needed = own[origins[0]], (0, math.inf) if has_gains else taken
    return origins[0] if 0 <= least <= needed[0] and most >= needed[1] else None


def require_supported(problem: Problem) -> None:
    net = problem.stated
    if problem.sources or problem.sinks or net.has_supplies:
        given = "supplies that belong to no commodity are" if net.has_supplies else "a source or a sink is"
        raise InputError(f"{given} not supported with commodities, which have their own supplies and demands")
    for text, count in Counter(map(str, net.commodities)).items():
        if count > 1:
            raise InputError(f"two commodities would both be written {excerpt(text)}: rename one of them")
    if problem.has_charges:
        raise InputError(f"{Extension.CHARGES} are not supported with commodities")
    if (signed := net.lower.low() < 0).any():
        raise InputError(
            f"arc {net.arc_name(int(np.argmax(signed)))} has a negative lower bound, which is not supported "
            "with commodities; give it as two opposite arcs"
        )
    if problem.has_costs and net.commodity_costs:
        _require_known_costs(net)
    passed = set(np.intersect1d(net.tails, net.heads).tolist()) & set(net.indices(list(net.zones)))
    for name, own in zip(net.commodities, own_ranges(problem), strict=True) if passed else ():
        for zone in (node for node, (least, most) in own.items() if least < 0 < most and node in passed):
            raise InputError(
                f"{_named(name)} may both start and end at the zone {net.nodes[zone]}, so nothing keeps it "
                "from passing through; give it a supply or a demand there"
            )


def _require_known_costs(net: Network) -> None:
    if unknown := [str(name) for name in net.commodity_costs if name not in net.commodities]:
        raise InputError(
            f"there are costs for {excerpt(unknown[0])}, which is not a commodity; "
            f"the commodities are {listed(list(net.commodities))}"
        )
    for name in net.commodities:
        if name not in net.commodity_costs and net.cost.is_all(0):
            raise InputError(f"{_named(name)} has no costs, though others do: add the column cost:{name}")


def with_balanced_supplies(problem: AnyProblem) -> AnyProblem:
    """The rounding of floats is corrected. Any other difference between totals rules out every flow."""
    net = problem.stated
    if net.has_gains:
        return problem
    corrected, notes = dict(net.commodities), []
    for name, own in zip(net.commodities, own_ranges(problem), strict=True):
        lows, highs = [least for least, _ in own.values()], [most for _, most in own.values()]
        if sum(lows) <= 0 <= sum(highs):
            continue
        supplies = net.commodities[name]
        if not any(isinstance(supply, Between) for supply in supplies.values()):
            stated = Vector.of(net.per_node(supplies, 0))
            change, said = rounding_correction(net.altered(supply=stated, supply_is_float=None))
            if change is not None and (stated + change).total() == 0:
                corrected[name] = {node: (stated + change)[net.index(node)] for node in supplies}
                notes += [f"Commodity {name}: {note}" for note in said]
                continue
        raise _unbalanced(problem, name, lows if sum(lows) > 0 else highs)
    if not notes:
        return problem
    return replace(problem, stated=net.altered(commodities=corrected), notes=(*problem.notes, *notes))


def _unbalanced(problem: Problem, name: Hashable, nearest: list[Number]) -> InputError:
    """`nearest` are the ends of the commodity's ranges that come nearest to balancing."""
    sent, used = sum(end for end in nearest if end > 0), -sum(end for end in nearest if end < 0)
    fixed = [each for each in problem.stated.commodities[name].values() if not isinstance(each, Between)]
    advice = ""
    if problem.meets_supplies and sent > used and problem.stated.allow is None and max(fixed, default=0) > 0:
        advice = '; to leave the rest unsent, use --allow surplus (in Python, allow="surplus")'
    elif problem.has_costs and sent < used and min(fixed, default=0) < 0:
        advice = '; to deliver as much as possible, use --allow shortage (in Python, allow="shortage")'
    elif problem.meets_supplies and sent < used and min(fixed, default=0) < 0:
        advice = (
            "; to deliver as much as possible, ask for --problem max-flow, or min-cost with --allow shortage"
        )
    totals = f"its supplies add up to {show(sent)}, but its demands to {show(used)}"
    return InputError(f"{_named(name)} does not balance: {totals}{advice}")


def reading_notes(problem: Problem) -> Iterator[str]:
    """Where the amounts may not mean what the user had in mind."""
    net = problem.stated
    if not problem.meets_supplies or net.allow == "shortage":
        ranges = zip(net.commodities, own_ranges(problem), strict=True)
        if idle := [name for name, own in ranges if own and all(most > 0 for _, most in own.values())]:
            yield f"There is no demand for {listed(idle)}, and only what meets a demand counts as delivered."
    if not net.has_gains:
        return
    if any(AtLeast(0) in supplies.values() for supplies in net.commodities.values()):
        yield "With gains, an amount is what must arrive, and its origin sends as much as that needs."
    for name, supplies in net.commodities.items() if problem.meets_supplies else ():
        fixed = [supply for supply in supplies.values() if not isinstance(supply, Between)]
        if len(fixed) == len(supplies) and any(fixed) and sum(fixed) == 0:
            yield (
                f"The supplies of {excerpt(str(name))} equal its demands, so none of it may be lost. "
                "To let an origin send as much as is needed, give its supply as >=0 (in Python, AtLeast(0))."
            )
            return


def _named(name: Hashable) -> str:
    return f"commodity {excerpt(str(name))}"
