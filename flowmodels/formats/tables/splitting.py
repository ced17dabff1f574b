"""Lines of text into cells. The csv module would hide open quotes and split (1, 2, 3) apart."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache

from flowmodels.core.errors import InputError
from flowmodels.formats.files.source import Origin
from flowmodels.formats.options import DELIMITERS
from flowmodels.formats.tables.headings import Vocabulary
from flowmodels.formats.tables.numerals import looks_numeric

COMMENT_MARKS = ("#", "//", "%")
# What a spreadsheet would run as a formula, or we would skip as a comment, is written after an apostrophe.
GUARDED = re.compile(r"'*(?:[=+\-@#%＝＋－＠]|//)")

_SAMPLE = 100
_INVISIBLE = " \t\u00a0\u200b\u200e\u200f\u2060\ufeff"
_NEEDS_CARE = re.compile(r'["\[(<{]')
_QUOTED = re.compile(r'(?:[^"]++|"")*+')


def clean(cell: str) -> str:
    """Without padding, and with accents composed as keyboards type them."""
    return (
        cell.strip()
        if cell.isascii()
        else unicodedata.normalize("NFC", cell.strip().strip(_INVISIBLE).strip())
    )


def unguard(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and GUARDED.match(cell) else cell


def split_rows(origin: Origin, lines: Sequence[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not empty, after its line number."""
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        if not _NEEDS_CARE.search(line):
            cells = line.split(None if delimiter == " " else delimiter)
        elif line.lstrip().startswith(COMMENT_MARKS) and line.count('"') % 2:
            cells = [line]
        else:
            cells = _split_carefully(origin, number, line, numbered, delimiter)
        cells = list(map(str.strip if line.isascii() and '"' not in line else clean, cells))
        if delimiter == " " and "#" in cells[1:]:
            del cells[cells.index("#", 1) :]
        if any(cells):
            yield number, cells


@cache
def _patterns(delimiter: str) -> tuple[re.Pattern[str], re.Pattern[str], re.Pattern[str]]:
    """For the padding before a cell, a cell with no quotes, and what ends a cell."""
    stop = r"\s" if delimiter == " " else re.escape(delimiter)
    padding = r"\s*+" if delimiter == " " else rf"[^\S{stop}]*+"
    end = r"\s+|$" if delimiter == " " else rf"{padding}(?:{stop}|$)"
    bracketed = rf"[\[(<{{] *[-+.0-9][^\[\](){{}}<>\"\t]*+[\])>}}](?={end}| #)"
    return re.compile(padding), re.compile(rf"(?:{bracketed})?[^{stop}]*+"), re.compile(end)


def _split_carefully(
    origin: Origin, number: int, line: str, more: Iterator[tuple[int, str]], delimiter: str
) -> list[str]:
    padding, bare, end = _patterns(delimiter)
    cells, at = [], 0
    while True:
        at = _end_of(padding, line, at)
        if line.startswith('"', at):
            cell, line, at = _quoted(origin, number, line, at + 1, more)
            if cell.count("\n") and cell.rpartition("\n")[2].count(delimiter) > 1 and delimiter != " ":
                origin.note("a quoted cell runs over several lines; check its quotation marks", number)
        else:
            start, at = at, _end_of(bare, line, at)
            cell = line[start:at]
        ending = end.match(line, at)
        if ending is None:
            raise origin.error('text follows a closing quotation mark; inside a cell, write " as ""', number)
        cells.append(cell)
        at = ending.end()
        if at == len(line) and (delimiter == " " or not ending[0].endswith(delimiter)):
            return cells


def _end_of(pattern: re.Pattern[str], line: str, at: int) -> int:
    match = pattern.match(line, at)
    return match.end() if match else at


def _quoted(
    origin: Origin, number: int, line: str, at: int, more: Iterator[tuple[int, str]]
) -> tuple[str, str, int]:
    """The cell, the line that it ends in, and the position after its closing quote."""
    pieces = []
    while (close := _end_of(_QUOTED, line, at)) == len(line):
        pieces.append(line[at:])
        following = next(more, None)
        if following is None:
            raise origin.error("a quotation mark opens here and never closes", number)
        line, at = following[1], 0
    return "\n".join([*pieces, line[at:close]]).replace('""', '"'), line, close + 1


def find_delimiter(lines: Sequence[str], vocabulary: Vocabulary | None) -> str:
    """The one that gives a header, or else the most rows with a number in them."""
    if stated := re.fullmatch(r'"?sep=([,;|\t])"?[,;\s]*', lines[0]):
        return stated[1]
    sample = [line[:2000] for line in lines[: 10 * _SAMPLE] if line.strip()][:_SAMPLE]
    return max(DELIMITERS.values(), key=lambda delimiter: _merit(sample, delimiter, vocabulary))


def _merit(sample: list[str], delimiter: str, vocabulary: Vocabulary | None) -> tuple[bool, int, int, int]:
    rows = [row for line in sample for row in _try_split(line, delimiter)]
    if delimiter == " ":
        rows = [row for row in rows if not any(cell.endswith((",", ";", "|")) for cell in row[:-1])]
    # A title may hold "from" and "to", so spaces have to earn their place by the rows.
    has_header = (
        vocabulary is not None and delimiter != " " and any(_is_header(row, vocabulary) for row in rows[:30])
    )
    numeric = [
        row for row in rows if len(row) > 1 and (any(map(looks_numeric, row)) or row[-1].lower() == "free")
    ]
    data = [row for row in numeric if not row[0].startswith(COMMENT_MARKS)]
    return has_header, sum(len(row) > 2 for row in data), len(data), len(numeric)


def _is_header(row: list[str], vocabulary: Vocabulary) -> bool:
    return len(vocabulary.fields(row[:50])) > 1 and not any(map(looks_numeric, row))


def _try_split(line: str, delimiter: str) -> list[list[str]]:
    try:
        return [cells for _, cells in split_rows(Origin(""), [line], delimiter)]
    except InputError:
        return []
