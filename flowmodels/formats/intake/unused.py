"""Columns that were not understood: a warning for most, an error where the answer may depend on one."""

from collections.abc import Collection

from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import first_word, one_slip_apart, spellings, words

# For each field, the words that give it away even when misspelt.
VITAL_TO_ARCS = {
    "lower": ("lower", "lowerbound", "minimum"),
    "gain": ("gain", "multiplier", "efficiency", "loss", "losses"),
    "cost": ("cost",),
    "reverse": ("reverse", "backward"),
    "two-way": ("twoway", "oneway", "bidirectional", "undirected"),
}
VITAL_TO_NODES = {field: (field,) for field in ("supply", "demand", "capacity")}
# Too short or too common to count unless the heading starts with them.
_FIRST_WORDS = {"l": "lower", "min": "lower", "required": "lower", "g": "gain", "factor": "gain"}
_REAL_WORDS = {"power", "tower", "main", "rain", "grain", "post", "host", "most", "coast", "less"}


def report_unused(
    table: Columns, unused: Collection[int], missing: Collection[str], remedy: str = ""
) -> None:
    """`missing` are the vital fields that no column was found for."""
    for column in sorted(unused):
        heading = table.headings[column] if column < len(table.headings) else ""
        for field in sorted(missing):
            if _resembles(heading, field) and (field == "two-way" or table.holds_numbers(column)):
                cause = f"the column {table.title(column)} is unknown, but looks like {field!r}"
                remedy = remedy or _remedy(heading, field, column + 1)
                raise table.origin.error(f"{cause}; {remedy}", table.header_line)
    if unused:
        titles = table.titles(sorted(unused))
        table.origin.note(
            f"the columns {titles} are not used" if len(unused) > 1 else f"the column {titles} is not used"
        )


def _resembles(heading: str, field: str) -> bool:
    forms = {*spellings(heading), *words(heading)} - _REAL_WORDS
    is_close = any(
        one_slip_apart(form, name) for form in forms for name in (VITAL_TO_ARCS | VITAL_TO_NODES)[field]
    )
    return is_close or _FIRST_WORDS.get(first_word(heading)) == field


def _remedy(heading: str, field: str, number: int) -> str:
    use = "give gain = 1 - loss" if "loss" in heading.lower() else f"use it with --columns {field}={number}"
    return f"{use}, or leave it out with --columns ignore={number}"
