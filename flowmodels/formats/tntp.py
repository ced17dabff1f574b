"""TNTP road networks. The capacity column is the capacity, and the rest is about travel time."""

import re
from dataclasses import replace

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.formats.dimacs.reader import node_numbers, whole_number
from flowmodels.formats.files.decoding import text_lines
from flowmodels.formats.files.source import Origin
from flowmodels.formats.intake.arc_fields import Fields
from flowmodels.formats.intake.assembly import Arcs, assemble, require_declared
from flowmodels.formats.intake.column_choice import IGNORE, locate, parse_choice
from flowmodels.formats.options import Options
from flowmodels.formats.tables.table import Table

_METADATA = re.compile(r"<([^<>]*)>(.*)")
_COUNTS = ("NUMBER OF LINKS", "FIRST THRU NODE")
_HEADINGS = (
    "init_node", "term_node", "capacity", "length", "free_flow_time",
    "b", "power", "speed", "toll", "link_type",
)  # fmt: skip


def read_tntp(origin: Origin, text: bytes, options: Options) -> Network:
    counts, links = _read_lines(origin, text_lines(origin, text))
    if "NUMBER OF LINKS" not in counts:
        raise origin.error("has no <NUMBER OF LINKS>, so it is no TNTP network; those are named *_net.tntp")
    require_declared(origin, counts["NUMBER OF LINKS"], len(links), "links")
    _require_last_line_whole(links)
    ends = np.concatenate([node_numbers(links, 0), node_numbers(links, 1)])
    numbers, positions = np.unique(ends, return_inverse=True)
    nodes = tuple(map(str, numbers.tolist()))
    fields = _numeric_fields(links, options)
    numerals = links.numerals([columns[0] for columns in fields.values()], options.decimal)
    return assemble(
        Arcs(origin, links.line, nodes, positions[: len(links)], positions[len(links) :]),
        two_way=options.undirected,
        reverse=None,
        **{field: links.bounds(columns[0], field, numerals) for field, columns in fields.items()},
    ).altered(zones=nodes[: int(np.searchsorted(numbers, counts.get("FIRST THRU NODE", 0)))])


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
    fields = {"capacity": [2]}
    for field, names in parse_choice(options.columns).items():
        if field not in ("capacity", "lower", "gain", "cost", IGNORE) or (field != IGNORE and len(names) > 1):
            raise links.origin.error(
                "in TNTP, --columns takes one column each for capacity, lower, gain and cost"
            )
        if field != IGNORE:
            fields[field] = [locate(links, names[0], len(_HEADINGS))]
    return fields
