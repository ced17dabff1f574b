"""A linear or integer program, written as named blocks of variables and of rows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from flowmodels.core.vector import Vector
from flowmodels.lp.expressions import Constraint, Dual, Expression, Term, Variables
from flowmodels.lp.indexing import Data, Index, Parameter, values_over
from flowmodels.lp.matrix import Entries, Limits, MatrixForm, assemble

# Where two blocks would get the same one of these, give one of them another.
_LOWER_DUAL = Dual("w", "`w` is how much each unit of a lower bound worsens the optimum.")
_UPPER_DUAL = Dual("z", "`z` is the worth of a unit of an upper bound.")
_RANGE_DUAL = Dual("e", "`e` is the worth of a unit of a row's upper limit.")


@dataclass(frozen=True, eq=False)
class Rows:
    """A row for each member of `over`, or a single one, from row `start` on. `meaning` is a sentence.

    Where a row has two different limits, its upper half is called `upper_name`, and has `upper_dual`.
    """

    name: str
    meaning: str
    over: Index | None
    lower: Data | None
    terms: tuple[Term, ...]
    upper: Data | None
    dual: Dual
    upper_name: str
    upper_dual: Dual
    start: int

    @property
    def span(self) -> slice:
        return slice(self.start, self.start + (1 if self.over is None else len(self.over)))


@dataclass(frozen=True)
class Objective:
    """A script prints the optimum after `label`."""

    name: str
    meaning: str
    label: str
    terms: tuple[Term, ...]
    maximise: bool


class Program:
    """`data` is declared for a user's own constraints, whether or not a block uses it.

    `dual_remarks` are sentences on the dual as a whole.
    """

    objective: Objective

    def __init__(self, name: str, title: str, data: Sequence[Index | Parameter] = ()) -> None:
        self.name, self.title, self.data = name, title, tuple(data)
        self.variable_blocks: dict[str, Variables] = {}
        self.row_blocks: dict[str, Rows] = {}
        self.dual_remarks: list[str] = []
        self.column_count = self.row_count = 0

    def variables(
        self,
        name: str,
        over: Index,
        *,
        symbol: str,
        meaning: str,
        lower: Data | None = 0,
        upper: Data | None = None,
        integer: bool = False,
        lower_dual: Dual = _LOWER_DUAL,
        upper_dual: Dual = _UPPER_DUAL,
    ) -> Expression:
        duals = lower_dual, upper_dual
        block = Variables(name, symbol, meaning, over, lower, upper, integer, *duals, self.column_count)
        self.variable_blocks[name], self.column_count = block, block.span.stop
        return Expression((Term(block),))

    def rows(
        self,
        name: str,
        over: Index | None,
        constraint: Constraint,
        *,
        meaning: str,
        dual: Dual,
        upper: tuple[str, Dual] | None = None,
    ) -> None:
        upper_name, upper_dual = upper or (f"{name}_upper", _RANGE_DUAL)
        sides = constraint.lower, constraint.expression.terms, constraint.upper
        block = Rows(name, meaning, over, *sides, dual, upper_name, upper_dual, self.row_count)
        self.row_blocks[name], self.row_count = block, block.span.stop

    def maximise(self, name: str, expression: Expression, *, meaning: str, label: str = "Value") -> None:
        self.objective = Objective(name, meaning, label, expression.terms, maximise=True)

    def minimise(self, name: str, expression: Expression, *, meaning: str, label: str = "Value") -> None:
        self.objective = Objective(name, meaning, label, expression.terms, maximise=False)

    @property
    def has_integers(self) -> bool:
        return any(block.integer for block in self.variable_blocks.values())

    @property
    def heading(self) -> str:
        return f"{self.title} as a {'mixed-integer' if self.has_integers else 'linear'} program"

    def dual_sign(self, rows: Rows) -> int:
        """The block's dual symbol stands for this multiple of the change in the value."""
        if rows.dual.sign is not None or (rows.lower is None) == (rows.upper is None):
            return rows.dual.sign or 1
        return 1 if self.objective.maximise == (rows.lower is None) else -1

    @cached_property
    def matrix_form(self) -> MatrixForm:
        """Ask for this once all blocks are added."""
        variables, rows = list(self.variable_blocks.values()), list(self.row_blocks.values())
        objective = Vector.full(self.column_count, 0)
        for term in self.objective.terms:
            _, columns, values = _entries(term, None, 0)
            objective = values.sum_by(columns, self.column_count) + objective
        return MatrixForm(
            maximise=self.objective.maximise,
            objective=objective,
            columns=_limits(variables),
            matrix=assemble(
                [_entries(term, block.over, block.start) for block in rows for term in block.terms],
                self.row_count,
            ),
            rows=_limits(rows),
            integer=np.array([block.integer for block in variables], dtype=bool).repeat(
                [len(block.over) for block in variables]
            ),
        )


def _entries(term: Term, over: Index | None, first_row: int) -> Entries:
    rows, columns, values = term.entries(over)
    counted = (rows >= 0).nonzero()[0]
    return Entries(rows[counted] + first_row, columns[counted], values[counted])


def _limits(blocks: Sequence[Variables] | Sequence[Rows]) -> Limits:
    def side(data: Data | None, over: Index | None) -> Vector:
        return values_over(math.inf if data is None else data, over)

    return Limits.join(
        [Limits(side(block.lower, block.over), side(block.upper, block.over)) for block in blocks]
    )
