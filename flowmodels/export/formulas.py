"""Formulas as plain data, which `typeset` turns into text, LaTeX and MathML."""

import re
from typing import Literal, NamedTuple, TypeAlias

# A "name" is a user's text, and a "word" is ours.
AtomKind: TypeAlias = Literal["symbol", "number", "sign", "sum", "word", "name"]


class Atom(NamedTuple):
    kind: AtomKind
    text: str
    below: "Formula" = ()


Formula: TypeAlias = tuple[Atom, ...]


class Line(NamedTuple):
    """`lead` is "maximise", "subject to" or nothing; `remark` says what the line is for."""

    lead: str
    body: Formula
    remark: Formula = ()


Block: TypeAlias = list[Line]

_TOKEN = re.compile(r'\s*("[^"]*"|[a-z]{2,}|\d[\d./]*|\S)(?:_(\w|\{[^}]*\}))?')


def formula(text: str) -> Formula:
    """From our own notation, such as `Σ_{a ∈ out(v)} g_a f_a`. Words with spaces go in double quotes."""
    return tuple(
        Atom(_kind(token), token.strip('"'), formula(below.strip("{}")))
        for token, below in _TOKEN.findall(text)
    )


def block(lead: str, objective: list[Line], constraints: list[Line]) -> Block:
    return [
        line._replace(lead=word) if place == 0 else line
        for word, lines in ((lead, objective), ("subject to", constraints))
        for place, line in enumerate(lines)
    ]


def direction(maximise: bool) -> str:
    return "maximise" if maximise else "minimise"


def _kind(token: str) -> AtomKind:
    if token == "Σ":
        return "sum"
    if token[0].isdecimal():
        return "number"
    if len(token) > 1:
        return "word"
    return "symbol" if token.isalpha() else "sign"
