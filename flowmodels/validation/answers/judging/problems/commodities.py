"""Claims about several commodities: a flow for each, or totals that can be split into such flows."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import reduce
from operator import add
from typing import TypeVar

from flowmodels.core.certificate import Routing, Status
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, exact, magnitude, ratio, show
from flowmodels.core.text import excerpt, listed
from flowmodels.core.vector import Vector
from flowmodels.models.commodities import MaxConcurrent
from flowmodels.proof.checker import faults
from flowmodels.proof.commodities.flows import delivered, delivery_error, routing_faults, value_of
from flowmodels.proof.commodities.statement import commodities_of
from flowmodels.proof.flows import bound_faults
from flowmodels.proof.statement import statement_of
from flowmodels.solving.run import solve
from flowmodels.validation.answers.claims import (
    ArcFacts,
    Claim,
    Entry,
    Finding,
    Flows,
    Mistake,
    Paths,
    Share,
    Total,
)
from flowmodels.validation.answers.judging.flows import Flow, flow_of_rows
from flowmodels.validation.answers.judging.judge import Judge, broken_rules
from flowmodels.validation.answers.judging.optimality import gap_words, held_near, too_little
from flowmodels.validation.answers.judging.paths import PathSum, disagreement
from flowmodels.validation.answers.rounding import agree

_Laid = TypeVar("_Laid", Flow, PathSum)


class CommodityJudge(Judge):
    """`flow` is the total of all the commodities."""

    # Of each commodity, from the first claim that gives them.
    _flows: Sequence[Flow] = ()

    def _judge(self, claim: Claim) -> Iterator[Finding]:
        problem = self.problem
        if isinstance(claim, Share):
            yield from self._share(claim.total, [self._place(claim.commodity)])
        elif isinstance(claim, Total) and self._is_sum(claim):
            yield from self._share(claim, range(len(problem.stated.commodities)))
        else:
            yield from super()._judge(claim)

    def _is_sum(self, claim: Total) -> bool:
        """A cost or a delivery that is not the value. "The concurrent flow" may mean the multiple."""
        if not isinstance(claim.value, Number) or self.best.status != Status.OPTIMAL:
            return False
        if claim.of == "flow" and isinstance(self.problem, MaxConcurrent):
            return not agree(claim.value, self._optimum, self.tolerance)
        return claim.of == ("flow" if self.problem.has_costs else "cost")

    def _rows(self, claim: Flows) -> Iterator[Finding]:
        totals = [row for row in claim.rows if row.commodity is None]
        if own := [row for row in claim.rows if row.commodity is not None]:
            yield from self._routing(
                self._each(own, lambda rows: flow_of_rows(Flows(rows=rows), self._names, self.tolerance))
            )
            if any(row.facts.keys() & {"saturated", "residual"} for row in own):
                raise InputError(
                    "one commodity's row cannot say how full an arc is; use a table of the totals for that"
                )
            yield from self._facts(ArcFacts(own), None)
        if totals or not own:
            yield from super()._rows(replace(claim, rows=totals))

    def _paths(self, claim: Paths) -> Iterator[Finding]:
        paths = list(map(self._with_commodity, claim.entries))
        if any(path.commodity is None for path in paths):
            if any(path.commodity is not None for path in claim.entries):
                raise InputError("only some of the paths say which commodity they carry")
            yield from super()._paths(claim)
            return
        sums = self._each(paths, lambda own: PathSum(own, self._names, self.tolerance))
        yield from self._routing([one.flow for one in sums])
        yield from (finding for one in sums for finding in one.findings)

    def _with_commodity(self, path: Entry) -> Entry:
        """A path that names none carries the one that goes from its start to its end."""
        start, end = self._names.pair((path.nodes[0], path.nodes[-1]))
        if path.commodity is not None or start == end:
            return path
        owners = [
            each.name
            for each in commodities_of(self.problem)
            if each.limits.get(start, (0, 0))[1] > 0 > each.limits.get(end, (0, 0))[0]
        ]
        if not owners and path.amount and not self.problem.network.has_gains:
            raise Mistake(f"no commodity goes from {path.nodes[0]} to {path.nodes[-1]}, as {path.name} does")
        return path._replace(commodity=owners[0]) if len(owners) == 1 else path

    def _place(self, commodity: Hashable) -> int:
        names = list(self.problem.stated.commodities)
        if (name := self._names.commodity(commodity)) is None:
            raise Mistake(f"there is no commodity {excerpt(str(commodity))!r}; there are {listed(names)}")
        return names.index(name)

    def _each(self, entries: Sequence[Entry], lay: Callable[[list[Entry]], _Laid]) -> list[_Laid]:
        named, own = defaultdict[Hashable, list[Entry]](list), defaultdict[int, list[Entry]](list)
        for entry in entries:
            named[entry.commodity].append(entry)
        for name, group in named.items():
            own[self._place(name)] += group
        nothing = lay([])
        return [
            lay(own[place]) if place in own else nothing
            for place in range(len(self.problem.stated.commodities))
        ]

    def _routing(self, flows: list[Flow]) -> list[Finding]:
        problem, errors = self.problem, _errors(flows)
        routing = self._with_multiple(flows, self.best.value if self.best.status == Status.OPTIMAL else None)
        unfixed = problem if problem.first_stage is None else replace(problem, amount=None)
        findings = broken_rules(routing_faults(unfixed, routing, errors=errors))
        value, error = value_of(problem, routing), self._value_error(flows)
        if not findings and self.best.status == Status.OPTIMAL:
            short = (problem.amount or 0) - sum(delivered(problem, routing))
            if problem.first_stage is not None and short > delivery_error(problem, errors):
                findings.append(Finding("suboptimal", too_little(problem, short)))
            elif magnitude(value - self._optimum) > error:
                findings.append(Finding("suboptimal", gap_words(self.best, value)))
        total = Flow(reduce(add, routing.flows), reduce(add, errors.flows))
        if not findings and not self.findings:
            pairs = [*zip(flows, self._flows, strict=False), *([(total, self.flow)] if self.flow else [])]
            texts = (disagreement(new, old, self._names) for new, old in pairs)
            findings += [Finding("wrong", text) for text in texts if text][:1]
        if findings and (doubt := next((flow.doubt for flow in flows if flow.doubt), None)):
            raise InputError(doubt)
        self._flows, self.flow = self._flows or flows, self.flow or total
        self._worth.append(("flow", value, error))
        return findings

    def _with_multiple(self, flows: Sequence[Flow], likeliest: object) -> Routing:
        """In a concurrent flow: the optimal one if it fits, or else the least that some commodity meets."""
        problem, net = self.problem, self.problem.network
        routing = Routing([flow.amounts for flow in flows])
        if not isinstance(problem, MaxConcurrent):
            return routing
        if isinstance(likeliest, Number):
            found = routing_faults(problem, routing._replace(multiple=likeliest), errors=_errors(flows))
            if all(fault.rule != "conservation" for fault in found):
                return routing._replace(multiple=likeliest)
        multiples = []
        for each, flow in zip(commodities_of(problem), routing.flows, strict=True):
            sent = flow.sum_by(net.tails, net.node_count) - (flow * net.gain).sum_by(
                net.heads, net.node_count
            )
            needs = ((node, max(least, 0) + min(most, 0)) for node, (least, most) in each.limits.items())
            multiples += [ratio(sent[node], need) for node, need in needs if need]
        return routing._replace(multiple=max(min(multiples, default=0), 0))

    def _value_error(self, flows: Sequence[Flow]) -> Number:
        problem = self.problem
        if not problem.has_costs:
            return 0 if isinstance(problem, MaxConcurrent) else delivery_error(problem, _errors(flows))
        return sum(
            flow.error.dot(abs(each.costs)) for flow, each in zip(flows, commodities_of(problem), strict=True)
        )

    def _flow(self, flow: Flow) -> list[Finding]:
        """Totals. They must be those of the answer's own flows, or else those of some optimum."""
        if self._flows and self.flow is not None and len(flow.amounts) == len(self.flow.amounts):
            net, sums = self.problem.network, self.flow
            arcs = (abs(flow.amounts - sums.amounts) > flow.error + sums.error).nonzero()[0].tolist()
            findings = [
                Finding(
                    "wrong",
                    f"on {net.arc_name(arc)} the commodities add up to {show(sums.amounts[arc])}, "
                    f"not {show(flow.amounts[arc])}",
                )
                for arc in arcs[:1]
            ]
        elif not (
            findings := broken_rules(bound_faults(statement_of(self.problem), flow.amounts, flow.error))
        ):
            findings, self.flow = self._best_split(flow), self.flow or flow
        if findings and flow.doubt is not None:
            raise InputError(flow.doubt)
        return findings

    def _best_split(self, totals: Flow) -> list[Finding]:
        problem = self.problem
        best = solve(
            held_near(problem if problem.first_stage is None else replace(problem, amount=None), totals)
        )
        if best.status == Status.INFEASIBLE:
            return [Finding("invalid", "these totals cannot be split into a flow of each commodity")]
        if self.best.status != Status.OPTIMAL:
            return []
        self._worth.append(("flow", value := exact(best.value), 0))
        if short := (problem.amount or 0) - (best.instance.amount or 0):
            return [Finding("suboptimal", too_little(problem, short))]
        return (
            []
            if value == self._optimum
            else [
                Finding(
                    "suboptimal",
                    f"with the best split among the commodities, {gap_words(self.best, value)}",
                )
            ]
        )

    def _share(self, claim: Total, places: Sequence[int]) -> Iterator[Finding]:
        """With no flows in the answer, the claim passes if it is true of the optimum that we know."""
        problem, net = self.problem, self.problem.network
        nothing = Vector.full(net.arc_count, 0)
        known = self.best.routing.flows if self.best.routing else [nothing] * len(net.commodities)
        flows = self._flows or [Flow(amounts, nothing) for amounts in known]
        flows = [flow if place in places else Flow(nothing, nothing) for place, flow in enumerate(flows)]
        if claim.of == "flow" or (claim.of == "value" and not problem.has_costs):
            verb, error = "delivers", delivery_error(problem, _errors(flows))
            true = sum(delivered(problem, Routing([flow.amounts for flow in flows])))
        else:
            costs = list(zip(flows, (each.costs for each in commodities_of(problem)), strict=True))
            verb, true = (
                problem.verb if problem.has_costs else "costs",
                sum(flow.amounts.dot(cost) for flow, cost in costs),
            )
            error = sum(flow.error.dot(abs(cost)) for flow, cost in costs)
        if not isinstance(claim.value, Number) or not agree(claim.value, true, error + self.tolerance):
            if not self._flows and not self.findings:
                raise InputError("to check what a commodity delivers or costs, its flow is needed; add it")
            who = list(net.commodities)[places[0]] if len(places) == 1 else "the flow"
            said = show(claim.value) if isinstance(claim.value, Number) else claim.value
            yield Finding("wrong", f"{who} {verb} {show(true)}, not {said}")

    def _ray(self, claim: Paths) -> Iterator[Finding]:
        best = self.best.max_flow if self.problem.amount is None and self.best.max_flow else self.best
        if best.status != Status.UNBOUNDED or best.certificate is None:
            yield Finding("wrong", "a ray is given, but the problem is not unbounded")
            return
        paths = list(map(self._with_commodity, claim.entries))
        if any(path.commodity is None for path in paths):
            raise InputError("each path of the ray must say which commodity it carries")
        sums = self._each(paths, lambda own: PathSum(own, self._names, 0))
        ray = self._with_multiple([one.flow for one in sums], None)
        certificate = replace(best.certificate, ray=reduce(add, ray.flows), ray_routing=ray)
        yield from (Finding("wrong", fault.text) for fault in faults(best.instance, certificate))
        yield from (finding for one in sums for finding in one.findings)


def _errors(flows: Sequence[Flow]) -> Routing:
    return Routing([flow.error for flow in flows])
