"""Typed text, line after line. A heading, or a path that still lacks its amount, carries over to the next."""

import re

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number
from flowmodels.core.problem import End, Problem, level
from flowmodels.core.text import counted, excerpt
from flowmodels.formats.files.source import Origin
from flowmodels.validation.answers.claims import Claim, Discrepancy, OneOf, Opened, Part, Prices
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.reading.draft import Draft
from flowmodels.validation.answers.reading.sentences import NotUnderstood, Sentence
from flowmodels.validation.answers.reading.tokens import Scanner
from flowmodels.validation.answers.reading.wording import plain_wording

EXPECTED = "expected a value, a table of from, to and flow, paths such as 's -> a -> t: 3', or 'cut: s, a'"

_ALPHA = re.compile(r"(?i)(?:\balpha|α)(?:[- ]?(?:cut|level))?[ =:,;\t]+(\d[\d./]*(?:,\d+)?(?<!\.))")
_END = re.compile(r"(?i)\b(low|high|upp)(?:er)?[- ]end\b|^(low|high)\b")
_PATH_COUNT = re.compile(r"(?i)(?<![\w-])(\d{1,9}) (?:augmenting )?(?=paths|augmentations)")
_RANGE = re.compile(r"(?i)\bbetween ([\d./]*\d) and ([\d./]*\d)|([\d./]+) *≤[^≤\d]+≤ *([\d./]*\d)")
_PRICES = re.compile(r"(?i)(?:node )?(?:prices|potentials) *:(.*)")
_PRICE = re.compile(r" *(?:[yπp][_(])?([^=:()]+?)\)? *[=:] *(\S+) *")
_OPENED = re.compile(
    r"(?i)(?:we )?(?:(?:arcs|links|depots|sites|plants|warehouses|facilities) )?open(?:ed)?"
    r"(?: (?:the )?(?:arc|link|depot|site|plant|warehouse|facilit(?:y|ie))s?\b)?(?: ?[:=] ?| )(.+)"
)
_FULL_STOP = re.compile(r"(?<!\b[Mm]ax)(?<!\b[Mm]in)(?<!\bcap)(?<!^[A-Z])[.!](?:\s+|$)")


class Prose:
    """`skipped` is what to say about the first line that claims nothing, if no other claims anything."""

    def __init__(self, problem: Problem, decimal: str | None) -> None:
        self.problem, self.names = problem, Names(problem.stated_network())
        self.scanner = Scanner(self.names, decimal)
        self.alpha: Number | None = None
        self.skipped: InputError | None = None
        self._end: End | None = None
        self._path_counts: list[int] = []
        self._drafts: dict[tuple[End | None, Number | None], Draft] = {}

    @property
    def draft(self) -> Draft:
        return self._drafts.setdefault((self._end, self.alpha), Draft(self.problem, self.names))

    def read(self, line: str, origin: Origin, number: int) -> None:
        refusal = origin.error(f"{excerpt(line.strip(), 60)!r} is not understood; {EXPECTED}", number)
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
            raise InputError("give each level α and each end a line of its own")
        if levels:
            self.alpha, self._end = level(self.scanner.number(levels[0])), None
        if ends and self.problem.network.uncertainty != "crisp":
            self._end, text = "low" if "".join(ends[0]).lower() == "low" else "high", _END.sub("", text)
        self._path_counts += map(int, _PATH_COUNT.findall(text))
        text = _PATH_COUNT.sub("", _ALPHA.sub("", text)).lstrip(" :,")
        return Sentence(text, list(self.scanner.tokens(text)), self.draft, origin, number, refusal).read()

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
        return claims + [Discrepancy(f"it lists {counted(paths, 'path')}, not {count}") for count in counts]
