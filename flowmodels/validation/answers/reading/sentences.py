"""One sentence. The words around a number say what it is, and no number or node may be left over."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import takewhile

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, magnitude, show
from flowmodels.core.problem import ENDS
from flowmodels.formats.files.source import Origin
from flowmodels.validation.answers.claims import (
    Claim,
    Discrepancy,
    NamedCut,
    NamedWitness,
    OneOf,
    Outcome,
    Part,
    Quantity,
    Question,
    Subtotal,
    Total,
)
from flowmodels.validation.answers.reading.arithmetic import Expression
from flowmodels.validation.answers.reading.documents import value_from
from flowmodels.validation.answers.reading.draft import Draft, Route
from flowmodels.validation.answers.reading.tokens import Token
from flowmodels.validation.answers.reading.wording import (
    IDENTIFIERS,
    OTHER_TOTALS,
    ROLE_OF,
    asserts,
    is_known,
    opposite_question,
)

_BEST = {"extreme", "final"}
_TOTALS = {"flow", "cost", "value", "total", "defuzzified", *_BEST}
# The roles that make a sentence one about the network.
_SUBJECTS = {"flow", "cost", "value", "cut", "path", "capacity", "bottleneck", "saturated"}
_ONE_NAME = re.compile(r"(?i)(?:min\w* )?(?:cut|source side) ?[:=] ?(\w+)")
_PART_OF_COST = re.compile(r"(?:(?:the|total|and|with) )*(fixed|variable)(?: costs?)?(?: (?:=|is|are|of))?")
_AMOUNT = re.compile(r"\b(?:shipped|sent|delivered|transported|units)\b")
_THE_REST = re.compile(r"(?i)\b(?:rest|others?|else|around|itself|isolat\w+|leaving|out of|into|entering)\b")
_JOINS_AMOUNT = re.compile(
    r"(?:\S+ ){0,4}(?:along|on|via|through|over|from|in|for)(?: \S+){0,3}|\S*(?: \S+)?"
)
_STATUSES = ("infeasible", "unbounded", "optimal")


class NotUnderstood(Exception):
    pass


class Sentence:
    """A claim that rests on a guess, or stands beside an unknown word, has the `refusal` as its doubt."""

    def __init__(
        self, text: str, tokens: list[Token], draft: Draft, origin: Origin, line: int, refusal: str
    ) -> None:
        self.text, self.tokens, self.draft, self.origin, self.line = text, tokens, draft, origin, line
        self.said, self.guess = _roles(tokens), refusal
        self.doubt = refusal if any(t.kind == "word" and not is_known(t.text) for t in tokens) else None
        # The roles of the words since the last number or route, and of those that open the sentence.
        self.roles = set() if self.said & (_TOTALS | _SUBJECTS) else set(draft.heading)
        self.opening = draft.heading | _roles(takewhile(lambda token: token.kind == "word", tokens))
        self.routes: list[Route] = []
        # The arcs of a sum such as x_sa + x_sb, or the node, whose flow the next number is.
        self.places: list[tuple[str, ...]] = []
        # An amount that comes before its route.
        self.waiting: Token | None = None
        self.is_waiting_residual = False
        self.at = 0
        # The words before the number that is being read, in their order.
        self.label = ""

    def read(self) -> bool:
        """Whether it claims anything."""
        draft, said, tokens = self.draft, self.said, self.tokens
        statuses = [status for status in _STATUSES if status in said]
        draft.claims += map(Outcome, statuses)
        if statuses:
            self._refuse_unknown_qualifiers()
        if not statuses and re.match(r"(?i)status *[:=] *\w", self.text):
            raise NotUnderstood
        if draft.says("infeasible") and "lower" in said:
            return self._witness()
        if not said & (_SUBJECTS | _TOTALS - {"extreme"}) and self._is_title():
            return bool(statuses)
        # In "cut: nowhere", the word can only be meant as a node.
        if "cut" in said and self.doubt and (named := _ONE_NAME.fullmatch(self.text)):
            tokens[-1], self.doubt = Token("set", named[1], (named[1],)), None
        is_wordy = all(token.kind in ("word", "node") and not self._is_in_cut(token) for token in tokens)
        if (statuses or not is_wordy or self.text.endswith(":")) and (
            words := opposite_question(self.text, draft.problem)
        ):
            text = f"the answer gives a {words.lower()}, but the problem is {draft.problem.name}"
            text += " with --maximize" if draft.problem.has_costs and draft.problem.maximises else ""
            draft.claims.append(Discrepancy(text, doubt=self.guess if "along" in said else self.doubt))
        if is_wordy:
            for place in range(len(tokens)):
                self._terminal(place)
            self._heading(has_status=bool(statuses))
            return bool(statuses)
        if "unsafe" in said:
            raise NotUnderstood
        if said & {"flow", "cost", "cut", "path", *_TOTALS}:
            draft.heading = set()
        if tokens[0].kind != "word" and not draft.heading:
            draft.topic = None
        readers = {"word": self._word, "node": self._node, "number": self._numbers, "range": self._range}
        while self.at < len(tokens):
            self.at += 1
            readers.get(tokens[self.at - 1].kind, self._nodes)(tokens[self.at - 1])
        if self.waiting is not None or self.places:
            raise NotUnderstood
        for route in self.routes:
            if "cut" in said and route.kind in (None, "arc") and route.amount is None:
                draft.add_to_cut(route)
        return True

    def _is_title(self) -> bool:
        """Such as "Ann Lee, 20231234" or "MATH 301"."""
        has_nodes = any(len(token.nodes) > 1 and not token.text[0].isdecimal() for token in self.tokens)
        rest, count = IDENTIFIERS.subn("", self.text)
        return (
            count > 0 and not has_nodes and not re.search(r"\d", rest) and not self.text.strip().isdecimal()
        )

    def _heading(self, *, has_status: bool) -> None:
        """Or a remark, which may not say anything about the network that would go unchecked."""
        said, has_colon = self.said, self.text.rstrip().endswith(":")
        is_vague = "saturated" in said and "cut" not in said and not has_colon
        is_vague |= not has_status and asserts(self.text)
        is_denial = "unsafe" in said and bool(said & {*_SUBJECTS, *_STATUSES, *_BEST})
        if is_denial or (is_vague and said & {*_SUBJECTS, *_STATUSES}) or self._says_something_of_a_node():
            raise NotUnderstood
        if said & {*_TOTALS, *_SUBJECTS, "residual", "amount"} - {"extreme"}:
            self.draft.heading = said if has_colon or len(self.tokens) <= 4 else set()
            self.draft.topic = next((topic for topic in ("cut", "path") if topic in self.draft.heading), None)
        if said & _SUBJECTS and self.doubt and not self.draft.heading:
            self.origin.note("holds no number, arc or set, so it is taken as a remark", self.line)

    def _says_something_of_a_node(self) -> bool:
        """A letter among capitalised words is rather an initial, as in "Ann B Lee"."""
        inner = [token for token in self.tokens if self._is_inner(token)]
        is_sentence = any(token.kind == "word" and token.text[0].islower() for token in self.tokens)
        if inner:
            is_initial = not is_sentence and all(len(token.text) == 1 for token in inner)
            return not is_initial or bool(self.said & {*_SUBJECTS, *_STATUSES, "unsafe"})
        # Each cut has the source on one side and the sink on the other, but "s from the rest" is one cut.
        terminals = {token.text.lower() for token in self.tokens if token.text in self.draft.names}
        return "cut" in self.said and len(terminals) == 1 and _THE_REST.search(self.text) is not None

    def _is_inner(self, token: Token) -> bool:
        node = self.draft.names.find(token.text) if token.kind == "node" else None
        return node is not None and bool(self.draft.problem.is_inner[node])

    def _is_in_cut(self, token: Token) -> bool:
        is_cut = "cut" in self.said | self.draft.heading or self.text.strip() == token.text
        return token.kind == "node" and is_cut and (bool(token.nodes) or self._is_inner(token))

    def _ahead(self) -> tuple[set[str], Token | None]:
        """The roles of the next words, and what follows them."""
        words = list(takewhile(lambda token: token.kind == "word", self.tokens[self.at :]))
        return _roles(words), next(iter(self.tokens[self.at + len(words) :]), None)

    def _word(self, token: Token) -> None:
        role = ROLE_OF.get(token.text.lower(), "")
        if role in ("cut", "path"):
            self.draft.topic = role
        elif role in ("flow", "cost") and ("extreme" in self.roles or "cut" not in self.said):
            self.draft.topic = None
        elif role == "saturated":
            arcs = [route for route in self.routes if len(route.nodes) == 2]
            for route in arcs if arcs and arcs[-1].amount is None else arcs[-1:]:
                route.facts["saturated"] = True
        self.roles.add(role)

    def _node(self, token: Token) -> None:
        draft, name = self.draft, token.text
        if self._is_in_cut(token):
            nodes = [*(draft.cuts[-1].nodes if draft.cuts else ()), name]
            draft.change_cut(self.doubt if "cut" in self.said | draft.heading else self.guess, nodes=nodes)
        elif self._terminal(self.at - 1):
            return
        elif ROLE_OF.get(name.lower()):
            self._word(token)
        elif self._is_inner(token):
            self.places = [(name,)]

    def _words_before(self, place: int, most: int = 3) -> list[str]:
        """The nearest first."""
        words = takewhile(lambda token: token.kind == "word", reversed(self.tokens[:place]))
        return [token.text.lower() for token in words][:most]

    def _terminal(self, place: int) -> bool:
        """As in "the source is s"."""
        name, before = self.tokens[place], [*self._words_before(place), "", ""]
        role = before[1] if before[0] in ("is", "=", "node") else before[0]
        if name.kind != "node" or role not in ("source", "sink") or "cut" in self.said:
            return False
        self.draft.claims.append(
            Question(sources=[name.text]) if role == "source" else Question(sinks=[name.text])
        )
        return True

    def _nodes(self, token: Token) -> None:
        draft, nodes = self.draft, token.nodes
        is_arc_under_heading = bool(draft.heading) and len(nodes) == 2 and bool(draft.names.arcs_of(nodes))
        is_side = (
            draft.topic != "path" if token.kind == "set" else token.kind == "list" and draft.topic == "cut"
        )
        is_summand = "plus" in self.roles or self.tokens[self.at : self.at + 1] == [Token("word", "+")]
        if self._names_terminals(token):
            return
        if is_side and (token.kind == "set" or not is_arc_under_heading):
            label = re.search(r"(source|sink) side", " ".join(self._words_before(self.at - 1)[::-1]))
            doubt = self.doubt if draft.topic == "cut" or len(self.tokens) < 3 else self.guess
            draft.add_side(nodes, doubt, is_source_side=None if label is None else label[1] == "source")
            draft.topic, self.roles = "cut", self.roles & {"cut"}
        elif (
            is_summand
            and len(nodes) == 2
            and draft.topic != "cut"
            and not self.routes
            and (self.places or self._ahead()[0])
        ):
            self.places.append(nodes)
            self.roles.discard("plus")
        else:
            self._route(token)

    def _route(self, token: Token) -> None:
        draft, nodes, roles = self.draft, token.nodes, self.roles
        if not any(node in draft.names for node in nodes):
            raise NotUnderstood
        is_guess = token.kind == "list" and draft.topic is None
        route = Route(nodes, self.origin, self.line, doubt=self.guess if is_guess else self.doubt)
        after_path = any(other.kind == "path" for other in draft.routes[-1:] + self.routes)
        if len(nodes) > 2 or (draft.topic == "path" and draft.is_whole(nodes)):
            route.kind = "path"
        elif "saturated" in roles | self.opening or ("bottleneck" in roles and after_path):
            route.facts["saturated"] = True
        elif draft.topic == "cut" or "bottleneck" in roles:
            draft.topic = "cut"
            draft.add_to_cut(route)
        elif token.kind == "arc":
            route.kind = "arc"
        self.routes.append(route)
        draft.routes.append(route)
        self.roles = set() if route.kind == "cut" else roles & {"residual", "capacity", "saturated"}
        if self.waiting is not None and self.waiting.number is not None:
            self._give_waiting(route, self.waiting, self.waiting.number)
            self.waiting = None

    def _give_waiting(self, route: Route, token: Token, number: Expression) -> None:
        between = self._words_before(self.at - 1, len(self.tokens))
        if self.is_waiting_residual and len(route.nodes) == 2:
            route.facts["residual"] = number.value
        else:
            _set_amount(route, number, token.text)
        # In "I got 9 but then found SBT", the number is not the path's.
        if self.is_waiting_residual or not _JOINS_AMOUNT.fullmatch(" ".join(between[::-1])):
            route.doubt = self.guess

    def _names_terminals(self, token: Token) -> bool:
        """As in "the flow from s to t" and "an s-t cut"."""
        draft, roles, (after, following) = self.draft, self.roles, self._ahead()
        problem, given = draft.problem, list(map(draft.names.find, token.nodes))
        if token.kind == "set":
            return (
                draft.topic != "cut"
                and "flow" in roles
                and set(given) in ({*problem.sources}, {*problem.sinks})
            )
        if token.kind != "route" or len(given) > 2:
            return False
        is_spelt_out, is_best = " to " in token.text, {"extreme", "flow"} <= roles
        if given[0] not in problem.sources or given[1] not in problem.sinks:
            if is_spelt_out and is_best:
                draft.claims.append(Question(None, token.nodes[:1], token.nodes[1:], doubt=self.guess))
            return is_spelt_out and is_best
        if (
            is_best
            or _roles(self.tokens[self.at : self.at + 1]) & {"cut", "path"}
            or (is_spelt_out and not following)
        ):
            return True
        is_total = not draft.names.arcs_of(token.nodes) and (is_spelt_out or bool((roles | after) & _TOTALS))
        self.roles |= {"flow"} if is_total and draft.topic is None else set()
        return is_total

    def _range(self, token: Token) -> None:
        if self.routes:
            raise NotUnderstood
        self._refuse_unknown_qualifiers()
        of: Quantity = "cost" if "cost" in self.roles else "flow" if "flow" in self.roles else "value"
        self.draft.claims.append(Total(value_from(token.points), of, doubt=self.doubt))
        # In the value itself, an infeasible end looks like any other that is missing.
        halves = re.split("[,;]", token.text)
        for end, half in zip(ENDS, halves, strict=True) if len(halves) == 2 else ():
            self.draft.claims += [Part([Outcome("infeasible")], end)] if "infeasible" in half else []
        self.roles = set()

    def _numbers(self, first: Token) -> None:
        """A number, with those that are said to equal it."""
        assert first.number is not None
        last, number = first, first.number
        self.label = " ".join(self._words_before(self.at - 1, 6)[::-1])
        while (step := self._next_equal()) is not None and step.number is not None:
            if not number.rounds_to(step.text, step.number):
                self._equal(last.text, number, step.number)
                last, number = step, step.number._replace(least_of=number.least_of, is_numeral=False)
        self._number(last._replace(number=number), number, first.text)
        self.roles = set()

    def _next_equal(self) -> Token | None:
        sign, number = [*self.tokens[self.at : self.at + 2], Token("word", ""), Token("word", "")][:2]
        if sign.number is not None and sign.text[0] == "(" and not sign.number.is_numeral:
            self.at += 1
            return sign
        if sign.text in ("=", "≈", "~") and number.kind == "number":
            self.at += 2
            return number
        return None

    def _equal(self, text: str, left: Expression, right: Expression) -> None:
        if left.value != right.value:
            true = "" if left.is_numeral else f" {show(left.value)},"
            gap, terms = magnitude(left.value - right.value), left.terms + right.terms
            self.draft.claims.append(Discrepancy(f"{text} is{true} not {show(right.value)}", gap, terms))

    def _number(self, token: Token, number: Expression, written: str) -> None:
        draft, roles, (after, following) = self.draft, self.roles, self._ahead()
        route = self.routes[-1] if self.routes else None
        comes_first = (
            following is not None
            and following.kind in ("route", "arc", "list")
            and "cut" not in roles | after
        )
        if "along" in after:
            comes_first &= not roles & _BEST and (route is None or route.amount is not None)
        else:
            comes_first &= route is None and not roles & _TOTALS
        if self.places:
            is_sum = len(self.places) > 1
            draft.claims.append(
                Subtotal(self.places, number.value, doubt=self.doubt if is_sum else self.guess)
            )
            draft.claims += (
                [Total(number.value, "flow", doubt=self.doubt)] if is_sum and roles & _TOTALS else []
            )
            self.places = self.places if not is_sum and following and following.kind == "number" else []
        elif comes_first:
            is_numbering = self.at == 1 and not after and self.tokens[-1].kind == "number"
            self.waiting = None if is_numbering else token
            self.is_waiting_residual = self._is_left_over() or (route is not None and self.label == "leaving")
        elif route is not None and route.kind == "cut" and self._is_of_one_arc(number):
            route.facts["capacity" if draft.problem.maximises or draft.problem.has_costs else "lower"] = (
                number.value
            )
        elif (
            route is not None
            and route.kind != "cut"
            and "cut" not in roles
            and (route.amount is None or not roles & _BEST)
        ):
            trailing = after & ({"delivered", "residual"} if self._is_left_over() else {"delivered"})
            self.roles |= trailing - {"delivered"}
            self._about_route(route, number, token.text, roles | trailing)
        elif (path := draft.path_above(roles)) is not None:
            self._about_route(path, number, token.text, roles)
        else:
            self._total(number, written, roles if roles & (_TOTALS | _SUBJECTS) else roles | after)
        # In "s-a,7,9" the comma may be no decimal mark.
        if route is not None and re.fullmatch(r"\d+,\d+", token.text):
            route.doubt = self.guess

    def _is_left_over(self) -> bool:
        """As in "2 left" and "2 units remaining", unless that word is about the next number."""
        after, following = self._ahead()
        return "residual" in after and (following is None or following.kind != "number")

    def _is_of_one_arc(self, number: Expression) -> bool:
        """In "ac (5), bc (4)" each arc has a number. In "ac, bc = 9" the cut has one."""
        has_one = [bool(route.facts.keys() & {"capacity", "lower"}) for route in self.routes]
        is_total = self.roles & {"cut", "value", "total", *_BEST} or not number.is_numeral
        return not is_total and not has_one[-1] and all(has_one[-2:-1])

    def _about_route(self, route: Route, number: Expression, written: str, roles: set[str]) -> None:
        is_bottleneck = "saturated" in route.facts and route.amount is None and "flow" not in roles
        if is_bottleneck and self.routes[0].kind == "path":
            route, is_bottleneck = self.routes[0], False
        is_path = route.kind == "path"
        roles = roles | (self.opening & {"residual", "capacity"} if route.amount is None else set())
        fields = ("delivered", "cost") if is_path else ("delivered", "cost", "residual", "lower", "capacity")
        fact: str | None = next(
            (field for field in fields if field in roles), "capacity" if is_bottleneck else None
        )
        fact = "fixed cost" if "fixed" in roles and not is_path else fact
        is_repeated = not roles & {"total", "value"} and ("flow" not in roles or number.value == route.amount)
        if fact is None and route.amount is None:
            _set_amount(route, number, written)
        elif fact is None and is_path and is_repeated:
            amount = Expression(route.amount or 0, 0, is_numeral=True)
            self._equal(f"the amount {show(amount.value)} on {route.entry.name}", amount, number)
        elif fact is None and not is_path and roles & _TOTALS:
            self._total(number, written, roles)
        elif (fact := fact or ("total" if is_path else "capacity")) in route.facts:
            raise NotUnderstood
        else:
            # A second number with no word before it may be something else.
            if not is_path and not is_bottleneck and fact not in self.roles | self.opening:
                route.doubt = self.guess
            route.facts[fact] = number.value
        route.doubt = route.doubt or self.doubt

    def _total(self, number: Expression, written: str, roles: set[str]) -> None:
        draft, value = self.draft, number.value
        is_beside_cut = (
            draft.topic == "cut"
            and not roles & {"flow", "cost"}
            and ("value" not in roles or "cut" in self.said)
        )
        is_of_cut = "cut" in roles or is_beside_cut or roles & _SUBJECTS == {"capacity"}
        of: Quantity = "flow" if "flow" in roles or is_of_cut or _AMOUNT.search(self.label) else "value"
        of = "cost" if "cost" in roles else "defuzzified" if "defuzzified" in roles else of
        node = draft.names.find(written)
        is_bound = "≤" in self._words_before(self.at - 1) and not is_beside_cut and not draft.cuts
        if is_bound or ("start" in roles and value) or (not draft.cuts and self._is_another_total()):
            raise NotUnderstood
        self._refuse_unknown_qualifiers()
        if is_of_cut and draft.cuts and draft.cuts[-1].capacity is None:
            draft.change_cut(self.doubt, capacity=value)
            self._check_terms(written)
            draft.claims += [Total(value, of, doubt=self.doubt)] if self.said & {"flow", *_BEST} else []
        elif "cut" in roles and not draft.cuts and node is not None and not draft.problem.is_inner[node]:
            draft.claims.append(OneOf([[NamedCut([written])], [Total(value, of)]]))
        elif value == 0 and "start" in self.said and not roles & _BEST:
            return
        elif roles & {"fixed", "variable"} or ("cost" in roles and draft.problem.has_charges):
            draft.claims.append(self._part_of_cost(value, roles))
        elif roles & _TOTALS or is_of_cut or roles == {"delivered"}:
            draft.claims.append(Total(value, of, doubt=self.doubt))
        elif roles - {"", "plus"} or (number.is_numeral and self.doubt):
            raise NotUnderstood
        elif not re.search(r"[-−*×x·(]", written.lstrip("-")):
            # A sum with no label is the total, where a difference or a product is only working.
            is_clear = "+" in written and any(route.kind == "path" for route in draft.routes)
            draft.claims.append(Total(value, doubt=self.doubt if is_clear else self.guess))

    def _check_terms(self, written: str) -> None:
        """A sum with a term for each arc of the cut must have their capacities, in any order."""
        problem, names = self.draft.problem, self.draft.names
        listed = [names.arcs_of(arc) for arc in self.draft.cuts[-1].arcs or () if isinstance(arc, tuple)]
        terms = [term.strip() for term in written.split("+")]
        if len(terms) != len(listed) or len(terms) < 2 or not all(map(str.isdecimal, terms)):
            return
        if problem.maximises and problem.network.uncertainty == "crisp" and all(len(a) == 1 for a in listed):
            true = [problem.network.capacity.crisp[arcs[0]] for arcs in listed]
            if sorted(true) != sorted(map(int, terms)) and sum(true) == sum(map(int, terms)):
                text = f"the capacities in the cut are {' + '.join(map(show, true))}, not {written}"
                self.draft.claims.append(Discrepancy(text, doubt=self.doubt))

    def _part_of_cost(self, value: Number, roles: set[str]) -> Claim:
        """Where arcs have fixed costs, "the shipping cost" may or may not include them."""
        if part := _PART_OF_COST.fullmatch(self.label):
            return Total(value, "fixed cost" if part[1] == "fixed" else "variable cost", doubt=self.doubt)
        whole = Total(value, "cost", doubt=self.guess if roles & {"fixed", "variable"} else self.doubt)
        is_transport = re.search("ship|transport|flow cost", self.label) and not roles & _BEST
        return OneOf([[whole], [replace(whole, of="variable cost")]]) if is_transport else whole

    def _refuse_unknown_qualifiers(self) -> None:
        """An unknown word may stand anywhere but where it could change the claim.

        That is before what is claimed ("the average flow") and before its number ("differs from 12").
        """
        for place, token in enumerate(self.tokens):
            before = self._words_before(place)
            if token.kind in ("number", "range"):
                is_stated = re.search(rf"(?:[:=]|\bis|\bof) *{re.escape(token.text)}", self.text)
                before = [] if is_stated else before[:2]
            elif ROLE_OF.get(token.text.lower()) in ("flow", "cost", *_STATUSES):
                is_next = before and re.search(
                    rf"(?i){re.escape(before[0])} +{re.escape(token.text)}", self.text
                )
                before = before[:1] if is_next else []
            else:
                continue
            if not all(map(is_known, before)):
                raise NotUnderstood

    def _is_another_total(self) -> bool:
        """Such as what leaves the sink, or with gains what leaves the source. Neither is the value."""
        problem = self.draft.problem
        source, sink = (
            rf"(?:the )?(?:node )?(?:{'|'.join([role, *map(re.escape, map(str, problem.names(nodes)))])})\b"
            for role, nodes in (("source", problem.sources), ("sink", problem.sinks))
        )
        wrong = rf"{OTHER_TOTALS}|\b(?:out of|leav\w+) {sink}|\b(?:into|enter\w*|capacity of) {source}"
        if problem.network.has_gains:
            wrong += rf"|\b(?:out of|leav\w+) {source}|\b{source} sends"
        return re.search(wrong, self.text, re.IGNORECASE) is not None

    def _witness(self) -> bool:
        """Such as "node a must send 5 but can receive at most 3, so it is 2 short"."""
        nodes = [node for token in self.tokens if token.kind in ("set", "list") for node in token.nodes]
        nodes += [token.text for token in self.tokens if self._is_inner(token)]
        amounts: dict[str, Number] = {}
        for token in self.tokens:
            self.roles |= _roles([token])
            if token.number is not None:
                name = (
                    "shortfall" if len(amounts) > 1 else "required" if "lower" in self.roles else "available"
                )
                if name in amounts or (name == "shortfall" and "short" not in self.said):
                    raise NotUnderstood
                amounts[name], self.roles = token.number.value, set()
        if not nodes or any(token.kind in ("route", "arc", "range") for token in self.tokens):
            raise NotUnderstood
        self.draft.claims.append(NamedWitness(list(dict.fromkeys(nodes)), amounts, doubt=self.doubt))
        return True


def _roles(tokens: Iterable[Token]) -> set[str]:
    return {ROLE_OF.get(token.text.lower(), "") for token in tokens if token.kind == "word"} - {""}


def _set_amount(route: Route, number: Expression, written: str) -> None:
    if number.value == math.inf:
        raise InputError("a flow cannot be infinite")
    route.amount, route.written = number.value, written if number.is_numeral else ""
    if len(number.least_of) == len(route.nodes) - 1:
        route.facts["residuals"] = number.least_of
