"""Claims about parts of a flow: sums over arcs, at nodes and of costs, and which arcs are open."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from flowmodels.core.numbers import Number, show
from flowmodels.core.problem import Problem
from flowmodels.core.text import first_few, listed
from flowmodels.validation.answers.claims import Opened, Sent, Subtotal, Total
from flowmodels.validation.answers.judging.flows import Flow, Load
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.rounding import agree

# Words, the number that is claimed, and the sums that it may mean.
_Sum: TypeAlias = tuple[str, Number, list[Load]]


def sum_faults(
    claim: Subtotal | Sent | Opened | Total, flow: Flow, problem: Problem, names: Names, tolerance: Number
) -> Iterator[str]:
    if isinstance(claim, Opened):
        yield from _opening_faults(claim, flow, names)
        return
    for words, said, options in _Sums(flow, problem, names).of(claim):
        if not any(agree(said, option.amount, option.error + tolerance) for option in options):
            yield f"{words} {show(options[0].amount)}, not {show(said)}"


class _Sums:
    def __init__(self, flow: Flow, problem: Problem, names: Names) -> None:
        self._flow, self._problem, self._names = flow, problem, names
        net, parts = problem.network, (flow.amounts, flow.error)
        self._out = [part.sum_by(net.tails, net.node_count) for part in parts]
        self._in = [(part * net.gain).sum_by(net.heads, net.node_count) for part in parts]
        self._own = [self._out[0] - self._in[0], self._out[1] + self._in[1]]

    def of(self, claim: Subtotal | Sent | Total) -> Iterator[_Sum]:
        names = self._names
        if isinstance(claim, Total):
            yield self._total(claim)
        elif isinstance(claim, Sent):
            for name, said in claim.amounts.items():
                amount, error = (part[names.node(name)] for part in self._own)
                verb, sign = ("takes", -1) if said < 0 else ("sends", 1)
                yield f"node {name} {verb}", said * sign, [Load(amount * sign, error)]
        elif len(claim.places[0]) == 1:
            node = names.node(name := claim.places[0][0])
            loads = [Load(amounts[node], errors[node]) for amounts, errors in (self._out, self._in)]
            yield f"the flow through node {name} is", claim.amount, loads
        else:
            pairs = list(map(names.pair, claim.places))
            arcs = np.array([arc for pair in pairs for arc in names.joining(pair)])
            load = Load(self._flow.amounts[arcs].total(), self._flow.error[arcs].total())
            yield f"the flow on {listed(list(map(names.text, pairs)))} is", claim.amount, [load]

    def _total(self, claim: Total) -> _Sum:
        assert isinstance(claim.value, Number)
        net, flow, (own, errors) = self._problem.network, self._flow, self._own
        if claim.of == "flow":
            loads = [Load(abs(own[side]).total(), errors[side].total()) for side in (own < 0, own > 0)]
            return "the amount delivered is", claim.value, loads
        fixed, variable = net.fixed_cost[flow.amounts > 0].total(), flow.amounts.dot(net.cost)
        error = flow.error.dot(abs(net.cost))
        if claim.of == "cost":
            return "the flow costs", claim.value, [Load(fixed + variable, error)]
        return (
            f"the {claim.of} is",
            claim.value,
            [Load(fixed) if claim.of == "fixed cost" else Load(variable, error)],
        )


def _opening_faults(claim: Opened, flow: Flow, names: Names) -> Iterator[str]:
    net, is_used = names.network, flow.amounts > 0
    is_charged = (net.fixed_cost > 0) | (net.min_if_used > 0)
    named = np.zeros(net.arc_count, dtype=bool)
    for place in claim.places:
        if isinstance(place, int):
            what, arcs = f"arc {names.text(names.ends(place))}", np.array([place])
        elif len(place) == 2:
            what, arcs = f"arc {names.text(pair := names.pair(place))}", np.array(names.joining(pair))
        else:
            node = names.node(place[0])
            what, arcs = f"node {place[0]}", np.flatnonzero((net.tails == node) | (net.heads == node))
        if not is_charged[arcs].any():
            yield f"{what} is called open, but it has no fixed cost or minimum"
        elif not (is_charged[arcs] & is_used[arcs]).any():
            yield f"{what} is called open, but it carries nothing"
        named[arcs] = True
    if (missing := is_charged & is_used & ~named).any():
        arc_names = map(net.arc_name, np.flatnonzero(missing).tolist())
        yield f"the list of open arcs should also have {first_few(arc_names, 8)}"
