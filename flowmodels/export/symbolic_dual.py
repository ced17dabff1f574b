"""The dual of a program in symbols.

Each block of rows has a dual variable, and each block of variables a dual constraint. Blocks that limit the
same sum may share a symbol. If the objective is that sum too, it fixes the symbol on the set that it sums
over, as when the sinks of a flow are priced 1.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from flowmodels.core.numbers import Number
from flowmodels.export.formulas import Block, Line, block, direction, formula
from flowmodels.export.symbolic import (
    Summand,
    condition,
    data_text,
    element,
    indexed,
    line_for,
    number_text,
    scope,
    sum_text,
)
from flowmodels.lp.expressions import Dual, Term, Variables
from flowmodels.lp.indexing import ONE, Data, Index, Parameter, Subset, shown, values_over
from flowmodels.lp.program import Program, Rows


class SymbolicDual:
    def __init__(self, program: Program) -> None:
        self._program, self._sense = program, 1 if program.objective.maximise else -1
        self._rows = list(program.row_blocks.values())
        self._variables = list(program.variable_blocks.values())
        # For each symbol, the first block that has it.
        self._first: dict[str, Rows] = {}
        for rows in self._rows:
            self._first.setdefault(rows.dual.symbol, rows)
        # The block whose symbol the objective fixes, and at what.
        self.fixed = next(filter(None, map(self._fixed_by_objective, self._first.values())), None)

    def block(self) -> Block:
        constraints = [*map(self._constraint, self._variables), *self._domains(), *self._bound_domains()]
        return block(
            direction(self._sense < 0), [Line("", formula(sum_text(self._objective())))], constraints
        )

    def meaning(self) -> str:
        duals = [rows.dual for rows in self._rows if not _is_one_sided(rows)]
        duals += [dual for each in self._variables for dual in _bound_duals(each)]
        duals += [rows.upper_dual for rows in self._rows if _is_range(rows)]
        duals += [rows.dual for rows in self._rows if _is_one_sided(rows)]
        has_only_flows = [each.over.universe.noun for each in self._variables] == ["arc"]
        whose, raised = ("arc", "flow on the arc") if has_only_flows else ("variable", "the variable")
        opening, optimum = "", "the optimum"
        if self._program.has_integers:
            opening = (
                "A program with whole numbers has no dual of its own. This is the dual of its linear "
                "relaxation, which allows fractions."
            )
            optimum = "the optimum of the relaxation, which may be better than the optimum in whole numbers"
        sentences = [
            opening,
            *dict.fromkeys(dual.meaning for dual in duals),
            f"The dual has a constraint for each {whose}.",
            f"It says that, at these prices, one more unit of {raised} costs at least as much as it earns.",
            "So any values that meet the constraints give a bound on the model's objective.",
            f"The best such bound equals {optimum}.",
            *self._program.dual_remarks,
        ]
        return " ".join(filter(None, sentences))

    def _objective(self) -> Iterator[Summand]:
        def priced(factor: int, data: Data | None, symbol: str, over: Index | None) -> list[Summand]:
            limit = 0 if data is None else shown(data)
            total = "" if over is None or over is ONE else f"Σ_{{{scope(over)}}} "
            if isinstance(limit, Parameter):
                return [(factor, f"{total}{data_text(limit)} {symbol}")]
            return [(factor * limit, f"{total}{symbol}")] if limit else []

        late: list[Summand] = []
        for rows in self._rows:
            limit = rows.upper if rows.lower is None else rows.lower
            summands = priced(self._program.dual_sign(rows), limit, _dual_symbol(rows), rows.over)
            if _is_range(rows):
                symbol = indexed(rows.upper_dual.symbol, rows.over)
                late += priced(self._sense, rows.upper, symbol, rows.over)
                late += priced(-self._sense, rows.lower, symbol, rows.over)
            if _is_one_sided(rows):
                late += summands
            else:
                yield from summands
        for each in self._variables:
            upper = priced(self._sense, each.upper, indexed(each.upper_dual.symbol, each.over), each.over)
            lower = priced(-self._sense, each.lower, indexed(each.lower_dual.symbol, each.over), each.over)
            yield from _positive_first([*upper, *lower])
        yield from late

    def _constraint(self, each: Variables) -> Line:
        left: list[Summand] = []
        for rows in self._first.values():
            own = (term for term in rows.terms if term.variables is each)
            sign = self._program.dual_sign(rows)
            left += _positive_first((sign * term.factor, _transposed(term, rows)) for term in own)
        if each.upper is not None:
            left.append((self._sense, indexed(each.upper_dual.symbol, each.over)))
        relation = "=" if each.lower is None or _has_lower_dual(each) else "≥" if self._sense > 0 else "≤"
        if _has_lower_dual(each):
            left.append((-self._sense, indexed(each.lower_dual.symbol, each.over)))
        worth = (
            () if self.fixed else (term for term in self._program.objective.terms if term.variables is each)
        )
        right = sum_text((term.factor, _transposed(term, None)) for term in worth)
        scopes = []
        for members in each.over.universe.factors:
            parts = f" = ({', '.join(part.letter for part in members.parts)})" if members.parts else ""
            within = members if each.over.universe.is_product else each.over
            scopes.append(f"{members.letter}{parts} ∈ {within.symbol}")
        remark = formula(f'"for " {", ".join(scopes)}') if scopes else ()
        return Line("", formula(f"{sum_text(left)} {relation} {right}"), remark)

    def _domains(self) -> Iterator[Line]:
        """What each symbol of the rows may be, and what it is where it has no row of its own."""
        for symbol, first in self._first.items():
            sharing = [rows for rows in self._rows if rows.dual.symbol == symbol]
            own, covered = _dual_symbol(first), [rows.over for rows in sharing if rows.over is not None]
            lines = []
            for rows in sharing:
                if (
                    rows.over is None
                    and rows is not first
                    and (summed := rows.terms[0].summed_over) is not None
                ):
                    lines.append(line_for(f"{own} = {_dual_symbol(rows)}", summed))
                    covered.append(summed)
                lines += self._signs(rows)
            if self.fixed and self.fixed[0] is first:
                lines.append(line_for(f"{own} = {number_text(self.fixed[2])}", self.fixed[1]))
                covered.append(self.fixed[1])
            yield from self._elsewhere(own, covered)
            yield from lines

    def _signs(self, rows: Rows) -> Iterator[Line]:
        sign, own = self._program.dual_sign(rows) * self._sense, _dual_symbol(rows)
        if _is_one_sided(rows):
            yield line_for(f"{own} {'≥' if (sign > 0) == (rows.lower is None) else '≤'} 0", rows.over)
        elif _is_range(rows):
            upper = indexed(rows.upper_dual.symbol, rows.over)
            yield line_for(f"{upper} ≥ {sum_text([(sign, own)])}, {upper} ≥ 0", rows.over)

    def _elsewhere(self, symbol: str, covered: list[Index]) -> Iterator[Line]:
        rest = ~np.any([index.mask for index in covered], axis=0) if covered else None
        if rest is None or not rest.any():
            return
        universe = covered[0].universe
        for subset in covered[0].excluded if isinstance(covered[0], Subset) else ():
            if np.array_equal(subset.mask, rest):
                yield line_for(f"{symbol} = 0", subset)
                return
        outside = " ∪ ".join(index.symbol for index in covered)
        yield Line("", formula(f"{symbol} = 0"), formula(f'"for " {element(universe.letter)} ∉ {outside}'))

    def _bound_domains(self) -> Iterator[Line]:
        for each in self._variables:
            if symbols := [indexed(dual.symbol, each.over) for dual in _bound_duals(each)]:
                yield line_for(f"{', '.join(symbols)} ≥ 0", each.over)
            if each.upper is not None and values_over(each.upper, each.over).unlimited is not None:
                unlimited = formula(f'"for " {data_text(each.upper)} = ∞')
                yield Line("", formula(f"{indexed(each.upper_dual.symbol, each.over)} = 0"), unlimited)

    def _fixed_by_objective(self, rows: Rows) -> tuple[Rows, Index, Number] | None:
        def pattern(terms: Iterable[Term], sign: Number) -> set[object]:
            return {(t.variables, t.coefficient, t.grouped_by, t.only, t.factor * sign) for t in terms}

        goal = self._program.objective.terms
        summed = {term.summed_over for term in goal}
        over = summed.pop() if len(summed) == 1 else None
        if over is None or rows.over is None or over.universe is not rows.over.universe:
            return None
        for value in (1, -1):
            is_same_sum = pattern(goal, -1) == pattern(rows.terms, self._program.dual_sign(rows) * value)
            if is_same_sum and not (over.mask & rows.over.mask).any():
                return rows, over, value
        return None


def _bound_duals(each: Variables) -> Iterator[Dual]:
    if each.upper is not None:
        yield each.upper_dual
    if _has_lower_dual(each):
        yield each.lower_dual


def _has_lower_dual(each: Variables) -> bool:
    """A lower bound of 0 makes the dual constraint an inequality instead."""
    return each.lower is not None and shown(each.lower) != 0


def _is_one_sided(rows: Rows) -> bool:
    return rows.lower is None or rows.upper is None


def _is_range(rows: Rows) -> bool:
    return rows.lower is not None and rows.upper is not None and shown(rows.lower) != shown(rows.upper)


def _dual_symbol(rows: Rows) -> str:
    summed = rows.terms[0].summed_over if rows.terms else None
    if isinstance(summed, Subset):
        return f"{rows.dual.symbol}_{summed.symbol}"
    return indexed(rows.dual.symbol, rows.over)


def _transposed(term: Term, rows: Rows | None) -> str:
    """What a term of these rows, or else of the objective, puts into the dual constraint of a variable."""
    letter = term.universe.letter if term.grouped_by is None else term.grouped_by.letter
    product = [data_text(term.coefficient)] if term.coefficient is not None else []
    if rows is not None:
        product.append(_dual_symbol(rows) if rows.over is None else f"{rows.dual.symbol}_{{{letter}}}")
    if term.over is not term.variables.over:
        product.insert(0, f"Σ_{{{scope(term.over)}}}")
    if term.summed_over is not None and term.summed_over not in (term.universe, term.over):
        product.append(f"[{element(letter)} ∈ {term.summed_over.symbol}]")
    return " ".join([*product, *condition(term, letter)])


def _positive_first(summands: Iterable[Summand]) -> list[Summand]:
    return sorted(summands, key=lambda summand: summand[0] < 0)
