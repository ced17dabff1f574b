"""The one event type in which every algorithm tells what it does."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from combinatorial.numbers import Number


class StepKind(StrEnum):
    """What kind of event a step is. Each kind is equal to its name in small letters, such as "path".

    Attributes
    ----------
    PHASE, SCALE
        A phase of the algorithm begins, or its scale Δ changes.
    LABEL, RELABEL, RETREAT
        Nodes get labels, a label changes, or a search goes back from a dead end.
    PATH, CYCLE, PUSH
        Flow is sent along a path, round a cycle, or over one arc.
    MATRIX
        A matrix is shown.
    MERGE, SPLIT
        Routes or trees are joined, or are taken apart.
    PIVOT
        One arc or cell enters the basis, and another leaves it.
    CUT, RESULT
        The cut is found, or the answer is stated.
    """

    PHASE = "phase"
    LABEL = "label"
    PATH = "path"
    CYCLE = "cycle"
    RETREAT = "retreat"
    PUSH = "push"
    RELABEL = "relabel"
    SCALE = "scale"
    MATRIX = "matrix"
    MERGE = "merge"
    SPLIT = "split"
    PIVOT = "pivot"
    CUT = "cut"
    RESULT = "result"


@dataclass(frozen=True)
class Table:
    """A matrix or a table, as a student would write it.

    Attributes
    ----------
    header
        The text above each column.
    rows
        The text of the cells, row by row. The first cell of a row names the row.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    # For reports: how many columns hold names and not numbers, and a remark to go below.
    labels: int = field(default=1, repr=False)
    footer: str = field(default="", repr=False)

    def __str__(self) -> str:
        lines = (self.header, *self.rows)
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  ".join(map(str.rjust, line, widths)).rstrip() for line in lines)


@dataclass(frozen=True)
class Step:
    """One event in the run of an algorithm. Nodes appear under their names, and arcs by position.

    Attributes
    ----------
    kind
        A `StepKind`.
    text
        The line that a student would write.
    nodes, arcs
        What the step is about, such as a path, the two ends of a push, or the source side of a cut.
    amount
        What was sent, or the value.
    flows, labels, excesses
        The new values of just the entries that changed. Replaying the steps from zero gives every state.
    table
        A `Table` to show with the step, or `None`.
    network
        After a merge, the whole network as `(tail, head, label)`.
    details
        What only this algorithm has, such as Δ. It holds numbers, text, tuples and mappings with text keys.
    """

    kind: StepKind
    text: str
    nodes: tuple[Hashable, ...] = ()
    arcs: tuple[int, ...] = ()
    amount: Number | None = None
    flows: Mapping[int, Number] = field(default_factory=dict)
    labels: Mapping[Hashable, Number | str] = field(default_factory=dict)
    excesses: Mapping[Hashable, Number] = field(default_factory=dict)
    table: Table | None = None
    network: tuple[tuple[Hashable, Hashable, str], ...] = ()
    details: Mapping[str, object] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.text if self.table is None else f"{self.text}\n{self.table}"
