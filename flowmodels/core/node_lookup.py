"""Finding a network's nodes by name, however a file or a user spells them."""

import difflib
import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.number_names import NumberNames
from flowmodels.core.text import excerpt, first_few


class NodeLookup:
    nodes: Sequence[Hashable]
    # Other names that find a node, such as a GraphML id beside its name.
    aliases: Mapping[Hashable, Hashable] = MappingProxyType({})

    @cached_property
    def _positions_by_name(self) -> dict[Hashable, int]:
        return dict(zip(self.nodes, range(len(self.nodes)), strict=True))

    @cached_property
    def _positions_by_text(self) -> dict[str, int | None]:
        """Of the nodes that are not text, by how they print; `None` where several print alike."""
        positions: dict[str, int | None] = {}
        for position, node in enumerate(self.nodes):
            if not isinstance(node, str):
                positions[str(node)] = None if str(node) in positions else position
        return positions

    def _forget_positions(self) -> None:
        vars(self).pop("_positions_by_name", None)
        vars(self).pop("_positions_by_text", None)

    def find(self, node: Any) -> int | None:
        """The position of a node. Files name nodes in text, so 7 finds "7", and "(0, 1)" finds (0, 1)."""
        if not isinstance(node, Hashable):
            return None
        node = self.aliases.get(node, node)
        spellings = [node]
        if isinstance(node, int | np.integer):
            spellings = [int(node), str(node)]
        elif isinstance(node, str) and node.isdecimal() and len(node) < 19 and str(int(node)) == node:
            spellings.append(int(node))
        elif isinstance(node, str):
            # An accent may be typed as part of its letter or apart from it.
            spellings += [unicodedata.normalize(form, node) for form in ("NFC", "NFD")]
        if isinstance(self.nodes, NumberNames):
            return next((self.nodes.position_of(n) for n in spellings if isinstance(n, int)), None)
        if isinstance(self.nodes, range):
            return next(
                (self.nodes.index(n) for n in spellings if isinstance(n, int) and n in self.nodes), None
            )
        found = next((self._positions_by_name[n] for n in spellings if n in self._positions_by_name), None)
        return self._positions_by_text.get(node) if found is None and isinstance(node, str) else found

    def index(self, node: Any, role: str = "node") -> int:
        position = self.find(node)
        if position is not None:
            return position
        names = {str(name).casefold(): str(name) for name in self.nodes[:20_000]}
        close = difflib.get_close_matches(excerpt(str(node), 200).casefold(), names, n=3)
        some = first_few((excerpt(str(name)) for name in self.nodes), 8)
        hint = (
            f"did you mean {' or '.join(repr(names[name]) for name in close)}?"
            if close
            else f"its nodes are {some}"
        )
        raise InputError(f"the {role} {excerpt(repr(node), 80)} is not in the network; {hint}")

    def indices(self, nodes: Any, role: str = "node") -> tuple[int, ...]:
        """The positions of one node, of a collection of them, or of none."""
        if nodes is None:
            return ()
        is_one_name = isinstance(nodes, tuple) and bool(nodes) and self.find(nodes[0]) is None
        if (
            isinstance(nodes, str)
            or not isinstance(nodes, Iterable)
            or is_one_name
            or self.find(nodes) is not None
        ):
            return (self.index(nodes, role),)
        return tuple(dict.fromkeys(self.index(node, role) for node in nodes))

    def per_node(self, values: Any, default: float) -> Any:
        """A mapping by node as a list in the order of the nodes."""
        if not hasattr(values, "items"):
            return default if values is None else values
        entries: list[Any] = [default] * len(self.nodes)
        seen: set[int] = set()
        for node, value in values.items():
            if (position := self.index(node)) in seen:
                raise InputError(f"the node {excerpt(repr(node), 80)} is listed twice; give it one value")
            seen.add(position)
            entries[position] = value
        return entries if len(values) else default
