"""A sensitivity analysis as sentences, tables and data."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from combinatorial.steps import Table
from flowmodels.core.numbers import Number, show
from flowmodels.core.text import listed
from flowmodels.report.data import approximate, exact
from flowmodels.report.tables import MOST_ROWS
from flowmodels.report.terminal import aligned, lines_of
from flowmodels.report.text import wrapped
from flowmodels.report.words import cut_name
from flowmodels.solving.sensitivity import Sensitivity

_VITAL = 5


def sensitivity_sentences(analysis: Sensitivity) -> Iterator[str]:
    result, net = analysis.result, analysis.result.network
    if result.instance.amount is not None:
        yield f"The amount carried is held at {show(result.instance.amount)}."
    every, some = analysis.in_every_cut, analysis.in_some_cut
    if every is not None and some is not None:
        others = sorted(set(some) - set(every))
        names = [
            listed([net.arc_name(arc) for arc in arcs[:20]], len(arcs)) or "no arc"
            for arcs in (every, others)
        ]
        yield f"In every {cut_name(result)}: {names[0]}. In some but not all: {names[1]}."
    if vital := analysis.most_vital(_VITAL):
        losses = [f"{net.arc_name(arc)} ({_loss_words(loss)})" for arc, loss in vital]
        yield f"Losing an arc hurts most at {listed(losses)}."


def worth_table(analysis: Sensitivity, most: int = MOST_ROWS) -> Table:
    """Every arc of a small network; of a large one, the most vital and then full ones."""
    net, flows = analysis.result.network, analysis.result.flows
    assert flows is not None
    arcs = list(range(len(analysis)))
    if len(arcs) > most:
        full = np.flatnonzero((flows > 0) & ~(flows < net.capacity.crisp)).tolist()
        vital = [arc for arc, _ in analysis.most_vital(_VITAL)]
        arcs = list(dict.fromkeys([*vital, *(analysis.in_every_cut or ()), *full]))[:most]
    rows = []
    for arc in arcs:
        worth = analysis[arc]
        more = [show(worth.more), _range_words(worth.more_range)]
        less = ["–", "–"] if worth.less is None else [show(worth.less), _range_words(worth.less_range)]
        amounts = [show(flows[arc]), show(net.capacity.crisp[arc])]
        rows.append([net.arc_name(arc), *amounts, *more, *less, _loss_words(analysis.loss(arc))])
    header = ["arc", "flow", "capacity", "+1 gains", "for up to", "−1 loses", "for up to", "loss without it"]
    footer = f"{len(arcs)} of {len(analysis):,} arcs are shown; solve --sensitivity --json has all."
    return Table(header, rows, footer=footer if len(arcs) < len(analysis) else "")


def curve_table(analysis: Sensitivity, arc: int) -> Table:
    curve = analysis.curve(arc)
    beyond = "constant" if curve.final_slope == 0 else f"changing by {show(curve.final_slope)} a unit"
    rows = [[show(capacity), show(value)] for capacity, value in curve.points]
    return Table(
        ["capacity", "optimum"], rows, labels=0, footer=f"Linear between these, and {beyond} beyond."
    )


def sensitivity_text(analysis: Sensitivity) -> str:
    lines = ["Sensitivity to capacities"]
    lines += [line for sentence in sensitivity_sentences(analysis) for line in wrapped(sentence)]
    lines += ["", *aligned(worth_table(analysis))]
    for arc, _ in analysis.most_vital(_VITAL)[:1]:
        title = f"The optimum against the capacity of {analysis.result.network.arc_name(arc)}"
        lines += ["", title, *aligned(curve_table(analysis, arc))]
    return lines_of(lines)


def sensitivity_data(analysis: Sensitivity) -> dict[str, Any]:
    """A range with no end is `null`, and "inf" under `exact`."""
    net, arcs = analysis.result.network, []
    for arc, worth in enumerate(analysis):
        curve = analysis.curve(arc)
        figures = {name: figure for name, figure in vars(worth).items() if name != "arc"}
        figures |= {"loss": analysis.loss(arc), "final_slope": curve.final_slope}
        spelt = [
            {name: spell(figure) for name, figure in figures.items()}
            | {"curve": [list(map(spell, point)) for point in curve.points]}
            for spell in (approximate, exact)
        ]
        ends = {"from": str(net.nodes[net.tails[arc]]), "to": str(net.nodes[net.heads[arc]])}
        arcs.append({**ends, **spelt[0], "exact": spelt[1]})
    return {
        "arcs": arcs,
        "in_every_cut": analysis.in_every_cut,
        "in_some_cut": analysis.in_some_cut,
        "most_vital": [arc for arc, _ in analysis.most_vital(_VITAL)],
    }


def _range_words(units: Number) -> str:
    return "any" if units == math.inf else show(units)


def _loss_words(loss: Number | None) -> str:
    return "infeasible" if loss is None else show(loss)
