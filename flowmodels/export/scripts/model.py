"""The part of a script that builds, solves and prints the model: each block as Python source."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import ClassVar

from flowmodels.core.numbers import Number, exact, magnitude
from flowmodels.export.contents import Contents
from flowmodels.export.floats import INFINITE, FloatProgram, native, upper_name
from flowmodels.lp.expressions import Term, Variables
from flowmodels.lp.indexing import ONE, Data, Index, Parameter, Set, shown
from flowmodels.lp.program import Rows


class ScriptModel(ABC):
    title: ClassVar[str]
    imports: ClassVar[str]
    # The function that adds up, what stands before a component's name, and before a function's arguments.
    _total: ClassVar[str]
    _owner: ClassVar[str] = ""
    _first_argument: ClassVar[str] = ""

    def __init__(self, floats: FloatProgram) -> None:
        self._floats, self._program, self._uses = floats, floats.program, Contents(floats.program)
        self._blocks = list(self._program.variable_blocks.values())

    def paragraphs(self) -> Iterator[str]:
        yield from self._groups()
        yield self._start()
        for block in self._blocks:
            members = block.over.universe.noun
            if self._has_huge(block):
                is_huge = f"({upper_name(block)}[{members}] or 0) >= {INFINITE:g}"
                yield f"huge = [{members} for {members} in {block.over.name} if {is_huge}]"
            about = "The variable:" if block.over is ONE else "The variables. Each is"
            yield f"# {about} {block.meaning}.\n{self._variables(block)}"
        for term in {term.name: term for term in self._uses.terms if term.grouped_by}.values():
            arguments = f"{self._first_argument}{loop_names(term.universe)}"
            yield f"\ndef {term.name}({arguments}):\n    return {self._group_sum(term)}\n"
        yield from self._objective(f"# The objective: {self._program.objective.meaning}.")
        for rows in self._program.row_blocks.values():
            yield self._rows(rows)
        for block in filter(self._has_huge, self._blocks):
            variable, upper = self._variable(block), self._data(block.upper)
            yield self._huge_rows(block, f"shrink * {variable} <= shrink * {upper}")

    @abstractmethod
    def answer(self) -> str: ...
    @abstractmethod
    def _start(self) -> str: ...
    @abstractmethod
    def _variables(self, block: Variables) -> str: ...
    @abstractmethod
    def _objective(self, comment: str) -> Iterator[str]: ...
    @abstractmethod
    def _rows(self, rows: Rows) -> str: ...
    @abstractmethod
    def _huge_rows(self, block: Variables, comparison: str) -> str: ...

    def _groups(self) -> Iterator[str]:
        for members in self._uses.sets:
            used = [(place, part) for place, part in enumerate(members.parts) if part in self._uses.parts]
            if used:
                lines = [f"{p.name} = {{{p.set.noun}: [] for {p.set.noun} in {p.set.name}}}" for _, p in used]
                lines.append(f"for {members.noun} in {members.name}:")
                lines += [
                    f"    {p.name}[{members.noun}[{place}]].append({members.noun})" for place, p in used
                ]
                yield "\n".join(lines)

    def _group_sum(self, term: Term) -> str:
        over, part = term.variables.over, term.group
        factors = over.universe.factors
        loop = f"{factors[0].noun} in {factors[0].name}"
        if part is not None:
            loop = f"{factors[-1].noun} in {part.name}[{part.set.noun}]"
        within = "" if over is over.universe else f" if {member_name(over.universe)} in {over.name}"
        return f"{self._total}({self._product(term)} for {loop}{within})"

    def _sum(self, terms: Iterable[Term]) -> str:
        """Terms that are added up over one set share a loop."""
        by_set: dict[Index | None, list[str]] = {}
        waiting = list(terms)
        while waiting:
            term = waiting.pop(0)
            value = self._value(term)
            if term.only is not None:
                subset, inside = term.only
                opposite = ((subset, not inside), term.factor, term.summed_over)
                has_other = (
                    waiting and (waiting[0].only, waiting[0].factor, waiting[0].summed_over) == opposite
                )
                other = self._value(waiting.pop(0)) if has_other else "0"
                value, other = (value, other) if inside else (other, value)
                value = f"({value} if {member_name(term.universe)} in {subset.name} else {other})"
            size = "" if magnitude(term.factor) == 1 else f"{literal(magnitude(term.factor))} * "
            by_set.setdefault(term.summed_over, []).append(f"{'-' if term.factor < 0 else '+'} {size}{value}")
        sums = []
        for over, pieces in by_set.items():
            body = " ".join(pieces).removeprefix("+ ")
            sums.append(
                body
                if over is None or over is ONE
                else f"{self._total}({body} for {loop_names(over.universe)} in {over.name})"
            )
        return " + ".join(sums)

    def _value(self, term: Term) -> str:
        if term.grouped_by is None:
            return self._product(term)
        return f"{term.name}({self._first_argument}{loop_names(term.universe)})"

    def _product(self, term: Term) -> str:
        variable = self._variable(term.variables)
        if term.coefficient is None:
            return variable
        return f"{self._data(term.coefficient)} * {variable}"

    def _sides(self, rows: Rows) -> tuple[str | None, str, str | None]:
        body = self._sum(rows.terms)
        lower, upper = (None if side is None else self._data(side) for side in (rows.lower, rows.upper))
        if self._floats.weight == 1:
            return lower, body, upper
        lower, upper = (side if side in (None, "0") else f"weight * {side}" for side in (lower, upper))
        return lower, f"weight * ({body})", upper

    def _comparisons(self, rows: Rows) -> list[str]:
        lower, body, upper = self._sides(rows)
        if lower == upper:
            return [f"{body} == {upper}"]
        return [f"{body} {relation} {side}" for relation, side in ((">=", lower), ("<=", upper)) if side]

    def _bounds(self, block: Variables) -> str:
        member = block.over.universe.noun
        lower, upper = (self._data(side) for side in (block.lower, block.upper))
        return (
            f"{lower}, None if {member} in huge else {upper}"
            if self._has_huge(block)
            else f"{lower}, {upper}"
        )

    def _printing(self, block: Variables, lines: list[str], value: str) -> list[str]:
        """The loop that runs these lines for each variable, and prints its value."""
        names = [block.name] if len(self._blocks) > 1 else []
        for members in block.over.universe.factors:
            ends = " -> ".join(f"{{{members.noun}[{place}]!r}}" for place in range(len(members.parts)))
            names.append(ends or f"{{{members.noun}!r}}")
        lines = [*lines, f'print(f"  {" ".join(names) or block.name}: {{{value}:.10g}}")']
        return [f"    {line}" for line in looped(block.over, lines)]

    def _variable(self, block: Variables, owner: str | None = None) -> str:
        index = "" if block.over is ONE else f"[{loop_names(block.over.universe)}]"
        return f"{owner or self._owner}{block.name}{index}"

    def _data(self, data: Data | None) -> str:
        data = None if data is None else shown(data)
        if not isinstance(data, Parameter):
            return "None" if data is None else literal(data)
        if data.over is None:
            return data.name
        if is_sparse(data) and not self._owner:
            return f"{data.name}.get({member_name(data.over.universe)}, 0)"
        return f"{self._owner}{data.name}[{loop_names(data.over.universe)}]"

    def _has_huge(self, block: Variables) -> bool:
        return bool(self._floats.huge[block.span].any())


def literal(number: Number) -> str:
    if isinstance(number, float):
        return "None"
    nearest = native(number)
    is_short = max(number.denominator, abs(number.numerator)) < 10**9
    return (
        f"{number.numerator} / {number.denominator}"
        if is_short and exact(nearest) != number
        else repr(nearest)
    )


def loop_names(members: Set) -> str:
    """Such as "arc", or "commodity, arc" for a product."""
    return ", ".join(factor.noun for factor in members.factors)


def member_name(members: Set) -> str:
    return f"({loop_names(members)})" if members.is_product else members.noun


def is_sparse(parameter: Parameter) -> bool:
    """Whether its table leaves out the zeros, of which one over a product has many."""
    return parameter.default == 0 and parameter.over is not None and parameter.over.universe.is_product


def looped(over: Index | None, lines: list[str]) -> list[str]:
    if over is None or over is ONE:
        return lines
    return [f"for {loop_names(over.universe)} in {over.name}:", *(f"    {line}" for line in lines)]
