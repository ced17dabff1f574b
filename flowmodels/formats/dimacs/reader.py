"""Networks from DIMACS files."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.number_names import NumberNames
from flowmodels.core.numbers import Number, exact
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Array, Vector
from flowmodels.formats.files.decoding import text_lines
from flowmodels.formats.files.source import Origin
from flowmodels.formats.intake.assembly import Arcs, assemble, require_declared
from flowmodels.formats.options import Options
from flowmodels.formats.tables.table import Table

# The numbers of an arc line, after its two nodes.
ARC_FIELDS = {"max": ("capacity",), "min": ("lower", "capacity", "cost"), "sp": ("cost",), "asn": ("cost",)}
PROBLEMS = {"min": "min-cost", "sp": "shortest-path", "asn": "assignment"}
# Nodes that no line mentions are kept only up to this many, so that a header alone cannot fill the memory.
SPARE_NODES = 100_000


@dataclass
class Declarations:
    """All that a file says outside its arc lines."""

    origin: Origin
    kind: str = ""
    node_count: int = 0
    arc_count: int = 0
    terminals: dict[str, list[int]] = field(default_factory=lambda: {"s": [], "t": []})
    supplies: dict[int, Number] = field(default_factory=dict)

    def read(self, lines: Iterable[str]) -> Table:
        """Takes in the lines, and returns those of arcs, less their letter."""
        arcs = Table(self.origin, [], [])
        for number, line in enumerate(lines, 1):
            cells = line.split()
            letter = cells[0].lower() if cells else "c"
            if letter == "a" and self.kind and len(cells) == 3 + len(ARC_FIELDS[self.kind]):
                arcs.rows.append(cells[1:])
                arcs.lines.append(number)
            elif letter[0] not in "c#%":
                try:
                    self._take(letter, cells[1:])
                except InputError as error:
                    raise self.origin.error(str(error), number) from None
        if not self.kind:
            raise self.origin.error("a DIMACS file needs a line such as 'p max 4 5'")
        return arcs

    def _take(self, letter: str, cells: list[str]) -> None:
        if letter not in ("p", "n", "a"):
            raise InputError(f"a DIMACS line starts with c, p, n or a, not with {excerpt(letter)!r}")
        if (letter == "p") == bool(self.kind):
            raise InputError("there must be one 'p' line, before the nodes and arcs")
        if letter == "p":
            self._take_problem(cells)
        elif letter == "n":
            self._take_node(cells)
        else:
            shape = " ".join(["a", "from", "to", *ARC_FIELDS[self.kind]])
            hint = "; is the file cut short?" if len(cells) < len(shape.split()) - 1 else ""
            raise InputError(f"an arc of a '{self.kind}' problem is written '{shape}'{hint}")

    def _take_problem(self, cells: list[str]) -> None:
        if len(cells) != 3 or cells[0].lower() not in ARC_FIELDS:
            raise InputError(
                f"expected 'p max NODES ARCS', 'p min NODES ARCS', 'p sp NODES ARCS' or 'p asn NODES ARCS', "
                f"not 'p {excerpt(' '.join(cells))}'"
            )
        self.kind = cells[0].lower()
        self.node_count, self.arc_count = (whole_number(cell, "count") for cell in cells[1:])

    def _take_node(self, cells: list[str]) -> None:
        if self.kind == "asn" and len(cells) != 1:
            raise InputError("a node of an assignment is written n NODE")
        cells, has_supply = [*cells, "1"] if self.kind == "asn" else cells, self.kind in ("min", "asn")
        if len(cells) != 2 or (not has_supply and cells[1].lower() not in self.terminals):
            raise InputError(
                f"a node is written {'n NODE s or n NODE t' if self.kind != 'min' else 'n NODE SUPPLY'}"
            )
        node = whole_number(cells[0], "node")
        if not 1 <= node <= self.node_count:
            raise InputError(self._outside(node))
        if not has_supply:
            self.terminals[cells[1].lower()].append(node)
        elif node in self.supplies:
            raise InputError(f"node {node} is given a supply twice")
        else:
            self.supplies[node] = exact(cells[1])
            if isinstance(self.supplies[node], float):
                raise InputError("supply must be finite")

    def _outside(self, node: int) -> str:
        return f"node {node} is not among the declared nodes, 1 to {self.node_count}"

    def network(
        self, ends: Sequence[Array], values: Sequence[Bounds], line: Callable[[int], int], options: Options
    ) -> Network:
        require_declared(self.origin, self.arc_count, len(ends[0]), "arcs")
        for side in ends:
            if (outside := (side < 1) | (side > self.node_count)).any():
                arc = int(np.argmax(outside))
                raise self.origin.error(self._outside(int(side[arc])), line(arc))
        numbers = self._node_numbers(ends)
        is_whole = len(numbers) == self.node_count
        tails, heads = (side - 1 if is_whole else np.searchsorted(numbers, side) for side in ends)
        supplied = np.searchsorted(numbers, np.array(list(self.supplies), np.int64))
        supply = Vector.of(self.supplies.values()).placed(supplied, len(numbers))
        if self.kind == "asn":
            supply = supply * 2 - 1
            if (astray := (supply[tails] < 0) | (supply[heads] > 0)).any():
                cause = "an arc must lead from a node with an n line to a node without one"
                raise self.origin.error(cause, line(int(np.argmax(astray))))
        columns: dict[str, Any] = dict(zip(ARC_FIELDS[self.kind], values, strict=True))
        return assemble(
            Arcs(self.origin, line, NumberNames(numbers.astype(np.int64)), tails, heads),
            options,
            **columns,
            supply=supply if self.kind in ("min", "asn") else 0,
            problem=PROBLEMS.get(self.kind),
        ).altered(
            sources=tuple(map(str, dict.fromkeys(self.terminals["s"]))),
            sinks=tuple(map(str, dict.fromkeys(self.terminals["t"]))),
        )

    def _node_numbers(self, ends: Sequence[Array]) -> Array:
        named = [*self.terminals["s"], *self.terminals["t"], *self.supplies]
        if self.node_count <= 2 * self.arc_count + len(named) + SPARE_NODES:
            return np.arange(1, self.node_count + 1)
        numbers: Array = np.unique(np.concatenate([*ends, np.array(named, np.int64)]))
        self.origin.note(
            f"the file declares {self.node_count:,} nodes; only the {len(numbers):,} that it uses are kept"
        )
        return numbers


def whole_number(cell: str, field: str) -> int:
    if not (cell.isascii() and cell.isdecimal() and len(cell) < 19):
        raise InputError(f"the {field} {excerpt(cell)!r} is not a whole number of at most 18 digits")
    return int(cell)


def node_numbers(arcs: Table, column: int) -> Array:
    numbers = []
    for row, cell in enumerate(arcs.cells(column)):
        try:
            numbers.append(whole_number(cell, "node"))
        except InputError as error:
            raise arcs.error(str(error), row) from None
    return np.array(numbers, np.int64)


def read_dimacs(origin: Origin, text: bytes, options: Options) -> Network:
    declared = Declarations(origin)
    arcs = declared.read(text_lines(origin, text))
    fields = list(enumerate(ARC_FIELDS[declared.kind], 2))
    numerals = arcs.numerals([column for column, _ in fields], options.decimal)
    values = [arcs.bounds(column, field, numerals) for column, field in fields]
    return declared.network([node_numbers(arcs, 0), node_numbers(arcs, 1)], values, arcs.line, options)
