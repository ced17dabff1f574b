"""Sums as they appear in working: 5 + 4 + 2, 3 × 2 + 4(5), min(9 − 5, 6)."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, magnitude
from flowmodels.validation.answers.reading.patterns import CURRENCY, grouped

_NUMERAL = r"(?:(?<![\w)])[-−])?{currency}?(?:(?:\d+ (?=\d+/\d))?{n}(?: ?/ ?{n})?%?|∞|(?i:inf(?:inity)?)\b)"
# Between the brackets of min(9,5,10), a comma is no decimal mark.
_ALONE, _IN_A_LIST = (re.compile(_NUMERAL.format(currency=CURRENCY, n=grouped(m))) for m in (".,'", ".'"))
_SIGN = re.compile(r" *([-+−]) *")
_TIMES = re.compile(r" *[*×·⋅] *| ?x ?|(?=\(-?[\d.]+\) *\+)")
_TIMES_IN_A_SUM = re.compile(rf"{_TIMES.pattern}|(?=\()")
_OPEN = re.compile(r"(?i)(min) ?[({\[] *|\( *")
_CLOSE, _COMMA = re.compile(r" *[)}\]]"), re.compile(r" *[,;] *")
_MOST_DEPTH = 20


class Expression(NamedTuple):
    """If each number in it is off by one, `value` is off by about `terms`. `least_of` are min's arguments."""

    value: Number
    end: int
    terms: Number = 1
    is_numeral: bool = False
    least_of: tuple[Number, ...] = ()

    def rounds_to(self, text: str, other: "Expression") -> bool:
        """As in 7/3 = 2.33."""
        scale = 10 ** len(re.split("[.,]", text + ".")[1])
        is_cut_short = other.is_numeral and scale > 1 and self.value * scale % 1 > 0
        return is_cut_short and magnitude(self.value - other.value) * scale < 1


def expression_at(text: str, start: int, number: Callable[[str], Number]) -> Expression | None:
    """The longest one that starts here. `number` reads a numeral."""

    def total(at: int, numeral: re.Pattern[str], depth: int) -> Expression | None:
        left = product(at, numeral, depth, _TIMES)
        while left and (sign := _SIGN.match(text, left.end)):
            if (right := product(sign.end(), numeral, depth, _TIMES_IN_A_SUM)) is None:
                break
            first, second = _finite(left), _finite(right)
            value = first + second if sign[1] == "+" else first - second
            left = Expression(value, right.end, left.terms + right.terms)
        return left

    def product(at: int, numeral: re.Pattern[str], depth: int, times: re.Pattern[str]) -> Expression | None:
        left = factor(at, numeral, depth)
        while (
            left and (sign := times.match(text, left.end)) and (right := factor(sign.end(), numeral, depth))
        ):
            terms = left.terms * magnitude(_finite(right)) + right.terms * magnitude(_finite(left))
            left = Expression(left.value * right.value, right.end, terms)
        return left

    def factor(at: int, numeral: re.Pattern[str], depth: int) -> Expression | None:
        if found := numeral.match(text, at):
            return Expression(number(found[0]), found.end(), is_numeral=True)
        if depth > _MOST_DEPTH or not (opening := _OPEN.match(text, at)):
            return None
        parts, at = [], opening.end()
        while part := total(at, _IN_A_LIST if opening[1] else numeral, depth + 1):
            parts.append(part)
            if closing := _CLOSE.match(text, part.end):
                least = min(parts, key=lambda part: part.value)
                values = tuple(part.value for part in parts) if opening[1] else ()
                return least._replace(
                    end=closing.end(), least_of=values, is_numeral=part.is_numeral and not values
                )
            if not opening[1] or not (comma := _COMMA.match(text, part.end)):
                break
            at = comma.end()
        return None

    return total(start, _ALONE, 0)


def _finite(operand: Expression) -> Number:
    if operand.value == math.inf:
        raise InputError("a sum cannot hold an infinite number")
    return operand.value
