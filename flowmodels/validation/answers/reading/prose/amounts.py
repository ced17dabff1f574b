"""The numbers in a sentence, each given to the arc, path or total that it is about."""

import re

from flowmodels.core.numbers import magnitude, show
from flowmodels.validation.answers.claims import Discrepancy, Subtotal, Total
from flowmodels.validation.answers.reading.draft import Route
from flowmodels.validation.answers.reading.prose.arithmetic import Expression
from flowmodels.validation.answers.reading.prose.sentence import (
    BEST,
    SUBJECTS,
    TOTALS,
    NotUnderstood,
    Sentence,
)
from flowmodels.validation.answers.reading.prose.tokens import Token
from flowmodels.validation.answers.reading.prose.totals import read_total


def read_numbers(sentence: Sentence, first: Token) -> None:
    """A number, with those that are said to equal it."""
    assert first.number is not None
    last, number = first, first.number
    sentence.label = " ".join(sentence.words_before(sentence.at - 1, 6)[::-1])
    while (step := _next_equal(sentence)) is not None and step.number is not None:
        if not number.rounds_to(step.text, step.number):
            _equal(sentence, last.text, number, step.number)
            last, number = step, step.number._replace(least_of=number.least_of, is_numeral=False)
    _number(sentence, last._replace(number=number), number, first.text)
    sentence.roles = set()


def _next_equal(sentence: Sentence) -> Token | None:
    sign, number = [*sentence.tokens[sentence.at : sentence.at + 2], Token("word", ""), Token("word", "")][:2]
    if sign.number is not None and sign.text[0] == "(" and not sign.number.is_numeral:
        sentence.at += 1
        return sign
    if sign.text in ("=", "≈", "~") and number.kind == "number":
        sentence.at += 2
        return number
    return None


def _equal(sentence: Sentence, text: str, left: Expression, right: Expression) -> None:
    if left.value != right.value:
        true = "" if left.is_numeral else f" {show(left.value)},"
        gap, terms = magnitude(left.value - right.value), left.terms + right.terms
        sentence.draft.claims.append(Discrepancy(f"{text} is{true} not {show(right.value)}", gap, terms))


def _number(sentence: Sentence, token: Token, number: Expression, written: str) -> None:
    draft, roles, (after, following) = sentence.draft, sentence.roles, sentence.ahead()
    route = sentence.routes[-1] if sentence.routes else None
    comes_first = (
        following is not None and following.kind in ("route", "arc", "list") and "cut" not in roles | after
    )
    if "along" in after:
        comes_first &= not roles & BEST and (route is None or route.amount is not None)
    else:
        comes_first &= route is None and not roles & TOTALS
    if sentence.places:
        is_sum = len(sentence.places) > 1
        draft.claims.append(
            Subtotal(sentence.places, number.value, doubt=sentence.doubt if is_sum else sentence.guess)
        )
        draft.claims += (
            [Total(number.value, "flow", doubt=sentence.doubt)] if is_sum and roles & TOTALS else []
        )
        sentence.places = sentence.places if not is_sum and following and following.kind == "number" else []
    elif comes_first:
        is_numbering = sentence.at == 1 and not after and sentence.tokens[-1].kind == "number"
        sentence.waiting = None if is_numbering else token
        sentence.is_waiting_residual = _is_left_over(sentence) or (
            route is not None and sentence.label == "leaving"
        )
    elif route is not None and route.kind == "cut" and _is_of_one_arc(sentence, number):
        route.facts["capacity" if draft.problem.maximises or draft.problem.has_costs else "lower"] = (
            number.value
        )
    elif (
        route is not None
        and route.kind != "cut"
        and "cut" not in roles
        and (route.amount is None or not roles & BEST)
    ):
        trailing = after & ({"delivered", "residual"} if _is_left_over(sentence) else {"delivered"})
        sentence.roles |= trailing - {"delivered"}
        _about_route(sentence, route, number, token.text, roles | trailing)
    elif (path := draft.path_above(roles)) is not None:
        _about_route(sentence, path, number, token.text, roles)
    else:
        read_total(sentence, number, written, roles if roles & (TOTALS | SUBJECTS) else roles | after)
    # In "s-a,7,9" the comma may be no decimal mark.
    if route is not None and re.fullmatch(r"\d+,\d+", token.text):
        route.doubt = sentence.guess


def _is_left_over(sentence: Sentence) -> bool:
    """As in "2 left" and "2 units remaining", unless that word is about the next number."""
    after, following = sentence.ahead()
    return "residual" in after and (following is None or following.kind != "number")


def _is_of_one_arc(sentence: Sentence, number: Expression) -> bool:
    """In "ac (5), bc (4)" each arc has a number. In "ac, bc = 9" the cut has one."""
    has_one = [bool(route.facts.keys() & {"capacity", "lower"}) for route in sentence.routes]
    is_total = sentence.roles & {"cut", "value", "total", *BEST} or not number.is_numeral
    return not is_total and not has_one[-1] and all(has_one[-2:-1])


def _about_route(sentence: Sentence, route: Route, number: Expression, written: str, roles: set[str]) -> None:
    is_bottleneck = "saturated" in route.facts and route.amount is None and "flow" not in roles
    if is_bottleneck and sentence.routes[0].kind == "path":
        route, is_bottleneck = sentence.routes[0], False
    is_path = route.kind == "path"
    roles = roles | (sentence.opening & {"residual", "capacity"} if route.amount is None else set())
    fields = ("delivered", "cost") if is_path else ("delivered", "cost", "residual", "lower", "capacity")
    fact: str | None = next(
        (field for field in fields if field in roles), "capacity" if is_bottleneck else None
    )
    fact = "fixed cost" if "fixed" in roles and not is_path else fact
    is_repeated = not roles & {"total", "value"} and ("flow" not in roles or number.value == route.amount)
    if fact is None and route.amount is None:
        route.set_amount(number, written)
    elif fact is None and is_path and is_repeated:
        amount = Expression(route.amount or 0, 0, is_numeral=True)
        _equal(sentence, f"the amount {show(amount.value)} on {route.entry.name}", amount, number)
    elif fact is None and not is_path and roles & TOTALS:
        read_total(sentence, number, written, roles)
    elif (fact := fact or ("total" if is_path else "capacity")) in route.facts:
        raise NotUnderstood
    else:
        # A second number with no word before it may be something else.
        if not is_path and not is_bottleneck and fact not in sentence.roles | sentence.opening:
            route.doubt = sentence.guess
        route.facts[fact] = number.value
    route.doubt = route.doubt or sentence.doubt
