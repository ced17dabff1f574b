"""How an optimum changes with any one number of the problem: which bounds of its circulation that moves."""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from flowmodels.core.components import weak_components
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, magnitude, ratio
from flowmodels.core.ranges import Between, supply_words
from flowmodels.core.result import Result
from flowmodels.core.vector import Array
from flowmodels.proof.circulation import Circulation
from flowmodels.solving.analysis.walks import LOWER, NO_SLOPE, UPPER, Slope, Walks
from flowmodels.solving.job import Job, clocked
from flowmodels.solving.pipeline import solve_crisp

RangeEnd: TypeAlias = Literal["min", "max"]
_BOTH = LOWER, UPPER


@dataclass(frozen=True)
class Rate:
    """How the optimal value changes with one number, while all the others stay as they are.

    Attributes
    ----------
    field
        What the number is, such as "capacity".
    arc, node
        The position of its arc, or the name of its node.
    current
        What the number is now.
    below, low
        The value has the slope `below` while the number is between `low` and `current`.
    above, high
        It has the slope `above` between `current` and `high`. A slope is `None` if the number cannot move
        that way, for example because no optimum would be left.
    against
        The node that makes up for a changed supply or demand.
    carried
        For a cheapest maximum flow, the `Rate` of the amount that is carried.
    """

    field: str
    current: Number
    low: Number
    below: Number | None
    above: Number | None
    high: Number
    arc: int | None = None
    node: Hashable = None
    against: Hashable = None
    carried: "Rate | None" = None


class _Limit(NamedTuple):
    """One side of the arc of a circulation that `find` gives, if it has one. It moves `by` so much."""

    find: Callable[[Circulation], int | None]
    side: int
    by: Number


class _Change(NamedTuple):
    """What a unit of a number's move does. The number keeps its meaning for a move of up to `reach`."""

    limits: Sequence[_Limit] = ()
    reach: Number = math.inf


class Rates:
    """Of a crisp, exact optimum. Numbers are in the units that the user stated them in."""

    def __init__(self, result: Result, job: Job) -> None:
        self._result, self._problem, self._net, self._job = result, result.instance, result.network, job
        self.stated = self._net.columns.as_stated()
        self._count = 0

    @contextmanager
    def following(self) -> Iterator[None]:
        """One change. Even if it needs no walk, it heeds the time limit and counts as progress."""
        self._count += 1
        with clocked("the sensitivity analysis"):
            self._job.trace.tick(self._doing())
            yield

    def _doing(self) -> str:
        return f"finding rates and ranges: {self._count:,} changes followed"

    def of_cost(self, arc: int) -> Rate:
        if not self._problem.has_costs:
            raise InputError(f"costs play no part in the {self._problem.name} problem")
        with self.following():
            slopes = [self.walks.of_cost(arc, sign * self.metering(arc)) for sign in (-1, 1)]
        return replace(_rate("cost", self.stated.cost[arc], *slopes), arc=arc)

    def of_bound(self, field: Literal["capacity", "lower"], arc: int) -> Rate:
        net, side = self._net, _BOTH[field == "capacity"]
        current = (self.stated.capacity if field == "capacity" else self.stated.lower).crisp[arc]
        if current == math.inf:
            raise InputError(f"arc {net.arc_name(arc)} has no capacity to vary")
        # Flow may not run against the arrow at a node with a capacity.
        stops = side == LOWER and self._is_limited[net.tails[arc]] | self._is_limited[net.heads[arc]]

        def change(sign: int) -> _Change:
            limit = _Limit(lambda _: arc, side, ratio(sign, self.metering(arc)))
            return _Change([limit], current if stops and sign < 0 else math.inf)

        return self._of_limits(field, current, change, arc=arc)

    def of_node_capacity(self, node: int) -> Rate:
        name, current = self._net.nodes[node], self._net.node_capacity.crisp[node]
        if name in self._net.zones or current == math.inf:
            why = "is a zone, which no flow may pass through, so it " if name in self._net.zones else ""
            raise InputError(f"node {name} {why}has no capacity to vary")
        return self._of_limits(
            "node capacity",
            current,
            lambda sign: _Change([_Limit(lambda flow: flow.through_arc(node), UPPER, sign)]),
            node=name,
        )

    def of_amount(self) -> Rate:
        if (amount := self._problem.stated.amount) is None or not self._problem.has_costs:
            raise InputError("no amount to deliver was stated")
        return self._of_limits(
            "amount", amount, lambda sign: _Change(_amount_limits(sign), amount if sign < 0 else math.inf)
        )

    def of_supply(
        self, field: Literal["supply", "demand"], node: int, end: RangeEnd | None, against: int | None
    ) -> Rate:
        net, sense = self._net, 1 if field == "supply" else -1
        own, side = net.supply_at(node), None
        if isinstance(own, Between) != (end is not None) or end not in (None, "min", "max"):
            advice = 'say which end, "min" or "max"' if isinstance(own, Between) else "leave out the end"
            raise InputError(f"node {net.nodes[node]} has {supply_words(own)}: {advice}")
        if isinstance(own, Between):
            side = _BOTH[(end == "max") == (sense > 0)]
            own = own.high if side == UPPER else own.low
            if magnitude(own) == math.inf:
                raise InputError(f"node {net.nodes[node]} has no {end} {field} to vary")
        elif not self.has_fixed_supply(node) or (own >= 0 > sense and self._has_demands_as_sinks):
            raise InputError(f"node {net.nodes[node]} has no {field} to vary in this problem")
        against = self._partner(node) if against is None else against
        if against is not None and (
            against == node
            or isinstance(net.supply_at(against), Between)
            or not self.has_fixed_supply(against)
        ):
            raise InputError(
                f"node {net.nodes[against]} cannot make up for the change: "
                "against must be another node, whose supply or demand is a fixed number"
            )

        def change(sign: int) -> _Change:
            parts = [
                self._at_end(node, side, own, sign * sense)
                if side is not None
                else self._at_node(node, sign * sense)
            ]
            parts += [] if against is None else [self._at_node(against, -sign * sense)]
            return _Change(
                [limit for part in parts for limit in part.limits], min(part.reach for part in parts)
            )

        rate = self._of_limits(f"{end} {field}" if end else field, own * sense, change, node=net.nodes[node])
        return rate if against is None else replace(rate, against=net.nodes[against])

    def has_fixed_supply(self, node: int) -> bool:
        """Of a node with no range. At a terminal, only a source's supply and a sink's demand count."""
        problem, own = self._problem, self._net.supply[node]
        return own < 0 if problem.is_sink[node] else own > 0 if problem.is_source[node] else True

    def metering(self, arc: int) -> Number:
        """How many of the user's units there are in one that enters the arc."""
        return self._net.gain[arc] if self._net.is_metered_at_head[arc] else 1

    def _at_node(self, node: int, sign: int) -> _Change:
        """A fixed supply moves. It may be only an upper limit, or as a demand only a lower one."""
        problem, own = self._problem, self._net.supply[node]
        is_supply, is_zone = own > 0 or (own == 0 and sign > 0), self._net.nodes[node] in self._net.zones
        is_exact = problem.meets_supplies and self._net.allow is None and not problem.is_ranged[node]
        sides: Sequence[int] = _BOTH
        if is_supply and not is_exact:
            sides = [UPPER]
        elif not is_supply and (self._has_demands_as_sinks or problem.is_ranged[node]):
            sides = [LOWER]
        if sides == [LOWER] and own == 0:
            return _Change(reach=0)
        limits = [_Limit(lambda flow: flow.own_arc(node), side, sign) for side in sides]
        shrinks = own * sign < 0
        reach = magnitude(own) if shrinks and (is_zone or not is_exact) else math.inf
        if not is_zone or not (problem.is_source[node] if is_supply else problem.is_inner[node]):
            return _Change(limits, reach)
        # A zone is closed by a capacity as large as its own amount, unless it was given a smaller one.
        given = replace(problem, stated=problem.stated.altered(zones=())).network.node_capacity.crisp[node]
        spare = given if given == math.inf else given - magnitude(own)
        if spare > 0 or (spare == 0 and shrinks):
            limits.append(_Limit(lambda flow: flow.through_arc(node), UPPER, -1 if shrinks else 1))
        return _Change(limits, min(reach, magnitude(spare)) if spare and (spare < 0) == shrinks else reach)

    def _at_end(self, node: int, side: int, own: Number, sign: int) -> _Change:
        """Past 0, this end would make or unmake a sink, or open a zone."""
        stops = self._has_demands_as_sinks if side == UPPER else self._net.nodes[node] in self._net.zones
        nears = own * sign < 0 or (own == 0 and (sign > 0) == (side == UPPER))
        return _Change(
            [_Limit(lambda flow: flow.own_arc(node), side, sign)],
            magnitude(own) if stops and nears else math.inf,
        )

    @property
    def _has_demands_as_sinks(self) -> bool:
        return not self._problem.meets_supplies or self._net.allow == "shortage"

    def _partner(self, node: int) -> int | None:
        """Where supplies must add up to 0: the largest of them, and for that node the largest demand."""
        net, problem, is_near = self._net, self._problem, self._parts == self._parts[node]
        is_free = (problem.is_ranged | ~problem.is_inner)[is_near].any()
        if not problem.meets_supplies or net.allow or is_free or not net.gain[is_near[net.tails]].is_all(1):
            return None
        nodes = np.flatnonzero(is_near)
        ranked = nodes[np.argsort(-net.supply[nodes].data, kind="stable")].tolist()
        return None if len(ranked) == 1 else int(ranked[-1] if ranked[0] == node else ranked[0])

    @cached_property
    def _parts(self) -> Array:
        return weak_components(self._net.node_count, self._net.tails, self._net.heads)

    def _of_limits(
        self,
        field: str,
        current: Number,
        change: Callable[[int], _Change],
        *,
        arc: int | None = None,
        node: Hashable = None,
    ) -> Rate:
        with self.following():
            (carried_down, down), (carried_up, up) = (self._slopes(change(sign)) for sign in (-1, 1))
        first = replace(_rate(field, current, carried_down, carried_up), arc=arc, node=node)
        carried = None if self._problem.first_stage is None else first
        return replace(_rate(field, current, down, up), arc=arc, node=node, carried=carried)

    def _slopes(self, change: _Change) -> tuple[Slope, Slope]:
        """Of the amount carried, and of the value. A maximum flow's amount moves with the limits."""
        limits, carried = change.limits, Slope(0, change.reach)
        if change.reach == 0:
            return NO_SLOPE, NO_SLOPE
        if self._first is not None:
            rate, reach = _slope(self._first, limits, change.reach)
            if rate is None:
                return NO_SLOPE, NO_SLOPE
            limits, carried = [*limits, *_amount_limits(rate)], Slope(rate, reach)
        return carried, _slope(self.walks, limits, carried.reach)

    @cached_property
    def _is_limited(self) -> Array:
        return self._net.node_capacity.is_limited()

    @cached_property
    def _first(self) -> Walks | None:
        if (first := self._problem.first_stage) is None:
            return None
        return self._walks_from(self._result.max_flow or solve_crisp(first, self._job.subproblem(first)))

    @cached_property
    def walks(self) -> Walks:
        return self._walks_from(self._result)

    def _walks_from(self, result: Result) -> Walks:
        assert result.certificate is not None
        return Walks(result.instance, result.certificate, self._job.trace, self._doing)


def _slope(walks: Walks, limits: Sequence[_Limit], reach: Number) -> Slope:
    speeds = {(arc, side): by for find, side, by in limits if (arc := find(walks.circulation)) is not None}
    return walks.of_limits(speeds, reach)


def _amount_limits(by: Number) -> list[_Limit]:
    return [_Limit(lambda flow: flow.hub_arc, side, -by) for side in _BOTH]


def _rate(field: str, current: Number, down: Slope, up: Slope) -> Rate:
    low = -math.inf if down.reach == math.inf else ratio(current - down.reach, 1)
    high = math.inf if up.reach == math.inf else ratio(current + up.reach, 1)
    return Rate(field, current, low, None if down.rate is None else -down.rate, up.rate, high)
