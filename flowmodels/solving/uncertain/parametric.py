"""The optimum as an exact function of one parameter, such as α (Eisner and Severance).

Bounds are linear in the parameter, so the prices at any one point bound the value at every point by a
line. Where the lines of two points cross, either the value meets them, and bends there, or a new line
turns up. Each piece is proved: by one set of prices, and by feasible flows at both its ends, whose
mixtures are feasible in between. Prices that prove infeasibility give a line too, whose root is the
next point to try.

Where costs are linear in the parameter instead, each optimal flow gives the line. Where neither gives one,
the optimum is sampled.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from flowmodels.core.certificate import Status
from flowmodels.core.curve import Corners
from flowmodels.core.errors import InputError, ProofError
from flowmodels.core.numbers import Number, magnitude, ratio
from flowmodels.core.problem import End, Problem
from flowmodels.core.result import Result, Stretch
from flowmodels.proof.checker import bound_of
from flowmodels.proof.curves import CurveProof, EndProof, LevelProof
from flowmodels.proof.flows import value_of
from flowmodels.solving.analysis.walks import Line
from flowmodels.solving.job import Job
from flowmodels.solving.pipeline import solve_crisp


class Piece(NamedTuple):
    """From `start` to `stop` the value is `line`, as the prices of `proof` show."""

    start: Number
    stop: Number
    line: Line
    proof: Result


class Parametric:
    """The optima of `scenario(t)` for t from `loosest`, where the bounds are widest, to `tightest`."""

    def __init__(
        self,
        scenario: Callable[[Number], Problem],
        loosest: Number,
        tightest: Number,
        job: Job,
        series: str,
        solve: Callable[[Problem, Job], Result] = solve_crisp,
    ) -> None:
        self._solve = solve
        self._scenario, self._loosest, self._tightest = scenario, loosest, tightest
        self._job = replace(
            job, trace=job.trace.silent(), exact=True, shows_flows=False, series=series, start=None
        )
        self.results: dict[Number, Result] = {}
        self._last_infeasible: Number = loosest

    def at(self, point: Number) -> Result:
        if point not in self.results:
            self._job.trace.tick(f"tracing {self._job.series}: {len(self.results)} points so far")
            self.results[point] = self._solve(self._scenario(point), self._job)
        return self.results[point]

    @cached_property
    def feasible_range(self) -> tuple[Number, Number] | None:
        return self._search_feasible_range()

    def _search_feasible_range(self) -> tuple[Number, Number] | None:
        if self.at(self._loosest).status == Status.INFEASIBLE:
            return None
        point = self._tightest
        while self.at(point).status == Status.INFEASIBLE:
            self._last_infeasible, shortfall = point, self.line(self.at(point))
            point = ratio(-shortfall.start, shortfall.slope)
        return min(point, self._loosest), max(point, self._loosest)

    @property
    def is_unbounded(self) -> bool:
        return self.at(self._loosest).status == Status.UNBOUNDED

    @cached_property
    def pieces(self) -> list[Piece]:
        return self._search_pieces(math.inf) or []

    def _search_pieces(self, most_solves: float) -> list[Piece] | None:
        """`None` if that would take more solves."""
        ends = self._search_feasible_range()
        if ends is None or self.at(self._loosest).status == Status.UNBOUNDED:
            return []
        left, *ahead = map(self._probe, ends)
        pieces: list[Piece] = []
        while ahead:
            right = ahead[-1]
            tight = left if left.line.at(right.start) == right.proof.value else right
            if tight.line.at(left.start) != left.proof.value:
                if len(self.results) >= most_solves:
                    return None
                crossing = ratio(right.line.start - left.line.start, left.line.slope - right.line.slope)
                ahead.append(self._probe(crossing))
                continue
            if pieces and pieces[-1].line == tight.line:
                pieces[-1] = pieces[-1]._replace(stop=right.start)
            else:
                pieces.append(tight._replace(start=left.start, stop=right.start))
            left = ahead.pop()
        return pieces

    @property
    def corners(self) -> Corners:
        ends = ((point, piece.line) for piece in self.pieces for point in (piece.start, piece.stop))
        return list({point: line.at(point) for point, line in ends}.items())

    @property
    def proof(self) -> EndProof:
        points = [*(piece.start for piece in self.pieces[:1]), *(piece.stop for piece in self.pieces)]
        other = self._last_infeasible if self.pieces else self._loosest
        return CurveProof(
            points,
            [
                flows
                for point in points
                if (flows := self.at(point).routing or self.at(point).flows) is not None
            ],
            [piece.proof.certificate for piece in self.pieces if piece.proof.certificate is not None],
            None if (certificate := self.at(other).certificate) is None else (other, certificate),
        )

    def stretches(self, end: End) -> list[Stretch]:
        return [Stretch(end, piece.start, piece.stop, piece.proof) for piece in self.pieces]

    def line(self, result: Result) -> Line:
        """The bound that this result's prices give at every point."""
        assert result.certificate is not None
        start, stop = (bound_of(scenario, result.certificate) for scenario in self._at_zero_and_one)
        return Line(start, ratio(stop - start, 1))

    @cached_property
    def _at_zero_and_one(self) -> list[Problem]:
        return [self._scenario(0), self._scenario(1)]

    def _probe(self, point: Number) -> Piece:
        result = self.at(point)
        if result.status != Status.OPTIMAL:
            raise ProofError(f"{result.method} found no optimum at {point}, between points that have one")
        return Piece(point, point, self.line(result), result)


class CostParametric(Parametric):
    """Costs move with the parameter. For `pieces`, nothing else may."""

    def line(self, result: Result) -> Line:
        if result.flows is None:
            return super().line(result)
        start, stop = (value_of(scenario, result.flows) for scenario in self._at_zero_and_one)
        return Line(start, ratio(stop - start, 1))

    def stretches(self, end: End) -> list[Stretch]:
        return []

    @property
    def is_unbounded(self) -> bool:
        return self.feasible_range is not None and not self.bounded_range

    @cached_property
    def bounded_range(self) -> tuple[Number, ...]:
        """The first and the last point with an optimum, if there are any."""
        ends = self.feasible_range or ()
        if all(self.at(point).status != Status.UNBOUNDED for point in ends):
            return ends
        if any(self.at(point).status != Status.UNBOUNDED for point in (0, 1)):
            raise InputError(
                f"{self._job.series} is unbounded at only some levels, so a whole fuzzy value is not "
                "supported; choose one level with --alpha"
            )
        return ()

    @property
    def corners(self) -> Corners:
        return super().corners if self.bounded_range else []

    @property
    def proof(self) -> LevelProof:
        pieces = self.pieces if self.bounded_range else []
        points = [*(piece.start for piece in pieces[:1]), *(piece.stop for piece in pieces)]
        flows = [piece.proof.flows for piece in pieces if piece.proof.flows is not None]
        return self._proof_at(points)._replace(flows=flows)

    def _proof_at(self, points: list[Number]) -> LevelProof:
        other = self._last_infeasible if points else self._loosest
        if self.at(other).status == Status.UNBOUNDED:
            other = self._tightest
        return LevelProof(
            points,
            [],
            [optimum for point in points if (optimum := self.at(point).certificate) is not None],
            None if (certificate := self.at(other).certificate) is None else (other, certificate),
        )


class Sampled(CostParametric):
    """Gains move with the parameter, or costs and bounds both do."""

    _FIRST_STEPS = 4

    def refined(self, error: Number) -> set[Number]:
        """Points so close that the middle of each step is within `error` of the step's line."""
        if not self.bounded_range:
            return set()
        first, last = self.bounded_range
        points = {
            first + ratio((last - first) * step, self._FIRST_STEPS) for step in range(self._FIRST_STEPS + 1)
        }
        steps = list(pairwise(sorted(points)))
        while steps:
            start, stop = steps.pop()
            middle = ratio(start + stop, 2)
            if magnitude(self.value(start) + self.value(stop) - 2 * self.value(middle)) > 2 * error:
                points.add(middle)
                # A curve with gains may jump, and halving would then never end.
                steps += [(start, middle), (middle, stop)] if (stop - start) * 2**12 > 1 else []
        return {ratio(point, 1) for point in points}

    def value(self, point: Number) -> Number:
        if not isinstance(value := (result := self.at(point)).value, Number):
            raise ProofError(f"{result.method} found no optimum at {point}, between points that have one")
        return value

    def sample(self, points: Iterable[Number]) -> tuple[dict[Number, Number], LevelProof]:
        """The optimum at those of these rising points that have one."""
        ends = self.bounded_range
        inside = [point for point in points if ends and ends[0] <= point <= ends[1]]
        proved = inside * 2 if len(inside) == 1 else inside
        return {point: self.value(point) for point in inside}, self._proof_at(proved)
