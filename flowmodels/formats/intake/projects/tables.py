"""Projects: a row for each activity, with its duration, and its predecessors or its two events."""

import math
import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

from flowmodels.core.arcs import Arc
from flowmodels.core.network import Network
from flowmodels.core.uncertain import bound_text, points
from flowmodels.formats.intake import unused
from flowmodels.formats.intake.projects.predecessors import IS_A_PROJECT, by_spelling, project_of, split_names
from flowmodels.formats.intake.vocabulary import ACTIVITY_WORDS, ARC_WORDS
from flowmodels.formats.options import Options
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import words
from flowmodels.formats.tables.numerals import is_blank, is_void, looks_numeric
from flowmodels.formats.tables.splitting import COMMENT_MARKS, unguard
from flowmodels.formats.tables.table import TOTALS, Table
from flowmodels.models.longest_path import LongestPath
from flowmodels.models.table import ONLY_LENGTHS

_BEFORE = re.compile(r"\b(pred(ecessors?)?\d*|preceding|preceded|prerequisites?|follows?|depends|after)\b")
_AFTER = re.compile(r"\b(succ(essors?)?\d*|succeeding|followed|precedes)\b")
_LAG = re.compile(r"\b(lags?|leads?|delays?|overlap|offset|gap|wait(ing)?|release|not before)\b")
_EVENTS = re.compile(r"\(?(\d+) ?(?:->|[-–—→,]) ?(\d+)\)?")


def project_header(table: Table, options: Options) -> int | None:
    """The row that heads a project, if the table is one."""
    if _is_across(table):
        return 0
    for position, row in enumerate(table.rows[:20]):
        if any(map(looks_numeric, row[1:3])):
            return None
        if len(row) < 2 or row[0].startswith(COMMENT_MARKS):
            continue
        if lists_predecessors(row[:50]):
            return position
        # Notes are left to whichever reader takes the table.
        trial = replace(table, origin=replace(table.origin, notes=[]))
        if _activity_column(row[:50]) is not None and is_on_arcs(trial.below(position), options):
            return position
        if ARC_WORDS.fields(row[:50]).keys() >= {"from", "to"}:
            return None
    return None


def _is_across(table: Table) -> bool:
    """Whether each activity has a column."""
    labels = [row[0] for row in table.rows[:8]]
    is_headed = _activity_column(labels) == 0 and "duration" in ACTIVITY_WORDS.fields(labels)
    return is_headed and lists_predecessors(labels) and not lists_predecessors(table.rows[0][:50])


def lists_predecessors(headings: Sequence[str]) -> bool:
    fields = ACTIVITY_WORDS.fields(headings)
    if ARC_WORDS.fields(headings).keys() >= {"from", "to"}:
        return False
    if "predecessors" in fields:
        return len(fields) > 1
    return fields.keys() >= {"activity", "duration"} and any(_links(headings))


def is_on_arcs(table: Columns, options: Options) -> bool:
    """Whether each row is a named activity between two events, or an activity such as 1-2."""
    fields, named = ARC_WORDS.fields(table.headings), _activity_column(table.headings)
    is_asked = options.problem == LongestPath.name
    if named is None or options.columns or options.undirected or options.transit or not len(table):
        return False
    if "duration" not in ACTIVITY_WORDS.fields(table.headings) or (options.problem and not is_asked):
        return False
    if fields.keys() - ({"from", "to", "cost"} if is_asked else {"from", "to"}) or "node" in table.headings:
        return False
    if not fields.keys() & {"from", "to"}:
        return not any(_links(table.headings)) and all(map(_EVENTS.fullmatch, table.cells(named)))
    ends = [table.heading(n).lower() for end in ("from", "to") for n in fields.get(end, ())]
    # Under "start" and "end" a plan has its dates.
    is_dated = any(re.search(r"^(start|end)$|date|time|day|week", end) for end in ends)
    return len(ends) == 2 and fields.keys() >= {"from", "to"} and (is_asked or not is_dated)


def read_arc_activities(table: Columns, options: Options) -> Network:
    fields, named = ARC_WORDS.fields(table.headings), _activity_column(table.headings)
    assert named is not None
    time, names = _duration_column(table), ["" if is_blank(n) else unguard(n) for n in table.cells(named)]
    ends = [fields[end][0] for end in ("from", "to") if end in fields]
    if ends:
        pairs = list(zip(table.names(ends[0], "event"), table.names(ends[1], "event"), strict=True))
    else:
        pairs, names = [_EVENTS.findall(name)[0] for name in names], []
    if links := [column for columns in _links(table.headings) for column in columns]:
        raise table.header_error(f"the events already fix the order, so remove {table.named(*links)}")
    _leave_unused(table, table.filled() - {named, time, *ends})
    durations = list(table.bounds(time, "duration", table.numerals([time], options.decimal), 0))
    for row, is_given in enumerate(table.given(time).tolist()):
        if not is_given and not (names and names[row].lower().startswith("dummy")):
            raise table.error("the duration is missing", row)
        if points(durations[row])[0] < 0:
            raise table.error(f"a duration must be from 0 up, not {bound_text(durations[row])}", row)
    arcs = [Arc(*pair, math.inf, cost=duration) for pair, duration in zip(pairs, durations, strict=True)]
    network = Network(arcs, problem=LongestPath.name)
    return network.altered(activities=(*names,), doubts={ONLY_LENGTHS: IS_A_PROJECT})


def read_activity_table(table: Table, header: int, options: Options) -> Network:
    if _is_across(table):
        columns = [table.cells(column) for column in sorted(table.filled())]
        table = replace(table, rows=columns, lines=[table.lines[0]] * len(columns), delimiter=None)
    body = table.below(header)
    if not lists_predecessors(body.headings):
        return read_arc_activities(body, options)
    if body.rows and body.rows[-1][0].lower() in TOTALS and sum(map(bool, body.rows[-1])) == 2:
        body.origin.note("skipped as a total", body.lines[-1])
        body = body.keeping(range(len(body) - 1))
    before, after = _links(body.headings)
    column, width = max(before + after), max(n for n, text in enumerate(body.headings, 1) if text)
    rows = []
    for place, row in enumerate(body.rows):
        # In "C,4,A,B" the list was typed without quotes, and spills into the next cells.
        stop = column + 1 + max(body.width(place) - width, 0)
        if before and after and stop > column + 1:
            raise body.error('the row has too many cells; put each list in quotes, as in "A, B"', place)
        rows.append([*row[:column], ",".join(filter(None, row[column:stop])), *row[stop:]])
        if body.delimiter == " " and len(row) == width - 1 and column < width - 1:
            rows[-1] = [*row[:column], "", *row[column:]]
    # A unit in the cells, as in "2 weeks", says nothing if it is the same in all of them.
    time = _duration_column(body)
    spelt = [
        re.fullmatch(r"([\d.,/]+) ?(hour|day|week|month)s?", "".join(row[time : time + 1])) for row in rows
    ]
    if len({found and found[2] for found in spelt}) == 1:
        for row, found in zip(rows, spelt, strict=True):
            row[time : time + 1] = [found[1]] if found else row[time : time + 1]
    return read_activities(replace(body, rows=rows), options)


def read_activities(table: Columns, options: Options) -> Network:
    if options.columns or options.undirected:
        raise table.origin.error(
            "a table of activities cannot be undirected, and its columns cannot be chosen"
        )
    (before, after), time = _links(table.headings), _duration_column(table)
    if not before and not after:
        raise table.header_error("a table of activities needs a column headed 'predecessors'")
    others = sorted(table.filled() - {*before, *after, time})
    if not others or not len(table):
        raise table.header_error("a project needs activities, each with a name")
    cells = {column: list(map(unguard, table.cells(column))) for column in before + after}

    def mismatch(column: int) -> tuple[int, bool]:
        """Of a code and a description, the name is the one that the predecessors use."""
        known = by_spelling(table.cells(column))
        unknown = sum(
            name not in known for own in cells.values() for c in own for name in split_names(c, known)
        )
        return unknown, ACTIVITY_WORDS.field(table.heading(column)) != "activity"

    named = min(others, key=mismatch)
    names = table.names(named, "activity")
    _leave_unused(table, set(others) - {named})
    if table.delimiter in (",", ";", " "):
        _refuse_spills(table, max(cells), set(others) - {named}, by_spelling(names))
    if not (given := table.given(time)).all():
        raise table.error("the duration is missing", int(given.argmin()))
    durations = table.bounds(time, "duration", table.numerals([time], options.decimal), 0)
    links = [[cells[column] for column in columns] for columns in (before, after)]
    return project_of(names, list(durations), links[0], table.error, links[1])


def _leave_unused(table: Columns, columns: set[int]) -> None:
    """Any column that could move an activity is refused."""
    for column in sorted(columns):
        cells = table.cells(column)
        is_lag = _LAG.search(" ".join(words(table.heading(column)))) and any(
            re.match(r"[-+−]?\d", cell) and not is_void(cell) for cell in cells
        )
        is_link = any(re.fullmatch(r"(?i)start.to.(start|finish)|finish.to.finish", cell) for cell in cells)
        kinds = {cell.upper() for cell in cells if not is_blank(cell)}
        if is_lag or is_link or (kinds - {"FS"} and kinds <= {"FS", "SS", "FF", "SF"}):
            raise table.header_error(
                f"{table.named(column)} cannot be used, because an activity may start as soon as its "
                "predecessors have finished; make each wait an activity of its own, and remove the column"
            )
    unused.note_unused(table, unused.quantities(table, columns))


def _refuse_spills(table: Columns, column: int, spare: set[int], known: Mapping[str, Hashable]) -> None:
    """A list without quotes can push a name, or the duration, into a column of notes."""
    if not (later := sorted(n for n in spare if n > column)):
        return
    lists, following = table.cells(column), table.cells(column + 1)
    fits = [cell in known or looks_numeric(cell) for cell in table.cells(later[0])]
    has_list = [bool(split_names(cell, known)) for cell in lists]
    if any(fit and not is_listed for fit, is_listed in zip(fits, has_list, strict=True)):
        return
    for row in (n for n, fit in enumerate(fits) if fit and following[n] in known):
        raise table.error(
            f"{following[row]} may belong to {table.named(column)}; if so, put the list in quotes, as in "
            f'"{lists[row]}, {following[row]}"; if not, remove {table.named(later[0])}',
            row,
        )


def _links(headings: Sequence[str]) -> tuple[list[int], list[int]]:
    """The columns of predecessors, and those of successors."""
    before, after = list[int](), list[int]()
    for column, heading in enumerate(headings):
        phrase, field = " ".join(words(heading)), ACTIVITY_WORDS.field(heading)
        is_other = (
            field is not None or _LAG.search(phrase) or re.search(r"\b(type|count|number of)\b", phrase)
        )
        if field == "predecessors" or (_BEFORE.search(phrase) and not is_other):
            before.append(column)
        elif _AFTER.search(phrase) and not is_other:
            after.append(column)
    return before, after


def _activity_column(headings: Sequence[str]) -> int | None:
    named = ACTIVITY_WORDS.fields(headings).get("activity", ())
    return next((n for n in named if re.match("activit|task", "".join(words(headings[n])))), None)


def _duration_column(table: Columns) -> int:
    columns = ACTIVITY_WORDS.fields(table.headings).get("duration") or [
        column for column, heading in enumerate(table.headings) if "duration" in words(heading)
    ]
    if len(columns) != 1:
        found = f"not {table.named(*columns)}" if columns else "headed 'duration'"
        raise table.header_error(f"a table of activities needs one column for the duration, {found}")
    return columns[0]
