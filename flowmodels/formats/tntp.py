"""TNTP road networks and their trips. The columns beside the capacity are about travel time."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import show, to_float
from flowmodels.core.text import excerpt
from flowmodels.formats.dimacs.reader import node_numbers, whole_number
from flowmodels.formats.files.decoding import text_lines
from flowmodels.formats.files.source import Origin
from flowmodels.formats.intake.assembly import Arcs, assemble, require_declared
from flowmodels.formats.intake.column_choice import IGNORE, Fields, chosen_for_arcs
from flowmodels.formats.intake.commodities.tables import TRIP_HEADINGS
from flowmodels.formats.options import Options
from flowmodels.formats.tables.numerals import Numerals, Stored
from flowmodels.formats.tables.table import Table

_METADATA = re.compile(r"<([^<>]*)>(.*)")
_ORIGIN = re.compile(r"(?i)origin\s+(\S+)(.*)")
_COUNTS = ("NUMBER OF LINKS", "FIRST THRU NODE")
_HEADINGS = (
    "init_node", "term_node", "capacity", "length", "free_flow_time",
    "b", "power", "speed", "toll", "link_type",
)  # fmt: skip


def read_tntp(origin: Origin, text: bytes, options: Options) -> Network:
    counts, links = _read_lines(origin, text_lines(origin, text))
    if "NUMBER OF LINKS" not in counts:
        cause = "the file has no <NUMBER OF LINKS>, so it is not a TNTP network"
        raise origin.error(f"{cause}; read the *_net.tntp file, and give its trips as --commodities")
    require_declared(origin, counts["NUMBER OF LINKS"], len(links), "links")
    _require_last_line_whole(links)
    ends = np.concatenate([node_numbers(links, 0), node_numbers(links, 1)])
    numbers, positions = np.unique(ends, return_inverse=True)
    nodes = tuple(map(str, numbers.tolist()))
    fields = _numeric_fields(links, options)
    numerals = links.numerals([columns[0] for columns in fields.values()], options.decimal)
    columns: dict[str, Any] = {
        field: links.bounds(found[0], field, numerals) for field, found in fields.items()
    }
    arcs = Arcs(origin, links.line, nodes, positions[: len(links)], positions[len(links) :])
    no_costs = origin.placed("no arc has a cost; for the travel times, give --columns cost=free_flow_time")
    return assemble(arcs, options, **columns).altered(
        zones=nodes[: int(np.searchsorted(numbers, counts.get("FIRST THRU NODE", 0)))],
        doubts={} if "cost" in fields else {"min-cost": no_costs},
    )


def _read_lines(origin: Origin, lines: list[str]) -> tuple[dict[str, int], Table]:
    counts: dict[str, int] = {}
    links = Table(origin, [], [])
    for number, line in enumerate(map(str.strip, lines), 1):
        if tag := _METADATA.match(line):
            if (name := " ".join(tag[1].upper().split())) in _COUNTS:
                try:
                    counts[name] = whole_number(tag[2].partition("~")[0].strip(), f"<{name}>")
                except InputError as error:
                    raise origin.error(str(error), number) from None
        elif row := line.partition("~")[0].rstrip("; \t"):
            links.rows.append(_cells(row))
            links.lines.append(number)
    return counts, replace(links, headings=_HEADINGS)


def _cells(row: str) -> list[str]:
    """Between tabs a field may be empty, unless the tabs only line the columns up."""
    tabbed = [cell.strip() for cell in row.split("\t")]
    return tabbed if len(tabbed) == len(_HEADINGS) else row.split()


def _require_last_line_whole(links: Table) -> None:
    if len(links) > 1 and len(links.rows[-1]) <= 3 < len(links.rows[-2]):
        raise links.error("the file is cut short in the middle of this line", len(links) - 1)


def _numeric_fields(links: Table, options: Options) -> Fields:
    """--columns may add, say, cost=free_flow_time."""
    fields = {"capacity": [2]} | chosen_for_arcs(links, options.columns)
    fields.pop(IGNORE, None)
    if fields.keys() - {"capacity", "lower", "gain", "cost"} or max(map(len, fields.values())) > 1:
        raise links.origin.error(
            "in TNTP, only capacity, lower, gain and cost can be chosen, one column each"
        )
    return fields


def is_trips_file(text: bytes) -> bool:
    return (
        re.search(rb"(?im)^\s*+(?:<TOTAL OD FLOW>|Origin[ \t]++[0-9]++\s++[0-9]++ *+:)", text[:2000])
        is not None
    )


def trips_table(origin: Origin, text: bytes) -> Table:
    """Under each line "Origin 1" stand entries such as "2 : 100.0;"."""
    trips, start, declared = Table(origin, [], [], headings=TRIP_HEADINGS), None, None
    for number, whole in enumerate(text_lines(origin, text), 1):
        line = whole.partition("~")[0].strip()
        if tag := _METADATA.match(line):
            declared = tag[2].strip() if tag[1].upper().split() == ["TOTAL", "OD", "FLOW"] else declared
            continue
        if heading := _ORIGIN.match(line):
            start, line = heading[1], heading[2]
        for entry in filter(None, map(str.strip, line.split(";"))):
            end, _, amount = map(str.strip, entry.partition(":"))
            if start is None or not amount:
                raise origin.error(
                    f"{excerpt(entry)!r} is not a trip such as '2 : 100.0' under 'Origin 1'", number
                )
            trips.rows.append([start, end, Stored(amount)])
            trips.lines.append(number)
    if declared and re.fullmatch(r"[0-9]{1,18}(\.[0-9]*)?([eE]\+?[0-9]{1,2})?", declared):
        _require_total(trips, float(declared))
    return trips


def _require_total(trips: Table, declared: float) -> None:
    """Published files round their entries, and not their totals."""
    total = trips.finite(2, "amount", Numerals()).total()
    cause = f"declares {declared:.15g} trips but holds {show(total)}"
    if not math.isclose(to_float(total), declared, rel_tol=0.01):
        raise trips.origin.error(f"the file is cut short, or its total is wrong: it {cause}")
    if not math.isclose(to_float(total), declared, rel_tol=1e-9):
        trips.origin.note(f"the file {cause}")
