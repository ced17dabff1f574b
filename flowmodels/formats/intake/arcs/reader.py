"""Networks from columns that list arcs."""

from fractions import Fraction
from itertools import takewhile
from typing import Any

import numpy as np

from flowmodels.core.columns import crisp_column
from flowmodels.core.network import Network
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Vector
from flowmodels.formats.intake.arcs.directions import two_way_arcs
from flowmodels.formats.intake.arcs.fields import arc_fields
from flowmodels.formats.intake.assembly import Arcs, assemble, placing, unplaced
from flowmodels.formats.intake.column_choice import IGNORE, Fields, chosen_for_arcs, locate
from flowmodels.formats.intake.commodities.matching import OTHERS
from flowmodels.formats.intake.vocabulary import ARC_WORDS, FLOW_OVER_CAPACITY
from flowmodels.formats.options import Options
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import unit_of, words
from flowmodels.formats.tables.numerals import Numerals, is_blank
from flowmodels.formats.tables.table import Table
from flowmodels.models.table import ONLY_LENGTHS

# What messages call each numeric field, and what a blank cell stands for.
_NUMERIC = {
    "capacity": ("capacity", None),
    "lower": ("lower bound", 0),
    "gain": ("gain", 1),
    "cost": ("cost", 0),
    "fixed-cost": ("fixed cost", 0),
    "min-if-used": ("min if used", 0),
    "reverse": ("reverse capacity", 0),
}
_ENDS = dict.fromkeys(("tail", "from", "start"), "tail") | dict.fromkeys(("head", "to", "end"), "head")


def read_arc_list(table: Columns, options: Options, chosen: Fields | None = None) -> Network:
    """`chosen` stands in for the choice of columns among the options."""
    table = _with_capacities_alone(table)
    chosen = chosen_for_arcs(table, options.columns) if chosen is None else chosen
    transit = None if options.transit is None else locate(table, options.transit, "--transit")
    # The transit time may be a field as well, such as the cost.
    if (
        transit is not None
        and not ARC_WORDS.field(table.heading(transit))
        and all(transit not in columns for columns in chosen.values())
    ):
        chosen = chosen | {IGNORE: [*chosen.get(IGNORE, ()), transit]}
    found = arc_fields(table, chosen, options)
    fields = table.read_as = found.fields
    numeric = {field: columns for field, columns in fields.items() if field.partition(":")[0] in _NUMERIC}
    arcs = Arcs(table.origin, table.line, *table.ends(fields["from"][0], fields["to"][0]))
    numerals = table.numerals([column for columns in numeric.values() for column in columns], options.decimal)
    values: dict[str, Any] = {
        field.replace("-", "_"): _numbers(table, field, columns, numerals)
        for field, columns in numeric.items()
        if field in _NUMERIC
    }
    if numeric.keys() - _NUMERIC.keys():
        values["cost"] = _commodity_costs(table, numeric, numerals)
    if transit is not None:
        times = table.bounds(transit, "transit time", table.numerals([transit], options.decimal))
        with placing(table.origin, table.line):
            values["transit"] = crisp_column(times, len(table), "transit time", unplaced)
    if "cost" in fields and (options.wants_lengths or ONLY_LENGTHS in found.doubts):
        _require_lengths(table, fields["cost"][0])
    if "bounds-at" in fields:
        values["bounds_at"] = _bounded_ends(table, fields["bounds-at"][0], options)
    if "gain" in values:
        for column in fields["gain"]:
            values["gain"] = _gains_as_headed(table, column, values["gain"])
    if "capacity" in values and len(table) > 1 and not (values["capacity"].high() > 1).any():
        _refuse_flows_over_capacities(table, fields["capacity"][0])
    _note_units(table, numeric)
    network = assemble(arcs, options, two_way=two_way_arcs(table, fields, arcs), **values)
    if found.activity is not None and network.arc_count > len(table):
        table.origin.note(f"{table.named(found.activity)} is not used, because an activity cannot be two-way")
    elif found.activity is not None:
        names = zip(table.labels(found.activity), table.given(found.activity), strict=True)
        network = network.altered(activities=tuple(str(name) if is_given else "" for name, is_given in names))
    if found.are_profits:
        table.origin.note("the arcs have profits, so their total is maximised")
    return network.altered(doubts=found.doubts, maximize=found.are_profits)


def _with_capacities_alone(table: Columns) -> Columns:
    """Under "flow/capacity", 4/5 is a flow of 4 on an arc of capacity 5."""
    for column, heading in enumerate(table.headings):
        if FLOW_OVER_CAPACITY.fullmatch(heading):
            rows = [list(row) for row in zip(*map(table.cells, range(len(table.headings))), strict=True)]
            for place, row in enumerate(rows):
                if row[column].count("/") != 1:
                    raise table.error(f"{excerpt(row[column])!r} is not flow/capacity, such as 4/5", place)
                row[column] = row[column].partition("/")[2].strip()
            headings = [*table.headings[:column], "capacity", *table.headings[column + 1 :]]
            lines = [line if isinstance(line := table.line(row), int) else 0 for row in range(len(rows))]
            return Table(table.origin, rows, lines, table.delimiter, headings, table.header_line)
    return table


def _require_lengths(table: Columns, column: int) -> None:
    """A blank cost is 0, but an arc of length 0 would draw every route to it."""
    if not (given := table.given(column)).all():
        raise table.error("the length is missing", int(np.argmin(given)))


def _commodity_costs(table: Columns, fields: Fields, numerals: Numerals) -> dict[str, Vector]:
    """A plain cost fills the blanks. Without one, a blank could mean that the commodity may not go there."""
    costs, has_plain = {}, np.zeros(len(table), bool)
    if len(fields.get("cost", ())) > 1:
        raise table.header_error("uncertain costs are not supported with commodities")
    if "cost" in fields:
        costs[OTHERS] = table.finite(fields["cost"][0], "cost", numerals)
        has_plain = table.given(fields["cost"][0])
    for field in (field for field in fields if field.startswith("cost:")):
        (column,) = fields[field]
        name, given = field.removeprefix("cost:"), table.given(column)
        if (blank := ~given & ~has_plain).any():
            cause = f"{table.named(column)} is blank; give a cost, since each commodity may use every arc"
            raise table.error(cause, int(np.argmax(blank)))
        own = table.finite(column, f"cost of {excerpt(name)}", numerals)
        costs[name] = own if given.all() else Vector.where(given, own, costs[OTHERS])
    return costs


def _bounded_ends(table: Columns, column: int, options: Options) -> list[str]:
    cells, meanings = table.cells(column), {}
    for cell in dict.fromkeys(cells):
        meanings[cell] = (options.bounds_at or "tail") if is_blank(cell) else _ENDS.get(cell.lower(), "")
        if not meanings[cell]:
            cause = f"{excerpt(cell)!r} under {table.title(column)} should be 'tail' or 'head'"
            raise table.error(cause, cells.index(cell))
    return list(map(meanings.__getitem__, cells))


def _numbers(table: Columns, field: str, columns: list[int], numerals: Numerals) -> Bounds:
    name, default = _NUMERIC[field]
    points = [table.bounds(column, name, numerals, default) for column in columns]
    if len(points) == 1:
        return points[0]
    given = [table.given(column) for column in columns]
    if field in ("cost", "gain") and (partly := np.any(given, axis=0) & ~np.all(given, axis=0)).any():
        raise table.error(
            f"the {name} is spread over columns, so fill all of them or none", int(np.argmax(partly))
        )
    for point in points:
        if point.widths is not None:
            cause = f"the {name} is spread over columns, so each cell must hold one number"
            raise table.error(cause, int(np.argmax(point.widths > 1)))
    return Bounds.from_points(*(point.crisp for point in points))


def _gains_as_headed(table: Columns, column: int, gains: Bounds) -> Bounds:
    """Under "gain (%)", 95 is 0.95."""
    heading = table.heading(column)
    in_percent = "%" in heading or bool({"percent", "pct"} & set(words(heading)))
    if not (in_percent or {"efficiency", "yield"} & set(words(heading))):
        return gains
    if gains.widths is not None:
        if in_percent or (gains.high() > 2).any():
            cause = f"uncertain gains under {table.title(column)} may or may not be percentages"
            raise table.header_error(f"{cause}; write them as in [0.9, 0.95], and head the column 'gain'")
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


def _refuse_flows_over_capacities(table: Columns, column: int) -> None:
    """Figures write 3/5 and 4/4 for flow/capacity. Nobody writes a fraction as 4/4."""
    pairs = [
        cell.replace(" ", "").split("/")
        for cell in takewhile(lambda cell: "/" in cell, table.samples(column))
    ]
    for row, pair in enumerate(pairs if len(pairs) == len(table) else ()):
        if len(pair) == 2 and all(map(str.isdecimal, pair)) and pair[0] == pair[1] != "1":
            raise table.error(
                f"capacity {'/'.join(pair)!r} looks like flow/capacity; give the capacity alone", row
            )


def _note_units(table: Columns, numeric: Fields) -> None:
    bounds = [
        column
        for field in ("capacity", "lower", "min-if-used", "reverse")
        for column in numeric.get(field, ())
    ]
    units = {unit_of(table.heading(column)): column for column in bounds}
    units.pop("", None)
    if len(units) > 1:
        first, second = list(units.values())[:2]
        table.origin.note(
            f"{table.title(first)} and {table.title(second)} differ in unit, and are not converted"
        )
