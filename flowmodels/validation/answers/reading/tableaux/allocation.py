"""The parts of an answer on a tableau, as they are gathered, and the claims that they make together."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from typing import Any, Self, TypeAlias

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, magnitude, show
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector
from flowmodels.formats.tables.numerals import Numerals
from flowmodels.formats.tables.splitting import unguard
from flowmodels.models.assignment import Assignment
from flowmodels.models.transportation import Transportation
from flowmodels.validation.answers.claims import (
    Claim,
    Discrepancy,
    Entry,
    Flows,
    OneOf,
    Paths,
    Prices,
    Sent,
    Zeros,
)
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.reading.documents.values import finite
from flowmodels.validation.answers.rounding import FLOAT_NOISE

Cell: TypeAlias = tuple[int, int]

ROW, COLUMN = 0, 1
DUMMY = -1

_DUMMY_NAME = re.compile(r"(?i)dummy(?: ?\d+| row| column)?")
_LEFT_NAME = re.compile(r"(?i)keeps|short|unused|unmet|slack|nobody|none")


class Allocation:
    """A place is the position of a row or a column, or the dummy's.

    If it `is_turned`, the answer has its supplies across the top. That matters only where names do not tell.
    """

    def __init__(self, problem: Problem, decimal: str | None = None) -> None:
        assert isinstance(problem, Transportation)
        self.problem, self.net, self.names = problem, problem.network, Names(problem.network)
        self.is_assignment, self.numerals = isinstance(problem, Assignment), Numerals(decimal)
        self.sides: tuple[list[int], list[int]] = problem.rows.tolist(), problem.columns.tolist()
        self.is_turned = False
        self.indices: list[tuple[Cell, Number]] = []
        self.others: list[Claim] = []
        self._places = [{node: place for place, node in enumerate(side)} for side in self.sides]
        self._entries: list[Entry] | None = None
        self._zeros: list[Cell] = []
        self._left: dict[int, Number] = {}
        self._potentials: tuple[dict[int, Number], dict[int, Number]] = {}, {}

    def blank(self) -> Self:
        """For trying a reading."""
        trial = copy(self)
        trial.indices, trial.others, trial._zeros = [], [], []
        trial._entries, trial._left, trial._potentials = None, {}, ({}, {})
        return trial

    def _choose_layout(self, read: Callable[[Self], int]) -> None:
        """The one in which most can be read, and then the one that fits. A tie goes to the first."""
        layouts = (True, False) if self.net.is_turned else (False,)
        ranks = {}
        for is_turned in layouts if len(layouts) > 1 else ():
            trial = self.blank()
            trial.is_turned = is_turned
            with suppress(InputError):
                ranks[is_turned] = -read(trial), trial.misfits
        self.is_turned = min(ranks, key=ranks.__getitem__, default=layouts[0])

    def _permutation(self, words: list[str]) -> bool:
        """Of names, or of numbers that count from 0 or from 1."""
        height, width = map(len, self.sides)
        places = [self.place(word, COLUMN) for word in words]
        for first in (0, 1) if None in places and height == width else ():
            if set(words) == set(map(str, range(first, first + width))):
                places = [int(word) - first for word in words]
        if None in places or len(places) != height or height < 2:
            return False
        for i, j in enumerate(places):
            self.allocate(i, j or 0, 1)
        return True

    def place(self, name: Any, side: int) -> int | None:
        """A column that shares its name with a row may be named without its prime."""
        if not isinstance(name, Hashable):
            return None
        name = unguard(name.strip()) if isinstance(name, str) else name
        for node in map(self.names.find, (name, f"{name}'")):
            if node in self._places[side]:
                return self._places[side][node]
        is_dummy = _DUMMY_NAME.fullmatch(str(name)) or _LEFT_NAME.fullmatch(str(name))
        return DUMMY if is_dummy and name not in self.names else None

    def numbered(self, number: int, side: int) -> int | None:
        """Counting from 1, with the dummy last."""
        size = len(self.sides[side])
        return number - 1 if 0 < number <= size else DUMMY if number == size + 1 else None

    def name(self, place: int, side: int) -> Hashable:
        return "dummy" if place == DUMMY else self.net.nodes[self.sides[side][place]]

    def _cell_name(self, cell: Cell) -> str:
        return f"{self.name(cell[0], ROW)} → {self.name(cell[1], COLUMN)}"

    def cost(self, cell: Cell) -> Number | None:
        """None if the cell is forbidden."""
        if DUMMY in cell:
            return 0
        return self.net.cost[arc] if (arc := int(self.problem.cells[cell])) >= 0 else None

    def allocate(self, i: int, j: int, amount: Number | None, /, **facts: Number) -> None:
        """The amount of an empty cell is None."""
        self._entries = self._entries or []
        if amount == 0:
            self._zeros.append((i, j))
        if DUMMY not in (i, j):
            facts = {name.replace("_", " "): number for name, number in facts.items()}
            if amount or facts:
                self._entries.append(
                    Entry((self.name(i, ROW), self.name(j, COLUMN)), amount or 0, facts=facts)
                )
        elif i != j:
            node = self.sides[COLUMN][j] if i == DUMMY else self.sides[ROW][i]
            self._left[node] = self._left.get(node, 0) + (amount or 0)

    def leave(self, side: int, place: int, amount: Number) -> None:
        if self._left.setdefault(self.sides[side][place], amount) != amount:
            self.others.append(Discrepancy(f"two different amounts are left for {self.name(place, side)}"))

    def set_potential(self, side: int, place: int, number: Number) -> None:
        if self._potentials[side].setdefault(place, number) != number:
            raise InputError(
                f"{'uv'[side]} is given twice, with different numbers; give only the last tableau"
            )

    def set_potentials(self, side: int, given: Any) -> None:
        size = len(self.sides[side])
        if hasattr(given, "items"):
            pairs = [(self.place(name, side), number) for name, number in given.items()]
        else:
            pairs = [(place if place < size else DUMMY, number) for place, number in enumerate(given)]
        for place, number in pairs:
            if place is None:
                raise InputError(f"{'uv'[side]} is given for a name that is not a {('row', 'column')[side]}")
            self.set_potential(side, place, finite(number, "uv"[side]))

    def _cell_of(self, entry: Entry) -> Cell | None:
        if len(entry.nodes) != 2:
            return None
        i, j = self.place(entry.nodes[0], ROW), self.place(entry.nodes[1], COLUMN)
        return None if i is None or j is None else (i, j)

    def _occupied(self, entries: Sequence[Entry]) -> dict[Cell, Number]:
        return {cell: entry.amount for entry in entries if entry.amount and (cell := self._cell_of(entry))}

    def _remainders(self, entries: Sequence[Entry]) -> Iterator[tuple[Cell, Number]]:
        """What each row and column still has or needs, in its cell of the dummy."""
        used = Counter[tuple[int, int]]()
        for cell, amount in self._occupied(entries).items():
            used.update(dict.fromkeys(enumerate(cell), amount))
        for side, nodes in enumerate(self.sides):
            for place, node in enumerate(nodes):
                rest = magnitude(self.net.supply[node]) - used[side, place]
                yield (DUMMY, place) if side == COLUMN else (place, DUMMY), rest

    @property
    def misfits(self) -> tuple[bool, bool]:
        """Whether the amounts are at odds with the margins, and whether u and v are with the costs."""
        entries, (u, v) = self._entries or [], self._potentials
        rests = [rest for _, rest in self._remainders(entries)]
        is_off = min(rests, default=0) < 0 or sum(rests) != magnitude(self.problem.surplus)
        terms = [(u.get(i, 0) + v.get(j, 0), self.cost((i, j)) or 0) for i, j in self._occupied(entries)]
        return is_off, bool(u and v) and all(
            len({both + sign * cost for both, cost in terms}) > 1 for sign in (1, -1)
        )

    def claims(self, others: Sequence[Claim] = ()) -> list[Claim]:
        """With those that were read as for any flow."""
        claims, zeros = list(map(self._with_primes, others)), [*self._zeros]
        for claim in claims:
            zeros += [c for row in listed_in(claim) if not row.amount and (c := self._cell_of(row))]
        claims += [] if self._entries is None else [Flows(rows=self._entries)]
        claims = list(map(self._with_typed_dummy, claims))
        entries = next((listed_in(claim) for claim in claims if listed_in(claim)), ())
        sent = {
            self.net.nodes[node]: self.net.supply[node] + (-left if node in self._places[ROW] else left)
            for node, left in self._left.items()
            if not entries or self._typed_dummy(COLUMN if node in self._places[ROW] else ROW) is None
        }
        claims += [Sent(sent)] if sent else []
        claims += [Zeros(zeros)] if zeros else []
        if any(self._potentials):
            readings = sorted(self._price_readings(entries), key=lambda reading: reading[0])
            claims.append(OneOf([reading for _, reading in readings]))
        elif self.indices:
            claims += self._false_indices(self._prices_of_basis(entries, zeros))
        return [*claims, *self.others]

    def _with_primes(self, claim: Claim) -> Claim:
        def primed(entry: Entry) -> Entry:
            j = self.place(entry.nodes[-1], COLUMN) if len(entry.nodes) == 2 else None
            is_real = j is not None and j != DUMMY
            return entry._replace(nodes=(entry.nodes[0], self.name(j or 0, COLUMN))) if is_real else entry

        return _relisted(claim, list(map(primed, listed_in(claim))))

    def _typed_dummy(self, side: int) -> int | None:
        """A row or column of the question's own that is called so."""
        found = [
            at for at, node in enumerate(self.sides[side]) if _DUMMY_NAME.fullmatch(str(self.net.nodes[node]))
        ]
        return found[0] if len(found) == 1 else None

    def _with_typed_dummy(self, claim: Claim) -> Claim:
        """What is kept, or short, belongs in its cells. If they are all left out, they take the rest."""
        entries = [*listed_in(claim)]
        for side in (ROW, COLUMN) if entries else ():
            if (dummy := self._typed_dummy(1 - side)) is None:
                continue
            held = {cell[side]: n for cell, n in self._occupied(entries).items() if cell[1 - side] == dummy}
            rests = {cell[side]: rest for cell, rest in self._remainders(entries) if cell[side] != DUMMY}
            for place, node in enumerate(self.sides[side]):
                cell = (place, dummy) if side == ROW else (dummy, place)
                amount = held.get(place, 0) if held else max(rests[place], 0)
                if held and place not in held:
                    amount = min(self._left.get(node, 0), max(rests[place], 0))
                if amount and place not in held:
                    ends = self.name(cell[0], ROW), self.name(cell[1], COLUMN)
                    entries = [*(e for e in entries if self._cell_of(e) != cell), Entry(ends, amount)]
                if (said := self._left.get(node, amount)) != amount:
                    text = f"cell {self._cell_name(cell)} has {show(amount)}, not {show(said)}"
                    self.others.append(Discrepancy(text))
        return _relisted(claim, entries)

    def _index(self, cell: Cell, prices: Vector) -> Number:
        """Negative if the cell would improve the total. The dummy's price is 0."""
        if (cost := self.cost(cell)) is None:
            raise InputError(f"cell {self._cell_name(cell)} is forbidden, so it has no improvement index")
        tail, head = (
            0 if at == DUMMY else prices[side[at]] for at, side in zip(cell, self.sides, strict=True)
        )
        return (-cost if self.problem.maximises else cost) + tail - head

    def _false_indices(self, prices: Vector) -> list[Claim]:
        """Books differ in their sign."""
        found = [(cell, said, self._index(cell, prices)) for cell, said in self.indices]
        by_sign: Iterator[list[Claim]] = (
            [
                Discrepancy(
                    f"the improvement index of cell {self._cell_name(cell)} is {show(sign * true)}, "
                    f"not {show(said)}",
                    magnitude(sign * true - said),
                    1,
                )
                for cell, said, true in found
                if sign * true != said
            ]
            for sign in (1, -1)
        )
        return min(by_sign, key=len)

    def _prices_of_basis(self, entries: Sequence[Entry], zeros: Sequence[Cell]) -> Vector:
        cells = [*self._occupied(entries), *(cell for cell, rest in self._remainders(entries) if rest > 0)]
        count, surplus = self.net.node_count, self.problem.surplus
        cells += zeros if len(cells) + len(zeros) < count + bool(surplus) else ()
        rows, columns = ([*side, DUMMY] for side in self.sides)
        prices: dict[int, Number] = {DUMMY if surplus else rows[0]: 0}
        for i, j in cells * count:
            cost = (self.cost((i, j)) or 0) * (-1 if self.problem.maximises else 1)
            if rows[i] in prices:
                prices.setdefault(columns[j], prices[rows[i]] + cost)
            elif columns[j] in prices:
                prices[rows[i]] = prices[columns[j]] - cost
        if not entries or not prices.keys() >= set(range(count)):
            raise InputError(
                "the occupied cells are not enough to find the improvement indices; give u and v too"
            )
        return Vector.of(prices[node] for node in range(count))

    def _price_readings(self, entries: Sequence[Entry]) -> Iterator[tuple[int, list[Claim]]]:
        """Profits may have been used as they are, subtracted from the largest, or negated.

        Each reading comes with the number of occupied cells that it does not fit.
        """
        for side, given in enumerate(self._potentials):
            if missing := [place for place in range(len(self.sides[side])) if place not in given]:
                raise InputError(f"{'uv'[side]} is not given for {self.name(missing[0], side)}")
        problem, net = self.problem, self.net
        ways: list[tuple[int, Number]] = (
            [(-1, 0), (1, max(net.cost, default=0)), (1, 0)] if problem.maximises else [(1, 0)]
        )
        for sign, largest in ways:
            u, v = ({place: sign * number for place, number in side.items()} for side in self._potentials)
            prices = {node: largest - u[place] for place, node in enumerate(self.sides[ROW])}
            prices |= {node: v[place] for place, node in enumerate(self.sides[COLUMN])}
            # The dummy's price is 0, and so is that of any line which has something left over.
            ranged = [prices[node] for node in problem.ranges.nodes.tolist()]
            zero = max(ranged, default=0) if problem.surplus < 0 else min(ranged, default=0)
            column = Vector.of(prices[node] - zero for node in range(net.node_count))
            claims: list[Claim] = [Prices(dict(zip(net.nodes, column, strict=True)))]
            dummy = [v[DUMMY] + largest] if DUMMY in v else [-u[DUMMY]] if DUMMY in u else []
            if dummy and zero not in (dummy[0], dummy[0] + (largest if DUMMY in u else -largest)):
                claims.append(Discrepancy("the dummy's u or v does not fit the others"))
            index = net.cost * (-1 if problem.maximises else 1) + column[net.tails] - column[net.heads]
            if (index < 0).any() and not problem.has_bounds:
                arc = int(np.argmax(index < 0))
                text = f"each unit in cell {net.arc_name(arc)} would improve the total by {show(-index[arc])}"
                claims = [Discrepancy(f"u and v do not prove an optimum: according to them, {text}")]
            cells = (
                [] if problem.has_bounds else [c for c in self._occupied(entries) if self.cost(c) is not None]
            )
            gaps = {cell: magnitude(self._index(cell, column)) for cell in cells}
            off = [cell for cell in cells if gaps[cell] > FLOAT_NOISE * abs(column).total()]
            for cell in off[:1]:
                text = f"u + v differs from the {problem.value_name} by {show(gaps[cell])}"
                claims.append(
                    Discrepancy(f"{text} in the occupied cell {self._cell_name(cell)}", gaps[cell], 2)
                )
            yield len(off), [*claims, *self._false_indices(column)]


def listed_in(claim: Claim) -> Sequence[Entry]:
    return claim.rows if isinstance(claim, Flows) else claim.entries if isinstance(claim, Paths) else ()


def _relisted(claim: Claim, entries: list[Entry]) -> Claim:
    if isinstance(claim, Flows):
        return replace(claim, rows=entries)
    return replace(claim, entries=entries) if isinstance(claim, Paths) else claim
