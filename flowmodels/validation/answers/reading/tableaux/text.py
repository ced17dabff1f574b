"""Typed answers on a tableau: pairs, what is left over, u and v, and improvement indices.

These are taken out of an answer, and the rest is read as for any flow.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number
from flowmodels.core.text import excerpt
from flowmodels.validation.answers.claims import Claim
from flowmodels.validation.answers.names import SUBSCRIPTS
from flowmodels.validation.answers.reading.pages import Page
from flowmodels.validation.answers.reading.patterns import FORWARD, MEASURE, MONEY, NUMBER
from flowmodels.validation.answers.reading.tableaux.allocation import (
    COLUMN,
    DUMMY,
    ROW,
    Allocation,
    Cell,
    listed_in,
)
from flowmodels.validation.answers.reading.tableaux.grids import GridReader

_JOINT = re.compile(rf"(?i)\s*(?:{FORWARD}|[-–—:=,\t]|\s(?:is assigned to|assigned to|to|does|gets)\s|\s)\s*")
_AMOUNT = re.compile(
    rf"(?i)(?:\s*[:=(,\t]\s*|\s+)((?:cost|profit|time)\s*[:=]?\s*)?"
    rf"({MONEY} ?)?({NUMBER})(?: units?|( ?(?:{MEASURE}|/-|s\b)))?"
    rf"(?:\s*(?:[×x*@]|at)\s*(?:{MONEY} ?)?({NUMBER})(?:\s*=\s*(?:{MONEY} ?)?({NUMBER}))?)?\)?"
)
_VARIABLE = re.compile(r"(?i)x_?[({\[]?(\d)[, ]?(\d)[)}\]]?")
_INDEX = re.compile(rf"(?i)(?:[dΔδI]|c̄|delta|index(?: of)? )_?[({{\[]?(.+?)[)}}\]]?\s*[=:]\s*({NUMBER})")
_INDICES = re.compile(
    r"(?i)\W*(?:all )?(?:the )?"
    r"(?:improvement ind(?:ices|exes)|reduced costs|opportunity costs|net evaluations)"
    r"(?:(?: are)? (?:(?:>=|≥) ?0|non-?negative)\.?$|\s*:\s*|\W*$)"
)
_POTENTIAL = re.compile(rf"(?i)([uv])[_ ]?[(\[{{]?(.+?)[)\]}}]?\s*[=:]\s*({NUMBER})")
_POTENTIALS = re.compile(rf"(?i)([uv])\s*[=:]\s*[(\[]?\s*({NUMBER}(?:[,;\s]+{NUMBER})+)\s*[)\]]?")
_LEFT = re.compile(rf"(?i)(.+?) (?:(keeps)|(?:goes|is) short(?: by| of)?) ({NUMBER})(?: units?)?")
_IDLE = re.compile(r"(?i)(.+?)(?: is|:)? (?:left )?(?:unassigned|idle|not assigned|left out)")
_LEAD = re.compile(
    r"(?i)^\s*(?:[-*•]\s+|\d+[.)]\s+)?(?:(?:optimal )?(?:assignment|allocation|pairs|shipments)s?:)?\s*"
)
_ALLOCATION = re.compile(r"(?i)\W*(?:optimal )?(?:assign|allocation|pairs|ship)")
_VERB = re.compile(r"(?i)^(?:assign|give|match|pair) ")
_ITEMS = re.compile(
    r"(?i)(?:;|,(?= |[uvxdΔ])| and |(?<=\d)\s(?=\s*[uvxdΔ]_?[\d({\[]))"
    r"\s*(?![^()\[\]]*[)\]])"
)
_OF_TOTAL = re.compile(
    r"(?i)\b(?:transport(?:ation)?|shipping|assignment) (?=cost|time|profit)"
    r"|(?<=cost) of (?:the )?(?:transport(?:ation)?|shipping|assignment)\b|\b(?:Rs\.?|INR) ?(?=\d)|(?<=\d)/-"
)


class TableauReader(Allocation):
    _is_text = _has_list = _lists_indices = False

    def take(self, page: Page) -> None:
        """Blanks the lines that it has read."""
        self._choose_layout(
            lambda trial: trial._page(replace(page, lines={**page.lines}, rows={**page.rows}))
        )
        self._page(page)
        self._is_text = True

    def claims(self, others: Sequence[Claim] = ()) -> list[Claim]:
        """Text that was read as for any flow must make sense on a tableau, or it was misread."""
        for entry in (entry for claim in others if self._is_text for entry in listed_in(claim)):
            cell = self._cell_of(entry)
            if cell is None or DUMMY in cell:
                raise InputError(
                    f"{excerpt(entry.name)} is not understood, because it is not a cell of the tableau"
                )
            if self.is_assignment and not self._has_list and not 0 <= entry.amount <= 1:
                raise InputError(
                    f"the number beside {excerpt(entry.name)} is not understood; give the pair alone"
                )
        return super().claims(others)

    def _page(self, page: Page) -> int:
        """How many lines were read."""
        numbers = [number for number, line in page.lines.items() if line.strip(" ,;\t|-+:=")]
        is_listed, at, count = False, 0, 0
        while at < len(numbers):
            line = page.lines[numbers[at]]
            if heading := _INDICES.match(line):
                line = page.lines[numbers[at]] = line[heading.end() :]
            is_apart = bool(self.indices) and numbers[at - 1] != numbers[at] - 1
            is_other = is_apart or _ALLOCATION.match(line)
            self._lists_indices = bool(heading) or (self._lists_indices and not is_other)
            try:
                taken = GridReader(self, has_indices=self._lists_indices).read(page, numbers[at:])
                is_listed = self._take_list_header(line, is_listed)
                if not (taken or is_listed or line.startswith("#")):
                    taken = int(self._only_choice(page, numbers[at]) or self._line(line))
                taken = taken or int(self.is_assignment and self._is_pair_header(line))
            except InputError as error:
                raise page.origin.error(str(error), numbers[at]) from None
            self._has_list |= is_listed
            self._lists_indices &= bool(heading) or taken == 1
            if not taken and not is_listed:
                page.lines[numbers[at]] = _OF_TOTAL.sub("", line)
            for number in numbers[at : at + taken]:
                page.lines[number] = ""
                page.rows.pop(number, None)
            at, count = at + (taken or 1), count + taken
        return count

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

    def _only_choice(self, page: Page, number: int) -> bool:
        """A column for each row in turn, as in "2 1 3". Among pairs, that would be a pair and its cost."""
        if not self.is_assignment or self._entries is not None:
            return False
        text = _LEAD.sub("", page.lines[number]).strip(" .\t").removeprefix("(").removesuffix(")").strip("[]")
        words = re.split(r"\s*[,;\t]\s*" if re.search(r"[,;\t]", text) else r"\s+", text)
        if not self.blank()._permutation(words):
            return False
        for later in (line for at, line in page.lines.items() if at > number and line.strip()):
            if (trial := self.blank())._line(later) and trial._entries is not None:
                return False
        return self._permutation(words)

    def _line(self, line: str) -> bool:
        """All of a line's items are read here, or none is."""
        text = _LEAD.sub("", line.translate(SUBSCRIPTS)).strip().removesuffix(".").rstrip(",;\t")
        # In "x11=1 x23=1" the second x does not multiply.
        for items in ([text], _ITEMS.split(text))[:: -1 if _VARIABLE.match(text) else 1]:
            if all(map(self.blank()._item, items)):
                return all(map(self._item, items))
        return False

    def _item(self, text: str) -> bool:
        number = self.numerals.number
        if found := _POTENTIALS.fullmatch(text):
            numerals = re.split(
                r"[;\s]+|,\s*" if ", " in found[2] or " " not in found[2] else r"[;\s]+", found[2]
            )
            side = "uv".index(found[1].lower()) ^ self.is_turned
            self.set_potentials(side, [number(each) for each in numerals if each])
            return True
        if found := _POTENTIAL.fullmatch(text):
            side = "uv".index(found[1].lower()) ^ self.is_turned
            place = self.place(found[2], side)
            if place is None and found[2].isdecimal():
                place = self.numbered(int(found[2][:9]), side)
            if place is not None:
                self.set_potential(side, place, number(found[3]))
                return True
        if found := _LEFT.fullmatch(text) or (_IDLE.fullmatch(text) if self.is_assignment else None):
            for side in (ROW, COLUMN) if found.re is _IDLE else (ROW,) if found[2] else (COLUMN,):
                if (place := self.place(found[1], side)) not in (None, DUMMY):
                    self.leave(side, place or 0, 1 if found.re is _IDLE else number(found[3]))
                    return True
        for said in dict.fromkeys((text, _VERB.sub("", text))):
            if self.is_assignment and (cell := self._pair(said)):
                self.allocate(*cell, 1)
                return True
            if self._pair_with_amount(said):
                return True
        if (found := _INDEX.fullmatch(text)) and (cell := self._pair(found[1]) or self._pair(f"x{found[1]}")):
            self.indices.append((cell, number(found[2])))
            return True
        return False

    def _pair_with_amount(self, text: str) -> bool:
        """A name may end in a number, so each place where the pair could end is tried."""
        for end in (gap.start() for gap in re.finditer(r"[\s:=(,]", text[:300])):
            if not (found := _AMOUNT.fullmatch(text[end:])) or not (cell := self._pair(text[:end])):
                continue
            first, cost, total = (each and self.numerals.number(each) for each in found.group(3, 5, 6))
            assert isinstance(first, Number)
            facts = {k: n for k, n in (("cost", cost), ("total_cost", total)) if isinstance(n, Number)}
            is_said = any(found.group(1, 2, 4))
            if self._lists_indices and not facts and not _VARIABLE.match(text):
                self.indices.append((cell, first))
            elif self.is_assignment and not facts and self._is_cost(cell, first, is_said, text):
                self.allocate(*cell, 1, cost=first)
            elif is_said:
                raise InputError(f"{excerpt(text, 60)!r} gives a cost, but not the amount in the cell")
            else:
                self.allocate(cell[0], cell[1], first, **facts)
            return True
        return False

    def _is_cost(self, cell: Cell, number: Number, is_said: bool, text: str) -> bool:
        """Beside a pair, a number is its cost, unless it is the 0 or 1 of a variable."""
        if _VARIABLE.match(text) and not is_said and number in (0, 1):
            return False
        return is_said or self.cost(cell) == number or number not in (0, 1)

    def _pair(self, text: str) -> Cell | None:
        """An arrow leads from a supply. Otherwise the names, or else the layout, tell which is which."""
        text = text.strip()[1:-1] if re.fullmatch(r"\(.*\)", text.strip()) else text.strip()
        for joint in _JOINT.finditer(text[:300]):
            ends = text[: joint.start()], text[joint.end() :]
            is_directed = re.search(f"{FORWARD}|to", joint[0]) is not None
            orders = [ends, ends[::-1]][:: -1 if self.is_turned else 1]
            for first, second in [ends] if is_directed and not self.is_assignment else orders:
                i, j = self.place(first, ROW), self.place(second, COLUMN)
                if i is not None and j is not None:
                    return i, j
        if found := _VARIABLE.fullmatch(text):
            i, j = map(self.numbered, map(int, found.groups()[:: -1 if self.is_turned else 1]), (ROW, COLUMN))
            return None if i is None or j is None else (i, j)
        return None
