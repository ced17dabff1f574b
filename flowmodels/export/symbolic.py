"""A program in symbols, without the parameters that are at their default."""

from collections.abc import Iterable
from typing import TypeAlias

from flowmodels.core.numbers import Number, decimal_text, magnitude
from flowmodels.export.contents import Contents
from flowmodels.export.formulas import Block, Line, block, direction, formula
from flowmodels.lp.expressions import Term
from flowmodels.lp.indexing import ONE, Data, Index, Parameter, shown
from flowmodels.lp.program import Program

# A product of symbols, and the number that multiplies it.
Summand: TypeAlias = tuple[Number, str]


def notation(program: Program) -> str:
    """What the symbols stand for. Formulas stand between backticks."""
    uses = Contents(program)
    meanings = [
        *((index.symbol, index.meaning) for index in uses.indices if index.meaning),
        *((f"{part.symbol}({part.set.letter})", part.meaning) for part in uses.parts),
        *((indexed(each.symbol, each.over), each.meaning) for each in program.variable_blocks.values()),
        *((data_text(parameter), parameter.meaning) for parameter in uses.parameters),
    ]
    sentences = [f"`{symbol}` is {meaning}." for symbol, meaning in meanings]
    if any(term.only for term in uses.terms):
        sentences.append("A condition in square brackets counts as 1 if it is true, and as 0 if not.")
    return " ".join(sentences)


def primal(program: Program) -> Block:
    lines = [
        line_for(_limited(rows.lower, sum_text(map(_term, rows.terms)), rows.upper), rows.over)
        for rows in program.row_blocks.values()
    ]
    for each in program.variable_blocks.values():
        bounds = _limited(each.lower, indexed(each.symbol, each.over), each.upper)
        lines.append(line_for(f'{bounds} " and whole"' if each.integer else bounds, each.over))
    objective = Line("", formula(sum_text(map(_term, program.objective.terms))))
    return block(direction(program.objective.maximise), [objective], lines)


def _term(term: Term) -> Summand:
    members, part = term.variables.over, term.grouped_by
    product = [data_text(term.coefficient)] if term.coefficient is not None else []
    product.append(indexed(term.variables.symbol, members))
    summed = None if term.summed_over is ONE else term.summed_over
    if (group := term.group) is not None:
        # A sum over the groups of some members is written as one over their union: in(T).
        is_union = summed is not None and group is part
        of = summed.symbol if summed is not None and is_union else group.set.letter
        within = "" if members is members.universe else f" ∩ {members.symbol}"
        product.insert(0, f"Σ_{{{members.universe.factors[-1].letter} ∈ {group.symbol}({of}){within}}}")
        summed = None if is_union else summed
    elif part is not None:
        product.insert(0, f"Σ_{{{scope(members.universe.factors[0])}}}")
    if summed is not None:
        product.insert(0, f"Σ_{{{scope(summed)}}}")
    return term.factor, " ".join([*condition(term, term.universe.letter), *product])


def condition(term: Term, letter: str) -> list[str]:
    return (
        []
        if term.only is None
        else [f"[{element(letter)} {'∈' if term.only[1] else '∉'} {term.only[0].symbol}]"]
    )


def _limited(lower: Data | None, middle: str, upper: Data | None) -> str:
    if upper is None:
        return f'{middle} " free"' if lower is None else f"{middle} ≥ {data_text(lower)}"
    if lower is None:
        return f"{middle} ≤ {data_text(upper)}"
    if shown(lower) == shown(upper):
        return f"{middle} = {data_text(upper)}"
    return f"{data_text(lower)} ≤ {middle} ≤ {data_text(upper)}"


def sum_text(summands: Iterable[Summand]) -> str:
    pieces = []
    for factor, product in summands:
        size = "" if magnitude(factor) == 1 and product else number_text(magnitude(factor))
        pieces.append(f"{'−' if factor < 0 else '+'} {size} {product}")
    return " ".join(pieces).removeprefix("+") or "0"


def data_text(data: Data) -> str:
    data = shown(data)
    return indexed(data.symbol, data.over) if isinstance(data, Parameter) else number_text(data)


def number_text(number: Number) -> str:
    return decimal_text(number).replace("-", "−")


def indexed(symbol: str, over: Index | None) -> str:
    return symbol if over is None or over is ONE else f"{symbol}_{{{over.universe.letter}}}"


def element(letter: str) -> str:
    return f"({letter})" if "," in letter else letter


def scope(over: Index) -> str:
    if over is over.universe and over.universe.is_product:
        return ", ".join(map(scope, over.universe.factors))
    return f"{element(over.universe.letter)} ∈ {over.symbol}"


def line_for(body: str, over: Index | None) -> Line:
    return Line("", formula(body), () if over is None or over is ONE else formula(f'"for " {scope(over)}'))
