"""Which sets, parameters and sums a program's blocks mention."""

from flowmodels.lp.expressions import Term
from flowmodels.lp.indexing import ONE, Data, Index, Parameter, Part, Set, Subset
from flowmodels.lp.program import Program


class Contents:
    """Each list is in the order of declaration or mention, and a set comes after those that define it.

    With `everything`, it also has the program's declared data, and parameters that are at their default.
    """

    def __init__(self, program: Program, *, everything: bool = False) -> None:
        self._everything = everything
        self.indices: list[Index] = []
        self.parameters: list[Parameter] = []
        self.parts: list[Part] = []
        self.terms: list[Term] = []
        for item in program.data if everything else ():
            self._add(item)
        for variables in program.variable_blocks.values():
            self._add(variables.over, variables.upper, variables.lower)
        self._add_terms(program.objective.terms)
        for rows in program.row_blocks.values():
            self._add_terms(rows.terms)
            self._add(rows.over, rows.lower, rows.upper)
        declared = [item for item in program.data if isinstance(item, Set | Subset) and item in self.indices]
        self.indices = list(dict.fromkeys([*declared, *self.indices]))

    @property
    def sets(self) -> list[Set]:
        """Without the products, which these make up."""
        return [index for index in self.indices if isinstance(index, Set) and not index.is_product]

    @property
    def subsets(self) -> list[Subset]:
        return [index for index in self.indices if isinstance(index, Subset)]

    def _add_terms(self, terms: tuple[Term, ...]) -> None:
        for term in terms:
            self.terms.append(term)
            self._add(term.coefficient, term.summed_over, None if term.only is None else term.only[0])
            if term.group is not None and term.group not in self.parts:
                self.parts.append(term.group)

    def _add(self, *items: Index | Data | None) -> None:
        for item in items:
            if isinstance(item, Set | Subset) and item not in self.indices and item is not ONE:
                if isinstance(item, Set):
                    self._add(*(part.set for part in item.parts))
                else:
                    self._add(item.universe, *item.excluded)
                self.indices.append(item)
            elif (
                isinstance(item, Parameter)
                and item not in self.parameters
                and (self._everything or not item.is_default)
            ):
                self._add(item.over)
                self.parameters.append(item)
