"""Column headings, whatever their case, accents, punctuation and units."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache

_LONGEST = 200
_UNIT = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_UNITS = (
    "in per units unit percent pct kw mw gw kwh mwh mva bps kbps mbps gbps mb gb mbit gbit veh vph pcu "
    "vehicles l m3 litres liters gal gpm mgd lps kg t tons tonnes s sec h hr hour d day week year usd eur gbp"
)
_UNIT_WORDS = frozenset(_UNITS.split())


@lru_cache(maxsize=4096)
def words(heading: str) -> tuple[str, ...]:
    """Those of "maxFlow (m³/h)" are max, flow, m3 and h."""
    letters = unicodedata.normalize("NFKD", heading[:_LONGEST])
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return tuple(re.findall(r"[^\W_]+", re.sub("(?<=[a-z]{2})(?=[A-Z][a-z])", " ", bare).casefold()))


def first_word(heading: str) -> str:
    return "".join(words(heading)[:1])


def spellings(heading: str) -> list[str]:
    """The heading as one word: whole, and then with less and less of its unit."""
    parts = list(words(_UNIT.sub(" ", heading[:_LONGEST])))
    forms = ["".join(words(heading)), "".join(parts)]
    while len(parts) > 1 and (parts[-1] in _UNIT_WORDS or parts[-2] == "per"):
        parts.pop()
        forms.append("".join(parts))
    return forms


class Vocabulary:
    """Fields and their synonyms, which are written as one word each.

    >>> Vocabulary({"flow": "amount sent"}).field("Amount (m³/h)")
    'flow'
    """

    def __init__(self, synonyms: Mapping[str, str], leading: Mapping[str, str] | None = None) -> None:
        """`leading` gives the field of any other heading by its first word."""
        self._leading = leading or {}
        self.synonyms = {
            field: ["".join(words(field)), *others.split()] for field, others in synonyms.items()
        }
        self._fields = {word: field for field, others in self.synonyms.items() for word in others}

    def field(self, heading: str) -> str | None:
        known = (self._fields[form] for form in spellings(heading) if form in self._fields)
        return next(known, self._leading.get(first_word(heading)))

    def fields(self, headings: Sequence[str]) -> dict[str, list[int]]:
        """For each field that is there, the columns that claim it."""
        found: dict[str, list[int]] = {}
        for column, heading in enumerate(headings):
            if heading and not heading.isdecimal() and (field := self.field(heading)):
                found.setdefault(field, []).append(column)
        return found


def one_slip_apart(typed: str, meant: str) -> bool:
    """One letter missing, added or wrong, or two neighbours swapped."""
    if abs(len(typed) - len(meant)) > 1:
        return False
    same = next((n for n, pair in enumerate(zip(typed, meant, strict=False)) if pair[0] != pair[1]), None)
    if same is None:
        return True
    left, right = typed[same:], meant[same:]
    return right in (left[1:], left[1::-1] + left[2:]) or right[1:] in (left, left[1:])


def unit_of(heading: str) -> str:
    """The unit in a heading's brackets, or nothing."""
    return "".join(
        word for unit in _UNIT.findall(heading[:_LONGEST]) for word in words(unit) if word in _UNIT_WORDS
    )
