"""Names for the members of a program's sets, which stay readable and never collide."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from functools import cache

import numpy as np

from flowmodels.core.text import excerpt, printable
from flowmodels.lp.expressions import Variables
from flowmodels.lp.indexing import ONE, Index, Set

_LONGEST_LABEL = 32
# Two of these, a prefix and a count stay within the 100 characters that PuLP writes to a file.
_LONGEST_WORD = 32


class Names:
    """Labels are for people, words for solvers, and keys for dictionaries and Pyomo's sets.

    Each function gives one for every member of a set, and works it out once.
    """

    def __init__(self) -> None:
        self.labels, self.copies = cache(_labels), cache(_copies)
        self.words, self.keys = cache(self._words), cache(self._keys)

    def identifier(self, block: str, index: Index | None, member: int) -> str:
        """Such as flow_s_a. `member` is a position in the index's universe."""
        return block if index is None or index is ONE else f"{block}_{self.words(index.universe)[member]}"

    def identifiers(self, block: Variables) -> list[str]:
        return [self.identifier(block.name, block.over, member) for member in block.over.positions.tolist()]

    def keys_of(self, index: Index) -> list[Hashable]:
        keys = self.keys(index.universe)
        return [keys[member] for member in index.positions.tolist()]

    def _keys(self, of: Set) -> list[Hashable]:
        """Text and integers stand for themselves. Pyomo would flatten a tuple, so other names become text.

        If any tuples are equal, all get one more part, which counts from 0.
        """
        if of is ONE:
            return [None]
        if of.is_product:
            first, second = map(self.keys, of.factors)
            return [
                (one, *other) if isinstance(other, tuple) else (one, other)
                for one in first
                for other in second
            ]
        if of.parts:
            parts = [map(self.keys(part.set).__getitem__, part.positions.tolist()) for part in of.parts]
            return list(zip(*parts, *([self.copies(of)] if any(self.copies(of)) else []), strict=True))
        own = {member for member in of.members if type(member) in (int, str)}
        others = iter(
            distinct((str(member) for member in of.members if member not in own), "{} #{}".format, own)
        )
        return [
            member if isinstance(member, int | str) and member in own else next(others)
            for member in of.members
        ]

    def _words(self, of: Set) -> list[str]:
        if of.parts:
            parts = [map(self.words(part.set).__getitem__, part.positions.tolist()) for part in of.parts]
            joined = ("_".join(words)[: 2 * _LONGEST_WORD + 8] for words in zip(*parts, strict=True))
            return distinct(joined, "{}_{}".format)
        words = (_in_ascii(member) or f"{of.noun}{place}" for place, member in enumerate(of.members))
        return distinct(words, "{}_{}".format)


def own_names(of: Set, member: int) -> tuple[Hashable, ...]:
    """The user's name of the member, or of each of its parts."""
    if not of.parts:
        return () if of is ONE else (of.members[member],)
    return tuple(name for part in of.parts for name in own_names(part.set, int(part.positions[member])))


def described(of: Set, member: int, spell: Callable[[object], str] = printable, arrow: str = " → ") -> str:
    """For messages, such as "arc s → a"."""
    if of.is_product:
        return ", ".join(described(part.set, int(part.positions[member]), spell, arrow) for part in of.parts)
    return f"{of.noun} {arrow.join(map(spell, own_names(of, member)))}"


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


def _labels(of: Set) -> list[str]:
    return distinct(map(_label, of.members), "{} #{}".format)


def _label(member: Hashable) -> str:
    """Quoted where it could be taken for part of the formula around it."""
    text = excerpt(printable(member), _LONGEST_LABEL)
    unclear = isinstance(member, str) and (not text or text != text.strip() or re.search(r"[,\[\]]", text))
    return f'"{text}"' if unclear else text


def _copies(of: Set) -> list[int]:
    """For each tuple, how many earlier ones are equal to it."""
    codes = np.zeros(len(of), dtype=np.int64)
    for part in of.parts:
        codes = codes * len(part.set) + part.positions
    order = np.argsort(codes, kind="stable")
    earlier = np.empty(len(of), dtype=np.int64)
    earlier[order] = np.arange(len(of)) - np.searchsorted(codes[order], codes[order])
    counts: list[int] = earlier.tolist()
    return counts


def _in_ascii(name: object) -> str:
    """What is left of a name in ASCII letters, digits and underscores; perhaps nothing."""
    letters = unicodedata.normalize("NFKD", str(name))
    bare = "".join(char for char in letters if not unicodedata.combining(char))
    return re.sub(r"[^A-Za-z0-9]+", "_", bare)[:_LONGEST_WORD].strip("_")
