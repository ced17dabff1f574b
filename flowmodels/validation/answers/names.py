"""A network's nodes and arcs, found by the names that an answer gives them."""

import re
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.vector import Mask
from flowmodels.validation.answers.claims import Entry, Mistake

Pair: TypeAlias = tuple[int, int]


_SUBSCRIPT = re.compile(r"(?<=[^\W\d_])_(?=\d+$)")
_FLOW_OF = re.compile(r"(?i)^(?:flow|x)(?: of |[:_ ] *)|[_ ]flow$")
SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def _folded(name: str) -> str:
    return _SUBSCRIPT.sub("", name.casefold().translate(SUBSCRIPTS))


class Names:
    """A name may be in another letter case, or be v_1 for v1, unless two nodes differ only in that."""

    def __init__(self, network: Network) -> None:
        self.network = network

    @cached_property
    def between(self) -> dict[Pair, list[int]]:
        """The arcs from one node to another."""
        arcs: dict[Pair, list[int]] = {}
        for arc, pair in enumerate(
            zip(self.network.tails.tolist(), self.network.heads.tolist(), strict=True)
        ):
            arcs.setdefault(pair, []).append(arc)
        return arcs

    @cached_property
    def longest(self) -> int:
        return max((len(str(node)) for node in self.network.nodes), default=0) + len("_")

    @cached_property
    def _by_text(self) -> dict[str, int | None]:
        found: dict[str, int | None] = {}
        for position, node in enumerate(self.network.nodes):
            text = _folded(str(node))
            found[text] = None if text in found else position
        return found

    @cached_property
    def _signed(self) -> Mask:
        return self.network.lower.low() < 0

    def find(self, name: Hashable) -> int | None:
        position = self.network.find(name)
        return self._by_text.get(_folded(name)) if position is None and isinstance(name, str) else position

    @cached_property
    def _commodities(self) -> dict[str, Hashable]:
        names = self.network.commodities
        return {_folded(str(name)): name for name in names} | {str(name): name for name in names}

    def commodity(self, name: object) -> Hashable:
        """None if the network has none of this name."""
        text = str(name).replace("->", "→")
        return self._commodities.get(str(name), self._commodities.get(_folded(text)))

    def commodity_in(self, heading: object) -> Hashable:
        """Whose flow a column such as "coal", "flow:coal" or "coal flow" holds."""
        texts = (heading, _FLOW_OF.sub("", str(heading)))
        return next((name for name in map(self.commodity, texts) if name is not None), None)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, Hashable) and self.find(name) is not None

    def arcs_of(self, nodes: Sequence[Hashable]) -> list[int]:
        """Those from the first node to the second; none if a name is unknown."""
        tail, head = map(self.find, nodes)
        return [] if tail is None or head is None else self.between.get((tail, head), [])

    def node(self, name: Hashable) -> int:
        try:
            return self.network.index(name) if (position := self.find(name)) is None else position
        except InputError as error:
            raise Mistake(str(error)) from None

    def marked(self, names: Iterable[Hashable]) -> Mask:
        mask = np.zeros(self.network.node_count, dtype=bool)
        mask[list(map(self.node, names))] = True
        return mask

    def pair(self, nodes: Sequence[Hashable]) -> Pair:
        return self.node(nodes[0]), self.node(nodes[1])

    def ends(self, arc: int) -> Pair:
        if not 0 <= arc < self.network.arc_count:
            raise Mistake(
                f"there is no arc {arc}: the arcs are numbered from 0 to {self.network.arc_count - 1}"
            )
        return int(self.network.tails[arc]), int(self.network.heads[arc])

    def arc_of(self, row: Entry) -> int:
        """The position that a row gives."""
        if len(row.arcs) != 1 or self.ends(row.arcs[0]) != self.pair(row.nodes):
            raise Mistake(f"arc {row.arcs[0]} is {self.text(self.ends(row.arcs[0]))}, not {row.name}")
        return row.arcs[0]

    def is_signed(self, pair: Pair) -> bool:
        """Whether flow may run against an arc from the one node to the other."""
        return any(self._signed[arc] for arc in self.between.get(pair, ()))

    def oriented(self, pair: Pair) -> Pair:
        """An arc that carries flow both ways may be named either way."""
        return pair[::-1] if pair not in self.between and self.is_signed(pair[::-1]) else pair

    def joining(self, pair: Pair) -> list[int]:
        if pair not in self.between:
            opposite = f", only {self.text(pair[::-1])}" if pair[::-1] in self.between else ""
            raise Mistake(f"there is no arc {self.text(pair)}{opposite}")
        return self.between[pair]

    def text(self, pair: Pair) -> str:
        return " → ".join(str(self.network.nodes[node]) for node in pair)
