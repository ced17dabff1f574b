"""How an optimum changes as a few bounds move, by walks from that optimum. Each walk is checked."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from combinatorial.kernels.parametric.driver import ParametricFlow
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

    def __init__(self, problem: Problem, optimum: Certificate, trace: Trace) -> None:
        self.circulation = flow = Circulation(problem, optimum)
        with rejecting("the start of the sensitivity analysis"):
            self._checker = WalkChecker(flow)
        self._walker, self._trace, self._count = walker_of(flow), trace, 0
        reduced = flow.cost + flow.prices[flow.tails] - flow.gain * flow.prices[flow.heads]
        self._binds = np.column_stack([reduced > 0, reduced < 0])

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
        return next(iter(self.pieces(lines, stop, 2)), NO_SLOPE)

    def of_cost(self, arc: int, by: Number) -> Slope:
        """The flow goes as far as it can for nothing, and stays there until a further unit pays."""
        side = UPPER if by * self.circulation.sign < 0 else LOWER
        flow, bound, way = self.flow(arc), self.bound(arc, side), 1 if side == UPPER else -1
        slack = math.inf if bound is None else magnitude(bound - flow)
        pieces = self.forced(arc, way, slack, 1)
        if pieces and pieces[0].rate == 0:
            if pieces[0].reach == math.inf:
                return NO_SLOPE
            flow, pieces = flow + way * pieces[0].reach, self.forced(arc, way, slack, 2)[1:]
        reach = magnitude(ratio(pieces[0].rate or 0, by)) if pieces else math.inf
        return Slope(ratio(flow * by, 1), reach)

    def forced(self, arc: int, way: int, stop: Number, most: float = math.inf) -> list[Slope]:
        """As this arc's flow is made to rise or fall, whatever its bounds."""
        line = Line(self.flow(arc), way)
        return self.pieces({(arc, LOWER): line, (arc, UPPER): line}, stop, most)

    def pieces(
        self, lines: Mapping[tuple[int, int], Line], stop: Number, most: float = math.inf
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
        self._count += 1
        doing = f"finding rates and ranges: {self._count:,} changes followed"
        end = own(stop, flow.scale)
        bends, blocked = self._walker.walk(*moves, end, most, self._trace, doing)
        with rejecting("a step of the sensitivity analysis"):
            slopes = self._checker.slopes(moves, bends, blocked, end if len(bends) < most else 0)
        return [
            Slope(number_of(slope * flow.sign, flow.cost_scale), number_of(bend.level, flow.scale))
            for slope, bend in zip(slopes, bends, strict=True)
        ]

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
