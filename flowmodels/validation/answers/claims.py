"""An answer is a list of claims, in its author's own names. It is correct if each of them holds."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

from flowmodels.core.numbers import Number
from flowmodels.core.problem import End
from flowmodels.core.result import Value

NO_OPTIMUM = ("infeasible", "unbounded")
# The network's own numbers, which an answer may repeat.
ARC_DATA = ("capacity", "lower", "gain", "cost", "fixed cost", "min if used")
Quantity: TypeAlias = Literal["value", "flow", "cost", "fixed cost", "variable cost", "defuzzified"]


class Entry(NamedTuple):
    """An amount on one arc or along a path. `arcs` are positions, which tell parallel arcs apart.

    `facts` is whatever else is said. Of an arc: its `ARC_DATA`, "flow", "residual", "delivered",
    "total cost" and "saturated". Of a path: what is "delivered", its "cost", the "residuals" of its arcs
    before it is used, and "after" it the "total" so far and entries about arcs.
    """

    nodes: tuple[Hashable, ...]
    amount: Number = 0
    arcs: tuple[int, ...] = ()
    facts: Mapping[str, Any] = {}  # Never changed; a read-only proxy could not be sent between processes.
    commodity: Hashable = None

    @property
    def name(self) -> str:
        return " → ".join(map(str, self.nodes))


@dataclass(frozen=True)
class Claim:
    """If the reader had to guess at the meaning, a claim that fails is unreadable, and `doubt` says why."""

    doubt: str | None = field(default=None, kw_only=True)


@dataclass(frozen=True)
class Question(Claim):
    """Which problem the answer is for."""

    name: str | None = None
    sources: Sequence[Hashable] | None = None
    sinks: Sequence[Hashable] | None = None


@dataclass(frozen=True)
class Outcome(Claim):
    status: str


@dataclass(frozen=True)
class Total(Claim):
    """The optimal value. Where there are costs, the "flow" is the amount that is carried."""

    value: Value
    of: Quantity = "value"


@dataclass(frozen=True)
class Flows(Claim):
    """An optimal flow, as `amounts` in arc order or as `rows`."""

    amounts: Sequence[Number] | None = None
    rows: Sequence[Entry] = ()


@dataclass(frozen=True)
class Paths(Claim):
    """They add up to an optimal flow, or to a ray along which the value improves for ever."""

    entries: Sequence[Entry]
    is_ray: bool = False


@dataclass(frozen=True)
class ArcFacts(Claim):
    entries: Sequence[Entry]


@dataclass(frozen=True)
class Subtotal(Claim):
    """The flow on some arcs together, or through one node."""

    places: Sequence[tuple[Hashable, ...]]
    amount: Number


@dataclass(frozen=True)
class Sent(Claim):
    """What these nodes send, less what they receive."""

    amounts: Mapping[Hashable, Number]


@dataclass(frozen=True)
class Share(Claim):
    """What one commodity delivers, or costs."""

    commodity: Hashable
    total: Total


@dataclass(frozen=True)
class Opened(Claim):
    """Of the arcs with a fixed cost or a minimum, just these carry flow. A node stands for its own."""

    places: Sequence[int | tuple[Hashable, ...]]


@dataclass(frozen=True)
class NamedCut(Claim):
    """One side or both, or the arcs (by position or by their ends) and the nodes that it runs through."""

    side: Sequence[Hashable] | None = None
    other_side: Sequence[Hashable] | None = None
    arcs: Sequence[int | tuple[Hashable, ...]] | None = None
    reverse_arcs: Sequence[int | tuple[Hashable, ...]] | None = None
    nodes: Sequence[Hashable] = ()
    capacity: Number | None = None
    is_optimal: bool = True
    # What the answer calls `side`, if it says.
    is_source_side: bool | None = None


@dataclass(frozen=True)
class Prices(Claim):
    """With commodities, each has node prices of its own, and the arcs have `shared` ones."""

    prices: Mapping[Hashable, Number]
    tolls: Mapping[Hashable, Number] = field(default_factory=dict)
    by_commodity: Mapping[Hashable, Mapping[Hashable, Number]] = field(default_factory=dict)
    shared: Sequence[Entry] = ()


@dataclass(frozen=True)
class NamedWitness(Claim):
    """Why no flow exists. `amounts` are any of "required", "available" and "shortfall"."""

    nodes: Sequence[Hashable]
    amounts: Mapping[str, Number] = field(default_factory=dict)
    arcs: Sequence[int] | None = None
    text: str | None = None


@dataclass(frozen=True)
class Discrepancy(Claim):
    """Two numbers that should be equal are `gap` apart. They rest on `terms` rounded numbers."""

    text: str
    gap: Number = 1
    terms: Number = 0


@dataclass(frozen=True)
class OneOf(Claim):
    """Words that can be read in several ways, of which one must hold. The first is the likeliest."""

    readings: Sequence[Sequence[Claim]]


@dataclass(frozen=True)
class Part(Claim):
    """Claims about one end or level of an uncertain value, or about the levels from `alpha` to `stop`."""

    claims: Sequence[Claim]
    end: End | None = None
    alpha: Number | None = None
    stop: Number | None = None


@dataclass(frozen=True)
class FirstStage(Claim):
    """Claims about the maximum flow whose amount a cheapest maximum flow carries."""

    claims: Sequence[Claim]


@dataclass(frozen=True)
class NamedRoute(Claim):
    """A best route to the sink, or `to` another node; or a cycle that improves a route for ever."""

    nodes: Sequence[Hashable]
    length: Number | None = None
    to: Hashable = None
    is_cycle: bool = False


@dataclass(frozen=True)
class Fact(Claim):
    """In a path problem: the "distance", "predecessor", "early start" and so on of a node or an arc."""

    what: str
    place: tuple[Hashable, ...]
    value: Any


@dataclass(frozen=True)
class Critical(Claim):
    """Just these activities, which are nodes or arcs, have no float."""

    places: Sequence[tuple[Hashable, ...]]


@dataclass(frozen=True)
class Zeros(Claim):
    """Cells in which a 0 is written. MODI takes them as occupied, and they say nothing else."""

    cells: Sequence[tuple[int, int]]


class Answer(NamedTuple):
    """`notes` say what was assumed in reading it."""

    claims: Sequence[Claim]
    notes: Sequence[str] = ()

    @property
    def parts(self) -> tuple[str, ...]:
        """The kinds of result and of evidence that it gives."""
        given = set(map(_part, every_claim(self.claims)))
        kinds = ("status", "value", "flow", "cut", "prices", "witness", "ray", "route", "labels")
        return tuple(kind for kind in kinds if kind in given)


class Finding(NamedTuple):
    """Invalid: no flow or cut at all. Suboptimal: one that can be improved. Wrong: a false statement."""

    kind: Literal["invalid", "suboptimal", "wrong"]
    text: str


class Mistake(Exception):
    """The claim was understood, but it names a node, an arc or a cut that the network does not have."""


def every_claim(claims: Iterable[Claim]) -> Iterator[Claim]:
    """With those inside others."""
    for claim in claims:
        yield claim
        if isinstance(claim, Part | FirstStage):
            yield from every_claim(claim.claims)
        elif isinstance(claim, OneOf):
            yield from every_claim(claim.readings[0])


def _part(claim: Claim) -> str | None:
    if isinstance(claim, Outcome):
        return "status" if claim.status in NO_OPTIMUM else None
    if isinstance(claim, Paths):
        return "ray" if claim.is_ray else "flow"
    if isinstance(claim, NamedRoute):
        return "ray" if claim.is_cycle else "route"
    if isinstance(claim, Fact | Critical):
        return "labels"
    kinds = {Total: "value", Flows: "flow", NamedCut: "cut", Prices: "prices", NamedWitness: "witness"}
    return kinds.get(type(claim))
