"""What a user's PuLP or Pyomo model says, in exact numbers.

A float is read as its shortest decimal. But a number of ours that is still where we put it is read as the
exact number that it stood for, and so is a multiple of one, as in twice the sum that arrives at a node.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from flowmodels.core import tolerances
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, exact, exact_text
from flowmodels.core.text import listed, printable
from flowmodels.core.vector import Vector
from flowmodels.export.floats import FloatProgram, native
from flowmodels.lp.matrix import Entries, Limits, MatrixForm, assemble
from flowmodels.lp.named import NamedProgram

# A float with more digits than this was worked out, not typed.
_TYPED_DIGITS = 12
_MULTIPLIER_DIGITS = 9
_LARGEST_DENOMINATOR = 10**4


class Variable(NamedTuple):
    name: str
    lower: Any
    upper: Any
    is_integer: bool


class Line(NamedTuple):
    """`lower ≤ Σ coefficient · column + constant ≤ upper`, in the library's own numbers."""

    name: str
    terms: Sequence[tuple[int, Any]]
    lower: Any = None
    upper: Any = None
    constant: Any = 0


class Reading(NamedTuple):
    """The model's own variables come first, in its order."""

    variables: list[Variable]
    rows: list[Line]
    objective: Line | None
    maximise: bool


class Built(NamedTuple):
    """A row as it was given to the library: `factor` times row `origin` of the model."""

    origin: int
    factor: Number
    terms: Mapping[int, Number]
    lower: Number | None
    upper: Number | None


_ADDED = Built(-1, 1, {}, None, None)


def exact_program(
    floats: FloatProgram, reading: Reading, built: Mapping[str, Built], data: Sequence[Vector]
) -> NamedProgram:
    """`data` holds more numbers for each of the model's columns, of which a coefficient may be a multiple."""
    require_distinct("rows", (row.name for row in reading.rows))
    numbers, ours = _Numbers(floats.form, data), floats.form
    changed = sorted(built.keys() - {row.name for row in reading.rows})

    bounds, is_integer = [], np.array([variable.is_integer for variable in reading.variables])
    for column, (name, *given, _) in enumerate(reading.variables):
        own: list[Number | None] = []
        if column < ours.column_count:
            own = [None if side[column] == math.inf else side[column] for side in ours.columns]
            own[1] = None if floats.huge[column] else own[1]
        bounds.append(limits := numbers.limits(f"the variable {name}", given, own))
        if own and (
            limits != own or is_integer[column] != (ours.integer is not None and ours.integer[column])
        ):
            changed.append(name)

    rows, sides = [], []
    for line in reading.rows:
        place, was = f"the row {line.name}", built.get(line.name, _ADDED)
        terms, constant = numbers.terms(place, line, was), numbers.read(place, line.constant)
        limits = numbers.limits(place, [line.lower, line.upper], [was.lower, was.upper], was.factor)
        limits = [None if limit is None else limit - constant for limit in limits]
        if was is not _ADDED and (terms != was.terms or limits != [was.lower, was.upper]):
            changed.append(line.name)
        rows.append(terms)
        sides.append(limits)

    goal, place = reading.objective or Line("", ()), "the objective"
    worth = {column: number for column, number in enumerate(ours.objective) if number}
    terms = numbers.terms(place, goal, _ADDED._replace(terms=worth))
    constant = numbers.read(place, goal.constant)
    entries = Entries(
        np.repeat(np.arange(len(rows)), np.array([len(row) for row in rows], dtype=np.intp)),
        np.array([column for row in rows for column in row], dtype=np.intp),
        Vector.of(number for row in rows for number in row.values()),
    )
    form = MatrixForm(
        reading.maximise,
        Vector.of(terms.get(column, 0) for column in range(len(bounds))),
        _as_limits(bounds),
        assemble([entries], len(rows)),
        _as_limits(sides),
        is_integer if is_integer.any() else None,
    )
    notes = [f"You changed or removed these parts of the model: {listed(changed)}."] if changed else []
    if reading.objective is None:
        notes.append("The model has no objective, so any solution will do, and its value is 0.")
    return NamedProgram(
        form,
        constant,
        tuple(variable.name for variable in reading.variables),
        tuple(row.name for row in reading.rows),
        tuple(built.get(row.name, _ADDED).origin for row in reading.rows),
        tuple(changed),
        (terms, constant, reading.maximise) != (worth, 0, ours.maximise),
        (*notes, *filter(None, [numbers.caution])),
    )


def require_distinct(things: str, names: Iterable[str]) -> None:
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"two {things} are named {printable(repeated[0])}: give each its own name")


def _as_limits(pairs: Sequence[Sequence[Number | None]]) -> Limits:
    sides = Vector.of(math.inf if limit is None else limit for pair in pairs for limit in pair)
    return Limits(sides[::2], sides[1::2])


class _Numbers:
    """`caution` is about the first float that looks like a fraction, and was not read as one."""

    def __init__(self, ours: MatrixForm, data: Sequence[Vector]) -> None:
        self._ours, self._data = ours, [ours.objective, *data]
        self.caution = ""

    def limits(
        self, place: str, given: Sequence[Any], own: Sequence[Number | None], factor: Number = 1
    ) -> list[Number | None]:
        def limit(number: Any, missing: float, candidates: Sequence[Number | None]) -> Number | None:
            if number is None or number == missing:
                return None
            kept = next((ours for ours in candidates if _stands_for(number, ours, factor)), None)
            return self.read(place, number) if kept is None else kept

        return [limit(given[0], -math.inf, own), limit(given[1], math.inf, own[::-1])]

    def terms(self, place: str, line: Line, was: Built) -> dict[int, Number]:
        terms: dict[int, Number] = {}
        for column, given in line.terms:
            number = was.terms.get(column)
            if number is None or not _stands_for(given, number, was.factor):
                number = next(self._multiples(given, column), None) or self.read(place, given)
            terms[column] = terms[column] + number if column in terms else number
        return {column: number for column, number in terms.items() if number}

    def read(self, place: str, given: Any) -> Number:
        if isinstance(given, float | np.floating) and not math.isfinite(given):
            raise InputError(f"{printable(place)} holds {given}, where it needs a finite number")
        try:
            number = exact(int(given) if isinstance(given, bool | np.bool_) else given)
        except InputError as error:
            raise InputError(f"{printable(place)}: {error}") from None
        if not self.caution and _is_long(given):
            near = Fraction(number).limit_denominator(_LARGEST_DENOMINATOR)
            if near != number and math.isclose(near, given, rel_tol=tolerances.ROUNDING):
                self.caution = (
                    f"In {place}, the float {given} was read as that decimal, not as {exact_text(near)}. "
                    "If you mean the fraction, multiply the row so that its numbers are whole."
                )
        return number

    def _multiples(self, given: Any, column: int) -> Iterator[Number]:
        ours = self._ours
        if not _is_long(given) or column >= ours.column_count:
            return
        start, stop = ours.column_starts[column : column + 2]
        for own in (*(data[column] for data in self._data), *ours.matrix.values[start:stop]):
            if own and (times := float(f"{given / float(own):.{_MULTIPLIER_DIGITS}g}")) * float(own) == given:
                yield exact(times) * own


def _is_long(given: Any) -> bool:
    return isinstance(given, float) and math.isfinite(given) and float(f"{given:.{_TYPED_DIGITS}g}") != given


def _stands_for(given: Any, number: Number | None, factor: Number) -> bool:
    """A row's factor is applied before the rounding in PuLP, and after it in Pyomo."""
    if number is None:
        return False
    return bool(
        given == native(number)
        or (factor != 1 and given == native(factor) * native(Fraction(number) / factor))
    )
