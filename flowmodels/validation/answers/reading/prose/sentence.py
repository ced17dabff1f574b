"""One sentence, while it is read. The words around a number say what it is, and nothing may be left over."""

import re
from collections.abc import Iterable
from itertools import takewhile

from flowmodels.formats.files.source import Origin
from flowmodels.validation.answers.reading.draft import Draft, Route
from flowmodels.validation.answers.reading.prose.tokens import Token
from flowmodels.validation.answers.reading.prose.wording import ROLE_OF, is_known

BEST = {"extreme", "final"}
TOTALS = {"flow", "cost", "value", "total", "defuzzified", *BEST}
# The roles that make a sentence one about the network.
SUBJECTS = {"flow", "cost", "value", "cut", "path", "capacity", "bottleneck", "saturated"}
STATUSES = ("infeasible", "unbounded", "optimal")


class NotUnderstood(Exception):
    pass


class Sentence:
    """A claim that rests on a guess, or stands beside an unknown word, has the `refusal` as its doubt."""

    def __init__(
        self, text: str, tokens: list[Token], draft: Draft, origin: Origin, line: int, refusal: str
    ) -> None:
        self.text, self.tokens, self.draft, self.origin, self.line = text, tokens, draft, origin, line
        self.said, self.guess = roles_of(tokens), refusal
        self.doubt = refusal if any(t.kind == "word" and not is_known(t.text) for t in tokens) else None
        # The roles of the words since the last number or route, and of those that open the sentence.
        self.roles = set() if self.said & (TOTALS | SUBJECTS) else set(draft.heading)
        self.opening = draft.heading | roles_of(takewhile(lambda token: token.kind == "word", tokens))
        self.routes: list[Route] = []
        # The arcs of a sum such as x_sa + x_sb, or the node, whose flow the next number is.
        self.places: list[tuple[str, ...]] = []
        # An amount that comes before its route.
        self.waiting: Token | None = None
        self.is_waiting_residual = False
        self.at = 0
        # The words before the number that is being read, in their order.
        self.label = ""

    def is_inner(self, token: Token) -> bool:
        node = self.draft.names.find(token.text) if token.kind == "node" else None
        return node is not None and bool(self.draft.problem.is_inner[node])

    def is_in_cut(self, token: Token) -> bool:
        is_cut = "cut" in self.said | self.draft.heading or self.text.strip() == token.text
        return token.kind == "node" and is_cut and (bool(token.nodes) or self.is_inner(token))

    def ahead(self) -> tuple[set[str], Token | None]:
        """The roles of the next words, and what follows them."""
        words = list(takewhile(lambda token: token.kind == "word", self.tokens[self.at :]))
        return roles_of(words), next(iter(self.tokens[self.at + len(words) :]), None)

    def words_before(self, place: int, most: int = 3) -> list[str]:
        """The nearest first."""
        words = takewhile(lambda token: token.kind == "word", reversed(self.tokens[:place]))
        return [token.text.lower() for token in words][:most]

    def refuse_unknown_qualifiers(self) -> None:
        """An unknown word may stand anywhere but where it could change the claim.

        That is before what is claimed ("the average flow") and before its number ("differs from 12").
        """
        for place, token in enumerate(self.tokens):
            before = self.words_before(place)
            if token.kind in ("number", "range"):
                is_stated = re.search(rf"(?:[:=]|\bis|\bof) *{re.escape(token.text)}", self.text)
                before = [] if is_stated else before[:2]
            elif ROLE_OF.get(token.text.lower()) in ("flow", "cost", *STATUSES):
                is_next = before and re.search(
                    rf"(?i){re.escape(before[0])} +{re.escape(token.text)}", self.text
                )
                before = before[:1] if is_next else []
            else:
                continue
            if not all(map(is_known, before)):
                raise NotUnderstood


def roles_of(tokens: Iterable[Token]) -> set[str]:
    return {ROLE_OF.get(token.text.lower(), "") for token in tokens if token.kind == "word"} - {""}
