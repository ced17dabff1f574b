"""The capacity of a cut that the user names, with the working."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.evidence import Cut
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, show
from flowmodels.core.problem import ENDS, End, Problem, level
from flowmodels.core.text import first_few, node_set, printable
from flowmodels.core.vector import Vector
from flowmodels.models.table import state_problem
from flowmodels.proof.flows import flow_faults
from flowmodels.validation.answers.claims import Mistake
from flowmodels.validation.answers.judging.cuts import cut_around, node_terms
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.start import read_start

_MOST_TERMS = 40


@dataclass(frozen=True)
class CutCapacity:
    """The capacity of a cut that you named. Printing it shows the working.

    Attributes
    ----------
    value
        The capacity.
    source_side
        The nodes on the side of the source.
    arcs, reverse_arcs
        The positions of the arcs that leave that side, and of those that enter it.
    net_flow
        If you gave a flow, what it sends across the cut, less what it sends back.
    working
        The lines of the calculation.
    """

    value: Number
    source_side: tuple[Hashable, ...]
    arcs: tuple[int, ...]
    reverse_arcs: tuple[int, ...]
    net_flow: Number | None
    working: tuple[str, ...] = field(repr=False)

    def __str__(self) -> str:
        return "\n".join(map(printable, self.working))


def cut_capacity(
    network: Network,
    source_side: Any,
    source: Any = None,
    sink: Any = None,
    *,
    problem: str | None = None,
    flow: Any = None,
    end: End | None = None,
    alpha: Any = None,
) -> CutCapacity:
    """Work out the capacity of a cut that you choose. It need not be a minimum cut.

    The cut divides the nodes into the source side S and the sink side T. Its capacity is the capacity of the
    arcs from S to T, minus the lower bounds of the arcs from T to S.

    Parameters
    ----------
    network
        A network without gains.
    source_side
        The nodes in S.
    source, sink
        As for `solve`.
    problem
        "max-flow" or "min-flow". For a minimum flow, capacities and lower bounds change places.
    flow
        A feasible flow, in any form that `check` reads. Its net flow across the cut is then given too.
    end
        For an interval or fuzzy network, the end of the value whose bounds to use: "low" or "high".
    alpha
        For a fuzzy network, the level.

    Returns
    -------
    CutCapacity
        It has the capacity as `value`, the `source_side` and the `net_flow`. Its `arcs` are the positions of
        the arcs from S to T, and its `reverse_arcs` those from T to S. Printing it shows the working.

    Raises
    ------
    InputError
        If S lacks the source or has the sink, if the flow is not feasible, or if cuts do not limit the
        problem, as with gains or costs.

    Examples
    --------
    >>> import flowmodels as fm
    >>> network = fm.Network([("s", "a", 5), ("a", "t", 4), ("s", "t", 2)])
    >>> print(fm.cut_capacity(network, ["s"], "s", "t").value)
    7
    """
    crisp = _scenario(state_problem(network, source, sink, problem), end, alpha)
    if not crisp.has_cut:
        cause = crisp.extension or ("costs" if crisp.has_costs else "gains")
        advice = "; for the capacities alone, ask for the problem max-flow" if cause == "costs" else ""
        raise InputError(f"a cut's capacity does not bound a problem with {cause}{advice}")
    names = Names(crisp.network)
    is_one = source_side in names or isinstance(source_side, str) or not isinstance(source_side, Iterable)
    try:
        cut = cut_around(crisp, [source_side] if is_one else list(source_side), names)
    except Mistake as mistake:
        raise InputError(str(mistake)) from None
    working, net_flow = _working(crisp, cut), None
    if flow is not None:
        flows = read_start(flow, crisp, "the flow").flows
        if (fault := next(flow_faults(crisp, flows), None)) is not None:
            raise InputError(f"the flow is not feasible: {fault}")
        out, back = (flows[np.array(arcs, dtype=np.intp)] for arcs in (cut.arcs, cut.reverse_arcs))
        net_flow = Vector.join([out, -back]).total()
        working.append(f"Net flow across it: f(S,T) - f(T,S) = {_sum(out)} - {_sum(back)} = {show(net_flow)}")
    return CutCapacity(
        cut.value, cut.source_side, cut.arcs, cut.reverse_arcs, net_flow, (*working, *crisp.notes)
    )


def _scenario(problem: Problem, end: End | None, alpha: Any) -> Problem:
    if (uncertainty := problem.network.uncertainty) == "crisp":
        return problem
    if end not in ENDS or (uncertainty == "fuzzy" and alpha is None):
        also = ", and a level alpha" if uncertainty == "fuzzy" else ""
        raise InputError(f"with {uncertainty} data, a cut's capacity needs an end, low or high{also}")
    return problem.scenario(end, 0 if alpha is None else level(alpha))


def _working(problem: Problem, cut: Cut) -> list[str]:
    net, inside = problem.network, set(cut.source_side)
    outside = [node for node in net.nodes if node not in inside]
    bounds, letters = (net.capacity, net.lower), "cl"
    if not problem.maximises:
        bounds, letters = bounds[::-1], letters[::-1]
    lines = [
        f"Capacity of the cut: {show(cut.value)}",
        f"S = {node_set(cut.source_side)}, T = {node_set(outside)}",
    ]
    sums = []
    for way, arcs, bound, letter in zip(
        ("S to T", "T to S"), (cut.arcs, cut.reverse_arcs), bounds, letters, strict=True
    ):
        amounts = bound.crisp[np.array(arcs, dtype=np.intp)]
        named = (f"{net.arc_name(arc)} ({show(amount)})" for arc, amount in zip(arcs, amounts, strict=True))
        what = "capacities" if letter == "c" else "lower bounds"
        lines.append(
            f"From {way}, with their {what}: {first_few(named, _MOST_TERMS)}"
            if arcs
            else f"No arc goes from {way}."
        )
        sums.append(_sum(amounts))
    formula, figures = f"{letters[0]}(S,T) - {letters[1]}(T,S)", " - ".join(sums)
    if len(own := node_terms(problem, cut)):
        formula, figures = f"{formula} + supplies and demands that are cut", f"{figures} + {_sum(own)}"
    lines.append(f"{formula} = {figures} = {show(cut.value)}")
    if len(problem.limited_nodes):
        lines.append("This cut has only arcs in it, so the capacities of nodes do not count.")
    return lines


def _sum(terms: Vector) -> str:
    if len(terms) > _MOST_TERMS:
        terms = Vector.of([terms.total()])
    text = " + ".join(map(show, terms)).replace("+ -", "- ") or "0"
    return f"({text})" if len(terms) > 1 or text.startswith("-") else text
