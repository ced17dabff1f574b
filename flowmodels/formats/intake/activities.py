"""Projects: a row for each activity, with its duration and its predecessors."""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, show
from flowmodels.core.text import excerpt, first_few
from flowmodels.formats.intake import unused
from flowmodels.formats.intake.vocabulary import ACTIVITY_WORDS
from flowmodels.formats.options import Options
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import words
from flowmodels.formats.tables.numerals import is_blank, looks_numeric
from flowmodels.formats.tables.splitting import unguard
from flowmodels.formats.tables.table import TOTALS, Table
from flowmodels.models.longest_path import FINISH, START, project
from flowmodels.models.table import ONLY_LENGTHS

_SEPARATORS = (r"\s*[,;\n]\s*(?:and\s+)?", r"\s*[&+/|]\s*|\s+and\s+", r"\s+")
_NONE = re.compile(r"(?i)[-–—_/.∅]*|none|nil|nan|start|0|no predecessors?")


def read_activity_table(table: Table, header: int, options: Options) -> Network:
    body = table.below(header)
    if body.rows and body.rows[-1][0].lower() in TOTALS and sum(map(bool, body.rows[-1])) == 2:
        body.origin.note("skipped as a total", body.lines[-1])
        body = body.keeping(range(len(body) - 1))
    column, width = _column(body, "predecessors"), max(n for n, text in enumerate(body.headings, 1) if text)
    rows = []
    for place, row in enumerate(body.rows):
        # In "C,4,A,B" the list was typed without quotes, and spills into the next cells.
        stop = column + 1 + max(body.width(place) - width, 0)
        rows.append([*row[:column], ",".join(filter(None, row[column:stop])), *row[stop:]])
        if body.delimiter == " " and len(row) == width - 1 and column < width - 1:
            rows[-1] = [*row[:column], "", *row[column:]]
    # A unit in the cells, as in "2 weeks", says nothing if it is the same in all of them.
    time = _column(body, "duration")
    spelt = [
        re.fullmatch(r"([\d.,/]+) ?(hour|day|week|month)s?", "".join(row[time : time + 1])) for row in rows
    ]
    if len({found and found[2] for found in spelt}) == 1:
        for row, found in zip(rows, spelt, strict=True):
            row[time : time + 1] = [found[1]] if found else row[time : time + 1]
    return read_activities(replace(body, rows=rows), options)


def read_activities(table: Columns, options: Options) -> Network:
    if options.columns or options.undirected:
        raise table.origin.error("a table of activities is read by its headings, with no other options")
    before, time = _column(table, "predecessors"), _column(table, "duration")
    others = sorted(table.filled() - {before, time})
    if not others or not len(table):
        raise table.header_error("a project needs activities, each with a name")
    cells = [unguard(cell) for cell in table.cells(before)]

    def misfit(column: int) -> tuple[int, bool]:
        """Of a code and a description, the name is the one that the predecessors use."""
        known = _known(table.cells(column))
        unknown = sum(name not in known for cell in cells for name in _split(cell, known))
        return unknown, ACTIVITY_WORDS.field(table.heading(column)) != "activity"

    named = min(others, key=misfit)
    unused.note_unused(table, unused.quantities(table, set(others) - {named}))
    if not (given := table.given(time)).all():
        raise table.error("the duration is missing", int(given.argmin()))
    durations = table.finite(time, "duration", table.numerals([time], options.decimal))
    return project_of(table.names(named, "activity"), durations.tolist(), cells, table.error)


def project_of(
    names: Sequence[Hashable],
    durations: Sequence[Number],
    predecessors: Sequence[Any],
    blame: Callable[[str, int], InputError],
) -> Network:
    """Each entry of `predecessors` is text as people type it, or a collection of names."""
    rows, known = dict[Hashable, int](), _known(names)
    before: dict[Hashable, list[Hashable]] = {}
    for row, (name, duration, given) in enumerate(zip(names, durations, predecessors, strict=True)):
        if rows.setdefault(name, row) != row or name in (START, FINISH):
            raise blame(f"the name {excerpt(str(name))!r} is taken: each activity needs its own", row)
        if duration < 0 or isinstance(duration, float):
            raise blame(
                f"the duration of {name} must be a finite number from 0 up, not {show(duration)}", row
            )
        if isinstance(given, Iterable) and not isinstance(given, str):
            listed = list(map(str, given))
        else:
            listed = _split("" if given is None else str(given), known)
        for each in listed:
            if each not in known:
                cause = f"{name} has the predecessor {excerpt(each)!r}, which is not an activity"
                raise blame(f"{cause}; those are {first_few(names, 12)}", row)
        before[name] = list(dict.fromkeys(known[each] for each in listed))
    try:
        TopologicalSorter(before).prepare()
    except CycleError as error:
        cycle = error.args[1]
        cause = f"the predecessors form the cycle {' → '.join(map(str, cycle))}, so none of these can start"
        raise blame(cause, rows[cycle[0]]) from None
    doubt = "this is a project, so its problem is longest-path"
    network = project(dict(zip(names, durations, strict=True)), before)
    return network.altered(doubts={ONLY_LENGTHS: doubt, "shortest-path": doubt})


def _column(table: Columns, field: str) -> int:
    columns = ACTIVITY_WORDS.fields(table.headings).get(field) or [
        column for column, heading in enumerate(table.headings) if field in words(heading)
    ]
    if len(columns) != 1:
        found = f"not {table.named(*columns)}" if columns else f"headed {field!r}"
        raise table.header_error(f"a table of activities needs one column for the {field}, {found}")
    return columns[0]


def _known(names: Sequence[Hashable]) -> dict[str, Hashable]:
    """Each name by its text, and in the other letter case unless two names differ only in that."""
    exact = {str(name): name for name in names}
    if len({text.lower() for text in exact}) < len(exact):
        return exact
    return {form: name for text, name in exact.items() for form in (text.lower(), text.upper())} | exact


def _split(text: str, known: Mapping[str, Hashable], depth: int = 0) -> list[str]:
    """A name that is known is never split. `AB` is A and B, but 12 is not 1 and 2."""
    if (text := text.strip()) in known:
        return [text]
    text = text.strip("[]{}()'\" ")
    if text in known or is_blank(text) or _NONE.fullmatch(text):
        return [text] if text in known else []
    if depth < len(_SEPARATORS):
        parts = [
            name for part in re.split(_SEPARATORS[depth], text) for name in _split(part, known, depth + 1)
        ]
        is_words = depth == len(_SEPARATORS) - 1 and not any(part in known for part in parts)
        return [text] if is_words else parts
    if looks_numeric(text):
        return [text.removesuffix(".0")]
    is_letters = (
        text.isalpha() and all(len(name) == 1 for name in known) and (text.isupper() or text.islower())
    )
    return list(text) if is_letters else [text]
