"""An interval or a fuzzy value beside the true one."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from flowmodels.core.certificate import Status
from flowmodels.core.curve import FuzzyValue
from flowmodels.core.numbers import Number, exact, magnitude, show
from flowmodels.core.problem import ENDS, End
from flowmodels.core.result import Result, Value
from flowmodels.core.uncertain import Interval
from flowmodels.validation.answers.answer import NO_OPTIMUM, Finding
from flowmodels.validation.answers.judge import no_optimum
from flowmodels.validation.answers.rounding import allowances


def value_findings(status: str | None, value: Value, best: Result, tolerance: Number) -> Iterator[Finding]:
    true = best.value
    if status in NO_OPTIMUM and status != best.status:
        why = "some scenario has an optimum" if best.status == Status.OPTIMAL else no_optimum(best.shown)
        yield Finding("wrong", f"the problem is not {status}: {why}")
    elif value is None:
        return
    elif true is None:
        yield Finding("wrong", no_optimum(best.shown))
    elif isinstance(true, FuzzyValue) and not isinstance(value, FuzzyValue) and true.cut(0) != true.cut(1):
        yield Finding("wrong", "the value is fuzzy: give it as (a, b, c) or as α-cuts, or name the level α")
    elif isinstance(value, Number) and len(set(interval := _cut(true, 0))) > 1:
        yield Finding("wrong", f"the value is the interval {interval}; for one end of it, name the end")
    else:
        yield from _differences(value, best, tolerance)


def at_end(findings: Iterable[Finding], end: End, alpha: Number | None) -> list[Finding]:
    where = f"at the {end} end" + ("" if alpha is None else f" for α = {show(alpha)}")
    return [Finding(kind, f"{where}, {text}") for kind, text in findings]


def _differences(value: Value, best: Result, tolerance: Number) -> Iterator[Finding]:
    """The first for each end. Two piecewise-linear ends are equal if they are wherever either bends."""
    levels: Sequence[Number] = [best.alpha or 0]
    if isinstance(value, FuzzyValue) and isinstance(best.value, FuzzyValue):
        value = _at_true_levels(value, best.value, tolerance)
        levels = sorted({*value.alpha, *best.value.alpha})
    elif isinstance(value, FuzzyValue) and best.alpha is None:
        levels = value.alpha
    for place, end in enumerate(ENDS):
        numbers = (value.low, value.high)[place] if isinstance(value, FuzzyValue) else [_cut(value, 0)[place]]
        error = max(allowances([x for x in numbers if isinstance(x, int | Fraction)], tolerance), default=0)
        for alpha in levels:
            stated, true = _cut(value, alpha)[place], _cut(best.value, alpha)[place]
            if not _agree(stated, true, error, best):
                said, meant = ("none" if x is None else show(x) for x in (stated, true))
                finding = Finding("wrong", f"the value is {meant}, not {said}")
                yield from at_end([finding], end, None if best.alpha is None else alpha)
                break


def _at_true_levels(value: FuzzyValue, true: FuzzyValue, tolerance: Number) -> FuzzyValue:
    """A rounded level stands for the true one beside it."""
    levels = []
    for alpha, error in zip(value.alpha, allowances(value.alpha, tolerance), strict=True):
        distance, nearest = min((magnitude(level - alpha), level) for level in true.alpha)
        levels.append(nearest if distance <= error else alpha)
    return replace(value, alpha=tuple(levels)) if len(set(levels)) == len(levels) else value


def _agree(stated: Number | None, true: Number | None, error: Number, best: Result) -> bool:
    if stated is None or true is None or isinstance(stated, float):
        return true is None and (stated is None or isinstance(stated, float))
    return magnitude(stated - exact(true)) <= error + 2 * exact(best.tolerance or 0) * magnitude(stated)


def _cut(value: Value, alpha: Number) -> Interval:
    if isinstance(value, FuzzyValue):
        return value.cut(alpha)
    return value if isinstance(value, Interval) else Interval(value, value)
