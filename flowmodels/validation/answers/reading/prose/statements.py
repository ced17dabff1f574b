"""What a sentence is as a whole: a title, a heading, a remark, a reason for no flow, or a statement."""

import re

from flowmodels.core.numbers import Number
from flowmodels.validation.answers.claims import Discrepancy, NamedWitness, Outcome
from flowmodels.validation.answers.reading.prose.amounts import read_numbers
from flowmodels.validation.answers.reading.prose.places import read_node, read_nodes, read_terminal, read_word
from flowmodels.validation.answers.reading.prose.sentence import (
    BEST,
    STATUSES,
    SUBJECTS,
    TOTALS,
    NotUnderstood,
    Sentence,
    roles_of,
)
from flowmodels.validation.answers.reading.prose.tokens import Token
from flowmodels.validation.answers.reading.prose.totals import read_range
from flowmodels.validation.answers.reading.prose.wording import IDENTIFIERS, asserts, opposite_question

_ONE_NAME = re.compile(r"(?i)(?:min\w* )?(?:cut|source side) ?[:=] ?(\w+)")
_THE_REST = re.compile(r"(?i)\b(?:rest|others?|else|around|itself|isolat\w+|leaving|out of|into|entering)\b")
_READERS = {"word": read_word, "node": read_node, "number": read_numbers, "range": read_range}


def read_sentence(sentence: Sentence) -> bool:
    """Whether it claims anything."""
    draft, said, tokens = sentence.draft, sentence.said, sentence.tokens
    statuses = [status for status in STATUSES if status in said]
    draft.claims += map(Outcome, statuses)
    if statuses:
        sentence.refuse_unknown_qualifiers()
    if not statuses and re.match(r"(?i)status *[:=] *\w", sentence.text):
        raise NotUnderstood
    if draft.says("infeasible") and "lower" in said:
        return _witness(sentence)
    if not said & (SUBJECTS | TOTALS - {"extreme"}) and _is_title(sentence):
        return bool(statuses)
    # In "cut: nowhere", the word can only be meant as a node.
    if "cut" in said and sentence.doubt and (named := _ONE_NAME.fullmatch(sentence.text)):
        tokens[-1], sentence.doubt = Token("set", named[1], (named[1],)), None
    is_wordy = all(token.kind in ("word", "node") and not sentence.is_in_cut(token) for token in tokens)
    if (statuses or not is_wordy or sentence.text.endswith(":")) and (
        words := opposite_question(sentence.text, draft.problem)
    ):
        text = f"the answer gives a {words.lower()}, but the problem is {draft.problem.name}"
        text += " with --maximize" if draft.problem.has_costs and draft.problem.maximises else ""
        draft.claims.append(Discrepancy(text, doubt=sentence.guess if "along" in said else sentence.doubt))
    if is_wordy:
        for place in range(len(tokens)):
            read_terminal(sentence, place)
        _heading(sentence, has_status=bool(statuses))
        return bool(statuses)
    if "unsafe" in said:
        raise NotUnderstood
    if said & {"flow", "cost", "cut", "path", *TOTALS}:
        draft.heading = set()
    if tokens[0].kind != "word" and not draft.heading:
        draft.topic = None
    while sentence.at < len(tokens):
        sentence.at += 1
        _READERS.get(tokens[sentence.at - 1].kind, read_nodes)(sentence, tokens[sentence.at - 1])
    if sentence.waiting is not None or sentence.places:
        raise NotUnderstood
    for route in sentence.routes:
        if "cut" in said and route.kind in (None, "arc") and route.amount is None:
            draft.add_to_cut(route)
    return True


def _is_title(sentence: Sentence) -> bool:
    """Such as "Ann Lee, 20231234" or "MATH 301"."""
    has_nodes = any(len(token.nodes) > 1 and not token.text[0].isdecimal() for token in sentence.tokens)
    rest, count = IDENTIFIERS.subn("", sentence.text)
    return (
        count > 0 and not has_nodes and not re.search(r"\d", rest) and not sentence.text.strip().isdecimal()
    )


def _heading(sentence: Sentence, *, has_status: bool) -> None:
    """Or a remark, which may not say anything about the network that would go unchecked."""
    said, has_colon = sentence.said, sentence.text.rstrip().endswith(":")
    is_vague = "saturated" in said and "cut" not in said and not has_colon
    is_vague |= not has_status and asserts(sentence.text)
    is_denial = "unsafe" in said and bool(said & {*SUBJECTS, *STATUSES, *BEST})
    if is_denial or (is_vague and said & {*SUBJECTS, *STATUSES}) or _says_something_of_a_node(sentence):
        raise NotUnderstood
    if said & {*TOTALS, *SUBJECTS, "residual", "amount"} - {"extreme"}:
        sentence.draft.heading = said if has_colon or len(sentence.tokens) <= 4 else set()
        sentence.draft.topic = next(
            (topic for topic in ("cut", "path") if topic in sentence.draft.heading), None
        )
    if said & SUBJECTS and sentence.doubt and not sentence.draft.heading:
        sentence.origin.note("this line has no number, arc or set, so it is not checked", sentence.line)


def _says_something_of_a_node(sentence: Sentence) -> bool:
    """A letter among capitalised words is rather an initial, as in "Ann B Lee"."""
    inner = [token for token in sentence.tokens if sentence.is_inner(token)]
    is_sentence = any(token.kind == "word" and token.text[0].islower() for token in sentence.tokens)
    if inner:
        is_initial = not is_sentence and all(len(token.text) == 1 for token in inner)
        return not is_initial or bool(sentence.said & {*SUBJECTS, *STATUSES, "unsafe"})
    # Each cut has the source on one side and the sink on the other, but "s from the rest" is one cut.
    terminals = {token.text.lower() for token in sentence.tokens if token.text in sentence.draft.names}
    return "cut" in sentence.said and len(terminals) == 1 and _THE_REST.search(sentence.text) is not None


def _witness(sentence: Sentence) -> bool:
    """Such as "node a must send 5 but can receive at most 3, so it is 2 short"."""
    nodes = [node for token in sentence.tokens if token.kind in ("set", "list") for node in token.nodes]
    nodes += [token.text for token in sentence.tokens if sentence.is_inner(token)]
    amounts: dict[str, Number] = {}
    for token in sentence.tokens:
        sentence.roles |= roles_of([token])
        if token.number is not None:
            name = (
                "shortfall" if len(amounts) > 1 else "required" if "lower" in sentence.roles else "available"
            )
            if name in amounts or (name == "shortfall" and "short" not in sentence.said):
                raise NotUnderstood
            amounts[name], sentence.roles = token.number.value, set()
    if not nodes or any(token.kind in ("route", "arc", "range") for token in sentence.tokens):
        raise NotUnderstood
    sentence.draft.claims.append(NamedWitness(list(dict.fromkeys(nodes)), amounts, doubt=sentence.doubt))
    return True
