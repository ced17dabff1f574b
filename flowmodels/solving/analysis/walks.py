"""How an optimum changes as a few bounds move, by walks from that optimum. Each walk is checked."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from combinatorial.kernels.parametric.driver import Bend, ParametricFlow
from combinatorial.trace import Trace
from flowmodels.core.certificate import Certificate
from flowmodels.core.numbers import Number, magnitude, ratio
from flowmodels.core.problem import Problem
from flowmodels.proof.circulation import Circulation, number_of
from flowmodels.proof.walks import Moves, WalkChecker, rejecting

LOWER, UPPER = 0, 1


class Line(NamedTuple):
    start: Number
    slope: Number

    def at(self, point: Number) -> Number:
        return ratio(self.start + self.slope * point, 1)


class Slope(NamedTuple):
    """The value changes by `rate` a unit, up to `reach` units. With no rate, any move leaves no optimum."""

    rate: Number | None
    reach: Number


NO_SLOPE = Slope(None, 0)


def walker_of(flow: Circulation) -> ParametricFlow:
    return ParametricFlow(
        flow.tails, flow.heads, flow.gain, flow.cost, flow.bounds, flow.is_limited, flow.flows, flow.prices
    )


class Walks:
    """Arcs are those of `circulation`, where the user's own come first. `doing` is shown as progress."""

    def __init__(
        self, problem: Problem, optimum: Certificate, trace: Trace, doing: Callable[[], str]
    ) -> None:
        self.circulation = flow = Circulation(problem, optimum)
        with rejecting("the start of the sensitivity analysis"):
            self._checker = WalkChecker(flow)
        self._walker, self._trace, self._doing = walker_of(flow), trace, doing
        reduced = flow.cost + flow.prices[flow.tails] - flow.gain * flow.prices[flow.heads]
        self._binds = np.column_stack([reduced > 0, reduced < 0])
        self._can_be_idle = np.zeros(len(flow.flows), bool)
        # For an arc and a way: how many pieces were asked for, and those that were found.
        self._known: dict[tuple[int, int], tuple[float, list[Slope]]] = {}

    def flow(self, arc: int) -> Number:
        return number_of(self.circulation.flows.item(arc), self.circulation.scale)

    def bound(self, arc: int, side: int) -> Number | None:
        flow = self.circulation
        return number_of(flow.bounds.item(arc, side), flow.scale) if flow.is_limited[arc, side] else None

    def of_limits(self, speeds: Mapping[tuple[int, int], Number], stop: Number) -> Slope:
        """The first slope, as each arc's bound on this side moves at this speed. Infinite ones stay so."""
        lines = {
            place: Line(bound, speed)
            for place, speed in speeds.items()
            if speed and (bound := self.bound(*place)) is not None
        }
        # The second piece proves that the first one ends.
        if [side for _, side in lines] != [UPPER]:
            return next(iter(self._pieces(lines, stop, 2)), NO_SLOPE)
        (((arc, _), (capacity, speed)),) = lines.items()
        rate, reach = next(iter(self.of_capacity(arc, 1 if speed > 0 else -1, 2)), NO_SLOPE)
        if speed < 0 and (slack := capacity - self.flow(arc)):
            rate, reach = 0, slack + (reach if rate == 0 else 0)
        if rate is None:
            return NO_SLOPE
        speed = magnitude(speed)
        return Slope(ratio(rate * speed, 1), stop if reach == math.inf else min(stop, ratio(reach, speed)))

    def of_capacity(self, arc: int, way: int, most: float = math.inf) -> list[Slope]:
        """As this arc's capacity rises or falls, starting from its flow. Several figures share this walk."""
        if way > 0 and not self._binds[arc, UPPER]:
            return [Slope(0, math.inf)]
        if way < 0 and self._can_be_idle[arc]:
            reach = ratio(self.flow(arc) - (self.bound(arc, LOWER) or 0), 1)
            return [Slope(0, reach)] if reach else []
        if self._known.get((arc, way), (0,))[0] < most:
            lines = {(arc, UPPER): Line(self.flow(arc), way)}
            self._known[arc, way] = most, self._pieces(lines, math.inf, most, is_tighter=way < 0)
        pieces = self._known[arc, way][1]
        return pieces if most == math.inf else pieces[: int(most)]

    def of_cost(self, arc: int, by: Number) -> Slope:
        """The flow goes as far as it can for nothing, and stays there until a further unit pays."""
        side = UPPER if by * self.circulation.sign < 0 else LOWER
        flow, bound, way = self.flow(arc), self.bound(arc, side), 1 if side == UPPER else -1
        slack = math.inf if bound is None else magnitude(bound - flow)
        walk = partial(self.forced, arc, 1, slack) if way > 0 else partial(self.of_capacity, arc, -1)
        pieces = walk(1)
        if pieces and pieces[0].rate == 0:
            if pieces[0].reach == math.inf:
                return NO_SLOPE
            flow, pieces = flow + way * pieces[0].reach, walk(2)[1:]
        reach = magnitude(ratio(pieces[0].rate or 0, by)) if pieces else math.inf
        return Slope(ratio(flow * by, 1), reach)

    def forced(self, arc: int, way: int, stop: Number, most: float = math.inf) -> list[Slope]:
        """As this arc's flow is made to rise or fall, whatever its bounds."""
        line = Line(self.flow(arc), way)
        return self._pieces({(arc, LOWER): line, (arc, UPPER): line}, stop, most)

    def _pieces(
        self, lines: Mapping[tuple[int, int], Line], stop: Number, most: float, *, is_tighter: bool = False
    ) -> list[Slope]:
        """The first `most` pieces of the value, with these bounds. They end early if no flow is left."""
        bounds = {arc: [self._line(lines, arc, side) for side in (LOWER, UPPER)] for arc, _ in lines}
        for lower, upper in bounds.values():
            if lower is not None and upper is not None and lower.slope > upper.slope:
                stop = min(stop, ratio(upper.start - lower.start, lower.slope - upper.slope))
        if stop == 0:
            return []
        if not any(self._is_felt(*place, line, stop) for place, line in lines.items()):
            return [Slope(0, stop)]
        flow, own = self.circulation, self.circulation.own_number
        rows = [
            [(own(line.start, flow.scale), own(line.slope)) if line else (own(0), own(0)) for line in pair]
            for pair in bounds.values()
        ]
        is_limited = np.array([[line is not None for line in pair] for pair in bounds.values()])
        moves = Moves(np.array([*bounds]), np.array(rows, flow.flows.dtype), is_limited)
        end = own(stop, flow.scale)
        bends, blocked = self._walker.walk(*moves, end, most, self._trace, self._doing())
        with rejecting("a step of the sensitivity analysis"):
            slopes = self._checker.slopes(moves, bends, blocked, end if len(bends) < most else 0)
        if is_tighter and slopes and slopes[0] == 0:
            self._note_idle_arcs(bends[0])
        return [
            Slope(number_of(slope * flow.sign, flow.cost_scale), number_of(bend.level, flow.scale))
            for slope, bend in zip(slopes, bends, strict=True)
        ]

    def _note_idle_arcs(self, bend: Bend) -> None:
        """This checked bend ends in another optimum. Arcs that it empties need no walk of their own."""
        flow, arcs = self.circulation, bend.arcs
        if bend.level != math.inf:
            flows = flow.flows.take(arcs) + bend.changes[:, 0] + bend.changes[:, 1] * bend.level
            emptied = arcs[flows == flow.bounds[:, 0][arcs]]
            self._can_be_idle[emptied] = flow.is_limited[:, 0][emptied]

    def _line(self, lines: Mapping[tuple[int, int], Line], arc: int, side: int) -> Line | None:
        if (arc, side) in lines:
            return lines[arc, side]
        return None if (bound := self.bound(arc, side)) is None else Line(bound, 0)

    def _is_felt(self, arc: int, side: int, line: Line, stop: Number) -> bool:
        """Whether this bound has a price, or meets the flow before `stop`."""
        closing = line.slope if side == LOWER else -line.slope
        return bool(self._binds[arc, side]) or (
            closing > 0 and ratio(magnitude(line.start - self.flow(arc)), closing) < stop
        )
