"""The user's choice of which column is which."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

from flowmodels.core.errors import InputError
from flowmodels.core.text import excerpt
from flowmodels.formats.files.source import Origin
from flowmodels.formats.intake.vocabulary import AMOUNT_FIELDS, ARC_WORDS
from flowmodels.formats.options import ColumnChoice
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import spellings

# The columns of each field: one, the two to four points of an uncertain bound, or none to leave it out.
Fields: TypeAlias = dict[str, list[int]]

IGNORE = "ignore"
NODE_FIELDS = (*AMOUNT_FIELDS, "node-capacity")


def parse_choice(choice: ColumnChoice | None) -> dict[str, list[str]]:
    """For each field, the headings or numbers of its columns."""
    chosen: dict[str, list[str]] = {}
    for key, value in _pairs(choice):
        if _any_field(key) is None and _field(value) is not None:
            key, value = value, key
        if (field := _any_field(key)) is None:
            fields = ", ".join([*ARC_WORDS.synonyms, "cost:NAME", *NODE_FIELDS, IGNORE])
            raise InputError(f"--columns: {excerpt(key)!r} is not a field; choose {fields}")
        chosen.setdefault(field, []).append(value.strip())
    return chosen


def arc_references(choice: ColumnChoice | None) -> list[str]:
    """The headings and numbers that can only be meant for the table of arcs."""
    return [
        name
        for field, names in parse_choice(choice).items()
        for name in names
        if field not in NODE_FIELDS and (field != IGNORE or is_number(name))
    ]


def _any_field(name: str) -> str | None:
    of_nodes = name.strip().lower().replace("_", "-").replace(" ", "-")
    return of_nodes if of_nodes in NODE_FIELDS else _field(name)


def _field(name: str) -> str | None:
    if name.strip().startswith("cost:") and not ARC_WORDS.field(name):
        return name.strip()
    return IGNORE if name.strip().lower() in (IGNORE, "", "_", "-") else ARC_WORDS.field(name)


def _pairs(choice: ColumnChoice | None) -> Iterator[tuple[str, str]]:
    if isinstance(choice, Mapping):
        for key, value in choice.items():
            yield from (
                (str(key), str(part)) for part in (value if isinstance(value, list | tuple) else [value])
            )
    elif isinstance(choice, Sequence):
        for number, item in enumerate(choice.split(",") if isinstance(choice, str) else choice, 1):
            key, sign, value = str(item).partition("=")
            yield from ((key, part) for part in (value.split("+") if sign else [str(number)]))
    elif choice is not None:
        raise InputError(f"columns must be text, a mapping or a list, not {type(choice).__name__}")


def chosen_for_arcs(table: Columns, choice: ColumnChoice | None) -> Fields:
    """A heading to ignore that is not here may be in a table of nodes."""
    table.require_narrow()
    fields: Fields = {}
    for field, names in parse_choice(choice).items():
        for name in names if field not in NODE_FIELDS else ():
            if field != IGNORE or is_number(name) or _headed(table, name):
                fields.setdefault(field, []).append(locate(table, name))
    taken = [column for columns in fields.values() for column in columns]
    if len(set(taken)) < len(taken):
        raise table.origin.error("--columns uses one column twice")
    return fields


def chosen_for_nodes(table: Columns, choice: ColumnChoice | None) -> Fields:
    """By heading alone, since there may be several tables of nodes."""
    table.is_numbered = False
    table.require_narrow()
    fields: Fields = {}
    for field, names in parse_choice(choice).items():
        for name in names if field in (*NODE_FIELDS, IGNORE) else ():
            for column in _headed(table, name):
                fields.setdefault(field, []).append(column)
    return fields


def require_all_found(origin: Origin, choice: ColumnChoice | None) -> None:
    """Once every table has been read."""
    for names in parse_choice(choice).values():
        for name in set(names) - origin.columns_found:
            raise origin.error(f"--columns names {excerpt(name)!r}, but no table has that heading")


def _headed(table: Columns, reference: str) -> list[int]:
    """The columns with exactly this heading, or else with it however written."""
    headings = list(enumerate(table.headings))
    matches = [column for column, heading in headings if heading == reference]
    if not matches and not is_number(reference):
        wanted = spellings(reference)[0]
        matches = [column for column, heading in headings if heading and wanted in spellings(heading)]
    if matches:
        table.origin.columns_found.add(reference)
    return matches


def locate(table: Columns, reference: str, option: str = "--columns") -> int:
    """The column with this heading, or with this number."""
    width = max(len(table.headings), max(table.filled(), default=0) + 1)
    matches = _headed(table, reference)
    if len(matches) != 1 and is_number(reference) and 0 < int(reference) <= width:
        table.origin.columns_found.add(reference)
        return int(reference) - 1
    if len(matches) > 1:
        raise table.header_error(f"several columns are headed {reference!r}; give its number")
    if not matches:
        raise table.header_error(
            f"{option} names {excerpt(reference)!r}, but the columns are {table.titles(range(width))}"
        )
    return matches[0]


def is_number(reference: str) -> bool:
    return reference.isdecimal() and len(reference) < 9
