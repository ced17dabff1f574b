"""The rows of an arc list: those that are not arcs, and those whose cells have slipped."""

import re
from collections.abc import Sequence

from flowmodels.core.text import excerpt
from flowmodels.formats.intake.column_choice import arc_references, is_number
from flowmodels.formats.intake.vocabulary import ARC_WORDS
from flowmodels.formats.options import Options
from flowmodels.formats.tables.headings import spellings
from flowmodels.formats.tables.numerals import looks_numeric
from flowmodels.formats.tables.splitting import COMMENT_MARKS
from flowmodels.formats.tables.table import Table

_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
_SPLIT_NUMBER = re.compile(r"[0-9]+,[0-9.]+")


def require_aligned(body: Table, options: Options) -> None:
    """A delimiter inside a number or a name pushes the cells after it out of their columns."""
    width = len(body.headings)
    headed = max((column for column, heading in enumerate(body.headings, 1) if heading), default=0)
    is_ragged = len(set(map(len, body.rows))) > 1
    if body.delimiter is None or _is_chosen(headed, options):
        return
    ends_in_remark = body.delimiter == "," and spellings(body.headings[headed - 1])[0] in _REMARKS
    for position, row in enumerate(body.rows):
        if (
            ends_in_remark
            and is_ragged
            and _SPLIT_NUMBER.fullmatch(pair := ",".join(row[headed - 2 : headed]))
        ):
            raise body.error(
                f"if {pair} is one number, put quotes around it; if not, add a word to the remark", position
            )
        if len(row) <= headed:
            continue
        extra = next(filter(None, row[width:]), "")
        if extra.startswith(COMMENT_MARKS):
            del row[width:]
        elif extra or (body.delimiter == "," and _is_split(row, body.headings[:headed], is_ragged)):
            mark = "space" if body.delimiter == " " else repr(body.delimiter)
            cause = f"this row has {len(row)} cells, but the header has {headed}"
            raise body.error(f"{cause}; put quotes around a cell that holds a {mark}", position)


def _is_split(row: Sequence[str], headings: Sequence[str], is_ragged: bool) -> bool:
    """Whether 1,200 has run into a column with no heading, or into an optional last one."""
    last = len(headings)
    if row[last]:
        return _SPLIT_NUMBER.fullmatch(",".join(row[last - 1 : last + 1])) is not None
    is_optional = ARC_WORDS.field(headings[-1]) not in ("from", "to", "capacity")
    return is_ragged and is_optional and _SPLIT_NUMBER.fullmatch(",".join(row[last - 2 : last])) is not None


def _is_chosen(width: int, options: Options) -> bool:
    """Whether --columns reaches past the header."""
    return any(is_number(name) and int(name) > width for name in arc_references(options.columns))


def arcs_alone(body: Table) -> Table:
    """Without a row of units under the header, or remarks under the table."""
    start, stop = 0, len(body)
    # In a workbook, the first headings may be merged over the row of units.
    if body.rows and is_units(body.rows[0], [["", ""], list(body.headings[:2])]):
        start = 1
    while stop > start + 1 and _is_remark(body.rows[stop - 1]):
        stop -= 1
    if start == stop:
        raise body.origin.error("the table is empty: it has a header but no arcs")
    for position in range(start, stop) if body.delimiter and body.headings[2:] else ():
        if len(row := body.rows[position]) < 3:
            shown = excerpt(str(body.delimiter).join(row))
            raise body.error(
                f"{shown!r} has {len(row)} of the three cells that an arc needs; is a delimiter missing?",
                position,
            )
    return body if (start, stop) == (0, len(body)) else body.keeping(range(start, stop))


def is_units(row: list[str], beginnings: Sequence[list[str]] = ()) -> bool:
    is_bracketed = all(cell[0] + cell[-1] in ("()", "[]") for cell in row if cell not in ("", "-"))
    return not any(map(looks_numeric, row)) and (is_bracketed or row[:2] in beginnings)


def _is_remark(row: Sequence[str]) -> bool:
    """A lone cell of prose. A lone name, or a row with another delimiter, is a damaged arc."""
    text = max(row)
    is_prose = ":" in text or len(text.split()) > 5 or (" " in text and not looks_numeric(text.split()[-1]))
    return sum(map(bool, row)) == 1 and is_prose and not re.search(r"[,;|\t].*[,;|\t] *[0-9]", text[:500])
