"""A program in the floats that solvers read, arranged so that HiGHS takes each at its word.

At its default settings HiGHS reads a limit or cost from 1e20 as infinite, drops a coefficient up to 1e-9,
refuses one from 1e15, and overlooks violations up to 1e-7. Multiplying a row by a power of ten gets round
these and changes neither the solution nor the objective. What that cannot save is refused.
"""

import math
import sys
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from hashlib import sha256

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, exact, magnitude, rounded_text, simplest
from flowmodels.core.tolerances import SOLVER_FEASIBILITY
from flowmodels.core.vector import Vector
from flowmodels.export.contents import Contents
from flowmodels.export.listing import Entry, Listing, Row, scaled
from flowmodels.export.names import Names, described
from flowmodels.export.written_out import compact_text
from flowmodels.lp.expressions import Variables
from flowmodels.lp.indexing import Data, Index, Parameter, values_over
from flowmodels.lp.program import Program

INFINITE = 1e20
_DROPPED, _REFUSED = 1e-9, 1e15
_SAFETY_FACTOR = 2
_LARGEST_BOUND = 1e28
_WEIGHTS = [simplest(Fraction(10) ** power) for power in sorted(range(-8, 15), key=abs)]
_LARGEST_MAGNIFIER = 10**4
_WHOLE_FLOATS = 2**53


class FloatProgram:
    """Each row is multiplied by `weight`. The upper bounds of the `huge` columns are rows, times `shrink`."""

    def __init__(self, program: Program) -> None:
        self.program, self.form = program, program.matrix_form
        self.listing, self.names = Listing(program), Names()
        if not program.column_count:
            noun = next(iter(program.variable_blocks.values())).over.universe.noun
            raise InputError(f"there are no {noun}s, so the model has no variables to give to a solver")
        self._require_range()
        uppers = self.form.columns.upper.finite().floats()
        self.huge = uppers >= INFINITE
        self.shrink = next(weight for weight in _WEIGHTS if weight * float(uppers.max()) < INFINITE)
        self._gap = self._smallest_gap()
        self.weight = self._weight()
        self.column_names = [
            name for block in program.variable_blocks.values() for name in self.names.identifiers(block)
        ]

    @cached_property
    def digest(self) -> str:
        """The same for two programs if a solver would be given the same."""
        form = self.form
        numbers = (form.objective, *form.columns, *form.rows, form.matrix.values)
        arrays = (*form.matrix[:2], *(vector.floats() for vector in numbers))
        return sha256(
            repr((form.maximise, self.column_names)).encode() + b"".join(a.tobytes() for a in arrays)
        ).hexdigest()

    def objective(self) -> list[Entry]:
        return _never_empty(list(self.listing.objective()))

    def rows(self) -> Iterator[tuple[str, Row]]:
        """Each with its name."""
        for row in self.listing.rows():
            entries = row.entries if self.weight == 1 else scaled(row.entries, self.weight)
            name = self.names.identifier(row.name, row.over, row.member)
            yield name, row._replace(entries=_never_empty(entries), limit=row.limit * self.weight)
        for position in np.flatnonzero(self.huge).tolist():
            block, member, _, upper = self.listing.column(position)
            entries, limit = [Entry(self.shrink, position)], (upper or 0) * self.shrink
            row = Row(
                upper_name(block), block.over, member, entries, "≤", limit, self.form.row_count + position
            )
            yield self.names.identifier(row.name, row.over, member), row

    def bounds(self) -> list[tuple[float | None, float | None]]:
        """For each column; `None` is no limit."""
        return [
            (
                None if lower == math.inf else native(lower),
                None if upper == math.inf or huge else native(upper),
            )
            for lower, upper, huge in zip(*self.form.columns, self.huge.tolist(), strict=True)
        ]

    def cautions(self) -> Iterator[str]:
        """Whatever differs from the plain model, or may make a solver's answer differ from the exact one."""
        if self.weight != 1:
            yield (
                f"Each row is multiplied by {compact_text(self.weight)}, or HiGHS would misread its numbers. "
                "The solution and the objective are unchanged; the duals are divided by that number."
            )
        if self.huge.any():
            yield (
                "HiGHS reads a bound of 1e20 or more as infinite, so such capacities are written as rows, "
                f"multiplied by {compact_text(self.shrink)}."
            )
        lower, upper = self.form.columns
        if (crossed := (lower > upper) & ~lower.is_unlimited()).any():
            block, member, _, _ = self.listing.column(int(np.argmax(crossed)))
            whose, bound = described(block.over.universe, member), _noun(block.upper, "upper bound")
            yield f"The lower bound of {whose} is above its {bound}: the model is infeasible."
        numbers = Vector.join([self._limits(), self.form.objective])
        long = (number for number in numbers[abs(numbers) > _WHOLE_FLOATS] if exact(float(number)) != number)
        if (rounded := next(long, None)) is not None:
            yield f"Solvers work in floats, which round {compact_text(rounded)} to {float(rounded)!r}."
        sizes = np.abs(numbers.floats())
        if ((sizes > 0) & (sizes <= SOLVER_FEASIBILITY)).any() or not self._shows_gap(self.weight):
            yield (
                "Some numbers are within 1e-7 of each other or of 0, which solvers do not tell apart at "
                "their default tolerance. Compare their answer with the exact one."
            )

    def rounding(self) -> Iterator[str]:
        """A remark for files, if some number has no exact decimal of a float's length."""
        parts = (self._limits(), self.form.objective, self.form.matrix.values)
        numbers = {number for part in parts if part.scale > 1 or part.data.dtype == object for number in part}
        if any(exact(float(number)) != number for number in numbers):
            yield "Numbers that a float cannot hold, such as 1/3, are rounded to the nearest float."

    def _require_range(self) -> None:
        for block in self.program.variable_blocks.values():
            _require(block.upper, block.over, _LARGEST_BOUND)
            _require(block.lower, block.over, INFINITE)
            _require_below(self.form.objective[block.span], "objective coefficient", block.over, INFINITE)
        for parameter in Contents(self.program, everything=True).parameters:
            _require(parameter, parameter.over, sys.float_info.max)
        for rows in self.program.row_blocks.values():
            _require(rows.upper, rows.over, INFINITE)
            _require(rows.lower, rows.over, INFINITE)

    def _limits(self) -> Vector:
        return Vector.join([abs(side.finite()) for side in (*self.form.columns, *self.form.rows)])

    def _smallest_gap(self) -> float:
        """How near an amount that is forced comes to another limit."""
        forced = np.abs(Vector.join([self.form.columns.lower, self.form.rows.lower]).finite().floats())
        sizes = np.unique(np.append(self._limits().floats(), 0))
        is_forced = np.isin(sizes, forced[forced > 0])
        return float(np.diff(sizes)[is_forced[:-1] | is_forced[1:]].min(initial=math.inf))

    def _shows_gap(self, weight: Number) -> bool:
        return self._gap * weight > SOLVER_FEASIBILITY * _SAFETY_FACTOR

    def _weight(self) -> Number:
        sizes = np.abs(self.form.matrix.values.floats())
        least, most = float(sizes.min(initial=1)), float(sizes.max(initial=1))
        largest_limit = float(np.abs(Vector.join(self.form.rows).finite().floats()).max(initial=0))
        fitting = [
            weight
            for weight in _WEIGHTS
            if least * weight > _DROPPED * _SAFETY_FACTOR
            and most * weight * _SAFETY_FACTOR < _REFUSED
            and largest_limit * weight < INFINITE
        ]
        if not fitting:
            raise self._refusal_of(int(np.argmax(np.abs(np.log(np.maximum(sizes, sys.float_info.min))))))
        return next((w for w in fitting if w <= _LARGEST_MAGNIFIER and self._shows_gap(w)), fitting[0])

    def _refusal_of(self, entry: int) -> InputError:
        """Blames the parameter behind an entry of the matrix, if there is one."""
        rows, columns, values = self.form.matrix
        block, member, _, _ = self.listing.column(int(columns[entry]))
        of_rows = self.listing.place_of_row(int(rows[entry]))[0]
        for term in of_rows.terms:
            own_rows, own_columns, _ = term.entries(of_rows.over)
            is_here = (own_rows == rows[entry] - of_rows.start) & (own_columns == columns[entry])
            if is_here.any() and term.coefficient is not None and term.coefficient.over is not None:
                place = int(np.argmax(is_here))
                number = values_over(term.coefficient, term.over)[place]
                return _refusal(term.over, int(term.over.positions[place]), term.coefficient.noun, number)
        return _refusal(block.over, member, "coefficient", values[entry])


def native(number: Number) -> float:
    """An integer stays one while floats hold it, since it prints better."""
    if isinstance(number, float):
        return number
    return int(number) if number == int(number) and magnitude(number) <= _WHOLE_FLOATS else float(number)


def upper_name(block: Variables) -> str:
    return block.upper.name if isinstance(block.upper, Parameter) else f"{block.name}_upper"


def _never_empty(entries: list[Entry]) -> list[Entry]:
    """Files and libraries want a variable in every sum."""
    return entries or [Entry(0, 0)]


def _noun(data: Data | None, otherwise: str) -> str:
    return data.noun if isinstance(data, Parameter) else otherwise


def _require(data: Data | None, over: Index | None, ceiling: float) -> None:
    if data is not None:
        _require_below(values_over(data, over).finite(), _noun(data, "limit"), over, ceiling)


def _require_below(numbers: Vector, noun: str, over: Index | None, ceiling: float) -> None:
    sizes = np.abs(numbers.floats())
    if (outside := (sizes >= ceiling) | ((sizes < sys.float_info.min) & numbers.differs(0))).any():
        place = int(np.argmax(outside))
        raise _refusal(over, place if over is None else int(over.positions[place]), noun, numbers[place])


def _refusal(over: Index | None, member: int, noun: str, number: Number) -> InputError:
    subject = f"the {noun}" if over is None else f"{described(over.universe, member)}: its {noun}"
    size = "large" if magnitude(number) > 1 else "small"
    return InputError(
        f"{subject}, {rounded_text(number)}, is too {size} for a solver that works in floats. "
        "Change the units, write inf if no limit is meant, or let flowmodels solve it exactly"
    )
