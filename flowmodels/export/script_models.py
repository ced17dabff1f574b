"""The part of a script that builds, solves and prints the model: each block as Python source."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import ClassVar

import numpy as np

from flowmodels.core.numbers import Number, exact, magnitude
from flowmodels.export.contents import Contents
from flowmodels.export.floats import INFINITE, FloatProgram, native, upper_name
from flowmodels.lp.expressions import Term, Variables
from flowmodels.lp.indexing import ONE, Data, Index, Parameter, Set, shown, values_over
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
        return [f"    {line}" for line in _looped(block.over, lines)]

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


class PulpModel(ScriptModel):
    title, imports, _total = "PuLP", "import pulp", "pulp.lpSum"

    def answer(self) -> str:
        gap = ", gapRel=0, mip_feasibility_tolerance=1e-9" if self._program.has_integers else ""
        lines = [
            f"model.solve(pulp.HiGHS(msg=False{gap}))",
            "highs = model.solverModel",
            "status = highs.modelStatusToString(highs.getModelStatus())",
            'print("Status:", status)',
            'if status == "Optimal":',
            f'    print("{self._program.objective.label}:", pulp.value(model.objective) or 0)',
            "    # A variable that no row mentions may be left without a value.",
        ]
        for block in self._blocks:
            unset = "0" if block.lower is None else self._data(block.lower)
            reading = [f"value = {self._variable(block)}.value()"]
            lines += self._printing(block, reading, f"{unset} if value is None else value")
        return "\n".join(lines)

    def _start(self) -> str:
        sense = "pulp.LpMaximize" if self._program.objective.maximise else "pulp.LpMinimize"
        return f'model = pulp.LpProblem("{self._program.name}", {sense})'

    def _variables(self, block: Variables) -> str:
        members, kind = block.over.universe, ', cat="Integer"' if block.integer else ""
        if members is ONE:
            return f'{block.name} = model.add_variable("{block.name}", {self._bounds(block)}{kind})'
        member = member_name(members)
        return (
            f"{block.name} = {{\n"
            f'    {member}: model.add_variable(f"{block.name}_{{number}}", {self._bounds(block)}{kind})\n'
            f"    for number, {member} in enumerate({block.over.name})\n}}"
        )

    def _objective(self, comment: str) -> Iterator[str]:
        yield f"{comment}\nmodel += {self._sum(self._program.objective.terms)}"

    def _rows(self, rows: Rows) -> str:
        lines = [f"model += {comparison}" for comparison in self._comparisons(rows)]
        return "\n".join([f"# {rows.meaning}", *_looped(rows.over, lines)])

    def _huge_rows(self, block: Variables, comparison: str) -> str:
        return f"for {block.over.universe.noun} in huge:\n    model += {comparison}"


class PyomoModel(ScriptModel):
    title, imports, _total = "Pyomo", "import pyomo.environ as pyo", "sum"
    _owner, _first_argument = "m.", "m, "

    def answer(self) -> str:
        gap = (
            ', options={"mip_rel_gap": 0, "mip_feasibility_tolerance": 1e-9}'
            if self._program.has_integers
            else ""
        )
        lines = [
            f'results = pyo.SolverFactory("highs").solve(model, load_solutions=False{gap})',
            'print("Status:", results.solver.termination_condition)',
            "if pyo.check_optimal_termination(results):",
            "    model.solutions.load_from(results)",
            f'    print("{self._program.objective.label}:", pyo.value(model.objective))',
            "    # A variable that no row mentions is left without a value.",
        ]
        for block in self._blocks:
            reading = [
                f"variable = {self._variable(block, 'model.')}",
                "value = (variable.lb or 0) if variable.value is None else variable.value",
            ]
            lines += self._printing(block, reading, "value")
        return "\n".join(lines)

    def _start(self) -> str:
        lines = ["model = pyo.ConcreteModel()"]
        for index in self._uses.indices:
            keys = self._floats.names.keys(index.universe)
            shape = f", dimen={len(keys[0])}" if keys and isinstance(keys[0], tuple) else ""
            lines.append(f"model.{index.name.upper()} = pyo.Set(initialize={index.name}{shape})")
        for each in self._uses.parameters:
            if each.over is not None:
                has_none = values_over(each, each.over).unlimited is not None
                given = f"initialize={each.name}, within=pyo.Any" if has_none else f"initialize={each.name}"
                given += ", default=0" if is_sparse(each) else ""
                lines.append(f"model.{each.name} = pyo.Param(model.{each.over.name.upper()}, {given})")
        return "\n".join(lines)

    def _variables(self, block: Variables) -> str:
        kind = ", within=pyo.Integers" if block.integer else ""
        over = "" if block.over is ONE else f"model.{block.over.name.upper()}"
        bounds = f"({self._bounds(block)})"
        if "[" in bounds:
            bounds = f"lambda m, {_argument(block.over)}: {bounds}"
        return f"model.{block.name} = pyo.Var({f'{over}{kind}, '.removeprefix(', ')}bounds={bounds})"

    def _objective(self, comment: str) -> Iterator[str]:
        objective, first = self._program.objective, self._blocks[0]
        anything = f"{first.name}[{first.over.name}[0]]"
        if self._has_empty_row():
            yield _GUARD.format(anything)
        total = self._sum(objective.terms)
        if self._floats.form.objective.is_all(0):
            total += f" + 0 * m.{anything}  # never without a variable"
        sense = "pyo.maximize" if objective.maximise else "pyo.minimize"
        yield f"\n{comment}\n@model.Objective(sense={sense})\ndef objective(m):\n    return {total}\n"

    def _rows(self, rows: Rows) -> str:
        comparisons = self._comparisons(rows)
        row = (
            comparisons[0]
            if len(comparisons) == 1
            else "pyo.inequality({}, {}, {})".format(*self._sides(rows))
        )
        over, arguments = "", "m"
        if rows.over is not None:
            over, arguments = f"model.{rows.over.name.upper()}", f"m, {_argument(rows.over)}"
        returned = f"checked({row})" if self._has_empty_row() else row
        start = f"# {rows.meaning}\n@model.Constraint({over})\ndef {rows.name}({arguments}):"
        return f"\n{start}\n    return {returned}\n"

    def _huge_rows(self, block: Variables, comparison: str) -> str:
        start = f"def huge_{upper_name(block)}(m, {_argument(block.over)}):"
        return f"\n@model.Constraint(huge)\n{start}\n    return {comparison}\n"

    def _has_empty_row(self) -> bool:
        return len(np.unique(self._floats.form.matrix.rows)) < self._program.row_count


_GUARD = '''
def checked(constraint):
    """A comparison without a variable is plain True or False, which Pyomo does not take."""
    if constraint is False:
        return 0 * model.{} >= 1
    return pyo.Constraint.Skip if constraint is True else constraint
'''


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


def _looped(over: Index | None, lines: list[str]) -> list[str]:
    if over is None or over is ONE:
        return lines
    return [f"for {loop_names(over.universe)} in {over.name}:", *(f"    {line}" for line in lines)]


def _argument(over: Index) -> str:
    """Pyomo hands a rule the parts of a tuple one by one."""
    return ", ".join(f"*{each.noun}" if each.parts else each.noun for each in over.universe.factors)
