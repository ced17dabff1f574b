"""The user's word on which column is which."""

from collections.abc import Iterator, Mapping, Sequence

from flowmodels.core.errors import InputError
from flowmodels.core.text import excerpt
from flowmodels.formats.intake.vocabulary import ARC_WORDS
from flowmodels.formats.options import ColumnChoice
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import spellings

IGNORE = "ignore"


def parse_choice(choice: ColumnChoice | None) -> dict[str, list[str]]:
    """For each field, the headings or numbers of its columns."""
    chosen: dict[str, list[str]] = {}
    for key, value in _pairs(choice):
        if _field(key) is None and _field(value) is not None:
            key, value = value, key
        if (field := _field(key)) is None:
            fields = ", ".join([*ARC_WORDS.synonyms, IGNORE])
            raise InputError(f"--columns: {excerpt(key)!r} is no field; choose {fields}")
        chosen.setdefault(field, []).append(value.strip())
    return chosen


def chosen_columns(choice: ColumnChoice | None) -> list[str]:
    """The headings or numbers, whatever their fields."""
    return [name for names in parse_choice(choice).values() for name in names]


def _field(name: str) -> str | None:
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


def locate(table: Columns, reference: str, width: int) -> int:
    """The column with this heading, however written, or with this number."""
    headings = table.headings
    for matches in (
        [column for column, heading in enumerate(headings) if heading == reference],
        [int(reference) - 1] if is_number(reference) and 0 < int(reference) <= width else [],
        [
            column
            for column, heading in enumerate(headings)
            if heading and spellings(reference)[0] in spellings(heading)
        ],
    ):
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise table.origin.error(
                f"several columns are headed {reference!r}; give its number", table.header_line
            )
    known = table.titles(range(width))
    raise table.origin.error(
        f"--columns names {excerpt(reference)!r}, but the columns are {known}", table.header_line
    )


def is_number(reference: str) -> bool:
    return reference.isdecimal() and len(reference) < 9
