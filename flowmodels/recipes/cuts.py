"""Yes-or-no choices as a minimum cut: project selection and binary energies."""

import math
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, exact, show
from flowmodels.core.result import Result
from flowmodels.core.text import excerpt
from flowmodels.recipes import inputs
from flowmodels.recipes.answer import Answer, comma_list, on_source_side, optimum, source_to_sink
from flowmodels.recipes.nodes import SINK, SOURCE, nodes_for


@dataclass(frozen=True, eq=False)
class Selection(Answer):
    """The most profitable set of projects. If several are equally good, it is the smallest.

    Attributes
    ----------
    chosen
        The projects.
    profit
        Their total profit.
    """

    chosen: tuple[Hashable, ...]
    profit: Number

    def _lines(self) -> Iterator[str]:
        yield f"The largest profit is {show(self.profit)}."
        yield f"Chosen: {comma_list(self.chosen)}."


def project_selection(profits: Any, requires: Any = ()) -> Selection:
    """The most profitable set of projects that includes all that its members require.

    Parameters
    ----------
    profits
        Maps each project to its profit. A loss is a negative profit.
    requires
        Maps a project to the projects that it needs. A list of `(project, needed)` will do too.

    Returns
    -------
    Selection
        It has the `chosen` projects and their `profit`.

    Raises
    ------
    InputError
        If a profit is not a number, or `requires` has a project that has no profit.

    Examples
    --------
    >>> import flowmodels as fm
    >>> fm.recipes.project_selection({"mine": 9, "road": -4, "port": -7}, {"mine": ["road"]}).chosen
    ('mine', 'road')
    """
    costs = {
        name: -inputs.number(profit, f"the profit of {name}", signed=True)
        for name, profit in inputs.entries(profits, "profits")
    }
    dependants, needs = inputs.pairs(requires, "requires")
    for name in (*dependants, *(needed for _, needed in needs)):
        inputs.require_known(name, costs, "requires", "projects")
    result, chosen, cost = _cheapest_set("project", costs, [(*pair, math.inf) for pair in needs])
    return Selection(result, chosen, -cost)


@dataclass(frozen=True, eq=False)
class Labelling(Answer):
    """The labels with the least energy. If several are equally good, it has the fewest ones.

    Attributes
    ----------
    labels
        Maps each variable to 0 or 1.
    energy
        The sum of the terms for these labels.
    """

    labels: dict[Hashable, int]
    energy: Number

    def _lines(self) -> Iterator[str]:
        yield f"The least energy is {show(self.energy)}."
        yield f"Labelled 1: {comma_list(name for name, label in self.labels.items() if label)}."


def binary_energy(unary: Any, pairwise: Any) -> Labelling:
    """Labels, 0 or 1, that give the least sum of terms. This sum is called the energy.

    Parameters
    ----------
    unary
        Maps each variable to `(E0, E1)`: its term if it is labelled 0, and if it is labelled 1.
    pairwise
        Maps pairs of variables to a table `((E00, E01), (E10, E11))` of their term for each two labels.
        One number in place of a table is the penalty for different labels.

    Returns
    -------
    Labelling
        It has the `labels` and the `energy`.

    Raises
    ------
    InputError
        If a term is wrong, or a table has E00 + E11 > E01 + E10, which a cut cannot express.

    Examples
    --------
    >>> import flowmodels as fm
    >>> best = fm.recipes.binary_energy({"a": (0, 5), "b": (3, 0)}, {("a", "b"): 2})
    >>> best.labels, best.energy
    ({'a': 0, 'b': 1}, 2)
    """
    constant: Number = 0
    costs = {}
    for name, energies in inputs.entries(unary, "unary"):
        off, on = _energies(energies, (2,), f"unary of {name}")
        constant, costs[name] = constant + off, on - off
    links = []
    for pair, table in inputs.entries(pairwise, "pairwise"):
        first, second = inputs.rows([pair], "pairwise", "a pair of variables", [2])[0]
        for name in pair:
            inputs.require_known(name, costs, "pairwise", "variables of unary")
        is_penalty = isinstance(table, str) or not hasattr(table, "__len__")
        neither, only_second, only_first, both = _energies(
            ((0, table), (table, 0)) if is_penalty else table, (2, 2), f"pairwise of {pair!r}"
        )
        if (penalty := only_first + only_second - neither - both) < 0:
            raise InputError(
                f"pairwise of {pair!r} is not submodular: it needs E00 + E11 <= E01 + E10, "
                "because a cut cannot reward two labels for being different"
            )
        constant += neither
        costs[first] += only_first - neither
        costs[second] += both - only_first
        links.append((second, first, penalty))
    result, ones, cost = _cheapest_set("variable", costs, links)
    return Labelling(result, dict.fromkeys(costs, 0) | dict.fromkeys(ones, 1), exact(constant + cost))


def _energies(values: Any, shape: tuple[int, ...], what: str) -> list[Number]:
    table = np.array(values, dtype=object)
    if table.shape != shape:
        wanted = "(E0, E1)" if len(shape) == 1 else "((E00, E01), (E10, E11))"
        raise InputError(f"{what} must be {wanted}, not {excerpt(repr(values))}")
    return [inputs.number(value, what, signed=True) for value in table.flat]


def _cheapest_set(
    role: str, costs: Mapping[Hashable, Number], links: list[tuple[Any, ...]]
) -> tuple[Result, tuple[Hashable, ...], Number]:
    """Each member has a cost, and a link (a, b, penalty) is paid if a is in the set and b is not."""
    nodes = nodes_for(role, costs)
    arcs = [(SOURCE, nodes[name], -cost) for name, cost in costs.items() if cost < 0]
    arcs += [(nodes[inside], nodes[outside], penalty) for inside, outside, penalty in links]
    arcs += [(nodes[name], SINK, cost) for name, cost in costs.items() if cost > 0]
    result = source_to_sink(arcs, nodes=nodes.values())
    rewards = sum(cost for cost in costs.values() if cost < 0)
    return result, on_source_side(result, role), exact(rewards + optimum(result))
