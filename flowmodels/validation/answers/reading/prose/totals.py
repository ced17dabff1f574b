"""A number that is about the whole answer: the value, a cost or the capacity of a cut."""

import re
from dataclasses import replace

from flowmodels.core.numbers import Number, show
from flowmodels.core.problem import ENDS
from flowmodels.validation.answers.claims import (
    Claim,
    Discrepancy,
    NamedCut,
    OneOf,
    Outcome,
    Part,
    Quantity,
    Total,
)
from flowmodels.validation.answers.reading.documents.values import value_from
from flowmodels.validation.answers.reading.prose.arithmetic import Expression
from flowmodels.validation.answers.reading.prose.sentence import (
    BEST,
    SUBJECTS,
    TOTALS,
    NotUnderstood,
    Sentence,
)
from flowmodels.validation.answers.reading.prose.tokens import Token
from flowmodels.validation.answers.reading.prose.wording import OTHER_TOTALS

_PART_OF_COST = re.compile(r"(?:(?:the|total|and|with) )*(fixed|variable)(?: costs?)?(?: (?:=|is|are|of))?")
_AMOUNT = re.compile(r"\b(?:shipped|sent|delivered|transported|units)\b")


def read_range(sentence: Sentence, token: Token) -> None:
    if sentence.routes:
        raise NotUnderstood
    sentence.refuse_unknown_qualifiers()
    of: Quantity = "cost" if "cost" in sentence.roles else "flow" if "flow" in sentence.roles else "value"
    sentence.draft.claims.append(Total(value_from(token.points), of, doubt=sentence.doubt))
    # In the value itself, an infeasible end looks like any other that is missing.
    halves = re.split("[,;]", token.text)
    for end, half in zip(ENDS, halves, strict=True) if len(halves) == 2 else ():
        sentence.draft.claims += [Part([Outcome("infeasible")], end)] if "infeasible" in half else []
    sentence.roles = set()


def read_total(sentence: Sentence, number: Expression, written: str, roles: set[str]) -> None:
    draft, value = sentence.draft, number.value
    is_beside_cut = (
        draft.topic == "cut"
        and not roles & {"flow", "cost"}
        and ("value" not in roles or "cut" in sentence.said)
    )
    is_of_cut = "cut" in roles or is_beside_cut or roles & SUBJECTS == {"capacity"}
    of: Quantity = "flow" if "flow" in roles or is_of_cut or _AMOUNT.search(sentence.label) else "value"
    of = "cost" if "cost" in roles else "defuzzified" if "defuzzified" in roles else of
    node = draft.names.find(written)
    is_bound = "≤" in sentence.words_before(sentence.at - 1) and not is_beside_cut and not draft.cuts
    if is_bound or ("start" in roles and value) or (not draft.cuts and _is_another_total(sentence)):
        raise NotUnderstood
    sentence.refuse_unknown_qualifiers()
    if is_of_cut and draft.cuts and draft.cuts[-1].capacity is None:
        draft.change_cut(sentence.doubt, capacity=value)
        _check_terms(sentence, written)
        draft.claims += [Total(value, of, doubt=sentence.doubt)] if sentence.said & {"flow", *BEST} else []
    elif "cut" in roles and not draft.cuts and node is not None and not draft.problem.is_inner[node]:
        draft.claims.append(OneOf([[NamedCut([written])], [Total(value, of)]]))
    elif value == 0 and "start" in sentence.said and not roles & BEST:
        return
    elif roles & {"fixed", "variable"} or ("cost" in roles and draft.problem.has_charges):
        draft.claims.append(_part_of_cost(sentence, value, roles))
    elif roles & TOTALS or is_of_cut or roles == {"delivered"}:
        draft.claims.append(Total(value, of, doubt=sentence.doubt))
    elif roles - {"", "plus"} or (number.is_numeral and sentence.doubt):
        raise NotUnderstood
    elif not re.search(r"[-−*×x·(]", written.lstrip("-")):
        # A sum with no label is the total, where a difference or a product is only working.
        is_clear = "+" in written and any(route.kind == "path" for route in draft.routes)
        draft.claims.append(Total(value, doubt=sentence.doubt if is_clear else sentence.guess))


def _check_terms(sentence: Sentence, written: str) -> None:
    """A sum with a term for each arc of the cut must have their capacities, in any order."""
    problem, names = sentence.draft.problem, sentence.draft.names
    listed = [names.arcs_of(arc) for arc in sentence.draft.cuts[-1].arcs or () if isinstance(arc, tuple)]
    terms = [term.strip() for term in written.split("+")]
    if len(terms) != len(listed) or len(terms) < 2 or not all(map(str.isdecimal, terms)):
        return
    if problem.maximises and problem.network.uncertainty == "crisp" and all(len(a) == 1 for a in listed):
        true = [problem.network.capacity.crisp[arcs[0]] for arcs in listed]
        if sorted(true) != sorted(map(int, terms)) and sum(true) == sum(map(int, terms)):
            text = f"the capacities in the cut are {' + '.join(map(show, true))}, not {written}"
            sentence.draft.claims.append(Discrepancy(text, doubt=sentence.doubt))


def _part_of_cost(sentence: Sentence, value: Number, roles: set[str]) -> Claim:
    """Where arcs have fixed costs, "the shipping cost" may or may not include them."""
    if part := _PART_OF_COST.fullmatch(sentence.label):
        return Total(value, "fixed cost" if part[1] == "fixed" else "variable cost", doubt=sentence.doubt)
    whole = Total(value, "cost", doubt=sentence.guess if roles & {"fixed", "variable"} else sentence.doubt)
    is_transport = re.search("ship|transport|flow cost", sentence.label) and not roles & BEST
    return OneOf([[whole], [replace(whole, of="variable cost")]]) if is_transport else whole


def _is_another_total(sentence: Sentence) -> bool:
    """Such as what leaves the sink, or with gains what leaves the source. Neither is the value."""
    problem = sentence.draft.problem
    source, sink = (
        rf"(?:the )?(?:node )?(?:{'|'.join([role, *map(re.escape, map(str, problem.names(nodes)))])})\b"
        for role, nodes in (("source", problem.sources), ("sink", problem.sinks))
    )
    wrong = rf"{OTHER_TOTALS}|\b(?:out of|leav\w+) {sink}|\b(?:into|enter\w*|capacity of) {source}"
    if problem.network.has_gains:
        wrong += rf"|\b(?:out of|leav\w+) {source}|\b{source} sends"
    return re.search(wrong, sentence.text, re.IGNORECASE) is not None
