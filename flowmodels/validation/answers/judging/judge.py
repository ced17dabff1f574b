"""Judges each kind of claim against the proved result of a problem with exact data."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from itertools import islice

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, exact, magnitude, ratio, show
from flowmodels.core.result import Result, Value
from flowmodels.core.text import listed
from flowmodels.core.vector import Vector
from flowmodels.proof.faults import Fault
from flowmodels.proof.flows import flow_faults, ray_faults, value_of
from flowmodels.validation.answers.claims import (
    ARC_DATA,
    NO_OPTIMUM,
    ArcFacts,
    Claim,
    Discrepancy,
    Finding,
    FirstStage,
    Flows,
    Mistake,
    NamedCut,
    NamedWitness,
    OneOf,
    Opened,
    Outcome,
    Part,
    Paths,
    Prices,
    Question,
    Sent,
    Share,
    Subtotal,
    Total,
)
from flowmodels.validation.answers.judging.cuts import judge_cut
from flowmodels.validation.answers.judging.facts import fact_findings
from flowmodels.validation.answers.judging.flows import Flow, flow_of_rows
from flowmodels.validation.answers.judging.optimality import (
    no_optimum,
    optimality_finding,
    optimum_error,
    optimum_words,
    value_error,
)
from flowmodels.validation.answers.judging.paths import PathSum, disagreement
from flowmodels.validation.answers.judging.prices import judge_prices, witness_findings
from flowmodels.validation.answers.judging.sums import sum_faults
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.rounding import agree, allowances, is_floating

_MOST_FAULTS = 20
_NO_COMMODITIES = "the answer names commodities, but the network has none; add --commodities FILE"
# The claims that others refer to are judged first.
_FIRST = (Flows, Paths, Prices, NamedCut, OneOf)


class Judge:
    """A right answer has no `findings`. `stated` is the network before its uncertain bounds were fixed."""

    def __init__(
        self, claims: Sequence[Claim], best: Result, tolerance: Number, stated: Network | None = None
    ) -> None:
        self.best, self.problem, self.tolerance = best, best.instance, tolerance
        self.flow: Flow | None = None
        self.findings: list[Finding] = []
        self._names, self._stated = Names(best.network), stated or best.network
        self._prices: Certificate | None = None
        self._stated_value: Value = None
        # What each flow and cut is worth, and within what error.
        self._worth: list[tuple[str, Number, Number]] = []
        self._claims_no_optimum = any(map(_claims_no_optimum, claims))
        for claim in sorted(claims, key=_turn):
            self.findings += self._findings_on(claim)

    @property
    def value(self) -> Value:
        """What the answer states, or else what its flow or cut is worth."""
        return self._worth[0][1] if self._stated_value is None and self._worth else self._stated_value

    def concluded(self) -> list[Finding]:
        """The findings on a whole answer, which must also say if there is no optimum, and give a cost."""
        if self.best.status != Status.OPTIMAL and not self._claims_no_optimum:
            return [*self.findings, Finding("wrong", no_optimum(self.best))]
        if self.best.status == Status.OPTIMAL and self.value is None and self._prices is None:
            return self.findings or [
                Finding("wrong", f"no {self.problem.value_name} is given: {optimum_words(self.best)}")
            ]
        return self.findings

    def _findings_on(self, claim: Claim) -> list[Finding]:
        try:
            findings = list(self._judge(claim))
        except Mistake as mistake:
            findings = [Finding("invalid", str(mistake))]
        if findings and claim.doubt is not None:
            raise InputError(claim.doubt)
        return findings

    def _judge(self, claim: Claim) -> Iterator[Finding]:
        match claim:
            case Flows(rows=entries) | Paths(entries=entries) if not self._stated.commodities and any(
                entry.commodity is not None for entry in entries
            ):
                raise InputError(_NO_COMMODITIES)
            case Flows():
                yield from self._rows(claim)
            case Paths():
                yield from self._ray(claim) if claim.is_ray else self._paths(claim)
            case NamedCut():
                yield from self._cut(claim)
            case Prices():
                self._prices, findings = judge_prices(claim, self.best, self._names, self.tolerance)
                yield from findings
            case NamedWitness():
                yield from witness_findings(claim, self.best, self._prices, self.tolerance)
            case Total():
                yield from self._total(claim)
            case Outcome():
                yield from self._outcome(claim.status)
            case ArcFacts() | Subtotal() | Sent() | Opened():
                yield from self._about_flow(claim)
            case Share():
                raise InputError(_NO_COMMODITIES)
            case Question():
                yield from self._question(claim)
            case Discrepancy() if claim.gap > claim.terms * self.tolerance:
                yield Finding("wrong", claim.text)
            case OneOf():
                for part in next(filter(self._holds, claim.readings), claim.readings[0]):
                    yield from self._findings_on(part)
            case FirstStage():
                first = self.best.max_flow or self.best
                yield from type(self)(claim.claims, first, self.tolerance).findings
            case Part() if claim.end is None:
                for part in claim.claims:
                    yield from self._findings_on(part)
            case Part():
                raise InputError("the answer has a low and a high end, but the network is not uncertain")

    def _holds(self, reading: Sequence[Claim]) -> bool:
        trial = copy(self)
        trial.findings, trial._worth = [], [*self._worth]
        with suppress(InputError):
            return not any(map(trial._findings_on, reading))
        return False

    def _question(self, claim: Question) -> Iterator[Finding]:
        problem = self.problem
        if claim.name not in (None, problem.name):
            yield Finding("wrong", f"the answer is for the problem {claim.name}, not for {problem.name}")
        for role, said, true in (
            ("source", claim.sources, problem.sources),
            ("sink", claim.sinks, problem.sinks),
        ):
            if said is not None and set(map(self._names.node, said)) != set(true):
                meant, named = (listed(nodes) or "no node" for nodes in (problem.names(true), list(said)))
                yield Finding("wrong", f"the {role} is {meant}, not {named}")

    def _outcome(self, status: str) -> Iterator[Finding]:
        if status == self.best.status:
            return
        if self.best.status != Status.OPTIMAL:
            yield Finding("wrong", no_optimum(self.best))
        elif status in NO_OPTIMUM:
            yield Finding("wrong", f"the problem is not {status}: {optimum_words(self.best)}")
        elif not self.findings:
            yield Finding("wrong", f"the answer has the status {status}, so it does not claim to be optimal")

    def _rows(self, claim: Flows) -> Iterator[Finding]:
        yield from self._flow(flow_of_rows(claim, self._names, self.tolerance))
        yield from self._facts(ArcFacts(claim.rows), None)

    def _paths(self, claim: Paths) -> Iterator[Finding]:
        may_decrease = not (self.problem.maximises or self.problem.has_costs)
        paths = PathSum(claim.entries, self._names, self.tolerance, may_decrease=may_decrease)
        earlier = self.flow
        findings = [*self._flow(paths.flow), *paths.findings]
        if not findings and paths.overload is not None:
            findings.append(paths.overload)
        if earlier is None:
            yield from findings
        elif findings:
            yield from (Finding(kind, f"when the paths are added up, {text}") for kind, text in findings)
        elif not self.findings and (text := disagreement(paths.flow, earlier, self._names)):
            yield Finding("wrong", text)

    def _ray(self, claim: Paths) -> Iterator[Finding]:
        problem = self.problem
        paths = PathSum(claim.entries, Names(problem.recession_cone().network), self.tolerance)
        yield from paths.findings
        # A cheapest maximum flow has no optimum if the maximum has none.
        stage = problem.first_stage if problem.amount is None else None
        for fault in ray_faults(stage or problem, paths.flow.amounts, paths.flow.error):
            yield Finding("wrong" if fault.amount is None else "invalid", fault.text)

    def _flow(self, flow: Flow) -> list[Finding]:
        problem = self.problem
        # A flow that carries less than the maximum is still a flow.
        unfixed = problem if problem.first_stage is None else replace(problem, amount=None)
        faults = flow_faults(unfixed, flow.amounts, flow.error)
        findings = broken_rules(faults)
        if len(flow.amounts) == problem.network.arc_count:
            if problem.has_charges and self.best.value is not None:
                # A trace of flow that may only be rounding need not open its arc.
                closed = flow._replace(amounts=Vector.where(abs(flow.amounts) > flow.error, flow.amounts, 0))
                flow = min(
                    flow, closed, key=lambda one: magnitude(value_of(problem, one.amounts) - self._optimum)
                )
            self.flow = self.flow or flow
            self._worth.append(("flow", value_of(problem, flow.amounts), value_error(problem, flow.error)))
        if not findings and self.best.status == Status.OPTIMAL:
            findings += filter(None, [optimality_finding(self.best, flow, self.tolerance)])
        if findings and flow.doubt is not None:
            raise InputError(flow.doubt)
        return findings

    def _about_flow(self, claim: ArcFacts | Subtotal | Sent | Opened | Total) -> list[Finding]:
        """With no flow in the answer, the claim passes if it is true of the optimum that we know."""
        flows = self.best.flows if self.flow is None else self.flow.amounts
        flows = Vector.full(self.problem.network.arc_count, 0) if flows is None else flows
        if isinstance(claim, ArcFacts):
            findings = self._facts(claim, flows)
        else:
            error = Vector.full(len(flows), 0) if self.flow is None else self.flow.error
            faults = sum_faults(claim, Flow(flows, error), self.problem, self._names, self.tolerance)
            findings = [Finding("wrong", fault) for fault in islice(faults, _MOST_FAULTS)]
        needs_flow = not isinstance(claim, ArcFacts) or any(
            entry.facts.keys() - ARC_DATA for entry in claim.entries
        )
        if findings and needs_flow and self.flow is None and not self.findings:
            raise InputError(
                "what the answer says about single arcs or nodes can only be checked together with the whole "
                "flow; add the flow on each arc"
            )
        return findings

    def _facts(self, claim: ArcFacts, flows: Vector | None) -> list[Finding]:
        if not any(entry.facts for entry in claim.entries):
            return []
        findings = fact_findings(claim.entries, self._names, self._stated, flows, self.tolerance)
        return list(islice(findings, _MOST_FAULTS))

    def _cut(self, claim: NamedCut) -> list[Finding]:
        best = self.best.max_flow or self.best
        if best.status == Status.INFEASIBLE and claim.side is not None and claim.arcs is None:
            return witness_findings(NamedWitness(claim.side), best, None, self.tolerance)
        if best.status != Status.OPTIMAL:
            return [Finding("wrong", f"no cut is optimal, because {no_optimum(best)}")]
        capacity, findings = judge_cut(claim, best, self._names, self.tolerance)
        if best is self.best and claim.is_optimal:
            self._worth.append(("cut", capacity, 0))
        return findings

    def _total(self, claim: Total) -> Iterator[Finding]:
        problem, value = self.problem, claim.value
        is_objective = claim.of in ("value", "defuzzified", "cost" if problem.has_costs else "flow")
        if is_objective and self._stated_value is None:
            self._stated_value = value
        if value == math.inf:
            yield from self._outcome("unbounded")
        elif self.best.status != Status.OPTIMAL:
            text = f"an {self.best.status} problem has no value, but one is given"
            yield Finding("wrong", text if self._claims_no_optimum else no_optimum(self.best))
        elif not isinstance(value, Number):
            yield Finding("wrong", f"the value should be a single number: {optimum_words(self.best)}")
        elif is_objective:
            yield from self._objective(value)
        elif claim.of == "flow" and (problem.amount is not None or not len(problem.ranges.nodes)):
            supply = problem.network.supply
            amount = supply[supply > 0].total() if problem.amount is None else problem.amount
            if not agree(value, amount, self.tolerance):
                yield Finding("wrong", f"the total amount to send is {show(amount)}, not {show(value)}")
        elif not problem.has_costs and self.flow is None and (value or not problem.network.cost.is_all(0)):
            yield Finding("wrong", f"the answer states a cost, but the problem is {problem.name}")
        else:
            yield from self._about_flow(claim)

    def _objective(self, value: Number) -> Iterator[Finding]:
        capacity, optimum = self.best.network.capacity.crisp, self._optimum
        error = allowances(
            [value], self.tolerance, 0 if optimum else ratio(capacity.magnitude, capacity.scale)
        )[0]
        # A sum of floats may be off by more than its own digits show.
        if self.flow is not None and is_floating(value) and not self.tolerance:
            error += self._worth[0][2]
        if magnitude(value - optimum) <= error + optimum_error(self.best):
            return
        if self.findings and any(worth == value for _, worth, _ in self._worth):
            return
        shown = f", as the {self._worth[0][0]} itself shows" if self._worth and not self.findings else ""
        off = f"{show(magnitude(value - optimum))} too {'low' if value < optimum else 'high'}"
        yield Finding("wrong", f"the value {show(value)} is {off}: {optimum_words(self.best)}{shown}")

    @property
    def _optimum(self) -> Number:
        return exact(self.best.value)


def _turn(claim: Claim) -> tuple[int, bool]:
    """The flows of commodities come before their totals."""
    is_total = isinstance(claim, Flows) and all(row.commodity is None for row in claim.rows)
    return _FIRST.index(type(claim)) if type(claim) in _FIRST else len(_FIRST), is_total


def broken_rules(faults: Iterator[Fault]) -> list[Finding]:
    findings = [Finding("invalid", fault.text) for fault in islice(faults, _MOST_FAULTS)]
    more = sum(1 for _ in faults)
    return [*findings, Finding("invalid", f"and {more:,} more rules are broken")] if more else findings


def _claims_no_optimum(claim: Claim) -> bool:
    if isinstance(claim, Part):
        return any(map(_claims_no_optimum, claim.claims))
    is_infinite = isinstance(claim, Total) and claim.value == math.inf
    return is_infinite or (isinstance(claim, Outcome) and claim.status in NO_OPTIMUM)
