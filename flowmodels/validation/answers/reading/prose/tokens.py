"""Splits a sentence into words, numbers, nodes, routes and sets."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import Literal, NamedTuple

from flowmodels.core.numbers import Number
from flowmodels.formats.tables.numerals import Numerals, looks_numeric
from flowmodels.formats.tables.splitting import unguard
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.reading.patterns import BACKWARD, FORWARD
from flowmodels.validation.answers.reading.prose.arithmetic import Expression, expression_at
from flowmodels.validation.answers.reading.prose.wording import ROLE_OF, is_known

_ARROW = rf"<?(?:{FORWARD})|↔|{BACKWARD}"
_LINK = re.compile(rf" *(?:({_ARROW})|[-–—>]) *| +to +(?:node )?")
_ATOM = re.compile(r"\w+|[^\w\s]")
_WORD = re.compile(r"[^\W\d_]\w*(?:/[^\W\d]\w*)?|[+<>≤≥≠?=≈~]|\d+")
_RAW_NAME = re.compile(r"\w+")
_VARIABLE = re.compile(r"(?i)(flow|cap|[fxcu])\*?(?:_?[({\[]([^(){}\[\]]{1,80})[)}\]]|(_?)(\w+))")
_BRACKETED = re.compile(r"[({\[]([^(){}\[\]]*)[)}\]]")
_APART = re.compile(r" *[,;\t|][\s,]*(?:and +)?| +(?:and +)?")
_MORE_WORDS = re.compile(r" +(?!(?:is|must|has|and)\b)[^\W\d]")
# Where a node's name is a number, only such words tell "1, 2" from a number.
_NODES_FOLLOW = re.compile(r"(?i)\b(?:cut|side|nodes|path|route|reachable)\W*$")
_LISTING = re.compile(r"(?:[:=,;\t]|\bis|\bside) *$")
_LONGEST_RUN = 24
_NO_END = {"none": None, "infeasible": None, "unbounded": float("inf")}


class Token(NamedTuple):
    """An "arc" is a variable or a pair. A "list" may be a route or a set. A "range" has uncertain `points`.

    A "node" is among its own `nodes` if it is listed, as in "cut: s", and not if it is only mentioned.
    """

    kind: Literal["word", "number", "range", "node", "route", "arc", "set", "list"]
    text: str
    nodes: tuple[str, ...] = ()
    number: Expression | None = None
    points: tuple[Number | None, ...] = ()


def _alters_a_number(text: str, end: int, token: Token | None) -> bool:
    """As in √12, 12², 12½, 12^2 and 12k."""
    if token is None:
        is_operator = text[end - 1] in "^√∛±∓÷"
        return is_operator and text[end:].lstrip(" ({")[:1].isdecimal()
    if token.kind != "number" or not (suffix := _RAW_NAME.match(text, end)):
        return token.kind == "word" and unicodedata.category(token.text[0]) == "No"
    return not is_known((_WORD.match(text, end) or suffix)[0])


class Scanner:
    def __init__(self, names: Names, decimal: str | None = None) -> None:
        self.names, self.decimal = names, decimal

    def number(self, text: str) -> Number:
        return Numerals.infer([text], None, self.decimal).number(text)

    def route(self, cell: str) -> tuple[str, ...] | None:
        """The nodes of a cell that holds one route and nothing else."""
        cell = unguard(cell).removesuffix(" (cycle)")
        tokens = [] if cell in self.names else list(self.tokens(f"path: {cell}:"))[1:]
        return tokens[0].nodes if len(tokens) == 1 and len(tokens[0].nodes) > 1 else None

    def tokens(self, text: str) -> Iterator[Token]:
        """Punctuation is passed over."""
        readers = (
            self._variable,
            self._linked,
            self._bracketed,
            self._run,
            self._listed,
            self._number,
            self._word,
        )
        at = 0
        while at < len(text):
            token = (
                None if text[at].isspace() else next(filter(None, (read(text, at) for read in readers)), None)
            )
            at += 1 if token is None else len(token.text)
            if _alters_a_number(text, at, token):
                yield Token("word", "?")
            if token is not None:
                yield token
                if token.kind == "arc" and token.text[0] in "cCuU":
                    yield Token("word", "capacity")

    def _name(self, text: str, at: int) -> str | None:
        """The longest name of a node that starts here."""
        stop = at + self.names.longest
        ends = [atom.end() for atom in _ATOM.finditer(text, at, stop + 1) if atom.end() <= stop]
        names = (text[at:end] for end in reversed(ends) if not re.match(r"[./]\d", text[end : end + 2]))
        return next((name for name in names if name in self.names), None)

    def _any_name(self, text: str, at: int) -> str | None:
        """Also a word that can only be meant as a node, though the network has none of that name."""
        word = _RAW_NAME.match(text, at)
        return self._name(text, at) or (
            word[0] if word and (len(word[0]) == 1 or not is_known(word[0])) else None
        )

    def _word(self, text: str, at: int) -> Token | None:
        """A word such as "a" or "I" is a node only after the word "node", or if no other word follows it."""
        word, name = (found[0] if (found := _WORD.match(text, at)) else ""), self._name(text, at) or ""
        if name and len(name) >= len(word):
            is_announced = text[:at].lower().endswith(("node ", "vertex "))
            if is_announced or not is_known(name) or not _MORE_WORDS.match(text, at + len(name)):
                is_listed = _LISTING.search(text, max(at - 10, 0), at) and not _MORE_WORDS.match(
                    text, at + len(name)
                )
                return Token("node", name, (name,) if is_listed or text.strip() == name else ())
        return Token("word", word) if word else None

    def _number(self, text: str, at: int) -> Token | None:
        found, name = expression_at(text, at, self.number), self._name(text, at) or ""
        if found is None or len(name) > found.end - at or (name and text[:at].lower().endswith("node ")):
            return None
        return Token("number", text[at : found.end], number=found)

    def _variable(self, text: str, at: int) -> Token | None:
        """Such as x_sa, f(s, a) or c[1,2]."""
        if not (found := _VARIABLE.match(text, at)) or found[0] in self.names:
            return None
        letter, inside, underscore, index = found.groups()
        if inside is None and not underscore and (letter in self.names or letter.lower() not in "fx"):
            return None
        parts = tuple(part.strip(" _") for part in re.split(rf"[,;]|{_ARROW}", inside or ""))
        if len(parts) != 2:
            runs = (inside or index).strip(), re.sub("[-_ ]", "", inside or index)
            pairs = [pair for run in runs for pair in self._splits(run) if len(pair) == 2]
            parts = next(filter(self.names.arcs_of, pairs), pairs[0] if pairs else ())
        return Token("arc", found[0], parts) if parts and (inside or not is_known(found[0])) else None

    def _linked(self, text: str, at: int) -> Token | None:
        """Such as s → a → t, s-a-t or s to a."""
        if (first := self._any_name(text, at)) is None:
            return None
        nodes, links, end = [first], list[re.Match[str]](), at + len(first)
        while (link := _LINK.match(text, end)) and (name := self._any_name(text, link.end())):
            # In "1-2-4 -> 3" and "s-a-t - 3", the last number is the amount.
            is_other_link = bool(links) and links[-1][0] != link[0]
            if name.isdecimal() and (is_other_link if nodes[-1].isdecimal() else name not in self.names):
                break
            nodes, links, end = [*nodes, name], [*links, link], link.end() + len(name)
        if not links or sum(node in self.names for node in nodes) < (
            1 if all(link[1] for link in links) else 2
        ):
            return None
        is_difference = links[0][0] == " - " and first.isdecimal() and not self._is_joined(nodes)
        is_backward = len(nodes) == 2 and re.fullmatch(BACKWARD, links[0][1] or "")
        return (
            None
            if is_difference
            else Token("route", text[at:end], tuple(nodes[::-1] if is_backward else nodes))
        )

    def _bracketed(self, text: str, at: int) -> Token | None:
        if not (found := _BRACKETED.match(text, at)):
            return None
        inside, opening = found[1].strip(), text[at]
        if opening == "{" and not inside:
            return Token("set", found[0])
        gap = r"\s*;\s*" if ";" in inside else r"\s*,\s*" if "," in inside else r"\s+"
        items = (inside,) if inside in self.names else tuple(re.split(gap, inside))
        others, is_pair = (
            [item for item in items if item not in self.names],
            opening == "(" and len(items) == 2,
        )
        is_numeric = 2 <= len(items) <= 4 and all(looks_numeric(item) or item in _NO_END for item in items)
        are_nodes = opening == "{" or (not others and (is_pair or _NODES_FOLLOW.search(text, 0, at)))
        if is_numeric and not are_nodes and self.names.network.uncertainty != "crisp":
            return Token(
                "range", found[0], points=tuple(_NO_END[x] if x in _NO_END else self.number(x) for x in items)
            )
        if any(not _RAW_NAME.fullmatch(item) or self._run(item, 0) for item in others):
            return None
        if opening == "{":
            return Token("set", found[0], items)
        is_mostly_nodes = len(others) * 2 <= len(items) > 1 and not any(map(looks_numeric, others))
        is_mostly_nodes &= not any(len(item) > 1 and is_known(item) for item in others)
        return Token("arc" if is_pair else "list", found[0], items) if is_mostly_nodes else None

    def _run(self, text: str, at: int) -> Token | None:
        """Names run together, such as SACT. A word such as "at" is an arc only where no sentence has it."""
        found = _RAW_NAME.match(text, at)
        if not found or found[0] in self.names or found[0].isdecimal() or ROLE_OF.get(found[0].lower()):
            return None
        word, before, after = found[0], text[:at].rstrip()[-1:], text[found.end() :].lstrip()[:1]
        stands_alone = after in "=:,;(){}+" or (before in ":,;" and after.isdecimal())
        if is_known(word) and not stands_alone and (not word.isupper() or text.isupper()):
            return None
        splits = list(islice(self._splits(word), 50))
        nodes = next(filter(self._is_joined, splits), None)
        if nodes is None and splits and not word.istitle() and not is_known(word):
            sources = map(self.names.find, self.names.network.sources)
            nodes = splits[0] if word.isupper() or self.names.find(splits[0][0]) in sources else None
        return None if nodes is None else Token("route", word, nodes)

    def _splits(self, run: str) -> Iterator[tuple[str, ...]]:
        """Each way to read the text as names with nothing between them."""
        for size in range(min(len(run), self.names.longest), 0, -1) if len(run) <= _LONGEST_RUN else ():
            if (name := run[:size]) in self.names:
                yield from ((name, *rest) for rest in self._splits(run[size:])) if run[size:] else [(name,)]

    def _is_joined(self, nodes: Sequence[str]) -> bool:
        return all(self.names.arcs_of(hop) or self.names.arcs_of(hop[::-1]) for hop in pairwise(nodes))

    def _listed(self, text: str, at: int) -> Token | None:
        """Such as "s, a, b" or "s a t". Between commas, a name may be one that the network lacks."""
        first = self._name(text, at)
        if first is None or (looks_numeric(first) and not _NODES_FOLLOW.search(text, 0, at)):
            return None
        nodes, end = [first], at + len(first)
        while (gap := _APART.match(text, end)) and (name := self._any_name(text, gap.end())):
            stop = gap.end() + len(name)
            is_item = "," in gap[0] and not looks_numeric(name) and text[stop:].lstrip()[:1] in ",;."
            if not (is_item or name in self.names) or looks_numeric(name) != looks_numeric(first):
                break
            if any(read(text, gap.end()) for read in (self._variable, self._linked, self._run)):
                break
            nodes, end = [*nodes, name], stop
        return Token("list", text[at:end], tuple(nodes)) if len(nodes) > 1 else None
