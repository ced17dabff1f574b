"""The model and its dual written out in the network's own names and numbers."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from flowmodels.core.numbers import Number, decimal_text, magnitude, rounded_text
from flowmodels.export.algebra import Atom, Block, Formula, Line, block, direction, formula
from flowmodels.export.listing import ARC_LETTERS, ARC_ROLES, PRICE, Dual, Primal, Range, Row, Term
from flowmodels.export.names import Names
from flowmodels.export.typeset import formula_text

_LINE_WIDTH = 60
_LONGEST_NUMBER = 40
_COMMA, _MORE = Atom("sign", ","), Atom("sign", "⋯")


class Writer:
    """`most` is how many rows, bounds and terms of a row are shown before the rest is left out."""

    def __init__(self, primal: Primal, names: Names, labels: Sequence[str], most: int | None) -> None:
        self._primal, self._network = primal, primal.problem.network
        self._copies, self._labels, self._most = names.copies, labels, most

    def primal(self) -> Block:
        primal = self._primal
        bounds = self._first([self._range(limits)] for limits in primal.ranges())
        rows = self._first(map(self._row, primal.rows()))
        return block(direction(primal.maximise), self._sum(primal.objective()), rows + bounds)

    def dual(self) -> Block:
        dual = Dual(self._primal)
        rows = self._first(map(self._row, dual.rows()))
        signs = Line("", formula(f'{PRICE} " free, the other variables" ≥ 0'))
        return block(direction(dual.maximise), self._sum(dual.objective()), [*rows, signs])

    def _first(self, groups: Iterator[list[Line]]) -> list[Line]:
        lines = list(chain.from_iterable(islice(groups, self._most)))
        return lines if next(groups, None) is None else [*lines, Line("", (_MORE,), formula('"and more"'))]

    def _row(self, row: Row) -> list[Line]:
        lines = self._sum(iter(row.terms), (Atom("sign", row.relation), *_number(row.limit)))
        return [lines[0]._replace(remark=self._remark(row)), *lines[1:]]

    def _remark(self, row: Row) -> Formula:
        if row.role == "amount":
            return formula('"maximum flow"')
        if row.role in ARC_ROLES:
            return (Atom("word", "arc "), *self._arc(row.place))
        return Atom("word", f"{row.role} at "), Atom("name", self._labels[row.place])

    def _range(self, limits: Range) -> Line:
        unknown = self._unknown(limits.letter, limits.place)
        if limits.upper == math.inf:
            return Line("", (unknown, Atom("sign", "≥"), *_number(limits.lower)))
        at_most = Atom("sign", "≤")
        return Line("", (*_number(limits.lower), at_most, unknown, at_most, *_number(limits.upper)))

    def _sum(self, terms: Iterator[Term], ending: Formula = ()) -> list[Line]:
        """Broken into lines that fit a page."""
        pieces = [self._term(term) for term in islice(terms, self._most)] or [_number(0)]
        if pieces[0][0].text == "+":
            pieces[0] = pieces[0][1:]
        if next(terms, None) is not None:
            pieces.append((Atom("sign", "+"), _MORE))
        pieces[-1] += ending
        bodies = [pieces[0]]
        for piece in pieces[1:]:
            if len(formula_text(bodies[-1] + piece)) > _LINE_WIDTH:
                bodies.append((Atom("word", "  "),))
            bodies[-1] += piece
        return [Line("", body) for body in bodies]

    def _term(self, term: Term) -> Formula:
        size = magnitude(term.coefficient)
        sign = Atom("sign", "−" if term.coefficient < 0 else "+")
        return (sign, *(() if size == 1 else _number(size)), self._unknown(term.letter, term.place))

    def _unknown(self, letter: str, place: int) -> Atom:
        if letter in ARC_LETTERS:
            return Atom("symbol", letter, self._arc(place))
        return Atom("symbol", letter, (Atom("name", self._labels[place]),))

    def _arc(self, arc: int) -> Formula:
        """Its ends, and from the second of parallel arcs on, which of them it is."""
        net, copy = self._network, self._copies[arc]
        tail, head = (Atom("name", self._labels[ends[arc]]) for ends in (net.tails, net.heads))
        return (tail, _COMMA, head, *((_COMMA, Atom("number", str(copy + 1))) if copy else ()))


def _number(number: Number) -> Formula:
    sign: Iterable[Atom] = [Atom("sign", "−")] * (number < 0)
    text = number_text(magnitude(number))
    if len(text) > _LONGEST_NUMBER:
        return (*sign, Atom("word", "≈"), Atom("number", rounded_text(magnitude(number), 17)))
    return (*sign, Atom("number", text))


def number_text(number: Number) -> str:
    """Exact: 0.25, 1/3, and 1e25 in place of a long run of zeros."""
    text = decimal_text(number)
    digits = text.lstrip("-").replace(".", "").strip("0")
    if "/" in text or len(text) - len(digits) < 9:
        return text
    whole, _, part = text.lstrip("-").partition(".")
    exponent = len(whole) - 1 if magnitude(number) >= 1 else len(part.lstrip("0")) - len(part) - 1
    return f"{'-' * (number < 0)}{digits[0]}{'.' * (len(digits) > 1)}{digits[1:]}e{exponent}"
