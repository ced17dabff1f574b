"""What a network says of its commodities: checked, and as the sets and data of `commodities.py`."""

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
from flowmodels.core.vector import Mask, Vector
from flowmodels.lp.expressions import Expression, total
from flowmodels.lp.indexing import Index, Parameter, Set, Subset, product
from flowmodels.lp.program import Program
from flowmodels.models.float_supplies import rounding_correction
from flowmodels.models.notation import Notation
from flowmodels.models.terminals import AnyProblem

# Of one commodity: the least and the most that a node may send, by its position. Other nodes balance.
OwnRanges: TypeAlias = dict[int, tuple[Number, Number]]


class CommodityNotation:
    """`pairs` are those of a commodity and an arc, and `places` those of a commodity and a node."""

    def __init__(self, single: Notation, ranges: list[OwnRanges]) -> None:
        net, problem = single.network, single.problem
        self.single, self.arcs, names = single, single.arcs, list(net.commodities)
        self.commodities = Set("commodities", "K", "the set of commodities", "commodity", "k", members=names)
        self.pairs, self.places = (
            product(self.commodities, single.arcs),
            product(self.commodities, single.nodes),
        )
        self._tail, self._head = (end.lifted(self.pairs, self.places) for end in (single.tail, single.head))

        least, most = (self._by_place(ranges, side) for side in (0, 1))
        takes, gives = (least < 0) | least.is_unlimited(), most > 0
        counts_deliveries = not problem.meets_supplies or net.allow == "shortage"
        self.demands = self._places("demands", "D", "has a demand for", takes & ~gives & counts_deliveries)
        is_ranged = least.differs(most) | most.is_unlimited() | self.demands.mask
        ranged = self._places("ranged", "R", "has a range for", is_ranged)
        self.balanced: Index = self.places
        if len(ranged):
            self.balanced = self.places.without(
                [ranged], "balanced", "I", "the set of pairs that must balance"
            )
        self.with_most = self._places(
            "with_most", "M", "has a most to send of", is_ranged & ~most.is_unlimited()
        )
        self.with_least = self._places(
            "with_least", "L", "has a least to send of", is_ranged & ~least.is_unlimited()
        )

        is_zone = np.isin(self.places.parts[1].positions, net.indices(list(net.zones)))
        is_closed = (is_zone & ~gives)[self._tail.positions] | (is_zone & ~takes)[self._head.positions]
        meaning = "the set of pairs in which a zone closes the arc to the commodity"
        self.closed = Subset(self.pairs, "closed", "Z", meaning, np.flatnonzero(is_closed))

        def amounts(name: str, symbol: str, meaning: str, over: Index, values: Vector) -> Parameter:
            return Parameter(name, symbol, meaning, "supply or demand", over, values.finite())

        meaning = "what a node supplies of a commodity, or demands if it is negative"
        self.supply = replace(amounts("supply", "b", meaning, self.balanced, most), default=0)
        meaning = "the most that a node may send; if it is negative, the least that it must take"
        self.most = amounts("most_sent", "s", meaning, self.with_most, most)
        meaning = "the least that a node must send; if it is negative, the most that it may take"
        self.least = amounts("least_sent", "r", meaning, self.with_least, least)

    @property
    def cost(self) -> Parameter:
        net, worth = self.single.network, self.single.cost.noun
        costs = Vector.join([net.commodity_costs.get(name, net.cost) for name in net.commodities])
        meaning = f"the {worth} of each unit of a commodity that enters an arc"
        return Parameter("cost", "c", meaning, worth, self.pairs, costs)

    def program(self, name: str, title: str) -> Program:
        net = self.single
        data = (net.nodes, net.arcs, self.commodities, net.capacity, net.lower, net.gain)
        return Program(name.replace("-", "_"), title, data)

    def flows(self, lp: Program) -> tuple[Expression, Expression]:
        """Adds the variables l_a ≤ f_a ≤ u_a and x_ka ≥ 0."""
        f, meaning = self.single.flows(lp), "the flow of one commodity that enters an arc"
        return f, lp.variables("commodity_flow", self.pairs, symbol="x", meaning=meaning)

    def outflow(self, x: Expression) -> Expression:
        """Σ[a ∈ out(v)] x_ka, for each commodity k and node v."""
        return x.grouped(self._tail, "outflow")

    def inflow(self, x: Expression) -> Expression:
        """Σ[a ∈ in(v)] g_a x_ka, for each commodity k and node v."""
        return (self.single.gain * x).grouped(self._head, "inflow")

    def together(self, x: Expression) -> Expression:
        """Σ[k ∈ K] x_ka, for each arc a."""
        return x.grouped(self.pairs.parts[1], "carried")

    def delivered(self, x: Expression) -> Expression:
        return total(self.inflow(x) - self.outflow(x), self.demands)

    def _places(self, name: str, symbol: str, has: str, mask: Mask) -> Subset:
        meaning = f"the set of pairs in which the node {has} the commodity"
        return Subset(self.places, name, symbol, meaning, np.flatnonzero(mask))

    def _by_place(self, ranges: list[OwnRanges], side: int) -> Vector:
        size = len(self.single.nodes)
        places = [place * size + node for place, own in enumerate(ranges) for node in own]
        ends = (ends[side] for own in ranges for ends in own.values())
        values = Vector.of(math.inf if end == -math.inf else end for end in ends)
        return values.placed(np.array(places, dtype=np.intp), len(self.places))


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
    for name in net.commodity_costs.keys() - net.commodities.keys():
        known = listed(list(net.commodities))
        raise InputError(
            f"there are costs for {excerpt(str(name))}, which is not a commodity; those are {known}"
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
        yield "With gains, an amount is what arrives at its destination, and an origin sends what that takes."
    for name, supplies in net.commodities.items() if problem.meets_supplies else ():
        fixed = [supply for supply in supplies.values() if not isinstance(supply, Between)]
        if len(fixed) == len(supplies) and any(fixed) and sum(fixed) == 0:
            yield (
                f"The supplies of {excerpt(str(name))} equal its demands, so none of it may be lost. "
                "To let an origin send what it takes, give its supply as >=0 (in Python, AtLeast(0))."
            )
            return


def _named(name: Hashable) -> str:
    return f"commodity {excerpt(str(name))}"
