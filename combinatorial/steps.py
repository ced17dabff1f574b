"""The one event type in which every algorithm tells what it does."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from combinatorial.numbers import Number


class StepKind(StrEnum):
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
    """A matrix or a table as a student would write it. The first cell of a row names the row."""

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
    """One event. Nodes appear under the graph's `names`, arcs by position.

    `text` is the line that a student would write. `nodes` and `arcs` are what the step is about: a path,
    the two ends of a push, the source side of a cut. `flows`, `labels` and `excesses` hold the new
    values of just the entries that changed, so replaying the steps from zero flow gives every state.
    `network` is the whole network after a merge, as (tail, head, label). `details` holds what is
    particular to one algorithm, such as Δ: numbers, text, and tuples and text-keyed mappings of them.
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
