"""The numbers above a bare list of arcs or a matrix: the counts n and m, and the terminals s and t."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.text import excerpt
from flowmodels.formats.options import Options
from flowmodels.formats.tables.numerals import is_void, looks_numeric
from flowmodels.formats.tables.splitting import COMMENT_MARKS
from flowmodels.formats.tables.table import Table

# The orders in use, by how many numbers there are.
_ORDERS = {1: ("n", "m"), 2: ("nm", "mn"), 3: ("nst", "mst"), 4: ("nmst", "nstm", "mnst", "stnm")}
_WHOLE_NUMBERS = re.compile(r"[0-9]{1,18}(?:[ ,;\t]+[0-9]{1,18})*")
_LONGEST = 9
_MEANINGS = {"n": "nodes", "m": "arcs", "s": "source", "t": "sink"}


@dataclass(frozen=True)
class Preamble:
    """`numbers` are by their letters, and `body` is the table without them."""

    body: Table
    numbers: dict[str, int] = field(default_factory=dict)
    line: int | None = None

    @property
    def terminals(self) -> list[int]:
        return [self.numbers[letter] for letter in "st" if letter in self.numbers]

    def first_label(self) -> int:
        """The number of a bare matrix's first node, which only the terminals can tell."""
        if 0 in self.terminals:
            return 0
        if self.terminals and max(self.terminals) < len(self.body):
            raise self.body.origin.error(
                "the nodes may be numbered from 0 or from 1; "
                f"give --skip {self.body.lines[0] - 1}, and name the source and the sink counting from 1",
                self.line,
            )
        return 1

    def applied(self, network: Network, arc_count: int) -> Network:
        """With the terminals, once the counts are seen to hold."""
        origin, numbers = self.body.origin, self.numbers
        if numbers.get("m", arc_count) != arc_count:
            raise origin.error(f"the file declares {numbers['m']} arcs, but {arc_count} follow", self.line)
        if numbers.get("n", network.node_count) < network.node_count:
            raise origin.error(
                f"the file declares {numbers['n']} nodes, but has {network.node_count}", self.line
            )
        try:
            return network.altered(
                **{
                    f"{_MEANINGS[letter]}s": (network.nodes[network.index(number, _MEANINGS[letter])],)
                    for letter, number in numbers.items()
                    if letter in "st"
                }
            )
        except InputError as error:
            raise origin.error(str(error), self.line) from None


def stated_preamble(table: Table, letters: str) -> Preamble:
    last, ending = _closing_pair(table) if letters.endswith("st") else ([], [])
    wanted = len(letters) - len(ending)
    rows, numbers = _leading(table, wanted, widest=wanted)
    body = _without(table, rows + last)
    if len(numbers) != wanted or not body.rows:
        cause = f"the preamble has {len(letters)} whole numbers, which need lines of their own above the data"
        raise table.error(cause, 0)
    return Preamble(
        body, dict(zip(letters, numbers + ending, strict=True)), table.lines[rows[0] if rows else -1]
    )


def evident_preamble(table: Table, options: Options) -> Preamble:
    """Of a table with no header. What the counts do not confirm is left for the user to name."""
    rows, numbers = _leading(table, _LONGEST, widest=2)
    is_short = bool(rows)
    if not is_short:
        rows, numbers = _leading(table, 1, widest=_LONGEST)
    last, ending = _closing_pair(table) if is_short and len(numbers) < 3 else ([], [])
    body = _without(table, rows + last)
    data = body.keeping([position for position, row in enumerate(body.rows) if not _is_title(row)])
    # A matrix starts with a 0, or with the labels of its rows.
    is_triple = len(numbers) == 3 and len(data) > 3 and data.width(0) == 3
    is_matrix = numbers[:1] == [0] and (not (is_short or is_triple) or options.layout is not None)
    if not rows or not data.rows or is_matrix or list(map(str, numbers)) == data.cells(0):
        return Preamble(table)
    shape, line = _Shape(data, options.layout), table.lines[rows[0]]
    could_be_data = not is_short and not shape.is_square and len(numbers) <= shape.width
    if could_be_data and options.layout:
        return Preamble(table)
    # Above rows that are all wider, it is no arc.
    could_be_data = could_be_data and any(data.width(row) <= len(numbers) for row in range(len(data)))
    if could_be_data and len(numbers) == 3:
        return _from_triple(table, Preamble(body, dict(zip("mst", numbers, strict=True)), line), shape)
    # Only the count of arcs tells terminals below the arcs from an arc that is cut short.
    readings = [reading for reading in shape.readings(numbers + ending) if "m" in reading or not ending]
    if len({(reading.get("s"), reading.get("t")) for reading in readings}) == 1:
        return _noted(Preamble(body, readings[0], line))
    if could_be_data and shape.are_counts(*numbers[:2]):
        raise _ambiguous(table, numbers, f"if it is not an arc, give --skip {line}", line)
    if could_be_data:
        return Preamble(table)
    raise table.origin.error(
        f"{excerpt(' '.join(map(str, numbers)))!r} is not an arc, and is not the number of nodes or arcs "
        "below it. The file may be cut short. If it is complete, say what the numbers mean, as in "
        "--preamble n,m,s,t (nodes, arcs, source, sink), or leave out the first N lines with --skip N",
        line,
    )


def _from_triple(table: Table, preamble: Preamble, shape: "_Shape") -> Preamble:
    """Three numbers above arcs of three numbers are usually an arc."""
    first, source, sink = preamble.numbers.values()
    is_new = shape.highest is not None and first > shape.highest + 1
    is_last = shape.highest is not None and first >= max(shape.highest, 4)
    spans_all = (
        first <= 1
        and source == shape.highest
        and shape.are_terminals(first, source)
        and str(first) not in shape.heads
    )
    if shape.are_terminals(source, sink) and first == shape.arc_count and is_new:
        return _noted(preamble)
    if shape.are_terminals(source, sink) and first == shape.arc_count > 1:
        remedy = "if it is the count of arcs, the source and the sink, give --preamble m,s,t"
    elif first == len(shape.nodes) and (
        shape.look_like_terminals(source, sink) or (is_last and shape.are_terminals(source, sink))
    ):
        remedy = "if it is the count of nodes, the source and the sink, give --preamble n,s,t"
    elif spans_all and sink in (len(shape.nodes), shape.arc_count) and sink > 3:
        count = "m" if sink == shape.arc_count else "n"
        remedy = f"if it is the source, the sink and a count, give --preamble s,t,{count}"
    elif shape.are_counts(first, source) or (is_new and shape.look_like_terminals(source, sink)):
        remedy = f"if it is not an arc, give --skip {preamble.line}"
    else:
        return Preamble(table)
    raise _ambiguous(table, [first, source, sink], remedy, preamble.line)


def _ambiguous(table: Table, numbers: Sequence[int], remedy: str, line: int | None) -> InputError:
    shown = " ".join(map(str, numbers))
    return table.origin.error(f"{shown!r} is ambiguous: {remedy}; if it is an arc, give --layout arcs", line)


class _Shape:
    """What the counts must agree with."""

    def __init__(self, data: Table, layout: str | None) -> None:
        self.width = Counter(map(data.width, range(len(data)))).most_common(1)[0][0]
        has_no_loops = all(is_void(row[n]) for n, row in enumerate(data.rows) if row[n:])
        self.is_square = self.width == len(data) and (layout != "arcs" if layout else has_no_loops)
        self.tails, self.heads = set(data.cells(0)), set(data.cells(1))
        self.arc_count = len(data)
        if self.is_square and self.width > 3:
            self.arc_count = sum(not is_void(cell) for row in data.rows for cell in row)
        if self.is_square:
            self.tails = self.heads = set(map(str, range(len(data) + 1)))
        self.nodes = self.tails | self.heads
        is_numbered = all(node.isascii() and node.isdecimal() and len(node) < 19 for node in self.nodes)
        self.highest = max(map(int, self.nodes)) if is_numbered else None

    def are_counts(self, nodes: int, arcs: int) -> bool:
        return nodes > 2 and self._confirms({"n": nodes, "m": arcs})

    def are_terminals(self, source: int, sink: int) -> bool:
        return source != sink and str(source) in self.tails and str(sink) in self.heads

    def look_like_terminals(self, source: int, sink: int) -> bool:
        is_first_and_last = source <= 1 and sink == self.highest
        is_one_way = str(source) not in self.heads and str(sink) not in self.tails
        return self.are_terminals(source, sink) and (is_first_and_last or is_one_way)

    def readings(self, numbers: Sequence[int]) -> list[dict[str, int]]:
        named = (dict(zip(order, numbers, strict=True)) for order in _ORDERS.get(len(numbers), ()))
        return [reading for reading in named if self._confirms(reading)]

    def _confirms(self, reading: dict[str, int]) -> bool:
        if "s" in reading and not (
            reading["s"] != reading["t"] and {str(reading["s"]), str(reading["t"])} <= self.nodes
        ):
            return False
        if reading.get("m", self.arc_count) != self.arc_count:
            return False
        if "n" not in reading or self.is_square:
            return reading.get("n", self.width) == self.width
        # Beside a count of arcs that holds, there may be nodes with no arcs.
        least = max(len(self.nodes), self.highest or 0)
        return reading["n"] in (len(self.nodes), least, least + 1) or (
            "m" in reading and reading["n"] > least
        )


def _noted(preamble: Preamble) -> Preamble:
    stated = ", ".join(f"{_MEANINGS[letter]} {number}" for letter, number in preamble.numbers.items())
    preamble.body.origin.note(f"the numbers above the data are read as a preamble: {stated}", preamble.line)
    return preamble


def _numbers(row: Sequence[str]) -> list[int]:
    text = " ".join(row).rstrip()
    return list(map(int, re.findall("[0-9]+", text))) if _WHOLE_NUMBERS.fullmatch(text) else []


def _is_title(row: Sequence[str]) -> bool:
    return row[0].startswith(COMMENT_MARKS) or (sum(map(bool, row)) == 1 and not looks_numeric(max(row)))


def _leading(table: Table, enough: int, widest: int) -> tuple[list[int], list[int]]:
    """The first rows that hold only a few whole numbers, and those numbers."""
    rows: list[int] = []
    numbers: list[int] = []
    for position, row in enumerate(table.rows):
        found = _numbers(row)
        if len(numbers) >= enough or not (0 < len(found) <= widest or _is_title(row)):
            break
        if found:
            rows.append(position)
            numbers += found
    return rows, numbers


def _without(table: Table, rows: Sequence[int]) -> Table:
    return table.keeping([row for row in range(len(table)) if row not in rows]) if rows else table


def _closing_pair(table: Table) -> tuple[list[int], list[int]]:
    """The source and the sink may follow the arcs, on one line or two: those rows, and the numbers."""
    for start in range(max(len(table) - 2, 1), len(table)):
        found = list(map(_numbers, table.rows[start:]))
        if all(found) and sum(map(len, found)) == 2 and table.width(start - 1) > 2:
            return list(range(start, len(table))), [number for row in found for number in row]
    return [], []
