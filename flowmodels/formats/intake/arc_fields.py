"""Which column of an arc list holds what."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from flowmodels.formats.intake.column_choice import IGNORE, locate
from flowmodels.formats.intake.unused import VITAL_TO_ARCS, report_unused
from flowmodels.formats.intake.vocabulary import ARC_WORDS, LEADING_WORDS, POINT_SERIES
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import first_word, one_slip_apart, spellings, words

# The columns of each field: one, or the two to four points of an uncertain bound.
Fields: TypeAlias = dict[str, list[int]]

_STEMS = {
    "capacity": ("capacity", "cap", "c", "u", "upper", "ub"),
    "lower": ("lower", "lowerbound", "lb", "l"),
}
_LEAST_AND_MOST = (("min", "max"), ("minimum", "maximum"), ("lower", "upper"))
_EDGE_TYPES = {"directed", "undirected"}


def arc_fields(table: Columns, choice: Mapping[str, Sequence[str]]) -> Fields:
    """By the user's choice first, then by the headings."""
    table.require_narrow()
    filled = table.filled()
    width = max(len(table.headings), max(filled, default=0) + 1)
    fields = {field: [locate(table, name, width) for name in names] for field, names in choice.items()}
    taken = [column for columns in fields.values() for column in columns]
    if len(set(taken)) < len(taken):
        raise table.origin.error("--columns uses one column twice")
    free = {
        column: heading for column, heading in enumerate(table.headings) if heading and column not in taken
    }
    _take_spread(table, free, fields)
    _take_named(table, free, fields)
    _take_by_first_word(free, fields)
    _take_likely(table, free, fields)
    unused = filled.difference(*fields.values())
    fields.pop(IGNORE, None)
    _require_complete(table, fields)
    report_unused(table, unused, VITAL_TO_ARCS.keys() - fields.keys())
    return fields


def _take_spread(table: Columns, free: dict[int, str], fields: Fields) -> None:
    """Columns such as capacity_low and capacity_high."""
    spelt = {form: column for column, heading in free.items() for form in spellings(heading)}

    def find(stems: Sequence[str], all_series: Sequence[Sequence[str]]) -> list[int]:
        for series in all_series:
            for stem in stems:
                found = [spelt.get(stem + ending, spelt.get(ending + stem, -1)) for ending in series]
                if set(found) <= free.keys():
                    return found
        return []

    def take(field: str, columns: list[int]) -> None:
        if columns and field not in fields:
            fields[field] = columns
            for column in columns:
                del free[column]

    take("lower", find(_STEMS["lower"], [*POINT_SERIES, *_LEAST_AND_MOST[:2]]))
    take("capacity", find(_STEMS["capacity"], POINT_SERIES))
    if "capacity" not in fields and (pair := find(("capacity", "cap"), _LEAST_AND_MOST)):
        others = ARC_WORDS.fields([heading for column, heading in free.items() if column not in pair])
        if "lower" not in fields and "lower" not in others:
            low, high = (column + 1 for column in pair)
            raise table.origin.error(
                f"{table.title(pair[0])} and {table.title(pair[1])} may be an interval capacity "
                f"(--columns capacity={low}+{high}) or a lower bound and a capacity "
                f"(--columns lower={low},capacity={high}); say which",
                table.header_line,
            )
        take("capacity", pair)
    bare = find(("",), POINT_SERIES)
    rest = ARC_WORDS.fields([heading for column, heading in free.items() if column not in bare])
    if bare and "capacity" not in fields and "capacity" not in rest:
        table.origin.note(f"the columns {table.titles(bare)} are read as one uncertain capacity")
        take("capacity", bare)


def _take_named(table: Columns, free: dict[int, str], fields: Fields) -> None:
    headings = [free.get(column, "") for column in range(len(table.headings))]
    found = ARC_WORDS.fields(headings)
    # Textbooks write both (u, v, c) and (i, j, u).
    upper = [column for column in found.get("from", [])[1:] if words(free[column]) == ("u",)]
    if upper and "capacity" not in found:
        found |= {"from": [column for column in found["from"] if column not in upper], "capacity": upper}
    for field, columns in found.items():
        if field in fields:
            continue
        # Beside "from", a column headed "source" or "start" means something else.
        literal = [
            column for column in columns if field in ("from", "to") and words(free[column]) == (field,)
        ]
        if len(literal or columns) > 1:
            raise table.origin.error(
                f"{rivalry(table, field, columns)}; say which, as in --columns {field}={columns[0] + 1}",
                table.header_line,
            )
        fields[field] = literal or columns
        del free[fields[field][0]]


def _take_by_first_word(free: dict[int, str], fields: Fields) -> None:
    """Such as "From city"."""
    for field in ("from", "to"):
        columns = [column for column, text in free.items() if LEADING_WORDS.get(first_word(text)) == field]
        if field not in fields and len(columns) == 1:
            fields[field] = columns
            del free[columns[0]]


def rivalry(table: Columns, field: str, columns: Sequence[int]) -> str:
    return f"the columns {table.title(columns[0])} and {table.title(columns[1])} could both be {field!r}"


def _take_likely(table: Columns, free: dict[int, str], fields: Fields) -> None:
    """A heading that only hints at its field is taken with a warning."""
    for field, hints in (
        ("capacity", ("capacity", "cap")),
        ("cost", ("cost",)),
        ("capacity", ("c", "weight")),
    ):
        columns = [column for column, heading in free.items() if set(words(heading)) & set(hints)]
        if field not in fields and len(columns) == 1 and table.holds_numbers(columns[0]):
            table.origin.note(f"the column {table.title(columns[0])} is read as the {field}")
            fields[field] = columns
            del free[columns[0]]
    for column, heading in free.items():
        if words(heading) == ("weight",) and "cost" not in fields and table.holds_numbers(column):
            table.origin.note(f"the column {table.title(column)} is read as the cost")
            fields["cost"] = [column]
        if words(heading) == ("type",) and set(map(str.lower, table.cells(column))) <= _EDGE_TYPES:
            fields.setdefault("direction", [column])


def _require_complete(table: Columns, fields: Fields) -> None:
    for field in ("from", "to", "capacity"):
        if field not in fields:
            raise table.origin.error(_why_missing(table, field), table.header_line)
    for field, columns in fields.items():
        if len(columns) > (4 if field in ("capacity", "lower", "reverse") else 1):
            raise table.origin.error(
                f"--columns gives {len(columns)} columns for {field!r}, which is too many"
            )


def _why_missing(table: Columns, field: str) -> str:
    for column, heading in enumerate(table.headings):
        if field == "capacity" and one_slip_apart(spellings(heading)[-1], field):
            return f"the column {table.title(column)} is unknown; did you mean {field!r}?"
    among = f"among {table.titles(range(len(table.headings)))} " if table.headings else ""
    return f"no column {among}is known as {field!r}; name it with --columns {field}=HEADING"
