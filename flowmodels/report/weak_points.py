"""Residual networks, lists of cuts, global cuts and interdictions, as text and as data."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from combinatorial.steps import Table
from flowmodels.core.certificate import Status
from flowmodels.core.network import Network
from flowmodels.core.numbers import rounded_text, show
from flowmodels.core.result import Result
from flowmodels.core.text import counted, listed, node_set
from flowmodels.report import tables, words
from flowmodels.report.data import approximate, both_ways, cut_data, exact, to_dict
from flowmodels.report.terminal import aligned, lines_of
from flowmodels.report.text import bullets, wrapped
from flowmodels.solving.analysis.global_cut import GlobalCut
from flowmodels.solving.analysis.interdiction import Interdiction
from flowmodels.solving.analysis.residual_network import ResidualNetwork

if TYPE_CHECKING:
    from flowmodels.validation.answers.given_cut import CutCapacity


def residual_text(net: ResidualNetwork) -> str:
    table = tables.arc_table(net)
    remarks = (
        "a limit at a node"
        if arc is None
        else f"can {'lower' if is_reverse else 'raise'} the flow on arc {arc}"
        for arc, is_reverse in zip(net.original_arcs, net.is_reverse, strict=True)
    )
    rows = [[*row, remark] for row, remark in zip(table.rows, remarks, strict=False)]
    return lines_of([words.network_title(net), *aligned(Table([*table.header, ""], rows, 2, table.footer))])


def residual_data(net: ResidualNetwork) -> dict[str, Any]:
    arcs = []
    for arc, original, is_reverse in zip(net.arcs, net.original_arcs, net.is_reverse, strict=True):
        figures = {"capacity": arc.capacity, "gain": arc.gain, "cost": arc.cost}
        arcs.append(
            {"from": str(arc.tail), "to": str(arc.head), "original_arc": original, "is_reverse": is_reverse}
            | {name: approximate(figure) for name, figure in figures.items()}
            | {"exact": {name: exact(figure) for name, figure in figures.items()}}
        )
    return {"nodes": list(map(str, net.nodes)), "arcs": arcs}


def cuts_text(result: Result, proofs: Sequence[Result], is_complete: bool) -> str:
    """`proofs` are the result again, each with one of its cuts."""
    count = counted(len(proofs), words.cut_name(result))
    found = f"It has {count}." if is_complete else f"It has more than {count}; raise --limit to see more."
    lines = [words.headline(result), f"{found} Each cut below was checked in exact arithmetic."]
    lines += [line for note in result.notes for line in wrapped(note)]
    for number, proof in enumerate(proofs, start=1):
        lines += bullets([words.reason(proof)], f"{number:>{len(str(len(proofs)))}}.")
    return lines_of(lines)


def cuts_data(result: Result, proofs: Sequence[Result], is_complete: bool) -> dict[str, Any]:
    cuts = [cut_data(proof.cut) for proof in proofs if proof.cut is not None]
    data = {"status": str(result.status), "problem": result.problem, "proof": "exact"} | both_ways(
        result.value
    )
    return data | {"cuts": cuts, "complete": is_complete, "notes": list(result.notes)}


def cut_capacity_data(cut: "CutCapacity") -> dict[str, Any]:
    data = both_ways(cut.value) | {"source_side": list(map(str, cut.source_side))}
    data |= {"arcs": list(cut.arcs), "reverse_arcs": list(cut.reverse_arcs), "working": list(cut.working)}
    return data | {"net_flow": None if cut.net_flow is None else both_ways(cut.net_flow)}


def global_cut_text(cut: GlobalCut) -> str:
    def sentence(end: GlobalCut) -> str:
        side = set(end.source_side)
        sides = f"{node_set(end.source_side)} to {node_set([n for n in end.network.nodes if n not in side])}"
        if not end.arcs:
            return f"No arc leads from {sides}."
        return f"The cut is {_with_capacities(end.network, end.arcs)}, from {sides}."

    proof = (
        "No cut is smaller. To prove this, the nodes were put in order. That amount can flow to each node "
        "from the nodes before it, and also back to them. These flows were checked in exact arithmetic."
    )
    said = [f"{name}{sentence(end)}" for name, end in _ends(cut)]
    return _text(f"Global minimum cut: {words.value_words(cut.value)}", [*said, proof])


def global_cut_data(cut: GlobalCut) -> dict[str, Any]:
    data = {"status": "optimal", "proof": cut.proof, **both_ways(cut.value)}
    data |= {"source_side": list(map(str, cut.source_side)), "arcs": list(cut.arcs)}
    return data | {name: global_cut_data(end) for name, end in (("low", cut.low), ("high", cut.high)) if end}


def interdiction_text(found: Interdiction) -> str:
    title = f"{words.question(found.before)}, after the worst loss of {counted(found.count, 'arc')}"
    status = "" if found.status == Status.OPTIMAL else f" ({found.status})"
    title += f": {words.value_words(found.value)}{status}"
    said = [f"{name}{' '.join(_interdiction_sentences(end))}" for name, end in _ends(found)]
    proof = f"The flow that remains was checked in exact arithmetic. {words.unchecked('no choice is worse')}"
    return _text(title, [*said, proof, *found.before.instance.notes])


def interdiction_data(found: Interdiction) -> dict[str, Any]:
    net = found.before.network
    data = {"status": str(found.status), "proof": found.proof, **both_ways(found.value), "count": found.count}
    data["arcs"] = list(found.arcs)
    data["removed"] = [{"from": str(net.arcs[arc].tail), "to": str(net.arcs[arc].head)} for arc in found.arcs]
    data |= {"before": both_ways(found.before.value), "after": to_dict(found.after)}
    data |= {} if found.bound is None else {"bound": both_ways(found.bound)}
    ends = (("low", found.low), ("high", found.high))
    return data | {name: interdiction_data(end) for name, end in ends if end}


def _interdiction_sentences(found: Interdiction) -> Iterator[str]:
    before, after = (
        "no limit" if end.value is None else words.value_words(end.value)
        for end in (found.before, found.after)
    )
    if found.status == Status.UNBOUNDED:
        yield "The flow has no limit, whichever of the arcs are lost."
    elif not found.arcs:
        yield (
            "No choice of so few arcs reduces the flow."
            if found.bound is None
            else "No harmful choice was found."
        )
    else:
        lost = _with_capacities(found.before.network, found.arcs)
        yield f"Without {lost}, it goes from {before} to {after}."
        if len(found.arcs) < found.count and found.bound is None:
            yield "Losing more arcs, up to the number asked for, does no more harm."
    if found.bound is not None:
        yield "The search reached its time limit."
        yield f"No choice leaves a flow of less than {rounded_text(found.bound)}."


def _with_capacities(net: Network, arcs: Sequence[int]) -> str:
    shown = arcs[: tables.MOST_ROWS]
    named = [f"{net.arc_name(arc)} ({show(net.capacity.crisp[arc])})" for arc in shown]
    return listed(named, len(arcs), most=len(shown))


def _ends(answer: Any) -> list[tuple[str, Any]]:
    return [("", answer)] if answer.low is None else [("Low end. ", answer.low), ("High end. ", answer.high)]


def _text(title: str, sentences: Iterable[str]) -> str:
    return lines_of([title, *(line for sentence in sentences for line in wrapped(sentence))])
