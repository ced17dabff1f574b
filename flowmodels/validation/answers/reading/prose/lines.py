"""Typed text, line after line. A heading, or a path that still lacks its amount, carries over to the next."""

import re
from collections.abc import Hashable
from dataclasses import replace

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number
from flowmodels.core.problem import End, Problem, level
from flowmodels.core.text import counted, excerpt
from flowmodels.formats.files.source import Origin
from flowmodels.models.assignment import Assignment
from flowmodels.validation.answers.claims import Claim, Discrepancy, OneOf, Opened, Part, Prices, Share, Total
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.reading.draft import Draft
from flowmodels.validation.answers.reading.prose.sentence import NotUnderstood, Sentence
from flowmodels.validation.answers.reading.prose.statements import read_sentence
from flowmodels.validation.answers.reading.prose.tokens import Scanner
from flowmodels.validation.answers.reading.prose.wording import plain_wording

_EXPECTED = "expected a value, a table of from, to and flow, paths such as 's -> a -> t: 3', or 'cut: s, a'"
_ON_TABLEAU = "expected a total cost, the amounts as a tableau, or one cell on each line, as in 'A -> X: 5'"
_OF_PAIRS = "expected a total cost, or one pair on each line, as in 'Ann - Job 2'"

_ALPHA = re.compile(r"(?i)(?:\balpha|α)(?:[- ]?(?:cut|level))?[ =:,;\t]+(\d[\d./]*(?:,\d+)?(?<!\.))")
_END = re.compile(r"(?i)\b(low|high|upp)(?:er)?[- ]end\b|^(low|high)\b|\b(best|worst)[- ]case\b")
_PATH_COUNT = re.compile(r"(?i)(?<![\w-])(\d{1,9}) (?:augmenting )?(?=paths|augmentations)")
_RANGE = re.compile(r"(?i)\bbetween ([\d./]*\d) and ([\d./]*\d)|([\d./]+) *≤[^≤\d]+≤ *([\d./]*\d)")
_PRICES = re.compile(r"(?i)(?:node )?(?:prices|potentials) *:(.*)")
_PRICE = re.compile(r" *(?:[yπp][_(])?([^=:()]+?)\)? *[=:] *(\S+) *")
_OPENED = re.compile(
    r"(?i)(?:we )?(?:(?:arcs|links|depots|sites|plants|warehouses|facilities) )?open(?:ed)?"
    r"(?: (?:the )?(?:arc|link|depot|site|plant|warehouse|facilit(?:y|ie))s?\b)?(?: ?[:=] ?| )(.+)"
)
_COMMODITY = re.compile(r"(?i)(?:\b(?:of|for) )?(?:\b(commodity|product) )?\b(\w+)\b,?")
_OF = re.compile(r"(?<=\d) (?:units? )?of ([^,;:]+)")
_ALL = re.compile(r"(?i)\b(?:totals?|all|together|overall)\b")
_FULL_STOP = re.compile(r"(?<!\b[Mm]ax)(?<!\b[Mm]in)(?<!\bcap)(?<!^[A-Z])[.!](?:\s+|$)")


class Prose:
    """`skipped` is what to say about the first line that claims nothing, if no other claims anything."""

    def __init__(self, problem: Problem, decimal: str | None) -> None:
        self.problem, self.names = problem, Names(problem.stated_network())
        self.scanner = Scanner(self.names, decimal)
        self.expected = (
            _OF_PAIRS if isinstance(problem, Assignment) else _ON_TABLEAU if problem.is_tableau else _EXPECTED
        )
        self.alpha: Number | None = None
        self.skipped: InputError | None = None
        self._end: End | None = None
        self._path_counts: list[int] = []
        # From which line on each heading names a commodity, or none.
        self._headings: list[tuple[Origin, int, Hashable]] = []
        self._drafts: dict[tuple[End | None, Number | None], Draft] = {}

    @property
    def draft(self) -> Draft:
        return self._drafts.setdefault((self._end, self.alpha), Draft(self.problem, self.names))

    def commodity_at(self, origin: Origin, number: int) -> Hashable:
        above = (name for place, line, name in reversed(self._headings) if place is origin and line < number)
        return next(above, None)

    def read(self, line: str, origin: Origin, number: int) -> None:
        """A line is about the commodity that it names, or else about that of the last heading."""
        if not self.problem.stated.commodities:
            self._read(line, origin, number)
            return
        named, rest = self.commodity_in(line)
        draft = self.draft
        routes, claims = len(draft.routes), len(draft.claims)
        self._read(rest, origin, number)
        if (len(draft.routes), len(draft.claims)) == (routes, claims):
            if named is not None or _ALL.search(line):
                self._headings.append((origin, number, named))
            return
        commodity = self.commodity_at(origin, number) if named is None else named
        for route in draft.routes[routes:]:
            route.commodity = commodity
        for place, claim in enumerate(draft.claims[claims:] if commodity is not None else (), claims):
            if isinstance(claim, Total):
                share = Share(commodity, replace(claim, doubt=None), doubt=claim.doubt)
                draft.claims[place] = OneOf([[claim], [share]]) if named is None else share
            elif named is not None and not isinstance(claim, Discrepancy):
                raise origin.error(f"what this line says of {named} is not understood", number)

    def commodity_in(self, line: str) -> tuple[Hashable, str]:
        """The one commodity that a line names, if any, and the rest of the line."""
        last = _OF.search(line)
        if last and (name := self.names.commodity(last[1].strip())) is not None:
            return name, line[: last.start()] + line[last.end() :]
        words = [
            word
            for word in _COMMODITY.finditer(line)
            if self.names.commodity(word[2]) is not None
            and (word[1] or not (word[2].isdecimal() or word[2] in self.names))
        ]
        if len(words) != 1:
            return None, line
        return self.names.commodity(words[0][2]), line[: words[0].start()] + line[words[0].end() :]

    def _read(self, line: str, origin: Origin, number: int) -> None:
        refusal = origin.error(f"{excerpt(line.strip(), 60)!r} is not understood; {self.expected}", number)
        if line.count("{") != line.count("}"):
            raise refusal
        try:
            texts = [
                text for text in _FULL_STOP.split(plain_wording(line.strip(), self.names)) if text.strip()
            ]
            stated = [self._read_sentence(text, origin, number, str(refusal)) for text in texts]
        except NotUnderstood:
            raise refusal from None
        except InputError as error:
            raise origin.error(str(error), number) from None
        if not any(stated):
            self.skipped = self.skipped or refusal

    def _read_sentence(self, text: str, origin: Origin, number: int, refusal: str) -> bool:
        if listed := _PRICES.fullmatch(text):
            return self._read_prices(listed[1])
        if self.problem.has_charges and (listed := _OPENED.fullmatch(text)):
            return self._read_opened(listed[1])
        if self.problem.network.uncertainty != "crisp":
            text = _RANGE.sub(r"[\1\3, \2\4]", text)
        levels, ends = _ALPHA.findall(text), _END.findall(text)
        if len(levels) > 1 or len(ends) > 1:
            raise InputError("use a separate line for each level α and for each end")
        if levels:
            self.alpha, self._end = level(self.scanner.number(levels[0])), None
        if ends and self.problem.network.uncertainty != "crisp":
            lows = ("low", "worst" if self.problem.maximises else "best")
            self._end, text = "low" if "".join(ends[0]).lower() in lows else "high", _END.sub("", text)
        self._path_counts += map(int, _PATH_COUNT.findall(text))
        text = _PATH_COUNT.sub("", _ALPHA.sub("", text)).lstrip(" :,")
        tokens = list(self.scanner.tokens(text))
        return read_sentence(Sentence(text, tokens, self.draft, origin, number, refusal))

    def _read_prices(self, listed: str) -> bool:
        """Books differ in the sign of a potential."""
        found = [_PRICE.fullmatch(item) for item in re.split("[,;] ", listed)]
        prices = {item[1]: self.scanner.number(item[2]) for item in found if item and item[1] in self.names}
        if len(prices) < len(found):
            raise NotUnderstood
        negated = {node: -price for node, price in prices.items()}
        self.draft.claims.append(OneOf([[Prices(prices)], [Prices(negated)]]))
        return True

    def _read_opened(self, listed: str) -> bool:
        items = re.split(r"(?:,| and)+ *(?![^(]*\))", re.sub(r"^\{|\}$|^only | only$", "", listed))
        places = [(item,) if item in self.names else self.scanner.route(item) or () for item in items]
        if listed.lower() not in ("none", "nothing") and not all(len(place) in (1, 2) for place in places):
            raise NotUnderstood
        self.draft.claims.append(Opened(list(filter(None, places))))
        return True

    def claims(self) -> list[Claim]:
        """A level that is named only once holds for the whole answer."""
        levels = {alpha for _, alpha in self._drafts} - {None}
        only = next(iter(levels)) if len(levels) == 1 else None
        claims: list[Claim] = []
        for (end, alpha), draft in self._drafts.items():
            own, alpha = draft.finished(), only if alpha is None else alpha
            claims += [Part(own, end, alpha)] if own and (end, alpha) != (None, None) else own
        paths = sum(route.kind == "path" for draft in self._drafts.values() for route in draft.routes)
        counts = [count for count in self._path_counts if paths and count != paths]
        return claims + [
            Discrepancy(f"the answer lists {counted(paths, 'path')}, not {count}") for count in counts
        ]
