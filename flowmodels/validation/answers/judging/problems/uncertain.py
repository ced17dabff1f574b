"""Claims about an interval or a fuzzy value. Those about one of its ends go to the crisp judge."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from flowmodels.core.certificate import Status
from flowmodels.core.curve import FuzzyValue
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, exact, magnitude, show
from flowmodels.core.problem import ENDS, End
from flowmodels.core.result import Result, Value
from flowmodels.core.uncertain import Interval
from flowmodels.validation.answers.claims import (
    Claim,
    Discrepancy,
    Finding,
    NamedWitness,
    Outcome,
    Part,
    Prices,
    Question,
    Total,
    every_claim,
)
from flowmodels.validation.answers.judging.optimality import no_optimum
from flowmodels.validation.answers.judging.problems.choice import judged
from flowmodels.validation.answers.rounding import agree, allowances


class UncertainJudge:
    """`solved` gives the result at a level, or for None the whole one. `alpha` and `end` were asked for."""

    def __init__(
        self,
        claims: Sequence[Claim],
        solved: Callable[[Number | None], Result],
        alpha: Number | None,
        end: End | None,
        tolerance: Number,
    ) -> None:
        self._solved, self._tolerance = solved, tolerance
        self._problem = solved(alpha).instance
        self.value: Value = None
        self.notes: list[str] = []
        self._all = list(every_claim(claims))
        parts = [claim for claim in self._all if isinstance(claim, Part)]
        # Beside both ends, as in `solve --json`, the flow at the top is the widest end's.
        self._has_ends = any(part.end is not None for part in parts)
        self._end = None if self._has_ends else end
        self.findings = [*self._judge(claims, alpha), *self._gaps(parts)]
        levels = [part.alpha for part in parts if part.alpha is not None]
        is_curve = any(
            isinstance(claim, Total) and isinstance(claim.value, FuzzyValue) for claim in self._all
        )
        if (
            alpha is not None
            and levels
            and not is_curve
            and not any(agree(x, alpha, tolerance) for x in levels)
        ):
            self.findings.append(
                Finding("wrong", f"the answer is for α = {show(levels[0])}, not {show(alpha)}")
            )

    def _judge(
        self, claims: Sequence[Claim], alpha: Number | None, end: End | None = None
    ) -> Iterator[Finding]:
        crisp: list[Claim] = []
        named_end = end or self._end
        for claim in claims:
            if isinstance(claim, Part):
                levels = [alpha] if claim.alpha is None else [claim.alpha, *filter(None, [claim.stop])]
                # A proof that holds at both ends of a stretch holds between them.
                for at in levels:
                    yield from self._judge(claim.claims, self._true_level(at), claim.end or end)
            elif isinstance(claim, Total) and self._is_whole(claim, named_end):
                self.value = claim.value if self.value is None else self.value
                yield from _unless_doubted(claim, self._whole_value(claim, alpha))
            elif isinstance(claim, NamedWitness) and end is None:
                yield from _unless_doubted(claim, self._witness(claim, alpha))
            else:
                crisp.append(claim)
        best = self._solved(alpha)
        at_end = named_end or self._problem.widest_end
        judge = judged(crisp, _end_of(best, at_end), self._tolerance, self._problem.network)
        has_evidence = any(
            not isinstance(claim, Outcome | Question | Discrepancy | Prices) for claim in crisp
        )
        findings = (
            judge.concluded() if has_evidence and judge.best.status != Status.OPTIMAL else judge.findings
        )
        yield from _at_end(findings, at_end, best.alpha) if has_evidence or named_end else findings
        if has_evidence and self.value is None and not self._has_ends:
            self.value = judge.value
        if has_evidence and named_end is None and not self._has_ends:
            self.notes.append(f"the answer names no end, so it is checked at the {at_end} end")
        if has_evidence and alpha is None and best.alpha is not None:
            self.notes.append(f"the answer names no level, so it is checked at α = {show(best.alpha)}")

    def _is_whole(self, claim: Total, end: End | None) -> bool:
        """Otherwise it is a number at one end."""
        if claim.of == "defuzzified":
            return True
        is_objective = claim.of in ("value", "cost" if self._problem.has_costs else "flow")
        return is_objective and (end is None or not isinstance(claim.value, Number))

    def _true_level(self, alpha: Number | None) -> Number | None:
        """A rounded level stands for the breakpoint beside it."""
        if alpha is None or not (error := allowances([alpha], self._tolerance)[0]):
            return alpha
        curve = self._solved(None).value
        levels = curve.alpha if isinstance(curve, FuzzyValue) else (alpha,)
        distance, nearest = min((magnitude(level - alpha), level) for level in levels)
        return nearest if distance <= error else alpha

    def _witness(self, claim: NamedWitness, alpha: Number | None) -> list[Finding]:
        """It may be about any scenario that the result speaks of."""
        findings: list[Finding] = []
        prices = [other for other in self._all if isinstance(other, Prices)]
        for best in (_end_of(self._solved(at), end) for at in (alpha, 1, 0) for end in ENDS):
            if best.status == Status.INFEASIBLE:
                for proof in ([], *([one] for one in prices)):
                    if not (
                        found := judged([replace(claim, doubt=None), *proof], best, self._tolerance).findings
                    ):
                        return []
                    findings = findings or found
        return findings or [
            Finding("wrong", "the answer explains why no flow exists, but every scenario is feasible")
        ]

    def _gaps(self, parts: Sequence[Part]) -> Iterator[Finding]:
        """The stretches of an end must follow each other over all the levels at which it has an optimum."""
        stretches = [part for part in parts if part.stop is not None]
        for end in ENDS if stretches else ():
            true = [
                level for s in self._solved(None).stretches if s.end == end for level in (s.start, s.stop)
            ]
            stated = sorted((part.alpha or 0, part.stop or 0) for part in stretches if part.end == end)
            levels = [*true[:1], *(level for pair in stated for level in pair), *true[-1:]]
            if bool(true) != bool(stated) or not all(
                agree(left, right, self._tolerance) or agree(right, left, 0)
                for left, right in zip(levels[::2], levels[1::2], strict=True)
            ):
                yield Finding(
                    "wrong", f"the stretches of the {end} end leave out a level α, or cover one twice"
                )

    def _whole_value(self, claim: Total, alpha: Number | None) -> Iterator[Finding]:
        value = claim.value
        best = self._solved(None if isinstance(value, FuzzyValue) or claim.of == "defuzzified" else alpha)
        true = best.value
        if true is None:
            yield Finding("wrong", no_optimum(best.shown))
        elif claim.of == "defuzzified":
            middle = true.defuzzified if isinstance(true, FuzzyValue) else None
            tolerance = self._tolerance + _sampling_error(true)
            if middle is None or not isinstance(value, Number) or not agree(value, middle, tolerance):
                yield Finding("wrong", f"the defuzzified value is {_shown(middle)}, not {_shown(value)}")
        elif (
            isinstance(true, FuzzyValue) and not isinstance(value, FuzzyValue) and true.cut(0) != true.cut(1)
        ):
            yield Finding(
                "wrong", "the value is fuzzy: give it as (a, b, c) or as α-cuts, or name the level α"
            )
        elif isinstance(value, Number) and len(set(interval := _cut(true, 0))) > 1:
            yield Finding(
                "wrong",
                f"the value is the interval {interval}; if you mean one end, say low end or high end",
            )
        else:
            yield from self._differences(value, best)

    def _differences(self, value: Value, best: Result) -> Iterator[Finding]:
        """The first for each end. Two piecewise-linear ends are equal if they are wherever either bends."""
        levels: Sequence[Number] = [best.alpha or 0]
        if isinstance(value, FuzzyValue):
            meant = tuple(self._true_level(alpha) or 0 for alpha in value.alpha)
            value = replace(value, alpha=meant) if len(set(meant)) == len(meant) else value
            levels = sorted({*value.alpha, *(best.value.alpha if isinstance(best.value, FuzzyValue) else ())})
            if isinstance(best.value, FuzzyValue) and best.value.is_sampled and len(value.alpha) > 2:
                # No list of levels gives all of a curve, so samples are judged at their own levels.
                levels = value.alpha
        for place, end in enumerate(ENDS):
            given = (
                (value.low, value.high)[place] if isinstance(value, FuzzyValue) else [_cut(value, 0)[place]]
            )
            error = max(
                allowances([x for x in given if isinstance(x, int | Fraction)], self._tolerance), default=0
            )
            for alpha in levels:
                stated, true = _cut(value, alpha)[place], self._true_cut(best.value, alpha)[place]
                # A curve passes over a point that is left out, so each is also compared as it is written.
                if isinstance(value, FuzzyValue) and alpha in value.alpha:
                    stated = given[value.alpha.index(alpha)]
                is_infeasible = true is None and best.lack(end, alpha) == Status.INFEASIBLE
                if not _agree(stated, true, error, best) or (is_infeasible and stated is not None):
                    finding = Finding("wrong", f"the value is {_shown(true)}, not {_shown(stated)}")
                    yield from _at_end([finding], end, None if best.alpha is None else alpha)
                    break

    def _true_cut(self, true: Value, alpha: Number) -> Interval:
        if isinstance(true, FuzzyValue) and true.is_sampled and alpha not in true.alpha:
            true = self._solved(alpha).value
        return _cut(true, alpha)


def _sampling_error(value: Value) -> Number:
    if not isinstance(value, FuzzyValue) or value.tolerance is None:
        return 0
    low, high = value.cut(0)
    return 0 if low is None or high is None else value.tolerance * (high - low)


def _unless_doubted(claim: Claim, findings: Iterable[Finding]) -> list[Finding]:
    if (found := list(findings)) and claim.doubt is not None:
        raise InputError(claim.doubt)
    return found


def _end_of(result: Result, end: End) -> Result:
    return (result.low if end == "low" else result.high) or result


def _at_end(findings: Iterable[Finding], end: End, alpha: Number | None) -> list[Finding]:
    where = f"at the {end} end" + ("" if alpha is None else f" for α = {show(alpha)}")
    return [Finding(kind, f"{where}, {text}") for kind, text in findings]


def _shown(value: Value) -> str:
    return show(value) if isinstance(value, Number) else "none" if value is None else str(value)


def _agree(stated: Number | None, true: Number | None, error: Number, best: Result) -> bool:
    if stated is None or true is None or isinstance(stated, float):
        return true is None and (stated is None or isinstance(stated, float))
    return magnitude(stated - exact(true)) <= error + 2 * exact(best.tolerance or 0) * magnitude(stated)


def _cut(value: Value, alpha: Number) -> Interval:
    if isinstance(value, FuzzyValue):
        return value.cut(alpha)
    return value if isinstance(value, Interval) else Interval(value, value)
