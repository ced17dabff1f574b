"""A program and its dual written out in the user's own names and numbers."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import TypeAlias

import numpy as np

from flowmodels.core.numbers import Number, decimal_text, magnitude, rounded_text
from flowmodels.export.formulas import Atom, Block, Formula, Line, block, direction, formula
from flowmodels.export.listing import Column, Entry, Listing, finite
from flowmodels.export.names import Names
from flowmodels.export.typeset import formula_text
from flowmodels.lp.indexing import ONE, Index, Set
from flowmodels.lp.program import Rows

_LINE_WIDTH = 60
_LONGEST_NUMBER = 40
_COMMA, _MORE, _AT_MOST = Atom("sign", ","), Atom("sign", "⋯"), Atom("sign", "≤")

# A number times an unknown.
Product: TypeAlias = tuple[Number, Atom]


class Writer:
    """`most` is how many rows, bounds and terms of a row are shown before the rest is left out."""

    def __init__(
        self, listing: Listing, names: Names, labels: Mapping[Set, Sequence[str]], most: int | None
    ) -> None:
        self._listing, self._program, self._form = listing, listing.program, listing.form
        self._names, self._labels, self._most = names, labels, most
        self._sense = 1 if listing.form.maximise else -1

    def primal(self) -> Block:
        listing = self._listing
        rows = (
            self._row(
                self._products(row.entries), row.relation, row.limit, self._at(row.name, row.over, row.member)
            )
            for row in listing.rows()
        )
        bounds = self._first([self._bounds(column)] for column in listing.columns())
        objective = self._sum(self._products(listing.objective()))
        return block(direction(self._sense > 0), objective, self._first(rows) + bounds)

    def dual(self) -> Block:
        blocks = self._program.row_blocks.values()
        free = ", ".join(dict.fromkeys(rows.dual.symbol for rows in blocks if _has_free_dual(rows)))
        signs = f'{free} " free, the other variables" ≥ 0' if free else '"all variables" ≥ 0'
        rows = self._first(chain(map(self._dual_row, range(self._form.column_count)), self._sign_rows()))
        objective = self._sum(self._dual_objective())
        return block(direction(self._sense < 0), objective, [*rows, Line("", formula(signs))])

    def _dual_objective(self) -> Iterator[Product]:
        (lower, upper), sense = self._form.columns, self._sense
        for column in map(self._listing.column, _places(upper.finite().differs(0))):
            yield sense * (column.upper or 0), self._of_column(column.block.upper_dual.symbol, column)
        for column in map(self._listing.column, _places(lower.finite().differs(0))):
            yield -sense * (column.lower or 0), self._of_column(column.block.lower_dual.symbol, column)
        for row in _places(
            self._form.rows.lower.finite().differs(0) | self._form.rows.upper.finite().differs(0)
        ):
            least, most = (finite(side[row]) for side in self._form.rows)
            if limit := most if least is None else least:
                yield self._priced(row, limit)
            if least is not None and most is not None and least != most:
                rows, member = self._listing.place_of_row(row)
                yield sense * (most - least), self._unknown(rows.upper_dual.symbol, rows.over, member)

    def _dual_row(self, position: int) -> list[Line]:
        (rows, _, values), starts = self._form.matrix, self._form.column_starts
        column, cells = self._listing.column(position), range(starts[position], starts[position + 1])
        products = [self._priced(int(rows[cell]), values[cell]) for cell in cells]
        symbols = [unknown.text for _, unknown in products]
        products.sort(key=lambda product: (symbols.index(product[1].text), product[0] < 0))
        if column.upper is not None:
            products.append((self._sense, self._of_column(column.block.upper_dual.symbol, column)))
        if column.lower:
            products.append((-self._sense, self._of_column(column.block.lower_dual.symbol, column)))
        relation = "=" if column.lower != 0 else "≥" if self._sense > 0 else "≤"
        members = column.block.over.universe
        noun = (
            members.noun if len(self._program.variable_blocks) == 1 else column.block.name.replace("_", " ")
        )
        remark = (Atom("word", f"{noun} "), *self._member(members, column.member))
        return self._row(iter(products), relation, self._form.objective[position], remark)

    def _sign_rows(self) -> Iterator[list[Line]]:
        """What keeps a free dual in step with the limits of a row that is no equation."""
        for row in _places(self._form.rows.lower.differs(self._form.rows.upper)):
            rows, member = self._listing.place_of_row(row)
            least, most = (finite(side[row]) for side in self._form.rows)
            if least is not None and most is not None:
                upper = (1, self._unknown(rows.upper_dual.symbol, rows.over, member))
                products, name = [upper, self._priced(row, -self._sense)], rows.upper_name
            elif _has_free_dual(rows):
                sign = self._sense if least is None else -self._sense
                products, name = [self._priced(row, sign)], rows.name
            else:
                continue
            yield self._row(iter(products), "≥", 0, self._at(name, rows.over, member))

    def _priced(self, row: int, coefficient: Number) -> Product:
        rows, member = self._listing.place_of_row(row)
        over = rows.over
        if (
            over is None
            and (summed := rows.terms[0].summed_over) is not None
            and summed is not summed.universe
            and len(summed)
        ):
            # A sum over a subset has one price for all of it, which stands at its first member.
            over, member = summed, int(summed.positions.min())
        return self._program.dual_sign(rows) * coefficient, self._unknown(rows.dual.symbol, over, member)

    def _products(self, entries: Iterable[Entry]) -> Iterator[Product]:
        for coefficient, position in entries:
            column = self._listing.column(position)
            yield coefficient, self._of_column(column.block.symbol, column)

    def _first(self, groups: Iterator[list[Line]]) -> list[Line]:
        lines = list(chain.from_iterable(islice(groups, self._most)))
        return lines if next(groups, None) is None else [*lines, Line("", (_MORE,), formula('"and more"'))]

    def _row(self, products: Iterator[Product], relation: str, limit: Number, remark: Formula) -> list[Line]:
        lines = self._sum(products, (Atom("sign", relation), *_number(limit)))
        return [lines[0]._replace(remark=remark), *lines[1:]]

    def _bounds(self, column: Column) -> Line:
        body: Formula = (self._of_column(column.block.symbol, column),)
        if column.upper is not None:
            least = () if column.lower is None else (*_number(column.lower), _AT_MOST)
            body = (*least, *body, _AT_MOST, *_number(column.upper))
        else:
            body += (
                formula('" free"') if column.lower is None else (Atom("sign", "≥"), *_number(column.lower))
            )
        return Line("", body, formula('"a whole number"') if column.block.integer else ())

    def _sum(self, products: Iterator[Product], ending: Formula = ()) -> list[Line]:
        """Broken into lines that fit a page."""
        pieces = [_signed(*product) for product in islice(products, self._most)] or [_number(0)]
        if pieces[0][0].text == "+":
            pieces[0] = pieces[0][1:]
        if next(products, None) is not None:
            pieces.append((Atom("sign", "+"), _MORE))
        pieces[-1] += ending
        bodies = [pieces[0]]
        for piece in pieces[1:]:
            if len(formula_text(bodies[-1] + piece)) > _LINE_WIDTH:
                bodies.append((Atom("word", "  "),))
            bodies[-1] += piece
        return [Line("", body) for body in bodies]

    def _at(self, name: str, over: Index | None, member: int) -> Formula:
        words = name.replace("_", " ")
        if over is None:
            return (Atom("word", words),)
        return Atom("word", f"{words} {'for' if words.startswith('at ') else 'at'} "), *self._member(
            over.universe, member
        )

    def _of_column(self, symbol: str, column: Column) -> Atom:
        return self._unknown(symbol, column.block.over, column.member)

    def _unknown(self, symbol: str, over: Index | None, member: int) -> Atom:
        return Atom("symbol", symbol, () if over is None else self._member(over.universe, member))

    def _member(self, of: Set, member: int) -> Formula:
        """Its name or its parts, and from the second of equal tuples on, which of them it is."""
        if not of.parts:
            return () if of is ONE else (Atom("name", self._labels[of][member]),)
        parts = [self._member(part.set, int(part.positions[member])) for part in of.parts]
        if copy := self._names.copies(of)[member]:
            parts.append((Atom("number", str(copy + 1)),))
        return tuple(atom for part in parts for atom in (_COMMA, *part))[1:]


def _has_free_dual(rows: Rows) -> bool:
    return rows.dual.sign is not None or (rows.lower is not None and rows.upper is not None)


def _places(mask: np.ndarray) -> Iterator[int]:
    return map(int, np.flatnonzero(mask))


def _signed(coefficient: Number, unknown: Atom) -> Formula:
    size = magnitude(coefficient)
    return (Atom("sign", "−" if coefficient < 0 else "+"), *(() if size == 1 else _number(size)), unknown)


def _number(number: Number) -> Formula:
    sign = [Atom("sign", "−")] if number < 0 else []
    text = compact_text(magnitude(number))
    if len(text) > _LONGEST_NUMBER:
        return (*sign, Atom("word", "≈"), Atom("number", rounded_text(magnitude(number), 17)))
    return (*sign, Atom("number", text))


def compact_text(number: Number) -> str:
    """Exact: 0.25, 1/3, and 1e25 in place of a long run of zeros."""
    text = decimal_text(number)
    digits = text.lstrip("-").replace(".", "").strip("0")
    if "/" in text or len(text) - len(digits) < 9:
        return text
    whole, _, part = text.lstrip("-").partition(".")
    exponent = len(whole) - 1 if magnitude(number) >= 1 else len(part.lstrip("0")) - len(part) - 1
    mantissa = f"{digits[0]}.{digits[1:]}".removesuffix(".")
    return f"{'-' if number < 0 else ''}{mantissa}e{exponent}"
