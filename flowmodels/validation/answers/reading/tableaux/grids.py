"""An answer that is written as a tableau: with names or without, either way round, with costs or without."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import takewhile
from typing import NamedTuple

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, magnitude, show
from flowmodels.core.text import excerpt
from flowmodels.formats.intake.tableau.words import is_forbidden, margin_named
from flowmodels.formats.tables.numerals import looks_numeric
from flowmodels.validation.answers.claims import Discrepancy
from flowmodels.validation.answers.reading.pages import Page
from flowmodels.validation.answers.reading.patterns import NUMBER
from flowmodels.validation.answers.reading.tableaux.allocation import COLUMN, DUMMY, ROW, Allocation, Cell

_MARKED = re.compile(rf"({NUMBER})? ?(?:\[({NUMBER}|ε)\]|\(({NUMBER}|ε)\))")
_TICKS = ("x", "X", "*", "✓", "✔", "yes")
_HOW = "write only the amounts, or each cost with its amount in [brackets]"


class _Written(NamedTuple):
    """The numbers in one cell: a plain one, one in [brackets], and one in (parentheses)."""

    plain: Number | None = None
    boxed: Number | None = None
    beside: Number | None = None


class GridReader:
    """With `has_indices`, a heading has said that the cells hold improvement indices."""

    def __init__(self, answer: Allocation, *, has_indices: bool = False) -> None:
        self.answer, self.has_indices = answer, has_indices
        self._downs = (COLUMN, ROW) if answer.is_turned else (ROW, COLUMN)

    def read(self, page: Page, numbers: list[int]) -> int:
        """How many lines, from the first, are a tableau."""
        line = page.lines[numbers[0]]
        marks = [mark for mark in ("\t", ";", ",", "|", "  ", " ") if mark in line.strip(" ")]
        for mark in ["\t"] if numbers[0] in page.rows else marks:

            def cells(number: int, mark: str = mark) -> list[str]:
                return page.cells(number, mark)[mark == "|" and page.lines[number].lstrip()[:1] == "|" :]

            top = cells(numbers[0])
            while top and not top[-1]:
                top.pop()
            for down in self._downs:
                if (left := self._first_head(top, 1 - down)) is None:
                    continue
                below = (cells(number)[max(left - 1, 0) :] for number in numbers[1:])
                rows = list(takewhile(partial(self._is_row, down=down), below))
                named = sum(self.answer.place(row[0], down) is not None for row in rows)
                if named >= min(len(self.answer.sides[down]), 2):
                    self._read_named(top[left:], rows, down, is_spaced=not mark.strip(" "))
                    return 1 + len(rows)
            most = max(map(len, self.answer.sides)) + 2
            if _is_numbers(top) and self._read_bare(
                block := list(takewhile(_is_numbers, map(cells, numbers[:most])))
            ):
                return len(block)
        return 0

    def _first_head(self, top: list[str], side: int) -> int | None:
        heads = [self.answer.place(cell, side) for cell in top]
        if len(top) < 2 or not set(heads) >= set(range(len(self.answer.sides[side]))):
            return None
        return next(
            (at for at, head in enumerate(heads) if head is not None and (at or heads.count(head) == 1)), None
        )

    def _is_row(self, row: list[str], down: int) -> bool:
        return bool(row) and (self.answer.place(row[0], down) is not None or _is_margin(row[0]))

    def _read_bare(self, rows: list[list[str]]) -> bool:
        """Three numbers in a line may also be from, to and flow. A further row or column is the dummy's."""
        answer, widths = self.answer, set(map(len, rows))
        if len(widths) != 1 or widths == {1}:
            return False
        if max(widths) <= 3 and all(None not in map(answer.place, row, self._downs) for row in rows):
            return False
        height, width = map(len, answer.sides)
        gap = abs(height - width) if answer.is_assignment else 1
        surplus = answer.problem.surplus
        shapes = {(height, width), (height + gap * (surplus < 0), width + gap * (surplus > 0))}
        for down in self._downs:
            lines = rows if down == ROW else list(map(list, zip(*rows, strict=True)))
            if (len(lines), len(lines[0])) in shapes:
                self._read_cells(
                    [
                        ((i if i < height else DUMMY, j if j < width else DUMMY), text)
                        for i, line in enumerate(lines)
                        for j, text in enumerate(line)
                    ]
                )
                return True
        return False

    def _read_named(self, heads: list[str], rows: list[list[str]], down: int, *, is_spaced: bool) -> None:
        answer, body, margins = self.answer, list[tuple[Cell, str]](), list[tuple[int, int, str]]()
        for label, *cells in rows:
            i = answer.place(label, down)
            if any(cells[len(heads) :]) or (is_spaced and i is not None and len(cells) < len(heads)):
                raise InputError(
                    f"the row {excerpt(label)!r} does not fit the header; write - in an empty cell"
                )
            for head, cell in zip(heads, cells, strict=False):
                j = answer.place(head, 1 - down)
                if j is None and cell and not _is_margin(head):
                    raise InputError(
                        f"{excerpt(head)!r} is not a column of the tableau; give only the last tableau"
                    )
                if i is not None and j is not None:
                    body.append(((i, j) if down == ROW else (j, i), cell))
                elif cell and (i is not None or j is not None):
                    side, place, name = (down, i or 0, head) if j is None else (1 - down, j, label)
                    if not margin_named(name):
                        answer.set_potential(side, place, answer.numerals.number(cell))
                    elif place != DUMMY:
                        margins.append((side, place, cell))
        amounts = self._read_cells(body)
        for side, place, cell in margins:
            own = magnitude(answer.net.supply[answer.sides[side][place]])
            total = sum(amount or 0 for at, amount in amounts if at[side] == place and DUMMY not in at)
            if answer.numerals.number(cell) not in (own, total):
                what = f"the {('supply', 'demand')[side]} of {answer.name(place, side)}"
                answer.others.append(Discrepancy(f"{what} is {show(own)}, not {cell}"))

    def _written(self, text: str) -> _Written:
        found = _MARKED.fullmatch(text)
        parts = found.groups() if found else (None if is_forbidden(text) or text == "." else text,)
        return _Written(
            *(None if not p else 0 if p == "ε" else self.answer.numerals.number(p) for p in parts)
        )

    def _read_cells(self, texts: Sequence[tuple[Cell, str]]) -> list[tuple[Cell, Number | None]]:
        """The amounts. What each number means is decided from the whole tableau."""
        answer = self.answer
        marks = {
            text for _, text in texts if text in _TICKS or not (is_forbidden(text) or text in (".", "0"))
        }
        has_ticks = answer.is_assignment and bool(marks) and marks <= set(_TICKS)
        cells = [
            (at, _Written(1) if has_ticks and text in _TICKS else self._written(text)) for at, text in texts
        ]
        if self.has_indices and all(cell.boxed is None for _, cell in cells):
            answer.indices += [
                (at, n) for at, (plain, _, beside) in cells for n in (plain, beside) if n is not None
            ]
            return []
        real = {at: cell for at, cell in cells if DUMMY not in at}
        if all(cell.boxed is None for _, cell in cells):
            box = self._boxing(real) if any(c.beside is not None for _, c in cells) else None
            if box is None and not has_ticks and self._are_costs(real):
                cells = [(at, _Written(None, cell.plain)) for at, cell in cells]
                cells = self._without_fillers(cells)
            cells = cells if box is None else [(at, box(cell)) for at, cell in cells]
        is_boxed, amounts = any(cell.boxed is not None for _, cell in cells), []
        for at, (cost, amount, index) in cells:
            if not is_boxed or (DUMMY in at and amount is None and cost):
                cost, amount = None, cost
            elif answer.is_assignment and cost is None and amount is not None:
                cost, amount = amount, 1
            answer.allocate(*at, amount, **({} if cost is None else {"cost": cost}))
            answer.indices += [] if index is None else [(at, index)]
            amounts.append((at, amount))
        return amounts

    def _mostly_costs(self, numbers: Mapping[Cell, Number | None]) -> bool:
        hits = [number == self.answer.cost(at) for at, number in numbers.items() if number is not None]
        return 2 * sum(hits) > len(hits)

    def _boxing(self, cells: Mapping[Cell, _Written]) -> Callable[[_Written], _Written] | None:
        """Parentheses may hold the amounts, or the costs. Beside plain amounts they hold the indices."""
        marked = {at: cell for at, cell in cells.items() if cell.beside is not None}
        alone = {at: cell.plain or None for at, cell in cells.items() if at not in marked}
        is_paired = all(cell.plain is not None for cell in marked.values())
        outer, inner = (
            sum(cell[part] == self.answer.cost(at) for at, cell in marked.items()) for part in (0, 2)
        )
        if is_paired and 2 * max(outer, inner) <= len(marked):
            raise InputError(f"the numbers in parentheses are not understood; {_HOW}")
        if is_paired and inner > outer:
            return lambda c: _Written(c.plain or None) if c.beside is None else _Written(c.beside, c.plain)
        if self._mostly_costs(alone) or (is_paired and not any(alone.values())):
            return lambda c: _Written(c.plain, c.beside)
        if not any(alone.values()):
            return lambda c: _Written(None, c.beside)
        return lambda c: _Written(None, c.plain) if c.beside is None else _Written(c.plain, None, c.beside)

    def _are_costs(self, cells: Mapping[Cell, _Written]) -> bool:
        """Whether the plain numbers are the costs of the chosen pairs."""
        answer, numbers = (
            self.answer,
            {at: cell.plain for at, cell in cells.items() if cell.plain is not None},
        )
        are_own = all(number == answer.cost(at) for at, number in numbers.items())
        if not answer.is_assignment:
            trial = answer.blank()
            for at, number in numbers.items():
                trial.allocate(*at, number)
            if are_own and len(numbers) == answer.net.arc_count and trial.misfits[0]:
                raise InputError(f"this tableau only repeats the costs; {_HOW}")
            return False
        if all(0 <= number <= 1 for number in numbers.values()):
            return are_own and len(numbers) == min(map(len, answer.sides))
        if sum(map(bool, numbers.values())) > max(map(len, answer.sides)):
            raise InputError("this table does not show which pairs are made; put those in [brackets]")
        return True

    def _without_fillers(self, cells: list[tuple[Cell, _Written]]) -> list[tuple[Cell, _Written]]:
        """Among the costs of pairs, a 0 is a cost if other cells are blank. If none is, it is no pair."""
        if any(cell.boxed is None and self.answer.cost(at) is not None for at, cell in cells):
            return cells
        rows, columns = ({at[side] for at, cell in cells if cell.boxed} for side in (ROW, COLUMN))
        if any(
            i not in rows and j not in columns and DUMMY not in (i, j) and self.answer.cost((i, j)) == 0
            for (i, j), _ in cells
        ):
            raise InputError("a 0 may be a cost or an unused cell; leave the unused cells blank")
        return [(at, cell if cell.boxed else _Written()) for at, cell in cells if DUMMY not in at]


def _is_margin(label: str) -> bool:
    return bool(margin_named(label)) or label.lower() in ("u", "v", "ui", "vj", "u_i", "v_j")


def _is_numbers(cells: Sequence[str]) -> bool:
    are_numbers = [looks_numeric(cell) or bool(_MARKED.fullmatch(cell)) or cell == "ε" for cell in cells]
    return any(are_numbers) and all(
        is_number or is_forbidden(cell) for is_number, cell in zip(are_numbers, cells, strict=True)
    )
