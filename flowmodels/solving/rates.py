"""How an optimum changes with any one number of the problem: which limits of its program that moves."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from flowmodels.core.components import weak_components
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, magnitude, ratio
from flowmodels.core.problem import Problem
from flowmodels.core.ranges import Between, supply_words
from flowmodels.core.vector import Array
from flowmodels.lp.matrix import MatrixForm, Solution
from flowmodels.lp.program import Program
from flowmodels.lp.ranging import NO_SLOPE, Move, Ranging, Side, Slope
from flowmodels.models.base import PRICED_ROWS, as_model
from flowmodels.models.notation import Notation
from flowmodels.proof.checker import reject
from flowmodels.proof.linear import solution_faults
from flowmodels.solving.job import Job, clocked

RangeEnd: TypeAlias = Literal["min", "max"]
_BOTH: tuple[Side, Side] = ("lower", "upper")


@dataclass(frozen=True)
class Rate:
    """How the optimal value changes with one number, which is now `current`, while all others stay.

    Its slope is `below` from `low` up to `current`, and `above` from there up to `high`. A slope is `None`
    where the number cannot move that way: no optimum would be left, or it would lose its meaning.
    `field` names the number, and `arc` or `node` its place. `against` is the node that makes up for a
    changed supply or demand. For a cheapest maximum flow, `carried` is the rate of the amount carried.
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
    """Of the arc or the node at `place`, in whichever of these blocks have it. It moves `by` so much."""

    blocks: Sequence[str]
    place: int
    side: Side
    by: Number


class _Change(NamedTuple):
    """What a unit of a number's move does, for the `room` in which the number keeps its meaning."""

    limits: Sequence[_Limit] = ()
    room: Number = math.inf


class _Stage:
    def __init__(self, problem: Problem, job: Job) -> None:
        self.lp: Program = as_model(problem).formulate(Notation(problem, every_limit=True))
        self._job = job
        self.ranging = Ranging(self.lp.matrix_form, self._solve)

    def slope(self, limits: Sequence[_Limit]) -> Slope:
        lp, moves = self.lp, []
        for blocks, place, side, by in limits:
            for name in blocks:
                if name in lp.variable_blocks:
                    moves.append(Move(lp.variable_blocks[name].start + place, side, by))
                elif (rows := lp.row_blocks.get(name)) is not None:
                    own = [0] if rows.over is None else np.flatnonzero(rows.over.positions == place).tolist()
                    moves += [Move(lp.column_count + rows.start + row, side, by) for row in own]
        return self.ranging.of_limits(moves)

    def _solve(self, program: MatrixForm) -> Solution:
        self._job.trace.tick("finding rates and ranges")
        series = f"{self.lp.name}, {program.column_count} by {program.row_count}"
        solution = replace(self._job, series=series).lp_solver.solve(program)
        reject(solution_faults(program, solution), "a step of the sensitivity analysis")
        return solution


class Rates:
    """Of a crisp problem that has an optimum. Numbers are in the units that the user stated them in."""

    def __init__(self, problem: Problem, job: Job) -> None:
        self._problem, self._net, self._job = problem, problem.network, job
        self.stated = self._net.columns.as_stated()

    def of_cost(self, arc: int) -> Rate:
        if not self._problem.has_costs:
            raise InputError(f"costs play no part in the {self._problem.name} problem")
        with clocked("the sensitivity analysis"):
            column = self._last.lp.variable_blocks["flow"].start + arc
            slopes = [self._last.ranging.of_cost(column, sign * self.metering(arc)) for sign in (-1, 1)]
        return replace(_rate("cost", self.stated.cost[arc], *slopes), arc=arc)

    def of_bound(self, field: Literal["capacity", "lower"], arc: int) -> Rate:
        net, side = self._net, _BOTH[field == "capacity"]
        current = (self.stated.capacity if field == "capacity" else self.stated.lower).crisp[arc]
        if current == math.inf:
            raise InputError(f"arc {net.arc_name(arc)} has no capacity to vary")
        # Flow may not run against the arrow at a node with a capacity.
        stops = (
            side == "lower" and np.isin([net.tails[arc], net.heads[arc]], self._problem.limited_nodes).any()
        )

        def change(sign: int) -> _Change:
            limit = _Limit(["flow"], arc, side, ratio(sign, self.metering(arc)))
            return _Change([limit], current if stops and sign < 0 else math.inf)

        return self._of_limits(field, current, change, arc=arc)

    def of_node_capacity(self, node: int) -> Rate:
        name, current = self._net.nodes[node], self._net.node_capacity.crisp[node]
        if name in self._net.zones or current == math.inf:
            cause = (
                "has no capacity to vary" if name not in self._net.zones else "is a zone, and so is closed"
            )
            raise InputError(f"node {name} {cause}")
        return self._of_limits(
            "node capacity",
            current,
            lambda sign: _Change([_Limit(["limit"], node, "upper", sign)]),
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
            own = own.high if side == "upper" else own.low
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
            raise InputError(f"node {net.nodes[against]} has no other fixed supply to make up for the change")

        def change(sign: int) -> _Change:
            parts = [
                self._at_end(node, side, own, sign * sense) if side else self._at_node(node, sign * sense)
            ]
            parts += [] if against is None else [self._at_node(against, -sign * sense)]
            return _Change(
                [limit for part in parts for limit in part.limits], min(part.room for part in parts)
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
        sides: Sequence[Side] = _BOTH
        if is_supply and not is_exact:
            sides = ["upper"]
        elif not is_supply and (self._has_demands_as_sinks or problem.is_ranged[node]):
            sides = ["lower"]
        if sides == ["lower"] and own == 0:
            return _Change(room=0)
        limits = [_Limit(PRICED_ROWS, node, side, sign) for side in sides]
        shrinks = own * sign < 0
        room = magnitude(own) if shrinks and (is_zone or not is_exact) else math.inf
        if not is_zone or not (problem.is_source[node] if is_supply else problem.is_inner[node]):
            return _Change(limits, room)
        # A zone is closed by a capacity as large as its own amount, unless it was given a smaller one.
        given = replace(problem, stated=problem.stated.altered(zones=())).network.node_capacity.crisp[node]
        spare = given if given == math.inf else given - magnitude(own)
        if spare > 0 or (spare == 0 and shrinks):
            limits.append(_Limit(["limit"], node, "upper", -1 if shrinks else 1))
        return _Change(limits, min(room, magnitude(spare)) if spare and (spare < 0) == shrinks else room)

    def _at_end(self, node: int, side: Side, own: Number, sign: int) -> _Change:
        """Past 0, this end would make or unmake a sink, or open a zone."""
        stops = self._has_demands_as_sinks if side == "upper" else self._net.nodes[node] in self._net.zones
        nears = own * sign < 0 or (own == 0 and (sign > 0) == (side == "upper"))
        return _Change(
            [_Limit(PRICED_ROWS, node, side, sign)], magnitude(own) if stops and nears else math.inf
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
        with clocked("the sensitivity analysis"):
            (carried_down, down), (carried_up, up) = (self._slopes(change(sign)) for sign in (-1, 1))
        first = replace(_rate(field, current, carried_down, carried_up), arc=arc, node=node)
        carried = None if self._problem.first_stage is None else first
        return replace(_rate(field, current, down, up), arc=arc, node=node, carried=carried)

    def _slopes(self, change: _Change) -> tuple[Slope, Slope]:
        """Of the amount carried, and of the value. A maximum flow's amount moves with the limits."""
        limits, carried = change.limits, Slope(0, change.room)
        if change.room == 0:
            return NO_SLOPE, NO_SLOPE
        if self._first is not None:
            rate, reach = self._first.slope(limits)
            if rate is None:
                return NO_SLOPE, NO_SLOPE
            limits, carried = [*limits, *_amount_limits(rate)], Slope(rate, min(reach, change.room))
        rate, reach = self._last.slope(limits)
        return carried, Slope(rate, min(reach, carried.reach))

    @cached_property
    def _first(self) -> _Stage | None:
        return None if (first := self._problem.first_stage) is None else _Stage(first, self._job)

    @cached_property
    def _last(self) -> _Stage:
        return _Stage(self._problem, self._job)


def _amount_limits(by: Number) -> list[_Limit]:
    return [_Limit(["amount"], 0, side, by) for side in _BOTH]


def _rate(field: str, current: Number, down: Slope, up: Slope) -> Rate:
    low = -math.inf if down.reach == math.inf else ratio(current - down.reach, 1)
    high = math.inf if up.reach == math.inf else ratio(current + up.reach, 1)
    return Rate(field, current, low, None if down.rate is None else -down.rate, up.rate, high)
