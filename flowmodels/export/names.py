"""Names for nodes and arcs that stay readable and never collide."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property

import numpy as np

from flowmodels.core.network import Network
from flowmodels.core.problem import Problem
from flowmodels.core.text import excerpt, printable
from flowmodels.export.listing import ARC_ROLES, Row

_LONGEST_LABEL = 32
# Two of these, a prefix and a count stay within the 100 characters that PuLP writes to a file.
_LONGEST_WORD = 32


class Names:
    """Labels are for people, identifiers for solvers, and keys for dictionaries and Pyomo's sets."""

    def __init__(self, network: Network) -> None:
        self._network = network

    @cached_property
    def labels(self) -> list[str]:
        return distinct(map(_label, self._network.nodes), "{} #{}".format)

    @cached_property
    def copies(self) -> list[int]:
        """For each arc, how many earlier ones have the same two ends."""
        net = self._network
        pairs = net.tails.astype(np.int64) * net.node_count + net.heads
        order = np.argsort(pairs, kind="stable")
        earlier = np.empty(net.arc_count, dtype=np.int64)
        earlier[order] = np.arange(net.arc_count) - np.searchsorted(pairs[order], pairs[order])
        counts: list[int] = earlier.tolist()
        return counts

    @cached_property
    def variables(self) -> list[str]:
        """Such as flow_s_a."""
        return [f"flow_{name}" for name in self._arc_words]

    def of_row(self, row: Row) -> str:
        if row.role == "amount":
            return "amount"
        return f"{row.role}_{(self._arc_words if row.role in ARC_ROLES else self._node_words)[row.place]}"

    @cached_property
    def node_keys(self) -> list[int | str]:
        """Text and integers stand for themselves. Pyomo would flatten a tuple, so the rest become text."""
        nodes = self._network.nodes
        own = {node for node in nodes if type(node) in (int, str)}
        others = iter(distinct((str(node) for node in nodes if node not in own), "{} #{}".format, own))
        return [node if isinstance(node, int | str) and node in own else next(others) for node in nodes]

    @cached_property
    def arc_keys(self) -> list[tuple[int | str, ...]]:
        """(tail, head); if any arcs are parallel, all get a third part that counts from 0."""
        nodes, parallel = self.node_keys, any(self.copies)
        return [
            (nodes[tail], nodes[head], copy) if parallel else (nodes[tail], nodes[head])
            for (tail, head), copy in zip(self._ends(), self.copies, strict=True)
        ]

    @cached_property
    def _node_words(self) -> list[str]:
        words = (identifier(node) or f"node{place}" for place, node in enumerate(self._network.nodes))
        return distinct(words, "{}_{}".format)

    @cached_property
    def _arc_words(self) -> list[str]:
        words = self._node_words
        return distinct((f"{words[tail]}_{words[head]}" for tail, head in self._ends()), "{}_{}".format)

    def _ends(self) -> Iterable[tuple[int, int]]:
        return zip(self._network.tails.tolist(), self._network.heads.tolist(), strict=True)


def identifier(name: object) -> str:
    """What is left of a name in ASCII letters, digits and underscores; perhaps nothing."""
    letters = unicodedata.normalize("NFKD", str(name))
    bare = "".join(char for char in letters if not unicodedata.combining(char))
    return re.sub(r"[^A-Za-z0-9]+", "_", bare)[:_LONGEST_WORD].strip("_")


def distinct(
    names: Iterable[str], numbered: Callable[[str, int], str], reserved: Iterable[Hashable] = ()
) -> list[str]:
    """The first of each name keeps it, and repeats get a number that makes no other name."""
    wanted, given = list(names), set(reserved)
    taken = {*wanted, *given}
    repeats: Counter[str] = Counter()
    chosen = []
    for name in wanted:
        choice = name
        while choice in given or (choice != name and choice in taken):
            repeats[name] += 1
            choice = numbered(name, repeats[name] + 1)
        given.add(choice)
        chosen.append(choice)
    return chosen


def _label(node: Hashable) -> str:
    """Quoted where it could be taken for part of the formula around it."""
    text = excerpt(printable(node), _LONGEST_LABEL)
    unclear = isinstance(node, str) and (not text or text != text.strip() or re.search(r"[,\[\]]", text))
    return f'"{text}"' if unclear else text


def objective_name(problem: Problem) -> str:
    return "total_cost" if problem.has_costs else "net_arrival"
