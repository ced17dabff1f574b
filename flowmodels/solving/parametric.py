"""The optimum as an exact function of one parameter, such as α (Eisner and Severance).

Bounds are linear in the parameter, so the prices at any one point bound the value at every point by a
line. Where the lines of two points cross, either the value meets them, and bends there, or a new line
turns up. Each piece is proved: by one set of prices, and by feasible flows at both its ends, whose
mixtures are feasible in between. Prices that prove infeasibility give a line too, whose root is the
next point to try.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from flowmodels.core.certificate import Status
from flowmodels.core.curve import Corners
from flowmodels.core.errors import ProofError
from flowmodels.core.numbers import Number, ratio
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.proof.checker import bound_of
from flowmodels.proof.curves import CurveProof
from flowmodels.solving.job import Job
from flowmodels.solving.pipeline import solve_crisp


class Line(NamedTuple):
    start: Number
    slope: Number

    def at(self, point: Number) -> Number:
        return ratio(self.start + self.slope * point, 1)


class Piece(NamedTuple):
    """From `start` to `stop` the value is `line`, as the prices of `proof` show."""

    start: Number
    stop: Number
    line: Line
    proof: Result


class Parametric:
    """The optima of `scenario(t)` for t from `loosest`, where the bounds are widest, to `tightest`."""

    def __init__(
        self, scenario: Callable[[Number], Problem], loosest: Number, tightest: Number, job: Job, series: str
    ) -> None:
        self._scenario, self._loosest, self._tightest = scenario, loosest, tightest
        self._job = replace(
            job, trace=job.trace.silent(), exact=True, shows_flows=False, series=series, start=None
        )
        self.results: dict[Number, Result] = {}
        self._last_infeasible: Number = loosest

    def at(self, point: Number) -> Result:
        if point not in self.results:
            self._job.trace.tick(f"tracing {self._job.series}: {len(self.results)} points so far")
            self.results[point] = solve_crisp(self._scenario(point), self._job)
        return self.results[point]

    @cached_property
    def feasible_range(self) -> tuple[Number, Number] | None:
        if self.at(self._loosest).status == Status.INFEASIBLE:
            return None
        point = self._tightest
        while self.at(point).status == Status.INFEASIBLE:
            self._last_infeasible, shortfall = point, self.line(self.at(point))
            point = ratio(-shortfall.start, shortfall.slope)
        return min(point, self._loosest), max(point, self._loosest)

    @cached_property
    def pieces(self) -> list[Piece]:
        if self.feasible_range is None or self.at(self._loosest).status == Status.UNBOUNDED:
            return []
        left, *ahead = map(self._probe, self.feasible_range)
        pieces: list[Piece] = []
        while ahead:
            right = ahead[-1]
            tight = left if left.line.at(right.start) == right.proof.value else right
            if tight.line.at(left.start) != left.proof.value:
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
    def proof(self) -> CurveProof:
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
