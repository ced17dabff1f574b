"""The linear program and its dual, row by row, produced only as far as they are read."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from flowmodels.core.numbers import Number
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Array
from flowmodels.lp.formulation import formulation

Relation: TypeAlias = Literal["=", "≤", "≥"]
Role: TypeAlias = Literal["balance", "supply", "limit", "amount", "capacity", "arc"]

# The letters of the unknowns. The first three belong to arcs, the others to nodes.
FLOW, CAPACITY_WORTH, LOWER_WORTH = "f", "z", "w"
PRICE, SUPPLY_WORTH, TOLL = "y", "e", "p"
ARC_LETTERS = (FLOW, CAPACITY_WORTH, LOWER_WORTH)
ARC_ROLES = ("capacity", "arc")


class Term(NamedTuple):
    """A multiple of the unknown with this letter, at this arc or node."""

    coefficient: Number
    letter: str
    place: int


class Row(NamedTuple):
    """A constraint of the arc or node `place`."""

    role: Role
    place: int
    terms: list[Term]
    relation: Relation
    limit: Number


class Range(NamedTuple):
    letter: str
    place: int
    lower: Number
    upper: Number


class Primal:
    """The rows of the formulation, each with one limit, since PuLP and most readers take no ranges."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._formulation = formulation(problem)
        self.program = self._formulation.program
        self.maximise = self.program.maximise

    def objective(self) -> Iterator[Term]:
        worth = self.program.objective
        return (Term(worth[arc], FLOW, arc) for arc in _places(worth.differs(0)))

    def rows(self) -> Iterator[Row]:
        """Without those that have no terms and hold anyway."""
        program, (order, starts) = self.program, self._by_row
        for row, node in enumerate(self.node_of_row.tolist()):
            entries = order[starts[row] : starts[row + 1]]
            cells = zip(program.matrix.values[entries], program.matrix.columns[entries].tolist(), strict=True)
            terms = [Term(value, FLOW, arc) for value, arc in cells]
            least, most = program.row_lower[row], program.row_upper[row]
            if not terms and least <= 0 <= most:
                continue
            if self.is_limit(row):
                yield Row("limit", node, terms, "≤", most)
            elif self.problem.is_sink[node]:
                yield Row("amount", node, scaled(terms, -1), "=", -most)
            elif least == most:
                yield Row("balance", node, terms, "=", most)
            else:
                yield Row("balance", node, terms, "≥", least)
                yield Row("supply", node, terms, "≤", most)

    def ranges(self) -> Iterator[Range]:
        program = self.program
        return (Range(FLOW, arc, program.lower[arc], program.upper[arc]) for arc in range(len(program.lower)))

    def is_limit(self, row: int) -> bool:
        return bool(self._formulation.limit_row[self.node_of_row[row]] == row)

    @cached_property
    def node_of_row(self) -> Array:
        """The row that the sinks share stands at the first of them."""
        nodes = np.full(self.program.row_count, self.problem.network.node_count)
        for rows in (self._formulation.balance_row, self._formulation.limit_row):
            np.minimum.at(nodes, rows[rows >= 0], np.flatnonzero(rows >= 0))
        return nodes

    @cached_property
    def _by_row(self) -> tuple[Array, Array]:
        """The matrix's entries by row, with what leaves a node before what arrives."""
        matrix = self.program.matrix
        order = np.lexsort((matrix.values < 0, matrix.rows))
        return order, np.searchsorted(matrix.rows[order], np.arange(self.program.row_count + 1))


class Dual:
    """The transpose of the primal, with signs chosen so that y and p are a result's prices and tolls."""

    def __init__(self, primal: Primal) -> None:
        self._primal, self._program = primal, primal.program
        self.maximise = not primal.maximise
        self._sign = 1 if primal.maximise else -1
        self._price_sign = -1 if primal.problem.has_costs else 1

    def objective(self) -> Iterator[Term]:
        program, sign = self._program, self._sign
        for arc in _places(program.upper.finite().differs(0)):
            yield Term(sign * program.upper[arc], CAPACITY_WORTH, arc)
        for arc in _places(program.lower.differs(0)):
            yield Term(-sign * program.lower[arc], LOWER_WORTH, arc)
        for row in _places(program.row_upper.differs(0)):
            if self._is_excess(row):
                yield Term(sign * program.row_upper[row], SUPPLY_WORTH, self._node(row))
            else:
                yield self._priced(row, program.row_upper[row])

    def rows(self) -> Iterator[Row]:
        program, sign = self._program, self._sign
        starts, matrix = program.column_starts, program.matrix
        for arc in range(program.column_count):
            entries = range(starts[arc], starts[arc + 1])
            terms = [self._priced(int(matrix.rows[entry]), matrix.values[entry]) for entry in entries]
            terms.sort(key=lambda term: (term.letter != PRICE, term.coefficient < 0))
            terms += [Term(sign, CAPACITY_WORTH, arc)] * (program.upper[arc] != math.inf)
            terms += [Term(-sign, LOWER_WORTH, arc)] * (program.lower[arc] != 0)
            relation: Relation = "=" if program.lower[arc] != 0 else "≥" if sign > 0 else "≤"
            yield Row("arc", arc, terms, relation, program.objective[arc])
        for row in filter(self._is_excess, _places(program.row_upper.differs(0))):
            node = self._node(row)
            yield Row("supply", node, [Term(1, SUPPLY_WORTH, node), Term(-sign, PRICE, node)], "≥", 0)

    def _priced(self, row: int, coefficient: Number) -> Term:
        if self._primal.is_limit(row):
            return Term(self._sign * coefficient, TOLL, self._node(row))
        return Term(self._price_sign * coefficient, PRICE, self._node(row))

    def _is_excess(self, row: int) -> bool:
        """A row that lets a node send up to its supply."""
        return not self._primal.is_limit(row) and self._program.row_lower[row] != self._program.row_upper[row]

    def _node(self, row: int) -> int:
        return int(self._primal.node_of_row[row])


def scaled(terms: Iterable[Term], factor: Number) -> list[Term]:
    return [term._replace(coefficient=term.coefficient * factor) for term in terms]


def _places(mask: Array) -> Iterator[int]:
    return map(int, np.flatnonzero(mask))
