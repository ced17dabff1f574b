"""Numbers as people type them: 2,5 and 1,200.5, 95% and 1 1/2, unlimited, [4; 7]."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import MAX_DIGITS, Number, exact, ratio
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Bound, bound

_INFINITY = {
    *("inf", "infinity", "infinite", "infty", "\\infty", "∞", "oo"),
    *("unlimited", "unbounded", "no limit"),
}
_BLANK = {"", "-", "–", "—", "--", "na", "n/a", "null", "none"}
_NOTHING = {"x", "X", "×", "*"}
_SIGNS = str.maketrans("−’\u00a0\u202f\u2009⁄０１２３４５６７８９．", "-'   /0123456789.", "$€£¥₹")
_NUMERAL = re.compile(r"([+-]?)([0-9.,][0-9.,' _]*+)([eE][+-]?[0-9]+)?")
_MIXED_FRACTION = re.compile(r"([0-9]+) +([0-9]{1,2} */ *[0-9]+)")
_RANGE = re.compile(r"([0-9][0-9.,%]*?) *(?:\.\.\.?|…|–|-| to ) *([0-9][0-9.,%]*|inf|∞)")
# Groups of three, or the Indian groups of two before the last.
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,' _])(?:(?:[0-9]{3}\1)*|(?:[0-9]{2},)*)[0-9]{3}")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{2,4}( .*)?|[0-9]{1,2}[-. ]+[A-Za-z]{3}")
_LOOKS_NUMERIC = re.compile(r"(?:[<>]=|[\[(<{≤≥])?[ $€£+−-]*[.,]?[0-9][0-9eEinf∞ .,;'%/+\])>}\u00a0\u202f-]*")
_TIGHT_COMMA = re.compile(r"[0-9],[0-9]")
_BRACKETS = ("[]", "()", "<>", "{}", "⟨⟩")
_OTHER_MARK = {".": ",", ",": "."}
_SAY_WHICH = "say which with --decimal point or --decimal comma"


class Stored(str):
    """A number that a program stored as one, as in JSON or a workbook: its point is a decimal point."""

    __slots__ = ()


def is_blank(cell: str) -> bool:
    return cell.lower() in _BLANK


def is_void(cell: str) -> bool:
    """Blank, zero, or another mark for "nothing here"."""
    return cell in _NOTHING or is_blank(cell) or not cell.strip("0.,")


def looks_numeric(cell: str) -> bool:
    return _LOOKS_NUMERIC.fullmatch(cell) is not None or cell.lower() in _INFINITY


def reads_either_way(cell: str) -> bool:
    return _EITHER_WAY.fullmatch(cell.lstrip("-")) is not None


@dataclass(frozen=True)
class Numerals:
    """How one file writes numbers.

    `mark` is its decimal mark, if known. `doubted` holds the marks that are ambiguous in 1,200 or 1.200
    while it is not. With `lenient`, 2,5 and 2.5 may stand side by side.
    """

    mark: str | None = None
    doubted: str = ","
    lenient: bool = True

    @staticmethod
    def infer(cells: Iterable[str], delimiter: str | None = None, decimal: str | None = None) -> "Numerals":
        """From the cells that hold numbers, unless the user has named the `decimal` mark."""
        if decimal is not None:
            return Numerals(decimal, lenient=False)
        marks: set[str | None] = set()
        for cell in {cell for cell in cells if ("," in cell or "." in cell) and type(cell) is str}:
            with suppress(InputError):
                marks.update(map(_evident_mark, Numerals()._parts(cell)))
        marks.discard(None)
        if len(marks) == 2:
            return Numerals(".", lenient=False) if delimiter == "," else Numerals(doubted=".,")
        # Spreadsheets save with semicolons where the comma is the decimal mark.
        return Numerals(marks.pop() if marks else None, ".," if delimiter == ";" else ",")

    def bound(self, cell: str) -> Bound:
        """A number, an interval or a fuzzy number."""
        if len(cell) < 19 and cell.isdecimal() and cell.isascii():
            return int(cell)
        if type(cell) is Stored:
            return self.number(cell)
        parts = self._parts(cell)
        return self.number(parts[0]) if len(parts) == 1 else bound(list(map(self.number, parts)))

    def number(self, cell: str) -> Number:
        if len(cell) > MAX_DIGITS:
            raise InputError(f"{excerpt(cell)!r} has more than {MAX_DIGITS} digits")
        if type(cell) is Stored and not cell.endswith("%"):
            return exact(cell)
        text = cell.translate(_SIGNS).strip()
        if text.lower().removeprefix("+") in _INFINITY:
            return math.inf
        if text.endswith("%"):
            return ratio(self._finite(text[:-1].rstrip(), cell), 100)
        return self._finite(text, cell)

    def _finite(self, text: str, cell: str) -> Number:
        if "/" not in text:
            return exact(text if type(cell) is Stored else self._plain(text, cell))
        if mixed := _MIXED_FRACTION.fullmatch(text):
            return exact(mixed[1]) + exact(mixed[2])
        return exact("/".join(self._plain(side.strip(), cell) for side in text.split("/", 1)))

    def _plain(self, text: str, cell: str) -> str:
        """Without separators of thousands, and with a decimal point."""
        match = _NUMERAL.fullmatch(text)
        if match is None:
            raise _not_a_number(cell)
        sign, digits, exponent = match.groups("")
        mark = self._mark_of(text, digits, cell)
        whole, _, places = digits.partition(mark)
        if _GROUPED.fullmatch(whole):
            whole = re.sub("[^0-9]", "", whole)
        if not (whole + places).isdecimal():
            raise _not_a_number(cell)
        return f"{sign}{whole}.{places}{exponent}" if places else f"{sign}{whole}{exponent}"

    def _mark_of(self, text: str, digits: str, cell: str) -> str:
        evident = _evident_mark(text)
        if evident is not None and self.mark not in (None, evident) and not self.lenient:
            word = "point" if self.mark == "." else "comma"
            raise InputError(f"{excerpt(cell)!r} is not a number in a file whose decimal mark is the {word}")
        if evident is None and self.mark is None and any(mark in digits for mark in self.doubted):
            thousands, decimal = re.sub("[.,]", "", digits), digits.replace(",", ".").rstrip("0").rstrip(".")
            raise InputError(f"{excerpt(cell)!r} could mean {thousands} or {decimal}; {_SAY_WHICH}")
        return evident or self.mark or "."

    def _parts(self, cell: str) -> list[str]:
        """The one to four numerals of a cell, which may end in a comment."""
        text = cell.partition(" #")[0].strip().removeprefix("'")
        if len(text) > 4 * MAX_DIGITS:
            return [text]
        if text[:1] + text[-1:] not in _BRACKETS:
            ends = _RANGE.fullmatch(text) if len(text) < 100 else None
            return list(ends.groups()) if ends else [text]
        inside = text[1:-1].strip()
        separator = ";" if ";" in inside else self._comma_in(inside, cell) if "," in inside else None
        parts = [part.strip() for part in inside.split(separator)]
        if not 2 <= len(parts) <= 4:
            raise InputError(f"{excerpt(cell)!r} is neither an interval [a, b] nor a fuzzy number (a, b, c)")
        return parts

    def _comma_in(self, inside: str, cell: str) -> str:
        """In (1,5, 2, 3) the commas with no space may belong to the numbers."""
        if ", " not in inside or not _TIGHT_COMMA.search(inside):
            return ","
        if self.mark is None:
            raise InputError(f"the commas of {excerpt(cell)!r} may or may not be decimal marks; {_SAY_WHICH}")
        tight = [part.strip().partition(".")[0] for part in inside.split(", ") if "," in part]
        return ", " if self.mark == "," or all(map(_GROUPED.fullmatch, tight)) else ","


def _evident_mark(text: str) -> str | None:
    """The decimal mark that this numeral gives away."""
    match = _NUMERAL.fullmatch(text.translate(_SIGNS).strip(" %<=>≤≥"))
    marks = re.findall("[.,]", match[2]) if match else []
    if not match or not marks or (_EITHER_WAY.fullmatch(match[2]) and not match[3]):
        return None
    last: str = marks[-1]
    return _OTHER_MARK[last] if marks.count(last) > 1 else last


def _not_a_number(cell: str) -> InputError:
    if _DATE.fullmatch(cell):
        return InputError(
            f"{cell[:40]!r} is not a number; a spreadsheet may have turned a fraction into this date"
        )
    return InputError(f"{excerpt(cell)!r} is not a number")
