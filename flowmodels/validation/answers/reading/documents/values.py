"""The small parts of a document: numbers, uncertain values, statuses, lists and keys."""

import math
import re
from collections.abc import Iterable, Mapping, Set
from typing import Any

from flowmodels.core.curve import FuzzyValue
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, exact, exact_argument, magnitude, show
from flowmodels.core.problem import ENDS, level
from flowmodels.core.result import Value
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Fuzzy, Interval, bound
from flowmodels.validation.answers.claims import NO_OPTIMUM, Claim, Discrepancy, Outcome
from flowmodels.validation.answers.reading.prose.wording import status_in
from flowmodels.validation.answers.rounding import is_nearest_float, numbers_of

# Who answered and how, which says nothing about the network.
REMARK_KEYS = re.compile(
    r"name|student.*|id|author|date|e?mail|title|comments?|notes?|method|algorithm|counts|iterations|"
    r"seconds|time|tolerance|proof"
)
_STATUSES = dict.fromkeys(("optimal", "ok", "success", "solved"), "optimal") | {
    status: status for status in (*NO_OPTIMUM, "feasible", "estimate")
}


def is_collection(thing: object) -> bool:
    return isinstance(thing, Iterable) and not isinstance(thing, str | bytes)


def as_list(thing: Any, what: str) -> list[Any]:
    if not is_collection(thing):
        raise InputError(f"{what} must be a list, not {excerpt(repr(thing))}")
    return sorted(thing, key=str) if isinstance(thing, Set) else list(thing)


def as_mapping(thing: Any, what: str) -> Mapping[Any, Any]:
    if thing is not None and not isinstance(thing, Mapping):
        raise InputError(f"{what} must be given by name, not as {excerpt(repr(thing))}")
    return thing or {}


def refuse_keys(keys: list[Any]) -> None:
    if keys:
        raise InputError(f"the key {excerpt(repr(keys[0]))} cannot be checked; correct it or leave it out")


def outcome(status: object) -> Outcome:
    text = str(status).strip().lower()
    if (known := _STATUSES.get(text) or status_in(text)) is None:
        raise InputError(
            f"the status {excerpt(repr(status))} is unknown; use optimal, infeasible or unbounded"
        )
    return Outcome(known)


def finite(thing: object, what: str) -> Number:
    if (number := exact_argument(f"{what}:", thing)) == math.inf:
        raise InputError(f"{what} is infinite")
    return number


def value_from(thing: Any) -> Value:
    """A number, an interval, a triangle or trapezoid, or the α-cuts that `solve --json` lists."""
    if isinstance(thing, FuzzyValue):
        return thing
    if isinstance(thing, Mapping):
        return _curve(thing)
    if isinstance(thing, list | tuple) and len(thing) == 2:
        return Interval(*(None if end is None else exact(end) for end in thing))
    if not isinstance(found := bound(thing), Fuzzy):
        return found
    points = found.points
    return FuzzyValue((0, 1), (points[0], points[1]), (points[-1], points[-2]))


def _curve(lists: Mapping[str, Any]) -> FuzzyValue:
    alpha, low, high = (lists.get(key) for key in ("alpha", *ENDS))
    if not (isinstance(alpha, list) and isinstance(low, list) and isinstance(high, list) and len(lists) == 3):
        raise InputError("a fuzzy value consists of the lists alpha, low and high")
    levels = tuple(map(level, alpha))
    if not 0 < len(alpha) == len(low) == len(high) or list(levels) != sorted(set(levels)):
        raise InputError("the lists alpha, low and high must be equally long, and alpha must rise")
    return FuzzyValue(levels, *(tuple(None if x is None else exact(x) for x in end) for end in (low, high)))


def written_twice(rounded: Any, precise: Any, what: str, claims: list[Claim]) -> Any:
    """The exact spelling of a value. If the rounded one is another number, `claims` gets a discrepancy."""
    if rounded is None or precise is None:
        return next((value_from(said) for said in (rounded, precise) if said is not None), None)
    first, second = (numbers_of(value_from(said)) for said in (rounded, precise))
    if len(first) != len(second):
        claims.append(Discrepancy(f"{what} differs from the one given under 'exact'"))
    for near, true in zip(first, second, strict=False):
        if near != true and (near is None or true is None):
            claims.append(Discrepancy(f"{what} differs from the one given under 'exact'"))
        elif near is not None and true is not None and not is_nearest_float(near, true):
            text = f"{what} is given both as {show(near)} and, exactly, as {show(true)}"
            claims.append(Discrepancy(text, 1 if math.inf in (near, true) else magnitude(near - true)))
    return value_from(precise)
