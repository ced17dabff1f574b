"""Linear expressions over whole index sets. One expression gives the matrix, the formula and the script."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from flowmodels.core.numbers import Number
from flowmodels.core.vector import Array, Vector
from flowmodels.lp.indexing import ONE, Data, Index, Parameter, Part, Set, Subset, values_over


@dataclass(frozen=True)
class Dual:
    """How a block's dual is written, and what it means. In `meaning`, formulas stand between backticks.

    With a `sign`, the symbol is that multiple of the change in the value for a unit of the right-hand side.
    Without, it is the size of that change, and so never negative.
    """

    symbol: str
    meaning: str
    sign: int | None = None


@dataclass(frozen=True, eq=False)
class Variables:
    """A variable for each member of `over`, in the columns from `start` on. `None` is no bound."""

    name: str
    symbol: str
    meaning: str
    over: Index
    lower: Data | None
    upper: Data | None
    integer: bool
    lower_dual: Dual
    upper_dual: Dual
    start: int

    @property
    def span(self) -> slice:
        return slice(self.start, self.start + len(self.over))


class Term(NamedTuple):
    """`factor · coefficient · variable`, for each of the variables.

    If `grouped_by` a part, those whose tuples share that part are added up, and scripts call the sum `name`.
    The term counts only inside (or outside) the subset `only`. It is one number if `summed_over` a set.
    A single variable has a term for each number of its coefficient. Taken `at` a part of a set's tuples, the
    term has a variable for each tuple; only the matrix can show that, not yet formulas or scripts.
    """

    variables: Variables
    factor: Number = 1
    coefficient: Parameter | None = None
    grouped_by: Part | None = None
    name: str = ""
    only: tuple[Subset, bool] | None = None
    summed_over: Index | None = None
    at: tuple[Set, Part] | None = None

    @property
    def universe(self) -> Set:
        """What the term has a value for each member of, until it is summed."""
        return self.over.universe if self.grouped_by is None else self.grouped_by.set

    @property
    def over(self) -> Index:
        """What there is a product of coefficient and variable for each member of."""
        if self.at is not None:
            return self.at[0]
        spread = self.coefficient.over if self.variables.over is ONE and self.coefficient else None
        return self.variables.over if spread is None else spread

    @property
    def group(self) -> Part | None:
        """The part whose groups are added up. There is none in a sum over the first factor of a product."""
        part, members = self.grouped_by, self.variables.over.universe
        return None if part is None else part.lifted_from if members.is_product else part

    def entries(self, over: Index | None) -> tuple[Array, Array, Vector]:
        """The row, the column and the coefficient of each variable. The row is −1 where it does not count."""
        index = over if self.summed_over is None else self.summed_over
        if (
            index is None
            or index.universe is not self.universe
            or (over is None) == (self.summed_over is None)
        ):
            raise ValueError(f"a term of {self.variables.name} is not indexed as its block is")
        row_of = np.full(len(self.universe), -1)
        row_of[index.positions] = 0 if over is None else np.arange(len(index))
        if self.only is not None:
            row_of[self.only[0].mask != self.only[1]] = -1
        own, start = self.over, self.variables.start
        members = own.positions if self.grouped_by is None else self.grouped_by.positions[own.positions]
        size = len(members)
        if self.coefficient is None:
            values = Vector.full(size, self.factor)
        else:
            values = values_over(self.coefficient, own) * self.factor
        if self.at is not None:
            return row_of[members], start + self.at[1].positions, values
        columns = np.arange(start, start + size) if own is self.variables.over else np.full(size, start)
        return row_of[members], columns, values


@dataclass(frozen=True, eq=False)
class Constraint:
    """`lower <= expression <= upper`, where `None` is no limit."""

    lower: Data | None
    expression: "Expression"
    upper: Data | None


@dataclass(frozen=True, eq=False)
class Expression:
    terms: tuple[Term, ...]

    def __add__(self, other: "Expression") -> "Expression":
        return Expression(self.terms + other.terms)

    def __sub__(self, other: "Expression") -> "Expression":
        return self + -1 * other

    def __rmul__(self, data: Data) -> "Expression":
        if not isinstance(data, Parameter):
            return Expression(tuple(term._replace(factor=term.factor * data) for term in self.terms))
        if any(term.coefficient or term.grouped_by or term.summed_over is not None for term in self.terms):
            raise ValueError(f"{data.name} can multiply only variables, before they are summed")
        if data.is_default and data.default == 0 and all(term.variables.over is ONE for term in self.terms):
            return Expression(())
        return self if data.is_default and data.default == 1 else self._each(coefficient=data)

    def __le__(self, limit: Data) -> Constraint:
        return Constraint(None, self, limit)

    def __ge__(self, limit: Data) -> Constraint:
        return Constraint(limit, self, None)

    def __eq__(self, limit: Data) -> Constraint:  # type: ignore[override]
        return Constraint(limit, self, limit)

    def between(self, lower: Data, upper: Data) -> Constraint:
        return Constraint(lower, self, upper)

    def grouped(self, by: Part, name: str) -> "Expression":
        """For each member of the part's set, the sum over the tuples that have it in that place."""
        return self._each(grouped_by=by, name=name)

    def at(self, tuples: Set, part: Part) -> "Expression":
        """For each tuple, the variable of the member in this place. There must be one for the whole set."""
        return self._each(at=(tuples, part))

    def only(self, subset: Subset, *, inside: bool = True) -> "Expression":
        return self._each(only=(subset, inside))

    def _each(self, **changes: object) -> "Expression":
        return Expression(tuple(term._replace(**changes) for term in self.terms))  # type: ignore[arg-type]


def total(expression: Expression, over: Index) -> Expression:
    return Expression(tuple(term._replace(summed_over=over) for term in expression.terms))
