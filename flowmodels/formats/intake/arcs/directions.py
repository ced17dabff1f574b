"""Which arcs of a list carry flow both ways."""

from collections.abc import Mapping

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.text import excerpt
from flowmodels.core.vector import Mask
from flowmodels.formats.intake.assembly import Arcs
from flowmodels.formats.intake.column_choice import Fields
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import words

_YES = ("1", "1.0", "yes", "y", "true", "t", "x", "✓", "✔", "ja", "wahr", "oui", "vrai", "si", "sí", "sim")
_NO = ("0", "0.0", "no", "n", "false", "f", "nein", "falsch", "non", "faux", "não", "falso")
FLAGS = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)
_BOTH = ("both", "both ways", "two-way", "two way", "twoway", "undirected", "bidirectional", "<->", "↔")
_ONE = ("one-way", "one way", "oneway", "directed", "forward", "->", "→")
_WORDS = dict.fromkeys(_BOTH, True) | dict.fromkeys(_ONE, False)
_ONE_WAY = _WORDS | dict.fromkeys(_YES, False) | dict.fromkeys(_NO, True)
_COMPASS = {
    *("n", "s", "e", "w", "ne", "nw", "se", "sw", "nb", "sb", "eb", "wb"),
    *(point + ending for point in ("north", "south", "east", "west") for ending in ("", "bound")),
}
# For each field, whether a cell makes its arc two-way.
_IS_TWO_WAY: dict[str, Mapping[str, bool]] = {
    "two-way": _WORDS | dict.fromkeys(_YES, True) | dict.fromkeys([*_NO, "", "-"], False),
    "one-way": _ONE_WAY,
    "directed": _ONE_WAY,
    "direction": _WORDS | {"": False},
}
DIRECTION_FIELDS = tuple(_IS_TWO_WAY)


def is_about_direction(table: Columns, column: int) -> bool:
    """For a column headed "type" or "dir", which may be about anything."""
    cells = set(map(str.lower, table.cells(column))) - {""}
    is_flags = words(table.heading(column)) == ("dir",) and cells <= {"0", "1", "-1"}
    return bool(cells) and (is_flags or cells <= _WORDS.keys())


def two_way_arcs(table: Columns, fields: Fields, arcs: Arcs) -> Mask:
    flags = {field: _flags(table, field, fields[field][0]) for field in DIRECTION_FIELDS if field in fields}
    if "one-way" in flags:
        if "directed" in flags and (clash := flags["directed"] & ~flags["one-way"]).any():
            cause = "the edge is one-way but undirected, so its direction is lost; use the directed graph"
            raise table.error(cause, int(np.argmax(clash)))
        # Street maps list a two-way street once in each direction.
        if (listed := arcs.opposed(flags["one-way"])).any():
            table.origin.note("a two-way arc that is listed in both directions is one arc each way")
            flags["one-way"] &= ~listed
    return np.logical_or.reduce([np.zeros(len(table), bool), *flags.values()])  # type: ignore[no-any-return]


def _flags(table: Columns, field: str, column: int) -> Mask:
    meanings, cells = _IS_TWO_WAY[field], table.cells(column)
    for cell in dict.fromkeys(cells):
        if cell.lower() not in meanings:
            raise _unclear(table, field, column, cells.index(cell))
    return np.array([meanings[cell.lower()] for cell in cells], bool)


def _unclear(table: Columns, field: str, column: int, row: int) -> InputError:
    """Leaving the column out would make two-way arcs one-way, so that is seldom the way out."""
    cells = set(map(str.lower, table.cells(column)))
    choices = "'both' or 'forward'" if field == "direction" else "'yes' or 'no'"
    cause = f"{excerpt(table.cells(column)[row])!r} under {table.title(column)} should be {choices}"
    if field == "direction" and cells <= {*_YES, *_NO}:
        cause += (
            f"; if 1 or yes means one way, give {table.advice(**{'one-way': column})}"
            f"; if it means both ways, give {table.advice(**{'two-way': column})}"
        )
    elif cells - {""} <= _COMPASS:
        cause += f"; if these are points of the compass, give {table.advice(ignore=column)}"
    return table.error(cause, row)
