"""The nodes, arcs, paths and cuts that a sentence names."""

import re

from flowmodels.validation.answers.claims import Question
from flowmodels.validation.answers.reading.draft import Route
from flowmodels.validation.answers.reading.prose.arithmetic import Expression
from flowmodels.validation.answers.reading.prose.sentence import TOTALS, NotUnderstood, Sentence, roles_of
from flowmodels.validation.answers.reading.prose.tokens import Token
from flowmodels.validation.answers.reading.prose.wording import ROLE_OF

_JOINS_AMOUNT = re.compile(
    r"(?:\S+ ){0,4}(?:along|on|via|through|over|from|in|for)(?: \S+){0,3}|\S*(?: \S+)?"
)


def read_word(sentence: Sentence, token: Token) -> None:
    role = ROLE_OF.get(token.text.lower(), "")
    if role in ("cut", "path"):
        sentence.draft.topic = role
    elif role in ("flow", "cost") and ("extreme" in sentence.roles or "cut" not in sentence.said):
        sentence.draft.topic = None
    elif role == "saturated":
        arcs = [route for route in sentence.routes if len(route.nodes) == 2]
        for route in arcs if arcs and arcs[-1].amount is None else arcs[-1:]:
            route.facts["saturated"] = True
    sentence.roles.add(role)


def read_node(sentence: Sentence, token: Token) -> None:
    draft, name = sentence.draft, token.text
    if sentence.is_in_cut(token):
        nodes = [*(draft.cuts[-1].nodes if draft.cuts else ()), name]
        draft.change_cut(
            sentence.doubt if "cut" in sentence.said | draft.heading else sentence.guess, nodes=nodes
        )
    elif read_terminal(sentence, sentence.at - 1):
        return
    elif ROLE_OF.get(name.lower()):
        read_word(sentence, token)
    elif sentence.is_inner(token):
        sentence.places = [(name,)]


def read_terminal(sentence: Sentence, place: int) -> bool:
    """As in "the source is s"."""
    name, before = sentence.tokens[place], [*sentence.words_before(place), "", ""]
    role = before[1] if before[0] in ("is", "=", "node") else before[0]
    if name.kind != "node" or role not in ("source", "sink") or "cut" in sentence.said:
        return False
    sentence.draft.claims.append(
        Question(sources=[name.text]) if role == "source" else Question(sinks=[name.text])
    )
    return True


def read_nodes(sentence: Sentence, token: Token) -> None:
    draft, nodes = sentence.draft, token.nodes
    is_arc_under_heading = bool(draft.heading) and len(nodes) == 2 and bool(draft.names.arcs_of(nodes))
    is_side = draft.topic != "path" if token.kind == "set" else token.kind == "list" and draft.topic == "cut"
    is_summand = "plus" in sentence.roles or sentence.tokens[sentence.at : sentence.at + 1] == [
        Token("word", "+")
    ]
    if _names_terminals(sentence, token):
        return
    if is_side and (token.kind == "set" or not is_arc_under_heading):
        label = re.search(r"(source|sink) side", " ".join(sentence.words_before(sentence.at - 1)[::-1]))
        doubt = sentence.doubt if draft.topic == "cut" or len(sentence.tokens) < 3 else sentence.guess
        draft.add_side(nodes, doubt, is_source_side=None if label is None else label[1] == "source")
        draft.topic, sentence.roles = "cut", sentence.roles & {"cut"}
    elif (
        is_summand
        and len(nodes) == 2
        and draft.topic != "cut"
        and not sentence.routes
        and (sentence.places or sentence.ahead()[0])
    ):
        sentence.places.append(nodes)
        sentence.roles.discard("plus")
    else:
        _route(sentence, token)


def _route(sentence: Sentence, token: Token) -> None:
    draft, nodes, roles = sentence.draft, token.nodes, sentence.roles
    if not any(node in draft.names for node in nodes):
        raise NotUnderstood
    is_guess = token.kind == "list" and draft.topic is None
    route = Route(nodes, sentence.origin, sentence.line, doubt=sentence.guess if is_guess else sentence.doubt)
    after_path = any(other.kind == "path" for other in draft.routes[-1:] + sentence.routes)
    if len(nodes) > 2 or (draft.topic == "path" and draft.is_whole(nodes)):
        route.kind = "path"
    elif "saturated" in roles | sentence.opening or ("bottleneck" in roles and after_path):
        route.facts["saturated"] = True
    elif draft.topic == "cut" or "bottleneck" in roles:
        draft.topic = "cut"
        draft.add_to_cut(route)
    elif token.kind == "arc":
        route.kind = "arc"
    sentence.routes.append(route)
    draft.routes.append(route)
    sentence.roles = set() if route.kind == "cut" else roles & {"residual", "capacity", "saturated"}
    if sentence.waiting is not None and sentence.waiting.number is not None:
        _give_waiting(sentence, route, sentence.waiting, sentence.waiting.number)
        sentence.waiting = None


def _give_waiting(sentence: Sentence, route: Route, token: Token, number: Expression) -> None:
    between = sentence.words_before(sentence.at - 1, len(sentence.tokens))
    if sentence.is_waiting_residual and len(route.nodes) == 2:
        route.facts["residual"] = number.value
    else:
        route.set_amount(number, token.text)
    # In "I got 9 but then found SBT", the number is not the path's.
    if sentence.is_waiting_residual or not _JOINS_AMOUNT.fullmatch(" ".join(between[::-1])):
        route.doubt = sentence.guess


def _names_terminals(sentence: Sentence, token: Token) -> bool:
    """As in "the flow from s to t" and "an s-t cut"."""
    draft, roles, (after, following) = sentence.draft, sentence.roles, sentence.ahead()
    problem, given = draft.problem, list(map(draft.names.find, token.nodes))
    if token.kind == "set":
        return (
            draft.topic != "cut" and "flow" in roles and set(given) in ({*problem.sources}, {*problem.sinks})
        )
    if token.kind != "route" or len(given) > 2:
        return False
    is_spelt_out, is_best = " to " in token.text, {"extreme", "flow"} <= roles
    if given[0] not in problem.sources or given[1] not in problem.sinks:
        if is_spelt_out and is_best:
            draft.claims.append(Question(None, token.nodes[:1], token.nodes[1:], doubt=sentence.guess))
        return is_spelt_out and is_best
    if (
        is_best
        or roles_of(sentence.tokens[sentence.at : sentence.at + 1]) & {"cut", "path"}
        or (is_spelt_out and not following)
    ):
        return True
    is_total = not draft.names.arcs_of(token.nodes) and (is_spelt_out or bool((roles | after) & TOTALS))
    sentence.roles |= {"flow"} if is_total and draft.topic is None else set()
    return is_total
