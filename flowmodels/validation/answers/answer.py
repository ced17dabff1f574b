"""What an answer claims, in its author's own terms."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from flowmodels.core.numbers import Number
from flowmodels.core.problem import End
from flowmodels.core.result import Value

NO_OPTIMUM = ("infeasible", "unbounded")


class Finding(NamedTuple):
    """Invalid: no flow or cut at all. Suboptimal: one that can be bettered. Wrong: a false statement."""

    kind: Literal["invalid", "suboptimal", "wrong"]
    text: str


class Mistake(Exception):
    """The answer was understood, but names a node or an arc that the network lacks."""


class Entry(NamedTuple):
    """An amount on one arc or along a path. `arcs` (positions) and `traits` tell parallel arcs apart."""

    nodes: tuple[Hashable, ...]
    amount: Number
    arcs: tuple[int, ...] = ()
    traits: Mapping[str, object] | None = None


class NamedCut(NamedTuple):
    """One side, or the arcs (by position, or by their ends) and the nodes that the cut runs through."""

    side: Sequence[Hashable] | None = None
    arcs: Sequence[int | tuple[Hashable, ...]] | None = None
    nodes: Sequence[Hashable] = ()
    other_side: Sequence[Hashable] | None = None


class NamedPrices(NamedTuple):
    """A price may be written twice: as a number, which may be `rounded`, and `precise`ly."""

    rounded: Mapping[Hashable, Number]
    precise: Mapping[Hashable, Number]
    tolls: Mapping[Hashable, Number]


@dataclass(frozen=True)
class Answer:
    """A flow is given in one of three ways: `amounts` in arc order, `rows` of a table, or `paths`.

    `carried` is the amount of flow that is stated beside a cost.
    `ends` are answers for the two ends of an uncertain value. `conflicts` are ways in which the answer
    contradicts itself, and `notes` what was assumed in reading it.
    """

    status: str | None = None
    value: Value = None
    carried: Number | None = None
    amounts: Sequence[Number] | None = None
    rows: Sequence[Entry] | None = None
    paths: Sequence[Entry] | None = None
    cut: NamedCut | None = None
    prices: NamedPrices | None = None
    alpha: Number | None = None
    ends: Mapping[End, "Answer"] = field(default_factory=dict)
    conflicts: Sequence[str] = ()
    notes: Sequence[str] = ()

    @property
    def has_flow(self) -> bool:
        return any(form is not None for form in (self.amounts, self.rows, self.paths))

    @property
    def parts(self) -> tuple[str, ...]:
        """Which of a status, a value, a flow, a cut and prices it gives."""
        whole = [self, *self.ends.values()]
        given = {
            "status": any(part.status in NO_OPTIMUM for part in whole),
            "value": any(part.value is not None for part in whole),
            "flow": any(part.has_flow for part in whole),
            "cut": any(part.cut is not None for part in whole),
            "prices": any(part.prices is not None for part in whole),
        }
        return tuple(name for name, is_given in given.items() if is_given)
