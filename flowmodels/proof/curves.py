"""Is this fuzzy value the optimum at every level α?

The bounds are linear in α. So between two levels, the mixtures of two feasible flows are feasible, and their
values lie on a line. The bound that one set of prices gives is a line too. Where both lines agree at the two
ends of a stretch, they are the optimum all along it.

Where costs alone move with α, the roles change places. One flow is feasible at every level, and its value is
a line. The mixtures of the prices at two levels bound the value by a line.

Any other curve is sampled. The optimum is proved at each level that it lists, and nothing between them.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from flowmodels.core.certificate import Certificate, Routing, Status
from flowmodels.core.curve import FuzzyValue
from flowmodels.core.numbers import Number, ratio, show
from flowmodels.core.problem import End, Problem, Scenario
from flowmodels.core.vector import Vector
from flowmodels.proof.checker import bound_of, faults, reject
from flowmodels.proof.circulation import Circulation, number_of
from flowmodels.proof.commodities import flows as commodity_flows
from flowmodels.proof.commodities import prices as commodity_prices
from flowmodels.proof.faults import Fault
from flowmodels.proof.flows import flow_faults, value_of
from flowmodels.proof.prices import price_faults
from flowmodels.proof.statement import statement_of
from flowmodels.proof.walks import Step, Tick, WalkChecker, WalkError, moves_to_final


class CurveProof(NamedTuple):
    """For one end of the value: a flow at each of the `levels`, and prices for each stretch between two.

    `no_optimum` is a level and its certificate, which must hold for every level outside the stretches.
    """

    levels: Sequence[Number]
    flows: Sequence[Vector | Routing]
    prices: Sequence[Certificate]
    no_optimum: tuple[Number, Certificate] | None


class LevelProof(NamedTuple):
    """For fuzzy costs or gains: an optimum at each level and, unless sampled, a flow for each stretch."""

    levels: Sequence[Number]
    flows: Sequence[Vector]
    optima: Sequence[Certificate]
    no_optimum: tuple[Number, Certificate] | None


class WalkProof(NamedTuple):
    """An optimum at the level `start`, which is 0 or 1, and the steps from there: see `walks.py`."""

    start: Number
    optimum: Certificate
    steps: Sequence[Step]
    no_optimum: tuple[Number, Certificate] | None

    @property
    def levels(self) -> list[Number]:
        gone = [0, *(number_of(step.level) for step in self.steps)]
        return [1 - level for level in gone[::-1]] if self.start else gone


EndProof: TypeAlias = CurveProof | LevelProof | WalkProof
Proofs: TypeAlias = Mapping[End, EndProof]


def has_straight_limits(problem: Problem) -> bool:
    """Whether this is one flow, in which only limits move with α, and each along a line."""
    moving = _moving(problem)
    is_bent = problem.stated.zones and moving - {"capacity", "lower"}
    return not (
        problem.stated.commodities or problem.stated.has_charges or is_bent or moving & {"cost", "gain"}
    )


def _moving(problem: Problem) -> set[str]:
    columns = problem.stated.uncertain_columns
    return {field for field, column in columns.items() if column.uncertainty == "fuzzy"}


def verify_curve(problem: Problem, value: FuzzyValue, proofs: Proofs, method: str, tick: Tick) -> None:
    reject(curve_faults(problem, value, proofs, tick), f"the fuzzy value of {method}")


def curve_faults(problem: Problem, value: FuzzyValue, proofs: Proofs, tick: Tick = None) -> Iterator[Fault]:
    if not (value.alpha[:1] + value.alpha[-1:] == (0, 1) and all(a < b for a, b in pairwise(value.alpha))):
        yield Fault("shape", "its levels do not rise from 0 to 1")
        return
    ends: dict[End, Sequence[Number | None]] = {"low": value.low, "high": value.high}
    for end, claimed in ends.items():
        checker = _EndChecker(problem, end, proofs[end], value.is_sampled, tick)
        if (fault := next(checker.faults(dict(zip(value.alpha, claimed, strict=True))), None)) is not None:
            yield replace(fault, text=f"in its {end} end, {fault}")


class _EndChecker:
    """Each check relies on those before it, so only the first fault counts."""

    def __init__(self, problem: Problem, end: End, proof: EndProof, is_sampled: bool, tick: Tick) -> None:
        self._tick = tick
        self._problem, self._end, self._proof, self._is_sampled = problem, end, proof, is_sampled
        self._moving, self._levels = _moving(problem), proof.levels

    def faults(self, claimed: Mapping[Number, Number | None]) -> Iterator[Fault]:
        proof, levels = self._proof, self._levels
        if len(levels) == 1 or any(start > stop for start, stop in pairwise([0, *levels, 1])):
            yield Fault("shape", "each stretch needs prices, and a flow at both its ends")
        proved: list[tuple[Number, Number]] = []
        if isinstance(proof, LevelProof):
            yield from self._level_faults(proof, proved)
        elif isinstance(proof, WalkProof):
            yield from self._walk_faults(proof, proved)
        else:
            yield from self._stretch_faults(proof, proved)
        yield from self._faults_outside()
        for alpha, value in claimed.items() if self._is_sampled else ():
            if value is not None and alpha not in levels:
                yield Fault("shape", f"nothing proves the sample at α = {show(alpha)}")
        yield from _value_faults(list(claimed.items()), proved)

    def _walk_faults(self, proof: WalkProof, proved: list[tuple[Number, Number]]) -> Iterator[Fault]:
        """Adds each level, with its value, to `proved`."""
        start, optimum, steps, _ = proof
        if not has_straight_limits(self._problem) or start not in (0, 1):
            yield Fault("shape", "a walk must start at α = 0 or 1, and only straight limits may move")
        if optimum.status != Status.OPTIMAL or not optimum.is_exact:
            yield Fault("shape", "a walk must start from an exact optimum")
        yield from faults(first := self._at(start), optimum)
        flow = Circulation(first, optimum, self._at(1 - start))
        try:
            slopes = WalkChecker(flow, self._tick).slopes(moves_to_final(flow), steps, None)
        except WalkError as error:
            yield error.fault
            return
        assert optimum.value is not None
        values, last = [flow.own_number(optimum.value, flow.unit)], 0
        for step, slope in zip(steps, slopes, strict=True):
            values.append(values[-1] + flow.sign * slope * (step.level - last))
            last = step.level
        values = [number_of(value, flow.unit) for value in values]
        proved += zip(self._levels, values[:: -1 if start else 1], strict=True)

    def _level_faults(self, proof: LevelProof, proved: list[tuple[Number, Number]]) -> Iterator[Fault]:
        """Adds each level, with its value, to `proved`."""
        levels, flows, optima, _ = proof
        if len(optima) != len(levels) or any(o.status != Status.OPTIMAL or not o.is_exact for o in optima):
            yield Fault("shape", "each level needs an exact optimum")
        for alpha, optimum in zip(levels, optima, strict=True):
            yield from faults(self._at(alpha), optimum)
            assert optimum.value is not None
            proved.append((alpha, optimum.value))
        if self._is_sampled:
            return
        if self._moving != {"cost"}:
            yield Fault("shape", "the curve need not be linear between its levels, so it must be sampled")
        if len(flows) != len(levels[1:]) or not all(flow.is_exact for flow in flows):
            yield Fault("shape", "each stretch needs an exact flow")
        for flow, ends in zip(flows, pairwise(proved), strict=True):
            for alpha, value in ends:
                yield from flow_faults(crisp := self._at(alpha), flow)
                if value_of(crisp, flow) != value:
                    yield Fault("value", f"the flow of a stretch is not optimal at α = {show(alpha)}")

    def _stretch_faults(self, proof: CurveProof, proved: list[tuple[Number, Number]]) -> Iterator[Fault]:
        """Adds each level, with its value, to `proved`."""
        levels, flows, prices, _ = proof
        if len(flows) != len(levels) or len(prices) != len(levels[1:]):
            yield Fault("shape", "each stretch needs prices, and a flow at both its ends")
        if self._moving & {"cost", "gain"}:
            yield Fault("shape", "one set of prices gives no line where costs or gains are fuzzy")
        for place, (alpha, flow) in enumerate(zip(levels, flows, strict=True)):
            crisp = self._at(alpha)
            if isinstance(flow, Routing):
                yield from commodity_flows.routing_faults(crisp, flow)
                proved.append((alpha, commodity_flows.value_of(crisp, flow)))
            elif crisp.stated.commodities or not flow.is_exact:
                yield Fault(
                    "shape", "a stretch needs exact flows, one for each commodity if there are several"
                )
            else:
                yield from flow_faults(crisp, flow)
                proved.append((alpha, value_of(crisp, flow)))
            for certificate in prices[max(place - 1, 0) : place + 1]:
                if certificate.status != Status.OPTIMAL or not certificate.is_exact:
                    yield Fault("shape", "a stretch needs exact flows, and the exact prices of an optimum")
                check = commodity_prices.price_faults if crisp.stated.commodities else price_faults
                yield from check(crisp, certificate)
                if (bound := bound_of(crisp, certificate)) != proved[-1][1]:
                    text = f"the prices bound the value by {show(bound)}, not by {show(proved[-1][1])}"
                    yield Fault("bound", f"at α = {show(alpha)} {text}")
        for (start, stop), certificate in zip(pairwise(levels), prices, strict=True):
            yield from self._bends(certificate, start, stop)

    def _faults_outside(self) -> Iterator[Fault]:
        """Each gap runs from a level that has no optimum to the nearest stretch."""
        levels, no_optimum = self._levels, self._proof.no_optimum
        sides = ((0, levels[0]), (1, levels[-1])) if levels else ((0, 1), (1, 0))
        if not (gaps := [(far, near) for far, near in sides if far != near]):
            return
        if no_optimum is None or no_optimum[1].status not in (Status.INFEASIBLE, Status.UNBOUNDED):
            yield Fault("shape", "nothing shows why some levels have no optimum")
            return
        alpha, certificate = no_optimum
        if certificate.status == Status.UNBOUNDED and not levels:
            # The same limits are infinite at every level, so the ray holds wherever a flow exists.
            # Fuzzy costs or gains must let it pay even at the level where this end is worst.
            if self._moving & {"cost", "gain"}:
                alpha = int((self._end == "high") == statement_of(self._at(alpha)).maximises)
            yield from faults(self._at(alpha), certificate)
            return
        for far, near in gaps:
            yield from faults(self._at(far), certificate)
            if certificate.status != Status.INFEASIBLE or bound_of(self._at(near), certificate) > 0:
                yield Fault("bound", f"nothing shows that no flow exists next to α = {show(near)}")
            yield from self._bends(certificate, far, near)

    def _bends(self, certificate: Certificate, start: Number, stop: Number) -> Iterator[Fault]:
        """A zone's limit is the smaller of two lines. A sum of such limits is straight if its middle is."""
        if self._problem.stated.zones:
            first, middle, last = (
                bound_of(self._at(alpha), certificate) for alpha in (start, ratio(start + stop, 2), stop)
            )
            if first + last != 2 * middle:
                yield Fault("bound", f"the bound bends between α = {show(start)} and α = {show(stop)}")

    def _at(self, alpha: Number) -> Problem:
        return replace(self._problem, chosen=Scenario(self._end, alpha))


def _value_faults(
    claimed: Sequence[tuple[Number, Number | None]], proved: Sequence[tuple[Number, Number]]
) -> Iterator[Fault]:
    """Both are straight between their levels, so they must agree at the levels of each."""
    stated = [(alpha, value) for alpha, value in claimed if value is not None]
    known = dict(claimed)
    others = [alpha for alpha, _ in proved if alpha not in known]
    for points in (claimed, list(zip(others, _interpolated(stated, others), strict=True))):
        for (alpha, value), true in zip(points, _interpolated(proved, [a for a, _ in points]), strict=True):
            if value != true:
                yield Fault("value", f"the value at α = {show(alpha)} is {_shown(true)}, not {_shown(value)}")


def _interpolated(
    points: Sequence[tuple[Number, Number]], rising: Sequence[Number]
) -> Iterator[Number | None]:
    after = 0
    for alpha in rising:
        while after < len(points) and points[after][0] < alpha:
            after += 1
        if after < len(points) and points[after][0] == alpha:
            yield points[after][1]
        elif not 0 < after < len(points):
            yield None
        else:
            (start, first), (stop, last) = points[after - 1 : after + 1]
            yield first + ratio((last - first) * (alpha - start), stop - start)


def _shown(value: Number | None) -> str:
    return "none" if value is None else show(value)
