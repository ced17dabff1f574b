"""One answer beside one crisp optimum."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from flowmodels.core.certificate import Status
from flowmodels.core.numbers import Number, exact, magnitude, ratio, show
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.core.vector import Vector
from flowmodels.proof.flows import flow_faults, net_arrival, value_of
from flowmodels.validation.answers.answer import NO_OPTIMUM, Answer, Finding, Mistake
from flowmodels.validation.answers.cuts import judge_cut
from flowmodels.validation.answers.improving import better_path, improvement
from flowmodels.validation.answers.matching import Flow, flow_of
from flowmodels.validation.answers.prices import judge_prices
from flowmodels.validation.answers.rounding import allowances, is_floating

_MOST_FAULTS = 20


class Judgement:
    """A right answer has no `findings`. `value` is what it states, or else what its flow is worth."""

    def __init__(self, answer: Answer, best: Result, tolerance: Number) -> None:
        self.answer, self.best, self.tolerance = answer, best, tolerance
        self.value = answer.value
        self.flows: Vector | None = None
        self.findings = [Finding("invalid", text) for text in answer.conflicts[:_MOST_FAULTS]]
        # What the flow and the cut are worth, and within what error.
        self._worth: list[tuple[str, Number, Number]] = []
        has_cut = answer.cut is not None and best.status == Status.OPTIMAL
        is_proved = best.status == Status.OPTIMAL or answer.status == best.status == Status.INFEASIBLE
        has_prices = answer.prices is not None and is_proved
        for is_given, judge in (
            (answer.has_flow, self._flow),
            (has_cut, self._cut),
            (has_prices, self._prices),
        ):
            try:
                self.findings += judge() if is_given else ()
            except Mistake as mistake:
                self.findings.append(Finding("invalid", str(mistake)))
        self.findings += (*self._claims(), *self._carried())
        if self.value is None and self._worth:
            self.value = self._worth[0][1]

    def _flow(self) -> Iterator[Finding]:
        problem = self.best.instance
        flow = flow_of(self.answer, problem.network, self.tolerance)
        faults = flow_faults(replace(problem, amount=None), *flow)
        found = [Finding("invalid", fault.text) for fault in islice(faults, _MOST_FAULTS)]
        yield from found
        if more := sum(1 for _ in faults):
            yield Finding("invalid", f"and {more:,} more rules are broken")
        if len(flow.amounts) != problem.network.arc_count:
            return
        self.flows = flow.amounts
        value, error = value_of(problem, flow.amounts), _value_error(problem, flow.error)
        self._worth.append(("flow", value, error))
        if not found and self.best.status == Status.OPTIMAL:
            yield from self._shortfall(flow, value, error)

    def _shortfall(self, flow: Flow, value: Number, error: Number) -> Iterator[Finding]:
        problem, optimum = self.best.instance, self._optimum
        assert self.best.flows is not None
        if problem.amount is not None and (maximum := problem.first_stage) is not None:
            carried = net_arrival(problem, flow.amounts)
            if (short := problem.amount - carried) > _value_error(maximum, flow.error):
                text = f"the flow is feasible, but {show(short)} short of the maximum {show(problem.amount)}"
                yield Finding("suboptimal", ": ".join(filter(None, (text, better_path(maximum, flow)))))
                return
        if (gap := magnitude(value - optimum)) > error + self._own_error:
            side = "short of" if value < optimum else "above"
            text = f"the flow is feasible, but {show(gap)} {side} the {problem.optimum_name} {show(optimum)}"
            yield Finding("suboptimal", f"{text}: {improvement(problem, flow, self.best.flows)}")

    def _cut(self) -> list[Finding]:
        assert self.answer.cut is not None
        weight, findings = judge_cut(self.answer.cut, self.best)
        self._worth.append(("cut", weight, 0))
        return findings

    def _prices(self) -> list[Finding]:
        assert self.answer.prices is not None
        return judge_prices(self.answer.prices, self.best, self.tolerance)

    def _claims(self) -> Iterator[Finding]:
        best, value = self.best, self.answer.value
        is_infinite = isinstance(value, float)
        claimed = (
            self.answer.status if self.answer.status in NO_OPTIMUM else "unbounded" if is_infinite else None
        )
        if best.status != Status.OPTIMAL:
            if claimed != best.status:
                yield Finding("wrong", no_optimum(best))
            elif value is not None and not is_infinite:
                yield Finding("wrong", f"an {claimed} problem has no value, but one is given")
        elif claimed:
            yield Finding("wrong", f"the problem is not {claimed}: the {self._optimum_words}")
        elif isinstance(value, Number):
            yield from self._stated_value(value)
        elif value is not None:
            yield Finding("wrong", f"the value is not uncertain here: the {self._optimum_words}")

    def _carried(self) -> Iterator[Finding]:
        problem, carried = self.best.instance, self.answer.carried
        if carried is None or self.best.status != Status.OPTIMAL:
            return
        supply = problem.network.supply
        amount = supply[supply > 0].total() if problem.amount is None else problem.amount
        if not problem.has_costs:
            yield Finding("wrong", f"the answer states a cost, but the problem is {problem.name}")
        elif magnitude(carried - amount) > allowances([carried], self.tolerance)[0]:
            yield Finding("wrong", f"the amount to carry is {show(amount)}, not {show(carried)}")

    def _stated_value(self, value: Number) -> Iterator[Finding]:
        capacity = self.best.network.capacity.crisp
        scale = 0 if self._optimum else ratio(capacity.magnitude, capacity.scale)
        error = allowances([value], self.tolerance, scale)[0]
        # A sum of floats may be off by more than its own digits show.
        if self.flows is not None and is_floating(value):
            error += self._worth[0][2]
        if magnitude(value - self._optimum) <= error + self._own_error:
            return
        if any(worth == value for _, worth, _ in self._worth) and self.findings:
            return
        right = [part for part, worth, room in self._worth if _near(worth, self._optimum, room)]
        worth = f", as the {right[0]} itself shows" if right and not self.findings else ""
        side = "low" if value < self._optimum else "high"
        off = f"{show(magnitude(value - self._optimum))} too {side}"
        yield Finding("wrong", f"the value {show(value)} is {off}: the {self._optimum_words}{worth}")

    @property
    def _optimum(self) -> Number:
        return exact(self.best.value)

    @property
    def _own_error(self) -> Number:
        """The optimum of a very large network with gains is itself known only in floats."""
        return 2 * exact(self.best.tolerance or 0) * magnitude(self._optimum)

    @property
    def _optimum_words(self) -> str:
        return f"{self.best.instance.optimum_name} is {show(self._optimum)}"


def no_optimum(best: Result) -> str:
    if best.max_flow is not None and best.instance.amount is None:
        best = best.max_flow
    if best.status == Status.INFEASIBLE:
        return f"the problem is infeasible: {best.witness}"
    return f"the problem is unbounded: nothing limits {' and '.join(map(str, best.ray))}"


def _near(number: Number, other: Number, error: Number) -> bool:
    return magnitude(number) != math.inf and magnitude(number - other) <= error


def _value_error(problem: Problem, error: Vector) -> Number:
    net = problem.network
    if problem.has_costs:
        return error.dot(abs(net.cost))
    entering, leaving = (np.flatnonzero(problem.is_sink[ends]) for ends in (net.heads, net.tails))
    return error[entering].dot(net.gain[entering]) + error[leaving].total()
