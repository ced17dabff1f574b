"""One end of an uncertain value as an exact function of α (Eisner and Severance).

Bounds are linear in α, so the prices of any one level bound the value at every level by a line. Where
the lines of two levels cross, either the value meets them, and bends there, or a new line turns up.
Each stretch is proved: by one set of prices, and by feasible flows at both its ends, whose mixtures
are feasible in between. Prices that prove infeasibility give a line too, whose root is the next level to try.
"""

from dataclasses import dataclass, replace
from functools import cached_property

from flowmodels.core.certificate import Status
from flowmodels.core.curve import Corners
from flowmodels.core.errors import ProofError
from flowmodels.core.numbers import Number, ratio
from flowmodels.core.problem import End, Problem
from flowmodels.core.result import Result, Stretch
from flowmodels.proof.prices import dual_bound
from flowmodels.solve.crisp import solve_crisp
from flowmodels.solve.job import Job


@dataclass(frozen=True)
class _Line:
    start: Number
    slope: Number

    def at(self, alpha: Number) -> Number:
        return self.start + self.slope * alpha


@dataclass(frozen=True)
class _Probe:
    alpha: Number
    result: Result
    line: _Line


class EndOfValue:
    def __init__(self, problem: Problem, end: End, job: Job) -> None:
        self.end, self._problem = end, problem
        self._job = replace(job, trace=job.trace.silent())
        self._results: dict[Number, Result] = {}

    def at(self, alpha: Number) -> Result:
        if alpha not in self._results:
            self._job.trace.tick(f"solving α-cuts: {len(self._results)} of the {self.end} end so far")
            self._results[alpha] = solve_crisp(self._problem.scenario(self.end, alpha), self._job, self.end)
        return self._results[alpha]

    @cached_property
    def feasible_levels(self) -> tuple[Number, Number] | None:
        """The widest bounds only narrow as α rises, and the tightest only widen."""
        loosest = 0 if self.end == self._problem.widest_end else 1
        if self.at(loosest).status == Status.INFEASIBLE:
            return None
        alpha: Number = 1 - loosest
        while self.at(alpha).status == Status.INFEASIBLE:
            shortfall = self._line(self.at(alpha))
            alpha = ratio(-shortfall.start, shortfall.slope)
        return min(alpha, loosest), max(alpha, loosest)

    @cached_property
    def stretches(self) -> tuple[Stretch, ...]:
        return tuple(Stretch(self.end, start, stop, probe.result) for start, stop, probe in self._pieces)

    @property
    def corners(self) -> Corners:
        corners = {alpha: probe.line.at(alpha) for *levels, probe in self._pieces for alpha in levels}
        return [(alpha, ratio(value, 1)) for alpha, value in corners.items()]

    @cached_property
    def _pieces(self) -> list[tuple[Number, Number, _Probe]]:
        if self.feasible_levels is None or self.at(self.feasible_levels[0]).status == Status.UNBOUNDED:
            return []
        left, right = map(self._probe, self.feasible_levels)
        pieces: list[tuple[Number, Number, _Probe]] = []
        ahead = [right]
        while ahead:
            right = ahead[-1]
            tight = left if left.line.at(right.alpha) == right.result.value else right
            if tight.line.at(left.alpha) != left.result.value:
                ahead.append(
                    self._probe(ratio(right.line.start - left.line.start, left.line.slope - right.line.slope))
                )
                continue
            if pieces and pieces[-1][2].line == tight.line:
                pieces[-1] = (pieces[-1][0], right.alpha, pieces[-1][2])
            else:
                pieces.append((left.alpha, right.alpha, tight))
            left = ahead.pop()
        return pieces

    def _probe(self, alpha: Number) -> _Probe:
        result = self.at(alpha)
        if result.status != Status.OPTIMAL:
            raise ProofError(f"{result.method} found no optimum at α = {alpha}, between levels that have one")
        return _Probe(alpha, result, self._line(result))

    @cached_property
    def _outer_scenarios(self) -> list[Problem]:
        return [self._problem.scenario(self.end, alpha) for alpha in (0, 1)]

    def _line(self, result: Result) -> _Line:
        proof = result.certificate
        assert proof is not None
        if (arc := proof.crossed_arc) is not None:
            nets = [scenario.network for scenario in self._outer_scenarios]
            start, stop = (net.capacity.crisp[arc] - net.lower.crisp[arc] for net in nets)
        else:
            start, stop = (dual_bound(scenario, proof) for scenario in self._outer_scenarios)
        return _Line(start, stop - start)
