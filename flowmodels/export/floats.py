"""The program in the floats that solvers read, arranged so that HiGHS takes each at its word.

At its default settings HiGHS reads a limit or cost from 1e20 as infinite, drops a coefficient up to 1e-9,
refuses one from 1e15, and overlooks violations up to 1e-7. Multiplying a row by a power of ten gets round
these and changes neither the flows nor the objective. What that cannot save is refused.
"""

import math
import sys
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, exact, magnitude, rounded_text, simplest
from flowmodels.core.text import printable
from flowmodels.core.vector import Vector
from flowmodels.export.listing import FLOW, Primal, Row, Term, scaled
from flowmodels.export.written import number_text

_INFINITE = 1e20
_DROPPED, _REFUSED = 1e-9, 1e15
_TOLERANCE = 1e-7
_MARGIN = 2
_LARGEST_CAPACITY = 1e28
_WEIGHTS = [simplest(Fraction(10) ** power) for power in sorted(range(-8, 15), key=abs)]
_LARGEST_MAGNIFIER = 10**4
_WHOLE_FLOATS = 2**53


class FloatProgram:
    """Each row is multiplied by `weight`. The capacities of the `huge` arcs are rows, times `shrink`."""

    def __init__(self, primal: Primal) -> None:
        self.primal, self._program, self._network = primal, primal.program, primal.problem.network
        if not self._network.arc_count:
            raise InputError("the network has no arcs, so its model has no variables to give to a solver")
        self._require_range()
        capacities = self._program.upper.finite().floats()
        self.huge = capacities >= _INFINITE
        self.shrink = next(weight for weight in _WEIGHTS if weight * float(capacities.max()) < _INFINITE)
        self._gap = self._closest_call()
        self.weight = self._weight()

    def objective(self) -> list[Term]:
        return self._some(list(self.primal.objective()))

    def rows(self) -> Iterator[Row]:
        for row in self.primal.rows():
            terms = row.terms if self.weight == 1 else scaled(row.terms, self.weight)
            yield row._replace(terms=self._some(terms), limit=row.limit * self.weight)
        for arc in np.flatnonzero(self.huge).tolist():
            yield Row(
                "capacity", arc, [Term(self.shrink, FLOW, arc)], "≤", self._program.upper[arc] * self.shrink
            )

    def bounds(self) -> list[tuple[float, float | None]]:
        """For each arc; `None` is no limit."""
        program = self._program
        unbounded = (self.huge | program.upper.is_unlimited()).tolist()
        return [
            (native(lower), None if free else native(upper))
            for lower, upper, free in zip(program.lower, program.upper, unbounded, strict=True)
        ]

    def cautions(self) -> Iterator[str]:
        """Whatever differs from the plain model, or may make a solver's answer differ from the exact one."""
        program = self._program
        if self.weight != 1:
            yield (
                f"Each node's row is multiplied by {number_text(self.weight)}, or HiGHS would misread its "
                "numbers. Flows and objective are unchanged; the rows' duals are divided by as much."
            )
        if self.huge.any():
            yield (
                "HiGHS reads a bound of 1e20 or more as infinite, so such capacities are rows, "
                f"multiplied by {number_text(self.shrink)}."
            )
        if (crossed := program.lower > program.upper).any():
            arc = self._network.arc_name(int(np.argmax(crossed)))
            yield f"The lower bound of arc {printable(arc)} is above its capacity: the model is infeasible."
        numbers = Vector.join([self._limits(), program.objective])
        long = (number for number in numbers[abs(numbers) > _WHOLE_FLOATS] if exact(float(number)) != number)
        if (rounded := next(long, None)) is not None:
            yield f"Solvers work in floats, which round {number_text(rounded)} to {float(rounded)!r}."
        sizes = np.abs(numbers.floats())
        if ((sizes > 0) & (sizes <= _TOLERANCE)).any() or self._gap * self.weight <= _TOLERANCE * _MARGIN:
            yield (
                "Some numbers are within 1e-7 of each other or of 0, which solvers do not tell apart at "
                "their default tolerance. Compare their answer with the exact one."
            )

    def rounding(self) -> list[str]:
        """A remark for files, if some number has no exact decimal of a float's length."""
        program = self._program
        parts = (self._limits(), program.objective, program.matrix.values)
        numbers = {number for part in parts if part.scale > 1 or part.data.dtype == object for number in part}
        rounded = any(exact(float(number)) != number for number in numbers)
        return ["Numbers that no float spells exactly, such as 1/3, are rounded to the nearest."] * rounded

    def _require_range(self) -> None:
        net, program = self._network, self._program
        columns = (
            ("capacity", program.upper.finite(), _LARGEST_CAPACITY),
            ("lower bound", program.lower, _INFINITE),
            ("objective coefficient", program.objective, _INFINITE),
            ("gain", net.gain, sys.float_info.max),
            ("cost", net.cost, sys.float_info.max),
        )
        for field, column, ceiling in columns:
            if (arc := _first_outside(column, ceiling)) is not None:
                raise _refusal(f"arc {net.arc_name(arc)}: its {field}", column[arc])
        if (row := _first_outside(program.row_upper, _INFINITE)) is not None:
            field = "capacity" if self.primal.is_limit(row) else "supply or demand"
            raise _refusal(
                f"node {net.nodes[self.primal.node_of_row[row]]}: its {field}", program.row_upper[row]
            )

    def _limits(self) -> Vector:
        program = self._program
        return Vector.join([program.lower, program.upper.finite(), abs(program.row_upper)])

    def _closest_call(self) -> float:
        """How near an amount that must flow comes to another limit."""
        program = self._program
        forced = Vector.join([program.lower, abs(program.row_lower)]).floats()
        sizes = np.unique(np.append(self._limits().floats(), 0))
        is_forced = np.isin(sizes, forced[forced > 0])
        return float(np.diff(sizes)[is_forced[:-1] | is_forced[1:]].min(initial=math.inf))

    def _weight(self) -> Number:
        matrix = self._program.matrix
        sizes = np.abs(matrix.values.floats())
        least, most = float(sizes.min(initial=1)), float(sizes.max(initial=1))
        largest_limit = float(np.abs(self._program.row_upper.floats()).max(initial=0))
        fitting = [
            weight
            for weight in _WEIGHTS
            if least * weight > _DROPPED * _MARGIN
            and most * weight * _MARGIN < _REFUSED
            and largest_limit * weight < _INFINITE
        ]
        if not fitting:
            entry = int(np.argmax(np.abs(np.log(np.maximum(sizes, sys.float_info.min)))))
            arc = int(matrix.columns[entry])
            raise _refusal(f"arc {self._network.arc_name(arc)}: its gain", self._network.gain[arc])
        sharp = (w for w in fitting if w <= _LARGEST_MAGNIFIER and self._gap * w > _TOLERANCE * _MARGIN)
        return next(sharp, fitting[0])

    @staticmethod
    def _some(terms: list[Term]) -> list[Term]:
        """Files and libraries want a variable in every sum."""
        return terms or [Term(0, FLOW, 0)]


def native(number: Number) -> float:
    """An integer stays one while floats hold it, since it prints better."""
    return int(number) if number == int(number) and magnitude(number) <= _WHOLE_FLOATS else float(number)


def _first_outside(column: Vector, ceiling: float) -> int | None:
    sizes = np.abs(column.floats())
    outside = (sizes >= ceiling) | ((sizes < sys.float_info.min) & column.differs(0))
    return int(np.argmax(outside)) if outside.any() else None


def _refusal(subject: str, number: Number) -> InputError:
    size = "large" if magnitude(number) > 1 else "small"
    return InputError(
        f"{subject}, {rounded_text(number)}, is too {size} for a solver that works in floats to read "
        "faithfully. Change the units, write inf if no limit is meant, or let flowmodels solve it exactly"
    )
