"""Evidence in the user's own names: cuts, witnesses, paths and prices."""

import difflib
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

import numpy as np

from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, show
from flowmodels.core.problem import Problem
from flowmodels.core.public import Documented
from flowmodels.core.vector import Mask, Vector


class ByNode(Mapping[Hashable, Number]):
    """A vector over the nodes, looked up by name."""

    def __init__(self, network: Network, vector: Vector) -> None:
        self._network, self._vector = network, vector

    def __getitem__(self, node: Hashable) -> Number:
        position = self._network.find(node)
        if position is None:
            raise KeyError(node)
        return self._vector[position]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._network.nodes)

    def __len__(self) -> int:
        return len(self._vector)

    def __repr__(self) -> str:
        first = repr(dict(zip(self._network.nodes[:50], self._vector[:50], strict=True)))
        return f"{first} …" if len(self) > 50 else first


class ByName(Mapping[str, Number]):
    """Numbers of a program's rows or variables, by name or by the library's own object.

    If there are none, `lack` says why.
    """

    def __init__(self, numbers: Mapping[str, Number], noun: str, lack: str) -> None:
        self._numbers, self._noun, self._lack = numbers, noun, lack

    def __getitem__(self, key: object) -> Number:
        if (name := str(getattr(key, "name", key))) in self._numbers:
            return self._numbers[name]
        close = difflib.get_close_matches(name, list(islice(self._numbers, 2_000)), n=1)
        hint = f"; did you mean {close[0]}?" if close else ""
        raise KeyError(self._lack or f"there is no {self._noun} {name}{hint}")

    def __iter__(self) -> Iterator[str]:
        return iter(self._numbers)

    def __len__(self) -> int:
        return len(self._numbers)

    def __repr__(self) -> str:
        first = repr(dict(islice(self._numbers.items(), 50)))
        return f"{first} …" if len(self) > 50 else first


class Cut(Documented):
    """The cut that proves a flow optimal: a minimum cut, or the maximum cut of a minimum flow.

    Attributes
    ----------
    value
        The capacity of the cut, which is equal to the value of the flow.
    source_side
        The nodes on the side of the source.
    arcs
        The positions of the arcs that leave that side.
    reverse_arcs
        The positions of the arcs that enter it.
    nodes
        The nodes whose own capacity is part of the cut.
    """

    def __init__(self, problem: Problem, value: Number, inside: Mask, tolled: Mask) -> None:
        self._problem, self._inside, self._tolled = problem, inside, tolled
        self.value = value

    @cached_property
    def source_side(self) -> tuple[Hashable, ...]:
        return self._problem.names(np.flatnonzero(self._inside).tolist())

    @cached_property
    def arcs(self) -> tuple[int, ...]:
        """The arcs that leave the source side."""
        return tuple(np.flatnonzero(self._crossing < 0).tolist())

    @cached_property
    def reverse_arcs(self) -> tuple[int, ...]:
        """The arcs that enter it."""
        return tuple(np.flatnonzero(self._crossing > 0).tolist())

    @cached_property
    def nodes(self) -> tuple[Hashable, ...]:
        """The nodes whose own capacity the cut runs through."""
        return self._problem.names(np.flatnonzero(self._tolled).tolist())

    @cached_property
    def _crossing(self) -> Vector:
        # The cut runs between the two halves of a tolled node: its arcs in, and its arcs out.
        problem, net = self._problem, self._problem.network
        step = self._tolled.astype(np.int64) * (1 if problem.maximises else -1)
        as_head = self._inside + step * ~problem.is_source
        as_tail = self._inside - step * problem.is_source
        return Vector(as_head[net.heads] - as_tail[net.tails])

    def __eq__(self, other: object) -> bool:
        parts = ("value", "source_side", "arcs", "nodes")
        return isinstance(other, Cut) and all(getattr(self, part) == getattr(other, part) for part in parts)

    def __repr__(self) -> str:
        side = self.source_side if len(self.source_side) <= 20 else f"<{len(self.source_side)} nodes>"
        arcs = self.arcs if len(self.arcs) <= 20 else f"<{len(self.arcs)} arcs>"
        return f"Cut(source_side={side}, arcs={arcs}, value={show(self.value)})"


@dataclass(frozen=True)
class Witness:
    """The reason why no feasible flow exists: some nodes must move more than they can.

    With gains, each amount is multiplied by the price of its node.

    Attributes
    ----------
    nodes
        Those nodes.
    arcs
        The positions of the arcs that force or limit the amounts.
    required, available
        How much the nodes must move, and how much they can move.
    shortfall
        The difference between the two.
    text
        The same reason as a sentence.
    """

    nodes: tuple[Hashable, ...]
    arcs: tuple[int, ...]
    required: Number
    available: Number
    text: str

    @property
    def shortfall(self) -> Number:
        return self.required - self.available

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Path:
    """One path or cycle of a flow.

    A path that a method found may undo flow on an arc. It then crosses that arc from head to tail.

    Attributes
    ----------
    nodes, arcs
        The nodes in order, and the positions of the arcs between them.
    flow
        What enters the first arc.
    delivered
        What leaves the last arc. It differs from `flow` only if there are gains.
    is_cycle
        Whether it ends where it starts.
    commodity
        The commodity that it carries, if the network has any.
    """

    nodes: tuple[Hashable, ...]
    arcs: tuple[int, ...]
    flow: Number
    delivered: Number
    commodity: Hashable = field(default=None, repr=False)

    @property
    def is_cycle(self) -> bool:
        return len(self.nodes) > 1 and self.nodes[0] == self.nodes[-1]

    def __str__(self) -> str:
        return " → ".join(map(str, self.nodes))
