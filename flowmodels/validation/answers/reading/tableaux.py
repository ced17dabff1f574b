"""What is particular to answers on a tableau: an allocation in a grid, pairs, what is left over, u and v.

These are taken out of an answer, and the rest is read as for any flow.
"""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, show
from flowmodels.core.problem import Problem
from flowmodels.core.text import excerpt
from flowmodels.core.vector import Vector
from flowmodels.formats.intake.margins import is_forbidden, margin_named
from flowmodels.formats.tables.numerals import Numerals, looks_numeric
from flowmodels.formats.tables.splitting import unguard
from flowmodels.models.assignment import Assignment
from flowmodels.models.transportation import Transportation
from flowmodels.validation.answers.claims import Claim, Discrepancy, Entry, Flows, OneOf, Paths, Prices, Sent
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.reading.documents import finite, is_collection
from flowmodels.validation.answers.reading.pages import Page

ROW, COLUMN = 0, 1
_DUMMY = -1

_N = r"[-−]?\d+(?:[.,/]\d+)?"
_DUMMY_NAME = re.compile(r"(?i)dummy(?: ?\d+| row| column)?|keeps|short|unused|unmet|slack|nobody|none")
_JOINT = re.compile(r"(?i)\s*(?:-+>|=>|→|[-–—:=,\t]|\s(?:is assigned to|assigned to|to|does|gets)\s|\s)\s*")
_AMOUNT = re.compile(
    rf"(?i)(.+?)(?:\s*[:=(,\t]\s*|\s+)(?:(cost|profit|time)\s*[:=]?\s*)?({_N})(?: units?)?"
    rf"(?:\s*(?:[×x*@]|at)\s*({_N})(?:\s*=\s*({_N}))?)?\)?"
)
_VARIABLE = re.compile(r"(?i)x_?[({\[]?(\d)[, ]?(\d)[)}\]]?")
_POTENTIAL = re.compile(rf"(?i)([uv])[_ ]?[(\[{{]?(.+?)[)\]}}]?\s*[=:]\s*({_N})")
_POTENTIALS = re.compile(rf"(?i)([uv])\s*[=:]\s*[(\[]?\s*({_N}(?:[,;\s]+{_N})+)\s*[)\]]?")
_LEFT = re.compile(rf"(?i)(.+?) (?:(keeps)|(?:goes|is) short(?: by| of)?) ({_N})(?: units?)?")
_IDLE = re.compile(r"(?i)(.+?)(?: is|:)? (?:left )?(?:unassigned|idle|not assigned|left out)")
_LEAD = re.compile(
    r"(?i)^\s*(?:[-*•]\s+|\d+[.)]\s+)?(?:(?:optimal )?(?:assignment|allocation|pairs|shipments)s?:)?\s*"
)
_ITEMS = re.compile(r"(?:;|,(?= |[uvx])| and )\s*(?![^()\[\]]*[)\]])")
_BOXED = re.compile(rf"(?:({_N}) ?)?\[({_N})\]")
_TICKS = ("x", "X", "*", "✓", "✔", "yes")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


class TableauReader:
    """Gathers the parts of one answer. A place is the position of a row or a column, or the dummy's."""

    def __init__(self, problem: Problem, decimal: str | None = None) -> None:
        assert isinstance(problem, Transportation)
        self.problem, self.net, self.names = problem, problem.network, Names(problem.network)
        self.is_assignment, self.numerals = isinstance(problem, Assignment), Numerals(decimal)
        self.sides: tuple[list[int], list[int]] = problem.rows.tolist(), problem.columns.tolist()
        self._places = [{node: place for place, node in enumerate(side)} for side in self.sides]
        self._entries: list[Entry] | None = None
        self._left: dict[int, Number] = {}
        self._potentials: tuple[dict[int, Number], dict[int, Number]] = {}, {}
        self._others: list[Claim] = []

    def place(self, name: Any, side: int) -> int | None:
        """A column that shares its name with a row may be named without its prime."""
        if not isinstance(name, Hashable):
            return None
        name = unguard(name.strip()) if isinstance(name, str) else name
        for node in map(self.names.find, (name, f"{name}'")):
            if node in self._places[side]:
                return self._places[side][node]
        return _DUMMY if _DUMMY_NAME.fullmatch(str(name)) else None

    def _name(self, place: int, side: int) -> Hashable:
        return self.net.nodes[self.sides[side][place]]

    def allocate(self, i: int, j: int, amount: Number, /, **facts: Number) -> None:
        self._entries = self._entries or []
        if _DUMMY not in (i, j):
            facts = {name.replace("_", " "): number for name, number in facts.items()}
            if amount or facts:
                self._entries.append(Entry((self._name(i, ROW), self._name(j, COLUMN)), amount, facts=facts))
        elif i != j:
            node = self.sides[COLUMN][j] if i == _DUMMY else self.sides[ROW][i]
            self._left[node] = self._left.get(node, 0) + amount

    def _set_potential(self, side: int, place: int, number: Number) -> None:
        if self._potentials[side].setdefault(place, number) != number:
            raise InputError(
                f"{'uv'[side]} is given twice, with different numbers; give only the last tableau"
            )

    def set_potentials(self, side: int, given: Any) -> None:
        size = len(self.sides[side])
        if hasattr(given, "items"):
            pairs = [(self.place(name, side), number) for name, number in given.items()]
        else:
            pairs = [(place if place < size else _DUMMY, number) for place, number in enumerate(given)]
        for place, number in pairs:
            if place is None:
                raise InputError(f"{'uv'[side]} names something that is no {('row', 'column')[side]}")
            self._set_potential(side, place, finite(number, "uv"[side]))

    def claims(self, others: Sequence[Claim] = ()) -> list[Claim]:
        """With those that were read as for any flow."""
        claims = [*self._others, *map(self._with_primes, others)]
        if self._entries is not None:
            claims.append(Flows(rows=self._entries))
        if self._left:
            own = {node: self.net.supply[node] for node in self._left}
            sent = {n: own[n] + (-left if n in self._places[ROW] else left) for n, left in self._left.items()}
            claims.append(Sent({self.net.nodes[node]: amount for node, amount in sent.items()}))
        return [*claims, OneOf(list(self._price_readings()))] if any(self._potentials) else claims

    def _with_primes(self, claim: Claim) -> Claim:
        def primed(entry: Entry) -> Entry:
            j = self.place(entry.nodes[-1], COLUMN) if len(entry.nodes) == 2 else None
            return (
                entry
                if j in (None, _DUMMY)
                else entry._replace(nodes=(entry.nodes[0], self._name(j or 0, COLUMN)))
            )

        if isinstance(claim, Flows):
            return replace(claim, rows=list(map(primed, claim.rows)))
        return replace(claim, entries=list(map(primed, claim.entries))) if isinstance(claim, Paths) else claim

    def _price_readings(self) -> Iterator[list[Claim]]:
        """Profits may have been used as they are, subtracted from the largest, or negated."""
        for side, given in enumerate(self._potentials):
            if missing := [place for place in range(len(self.sides[side])) if place not in given]:
                raise InputError(f"{'uv'[side]} is not given for {self._name(missing[0], side)}")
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
            dummy = [v[_DUMMY] + largest] if _DUMMY in v else [-u[_DUMMY]] if _DUMMY in u else []
            if dummy and zero not in (dummy[0], dummy[0] + (largest if _DUMMY in u else -largest)):
                claims.append(Discrepancy("the dummy's u or v does not fit the others"))
            index = net.cost * (-1 if problem.maximises else 1) + column[net.tails] - column[net.heads]
            if (index < 0).any() and not problem.has_bounds:
                arc = int(np.argmax(index < 0))
                text = f"by u and v, each unit in {net.arc_name(arc)} would be {show(-index[arc])} better"
                claims = [Discrepancy(f"{text}, so they prove no optimum")]
            yield claims

    def take(self, page: Page) -> None:
        """Blanks the lines that it has read."""
        numbers = [number for number, line in page.lines.items() if line.strip(" ,;\t|-+:=")]
        is_listed, at = False, 0
        while at < len(numbers):
            line = page.lines[numbers[at]]
            try:
                taken = self._grid(page, numbers[at:])
                is_listed = self._take_list_header(line, is_listed)
                taken = taken or int(not is_listed and not line.startswith("#") and self._line(line))
                taken = taken or int(self.is_assignment and self._is_pair_header(line))
            except InputError as error:
                raise page.origin.error(str(error), numbers[at]) from None
            for number in numbers[at : at + taken]:
                page.lines[number] = ""
                page.rows.pop(number, None)
            at += taken or 1

    def _take_list_header(self, line: str, is_listed: bool) -> bool:
        """Under a header such as from,to,flow, the rows are read as for any flow."""
        if re.match(r"(?i)\W*(?:from|source|tail|origin)\W+(?:to|destination|head|sink)\W+\w", line):
            return not (self.is_assignment and self._is_pair_header(line))
        return is_listed and not re.search(r"[=:→>]|keeps|short", line)

    def _is_pair_header(self, line: str) -> bool:
        return bool(
            re.fullmatch(
                r"(?i)\W*(?:from|worker|person|row|agent)\W+(?:to|job|task|column)(?:\W+(?:cost|profit|time))?\W*",
                line,
            )
        )

    def _line(self, line: str) -> bool:
        """All of a line's items are read here, or none is."""
        text = _LEAD.sub("", line.translate(_SUBSCRIPTS)).strip().removesuffix(".").rstrip(",;\t")
        for items in ([text], _ITEMS.split(text)):
            trial = TableauReader.__new__(TableauReader)
            vars(trial).update(vars(self), _entries=None, _left={}, _potentials=({}, {}))
            if all(map(trial._item, items)):
                return all(map(self._item, items))
        return False

    def _item(self, text: str) -> bool:
        number = self.numerals.number
        if found := _POTENTIALS.fullmatch(text):
            numerals = re.split(
                r"[;\s]+|,\s*" if ", " in found[2] or " " not in found[2] else r"[;\s]+", found[2]
            )
            self.set_potentials("uv".index(found[1].lower()), [number(each) for each in numerals if each])
            return True
        if found := _POTENTIAL.fullmatch(text):
            side = "uv".index(found[1].lower())
            place = self.place(found[2], side)
            if place is None and found[2].isdecimal() and 0 < int(found[2][:9]) <= len(self.sides[side]) + 1:
                place = int(found[2]) - 1 if int(found[2]) <= len(self.sides[side]) else _DUMMY
            if place is not None:
                self._set_potential(side, place, number(found[3]))
                return True
        if found := _LEFT.fullmatch(text) or (_IDLE.fullmatch(text) if self.is_assignment else None):
            sides = (ROW, COLUMN) if found.re is _IDLE else (ROW,) if found[2] else (COLUMN,)
            for side in sides:
                if (place := self.place(found[1], side)) not in (None, _DUMMY):
                    self._left[self.sides[side][place or 0]] = 1 if found.re is _IDLE else number(found[3])
                    return True
        if self.is_assignment and (cell := self._pair(text)):
            self.allocate(*cell, 1)
            return True
        return self._pair_with_amount(text)

    def _pair_with_amount(self, text: str) -> bool:
        """A name may end in a number, so each place where the pair could end is tried."""
        for end in (gap.start() for gap in re.finditer(r"[\s:=(,]", text[:300])):
            found = _AMOUNT.fullmatch("_" + text[end:])
            if found and found[1] == "_" and (cell := self._pair(text[:end])):
                first, cost, total = (each and self.numerals.number(each) for each in found.group(3, 4, 5))
                assert isinstance(first, Number)
                facts = {k: n for k, n in (("cost", cost), ("total_cost", total)) if isinstance(n, Number)}
                if self.is_assignment and not facts and self._is_cost(cell, first, bool(found[2]), text):
                    self.allocate(*cell, 1, cost=first)
                elif found[2]:
                    return False
                else:
                    self.allocate(cell[0], cell[1], first, **facts)
                return True
        return False

    def _is_cost(self, cell: tuple[int, int], number: Number, is_said: bool, text: str) -> bool:
        """Beside a pair, a number is its cost, unless it is the 0 or 1 of a variable."""
        if _DUMMY in cell:
            return number != 1
        arc = int(self.problem.cells[cell])
        is_its_cost = arc >= 0 and self.net.cost[arc] == number and not _VARIABLE.match(text)
        return is_said or is_its_cost or number not in (0, 1)

    def _pair(self, text: str) -> tuple[int, int] | None:
        text = text.strip()[1:-1] if re.fullmatch(r"\(.*\)", text.strip()) else text.strip()
        for joint in _JOINT.finditer(text[:300]):
            ends = text[: joint.start()], text[joint.end() :]
            for first, second in (ends, ends[::-1]) if self.is_assignment else (ends,):
                i, j = self.place(first, ROW), self.place(second, COLUMN)
                if i is not None and j is not None:
                    return i, j
        if found := _VARIABLE.fullmatch(text):
            places = [int(digit) - 1 for digit in found.groups()]
            if all(0 <= place <= len(side) for place, side in zip(places, self.sides, strict=True)):
                i, j = (p if p < len(side) else _DUMMY for p, side in zip(places, self.sides, strict=True))
                return i, j
        return None

    def _grid(self, page: Page, numbers: list[int]) -> int:
        """How many lines, from the first, are a tableau."""
        line, height = page.lines[numbers[0]], len(self.sides[ROW])
        for mark in (
            ["\t"]
            if numbers[0] in page.rows
            else [m for m in ("\t", ";", ",", "|", "  ", " ") if m in line.strip(" ")]
        ):

            def cells(number: int, mark: str = mark) -> list[str]:
                return page.cells(number, mark)[mark == "|" and page.lines[number].lstrip()[:1] == "|" :]

            top = cells(numbers[0])
            while top and not top[-1]:
                top.pop()
            heads = [self.place(cell, COLUMN) for cell in top]
            if set(heads) >= set(range(len(self.sides[COLUMN]))) and len(top) > 1 and numbers[1:]:
                left = next(
                    at
                    for at, head in enumerate(heads)
                    if head is not None and (at or not top[1:] or heads.count(head) == 1)
                )
                rows = []
                for row in map(cells, numbers[1:]):
                    row = row[max(left - 1, 0) :]
                    if not row or (self.place(row[0], ROW) is None and not self._is_margin(row[0])):
                        break
                    rows.append(row)
                if sum(self.place(row[0], ROW) is not None for row in rows) >= min(height, 2):
                    self._read_grid(top[left:], rows, is_spaced=not mark.strip(" "))
                    return 1 + len(rows)
            if self._is_bare([cells(number) for number in numbers[: height + 1]] if _is_numbers(top) else []):
                self.matrix(
                    [[self._amount(cell, False) for cell in cells(number)] for number in numbers[:height]]
                )
                return height
        return 0

    @staticmethod
    def _is_margin(label: str) -> bool:
        return bool(margin_named(label)) or label.lower() in ("u", "v", "ui", "vj", "u_i", "v_j")

    def _is_bare(self, rows: list[list[str]]) -> bool:
        """Three numbers in a line may also be from, to and flow."""
        height, width = map(len, self.sides)
        is_block = [len(row) == width and _is_numbers(row) for row in rows]
        if is_block[:height] != [True] * height or is_block[height:] == [True] or width < 2:
            return False
        return width > 3 or any(
            None in (self.place(row[0], ROW), self.place(row[1], COLUMN)) for row in rows[:height]
        )

    def _amount(self, cell: str, has_ticks: bool) -> Number:
        if has_ticks and cell in _TICKS:
            return 1
        return 0 if is_forbidden(cell) or cell in (".", "ε") else self.numerals.number(cell)

    def _read_grid(self, heads: list[str], rows: list[list[str]], *, is_spaced: bool) -> None:
        body = [
            cell
            for row in rows
            if self.place(row[0], ROW) is not None
            for cell in row[1 : 1 + len(self.sides[COLUMN])]
        ]
        is_boxed, has_ticks = any(map(_BOXED.fullmatch, body)), self.is_assignment and "1" not in body
        margins: list[tuple[int, int, str]] = []
        sums: dict[tuple[int, int], Number] = {}
        for label, *cells in rows:
            i = self.place(label, ROW)
            if any(cells[len(heads) :]) or (is_spaced and i is not None and len(cells) < len(heads)):
                raise InputError(
                    f"the row {excerpt(label)!r} does not fit the header; write - in an empty cell"
                )
            for head, cell in zip(heads, cells, strict=False):
                j = self.place(head, COLUMN)
                if j is None and cell and not self._is_margin(head):
                    raise InputError(f"{excerpt(head)!r} is no column of the tableau")
                if i is not None and j is not None:
                    amount = self._read_cell(i, j, cell, is_boxed, has_ticks)
                    sums |= {
                        key: sums.get(key, 0) + amount
                        for key in ((ROW, i), (COLUMN, j))
                        if _DUMMY not in (i, j)
                    }
                elif cell and (i is not None or j is not None):
                    side, place, name = (ROW, i or 0, head) if j is None else (COLUMN, j, label)
                    if not margin_named(name):
                        self._set_potential(side, place, self.numerals.number(cell))
                    elif place != _DUMMY:
                        margins.append((side, place, cell))
        for side, place, cell in margins:
            own = abs(self.net.supply)[self.sides[side][place]]
            if self.numerals.number(cell) not in (own, sums.get((side, place))):
                self._others.append(
                    Discrepancy(f"the margin of {self._name(place, side)} is {show(own)}, not {cell}")
                )

    def _read_cell(self, i: int, j: int, cell: str, is_boxed: bool, has_ticks: bool) -> Number:
        """In a tableau as it is printed, the allocation is in brackets, after the cost."""
        number, found = self.numerals.number, _BOXED.fullmatch(cell)
        if not is_boxed or (_DUMMY in (i, j) and not found) or is_forbidden(cell):
            amount, cost = self._amount(cell, has_ticks), None
        elif found and self.is_assignment and not found[1]:
            amount, cost = 1, number(found[2])
        else:
            amount, cost = (
                (number(found[2]), number(found[1]) if found[1] else None) if found else (0, number(cell))
            )
        self.allocate(i, j, amount, **({"cost": cost} if isinstance(cost, Number) else {}))
        return amount

    def matrix(self, rows: Sequence[Sequence[Any]]) -> None:
        """Further rows and columns are the dummy's."""
        height, width = map(len, self.sides)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                amount = (
                    0
                    if cell is None or cell != cell
                    else finite(int(cell) if isinstance(cell, bool | np.bool_) else cell, "an allocation")
                )
                self.allocate(i if i < height else _DUMMY, j if j < width else _DUMMY, amount)

    def take_object(self, thing: Any) -> bool:
        """An allocation as a table; or an assignment as pairs, a mapping, or SciPy's two arrays."""
        height, width = map(len, self.sides)
        if hasattr(thing, "columns"):
            heads, tails = (
                [self.place(n, COLUMN) for n in thing.columns],
                [self.place(n, ROW) for n in thing.index],
            )
            if None in heads or None in tails:
                return False
            for i, row in zip(tails, thing.fillna(0).to_numpy().tolist(), strict=True):
                for j, cell in zip(heads, row, strict=True):
                    self.allocate(i or 0, j or 0, finite(cell, "an allocation"))
            return True
        if isinstance(thing, Mapping):
            return self.is_assignment and self._take_pairs(list(thing.items()))
        if not isinstance(thing, list | tuple | np.ndarray) or not np.size(np.array(thing, dtype=object)):
            return False
        items = (
            thing.tolist()
            if isinstance(thing, np.ndarray)
            else [x.tolist() if hasattr(x, "tolist") else x for x in thing]
        )
        if not isinstance(items, list):
            return False
        if not all(map(is_collection, items)):
            is_choice = self.is_assignment and len(items) == height != self.net.arc_count
            return (
                is_choice
                and not any(map(is_collection, items))
                and self._take_pairs(list(enumerate(items)), True)
            )
        if not all(isinstance(row, list | tuple) for row in items):
            return False
        lengths = set(map(len, items))
        is_numeric = all(cell is None or isinstance(cell, Number) for row in items for cell in row)
        if (
            self.is_assignment
            and isinstance(thing, tuple)
            and len(items) == 2
            and isinstance(thing[0], np.ndarray)
        ):
            return len(lengths) == 1 and self._take_pairs(list(zip(*items, strict=True)), True)
        shapes = {
            (height, width),
            (height + 1, width),
            (height, width + 1),
            *[(max(height, width),) * 2][: self.is_assignment],
        }
        is_grid = is_numeric and len(lengths) == 1 and (len(items), *lengths) in shapes
        if self.is_assignment and lengths == {2}:
            # Positions can look like a matrix of two columns, but a matrix has no number above 1.
            is_grid = (
                is_grid
                and isinstance(thing[0], list | np.ndarray)
                and all(sum(filter(None, r)) <= 1 for r in items)
            )
            if not is_grid:
                return self._take_pairs(items) or self._take_pairs(items, True)
        if is_grid and (lengths != {3} or not all(self.names.arcs_of(row[:2]) for row in items)):
            self.matrix(items)
            return True
        return False

    def _take_pairs(self, pairs: Sequence[Sequence[Any]], by_position: bool = False) -> bool:
        def place(name: Any, side: int) -> int | None:
            if by_position and type(name) is int:
                return name if 0 <= name < len(self.sides[side]) else _DUMMY
            return self.place(name, side)

        cells = [(place(first, ROW), place(second, COLUMN)) for first, second in pairs]
        if not cells or any(None in cell for cell in cells):
            return False
        for i, j in cells:
            self.allocate(i or 0, j or 0, 1)
        return True


def _is_numbers(cells: Sequence[str]) -> bool:
    return any(map(looks_numeric, cells)) and all(looks_numeric(cell) or is_forbidden(cell) for cell in cells)
