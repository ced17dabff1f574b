"""The input of every algorithm: integer nodes, and arcs identified by position."""

from collections.abc import Container, Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import inf

from combinatorial.numbers import Number, number_text


@dataclass(frozen=True)
class Graph:
    """The input of every algorithm. Nodes are the numbers from 0, and an arc is known by its position.

    Every amount is an `int` or a `Fraction`.

    Parameters
    ----------
    node_count
        How many nodes there are.
    tails, heads
        Arc `i` runs from `tails[i]` to `heads[i]`.
    capacity
        The most that each arc can carry. Use `math.inf` for no limit.
    source, sink
        The two terminals, for the algorithms that need them.
    lower, gain, cost
        An entry for each arc. If left out, they are 0, 1 and 0 on every arc.
    supply
        An entry for each node. A demand is a negative supply.
    names
        What the steps call the nodes. The default is their numbers.

    Attributes
    ----------
    node_count, tails, heads, capacity, source, sink, lower, gain, cost, supply, names
        As they were given, with the defaults filled in.
    arc_count
        How many arcs there are.

    Raises
    ------
    ValueError
        If the lists differ in length, a number is a float, or the bounds or the gain of an arc are wrong.

    Examples
    --------
    >>> from combinatorial import Graph
    >>> graph = Graph(3, tails=[0, 1], heads=[1, 2], capacity=[5, 4], source=0, sink=2)
    >>> graph.arc_count, graph.lower
    (2, [0, 0])
    """

    node_count: int
    tails: Sequence[int]
    heads: Sequence[int]
    capacity: Sequence[Number]
    source: int | None = None
    sink: int | None = None
    lower: Sequence[Number] = ()
    gain: Sequence[Number] = ()
    cost: Sequence[Number] = ()
    supply: Sequence[Number] = ()
    names: Sequence[Hashable] = ()

    def __post_init__(self) -> None:
        arcs, nodes = len(self.tails), self.node_count
        for field, given, size, default in (
            ("heads", self.heads, arcs, None),
            ("capacity", self.capacity, arcs, None),
            ("lower", self.lower, arcs, [0] * arcs),
            ("gain", self.gain, arcs, [1] * arcs),
            ("cost", self.cost, arcs, [0] * arcs),
            ("supply", self.supply, nodes, [0] * nodes),
            ("names", self.names, nodes, range(nodes)),
        ):
            if default is not None and not len(given):
                object.__setattr__(self, field, default)
            else:
                _require_entries(field, given, size, exact=field not in ("heads", "names"))
        self._validate()

    @property
    def arc_count(self) -> int:
        return len(self.tails)

    @property
    def terminals(self) -> tuple[int, int]:
        """The source and the sink, for algorithms that need both."""
        if self.source is None or self.sink is None:
            raise ValueError("this algorithm needs a graph with a source and a sink")
        return self.source, self.sink

    def crossing(self, nodes: Container[int]) -> tuple[list[int], list[int]]:
        """The arcs that leave a node set, and those that enter it."""
        leaving: list[int] = []
        entering: list[int] = []
        for arc, (tail, head) in enumerate(zip(self.tails, self.heads, strict=True)):
            if (tail in nodes) != (head in nodes):
                (leaving if tail in nodes else entering).append(arc)
        return leaving, entering

    def require_amounts(self, name: str, amounts: Sequence[Number]) -> None:
        """Raise `ValueError` unless there is one exact, finite amount per arc."""
        _require_entries(name, amounts, self.arc_count, exact=True)

    def refuse_gains_and_supplies(self, method: str) -> None:
        if any(gain != 1 for gain in self.gain):
            raise ValueError(f"{method} cannot handle gains: use gain_preflow or gain_paths")
        if any(self.supply):
            raise ValueError(f"{method} cannot handle supplies: give each as an arc from the source")

    def _validate(self) -> None:
        terminals = [node for node in (self.source, self.sink) if node is not None]
        for nodes in (self.tails, self.heads, terminals):
            if len(nodes) and not 0 <= min(nodes) <= max(nodes) < self.node_count:
                raise ValueError(f"nodes must be numbered from 0 to {self.node_count - 1}")
        if self.source is not None and self.source == self.sink:
            raise ValueError("the source and the sink must differ")
        for arc, (lower, capacity, gain) in enumerate(zip(self.lower, self.capacity, self.gain, strict=True)):
            if not 0 <= lower <= capacity:
                bounds = f"{number_text(lower)} and {number_text(capacity)}"
                raise ValueError(f"arc {arc} needs 0 <= lower <= capacity, but has {bounds}")
            if gain <= 0:
                raise ValueError(f"arc {arc} needs a positive gain, but has {number_text(gain)}")


def _require_entries(field: str, entries: Sequence[object], size: int, *, exact: bool) -> None:
    if len(entries) != size:
        raise ValueError(f"{field} has {len(entries)} entries, not {size}")
    if not exact or set(map(type, entries)) <= {int, Fraction}:
        return
    for position, entry in enumerate(entries):
        if not isinstance(entry, int | Fraction) and not (field == "capacity" and entry == inf):
            raise ValueError(
                f"{field}[{position}] is {entry!r}: use int or Fraction (or math.inf as a capacity)"
            )
