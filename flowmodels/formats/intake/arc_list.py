"""Networks from columns that list arcs."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from flowmodels.core.network import Network
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Mask
from flowmodels.formats.intake.arc_fields import Fields, arc_fields
from flowmodels.formats.intake.assembly import Arcs, assemble
from flowmodels.formats.intake.column_choice import parse_choice
from flowmodels.formats.options import Options
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import unit_of, words
from flowmodels.formats.tables.numerals import Numerals

# What messages call each numeric field, and what a blank cell stands for.
_NUMERIC = {
    "capacity": ("capacity", None),
    "lower": ("lower bound", 0),
    "gain": ("gain", 1),
    "cost": ("cost", 0),
    "reverse": ("reverse capacity", 0),
}
_YES = ("1", "1.0", "yes", "y", "true", "t", "x", "✓", "✔", "ja", "wahr", "oui", "vrai", "si", "sí", "sim")
_NO = ("0", "0.0", "no", "n", "false", "f", "nein", "falsch", "non", "faux", "não", "falso")
_BOTH = dict.fromkeys(
    ("both", "both ways", "two-way", "two way", "twoway", "undirected", "bidirectional", "<->", "↔"), True
)
_ONE = dict.fromkeys(("one-way", "one way", "oneway", "directed", "forward", "->", "→"), False)
# For each field, whether a cell makes its arc two-way.
_IS_TWO_WAY: dict[str, Mapping[str, bool]] = {
    "two-way": _BOTH | _ONE | dict.fromkeys(_YES, True) | dict.fromkeys([*_NO, "", "-"], False),
    "one-way": _BOTH | _ONE | dict.fromkeys(_YES, False) | dict.fromkeys(_NO, True),
    "direction": _BOTH | _ONE | {"": False},
}


def read_arc_list(table: Columns, options: Options, fields: Fields | None = None) -> Network:
    fields = fields or arc_fields(table, parse_choice(options.columns))
    numeric = {field: columns for field, columns in fields.items() if field in _NUMERIC}
    arcs = Arcs(table.origin, table.line, *table.ends(fields["from"][0], fields["to"][0]))
    numerals = table.numerals([column for columns in numeric.values() for column in columns], options.decimal)
    values = {field: _numbers(table, field, columns, numerals) for field, columns in numeric.items()}
    if "gain" in values and table.headings[fields["gain"][0] :]:
        values["gain"] = _gains_as_headed(table, fields["gain"][0], values["gain"])
    _note_units(table, numeric)
    two_way = np.full(len(table), options.undirected)
    for field in _IS_TWO_WAY.keys() & fields.keys():
        two_way |= _two_way(table, field, fields[field][0])
    return assemble(arcs, two_way=two_way, **values)


def _numbers(table: Columns, field: str, columns: list[int], numerals: Numerals) -> Bounds:
    name, default = _NUMERIC[field]
    points = [table.bounds(column, name, numerals, default) for column in columns]
    if len(points) == 1:
        return points[0]
    for point in points:
        if point.widths is not None:
            cause = f"the {name} is spread over columns, so each cell must hold one number"
            raise table.error(cause, int(np.argmax(point.widths > 1)))
    return Bounds.from_points(*(point.crisp for point in points))


def _gains_as_headed(table: Columns, column: int, gains: Bounds) -> Bounds:
    """Under "gain (%)", 95 is 0.95."""
    heading = table.headings[column]
    in_percent = "%" in heading or bool({"percent", "pct"} & set(words(heading)))
    if gains.widths is not None or not (in_percent or {"efficiency", "yield"} & set(words(heading))):
        return gains
    bare = np.array([cell[-1:].isdigit() for cell in table.cells(column)], bool)
    large = bare & (gains.crisp > 2)
    if bare.any() and large.any() != in_percent:
        row = int(np.argmax(large if large.any() else bare))
        cause = f"{table.cells(column)[row]} under {table.title(column)} may or may not be a percentage"
        raise table.error(f"{cause}; write % in the cells, or head the column 'gain'", row)
    if not in_percent:
        return gains
    return Bounds.from_points(gains.crisp.where(bare, gains.crisp * Fraction(1, 100), gains.crisp))


def _note_units(table: Columns, numeric: Fields) -> None:
    bounds = [column for field in ("capacity", "lower", "reverse") for column in numeric.get(field, ())]
    units = {unit_of(table.headings[column]): column for column in bounds if column < len(table.headings)}
    units.pop("", None)
    if len(units) > 1:
        first, second = list(units.values())[:2]
        table.origin.note(
            f"{table.title(first)} and {table.title(second)} differ in unit, and are not converted"
        )


def _two_way(table: Columns, field: str, column: int) -> Mask:
    meanings, cells = _IS_TWO_WAY[field], table.cells(column)
    for cell in dict.fromkeys(cells):
        if cell.lower() not in meanings:
            choices = "'both' or 'forward'" if field == "direction" else "'yes' or 'no'"
            cause = f"{excerpt(cell)!r} under {table.title(column)} should be {choices}"
            raise table.error(
                f"{cause}; --columns ignore={column + 1} leaves the column out", cells.index(cell)
            )
    return np.array([meanings[cell.lower()] for cell in cells], bool)
