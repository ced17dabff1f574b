"""A sensitivity analysis as sentences, tables and data."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from combinatorial.steps import Table
from flowmodels.core.certificate import Status
from flowmodels.core.numbers import Number, exact_text, show
from flowmodels.core.result import Result
from flowmodels.core.text import listed
from flowmodels.models.intervals import data_words
from flowmodels.report.data import approximate
from flowmodels.report.tables import MOST_ROWS, and_more
from flowmodels.report.terminal import aligned, lines_of
from flowmodels.report.text import wrapped
from flowmodels.report.words import cut_name
from flowmodels.solving.analysis.rates import Rate
from flowmodels.solving.analysis.sensitivity import FIGURES, GROUPS, Group, Sensitivity

WORTH_READING = (
    "In the table, '+1 gains' is how much the optimum improves for each extra unit of capacity, and "
    "'−1 loses' is how much it worsens for each unit less. 'For up to' is the number of units for which "
    "that rate holds."
)

_VITAL = 5
_NAMES = ("arc", "node", "number", "against")
_TITLES: dict[Group, str] = {
    "capacity": "capacities, if the flow stays a maximum flow",
    "lower": "lower bounds",
    "cost": "costs",
    "supply": "supplies and demands",
    "node capacity": "node capacities",
    "amount": "the amount",
}


def has_sensitivity(result: Result) -> bool:
    return result.status == Status.OPTIMAL and not (result.instance.extension or result.instance.finds_routes)


def sensitivity_note(result: Result) -> str:
    """Why a result has no analysis, or which of its scenarios is analysed. Most results need no note."""
    problem = result.instance
    if result.status != Status.OPTIMAL:
        return "There is no sensitivity without an optimum."
    if problem.extension is not None:
        return f"Sensitivity is not supported with {problem.extension}."
    if problem.finds_routes:
        return f"Sensitivity is not supported for the {result.problem} problem."
    if result.low is None:
        return ""
    data = data_words(problem, tight=False)
    return f"The sensitivity analysis is for the {problem.widest_end} end, which has {data}."


def sensitivity_sentences(analysis: Sensitivity) -> Iterator[str]:
    result, net = analysis.result, analysis.result.network
    if result.instance.amount is not None:
        yield f"The amount to deliver stays fixed at {show(result.instance.amount)}."
    every, some = analysis.in_every_cut, analysis.in_some_cut
    if every is not None and some is not None:
        always, sometimes = (
            listed([net.arc_name(arc) for arc in arcs[:20]], len(arcs))
            for arcs in (every, sorted(set(some) - set(every)))
        )
        cut = cut_name(result)
        first = f"Every {cut} contains {always}." if always else f"No arc is in every {cut}."
        second = f"Only some of them contain {sometimes}." if sometimes else "No arc is in only some of them."
        yield f"{first} {second}"
    if vital := analysis.most_vital(_VITAL):
        losses = listed([f"{net.arc_name(arc)} ({_loss_words(loss)})" for arc, loss in vital])
        noun = "cell" if result.instance.is_tableau else "arc"
        subject = f"{noun} is" if len(vital) == 1 else f"{noun}s are"
        meaning = "the loss" if vital[0][1] is not None else "the loss, or say that no flow exists,"
        yield f"The most vital {subject} {losses}. The brackets give {meaning} if that {noun} is removed."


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
        amounts = map(show, analysis.stated(arc))
        rows.append([net.arc_name(arc), *amounts, *more, *less, _loss_words(analysis.loss(arc))])
    header = ["arc", "flow", "capacity", "+1 gains", "for up to", "−1 loses", "for up to", "loss without it"]
    footer = f"{len(arcs)} of {len(analysis):,} arcs are shown; solve --sensitivity --json has all."
    return Table(header, rows, footer=footer if len(arcs) < len(analysis) else "")


def curve_table(analysis: Sensitivity, arc: int) -> Table:
    curve = analysis.curve(arc)
    beyond = f"changes by {show(curve.final_slope)} for each unit" if curve.final_slope else "stays constant"
    rows = [[show(capacity), show(value)] for capacity, value in curve.points]
    return Table(["capacity", "optimum"], rows, 0, f"It is linear between these points, and then {beyond}.")


def rate_tables(analysis: Sensitivity, most: int = MOST_ROWS) -> Iterator[tuple[str, str, Table]]:
    """For each kind of number that the problem has: a title, how to read the table, and the table."""
    for group in _groups(analysis):
        rates, count = analysis.first_rates(group, most)
        if not rates:
            continue
        rows = [row for rate in rates for row in _rate_rows(analysis, rate)]
        header = [title for title in rows[0] if any(row[title] for row in rows)]
        footer = and_more(count - len(rates))
        footer += "; solve --sensitivity --json has all." if footer else ""
        cells = [[row[title] for title in header] for row in rows]
        table = Table(header, cells, sum(title in header for title in _NAMES), footer)
        title = _TITLES[group].replace("costs", f"{analysis.result.instance.value_name}s")
        yield f"Sensitivity to {title}", " ".join(_reading(analysis, group, rates)), table


def listed_rates(analysis: Sensitivity) -> list[dict[str, Any]]:
    """All that `rate_tables` would show, as flat rows."""
    return analysis.table(
        [rate for group in _groups(analysis) for rate in analysis.first_rates(group, None)[0]]
    )


def has_capacities(analysis: Sensitivity) -> bool:
    """The cells of a tableau usually have none."""
    problem = analysis.result.instance
    return not (problem.is_tableau and problem.stated.capacity.is_all(math.inf))


def sensitivity_text(analysis: Sensitivity) -> str:
    sentences = [line for sentence in sensitivity_sentences(analysis) for line in wrapped(sentence)]
    rates = [
        line
        for title, reading, table in rate_tables(analysis)
        for line in ("", title, *wrapped(reading), *aligned(table))
    ]
    if not has_capacities(analysis):
        return lines_of([*rates, *(["", *sentences] if sentences else ())][1:])
    lines = [
        "Sensitivity to capacities",
        *sentences,
        *wrapped(WORTH_READING),
        "",
        *aligned(worth_table(analysis)),
    ]
    for arc, _ in analysis.most_vital(_VITAL)[:1]:
        title = f"How the optimum depends on the capacity of {analysis.result.network.arc_name(arc)}"
        lines += ["", title, *aligned(curve_table(analysis, arc))]
    return lines_of([*lines, *rates])


def sensitivity_data(analysis: Sensitivity) -> dict[str, Any]:
    """A range with no end is `null`, and "inf" under `exact`."""
    net, flows, arcs = analysis.result.network, analysis.result.flows, []
    assert flows is not None
    # The walk that empties a large flow empties small ones on its way, and those then need none.
    for arc in np.argsort(-flows.floats(), kind="stable").tolist():
        analysis.curve(arc)
    for arc, worth in enumerate(analysis):
        curve = analysis.curve(arc)
        figures = {name: figure for name, figure in vars(worth).items() if name != "arc"}
        figures |= {"loss": analysis.loss(arc), "final_slope": curve.final_slope}
        spelt = [
            {name: spell(figure) for name, figure in figures.items()}
            | {"curve": [list(map(spell, point)) for point in curve.points]}
            for spell in (_approximate, _exact)
        ]
        ends = {"from": str(net.nodes[net.tails[arc]]), "to": str(net.nodes[net.heads[arc]])}
        arcs.append({**ends, **spelt[0], "exact": spelt[1]})
    return {
        "arcs": arcs,
        "in_every_cut": analysis.in_every_cut,
        "in_some_cut": analysis.in_some_cut,
        "most_vital": [arc for arc, _ in analysis.most_vital(_VITAL)],
        "rates": list(map(_rate_data, listed_rates(analysis))),
    }


def _groups(analysis: Sensitivity) -> tuple[Group, ...]:
    """Capacities have a table of their own. They need a second only if that holds the amount fixed."""
    return GROUPS if analysis.result.instance.first_stage is not None else GROUPS[1:]


def _reading(analysis: Sensitivity, group: Group, rates: list[Rate]) -> Iterator[str]:
    problem = analysis.result.instance
    value = problem.value_name if problem.has_costs else "flow"
    number = {"cost": f"arc's {value}", "supply": "supply or demand", "lower": "lower bound"}.get(
        group, group
    )
    yield f"The rate is the change in the total {value} for each unit that the {number} rises."
    if group == "cost":
        yield "It equals the arc's flow. The column 'reduced' gives the reduced cost."
    if any(rate.against is not None for rate in rates):
        yield "Supply and demand must stay in balance, so the node under 'against' changes too."
    if rates[0].carried is not None:
        yield "The column 'amount' gives the change in the maximum flow."


def _rate_rows(analysis: Sensitivity, rate: Rate) -> Iterator[dict[str, str]]:
    """One row, or two if the rate changes just where the number now is."""
    carried = (None, None) if rate.carried is None else (rate.carried.below, rate.carried.above)
    below, above = (rate.below, carried[0]), (rate.above, carried[1])
    pieces = [(below, rate.low, rate.current), (above, rate.current, rate.high)]
    pieces = [(below, rate.low, rate.high)] if below == above else [p for p in pieces if p[0][0] is not None]
    first = {
        "arc": "" if rate.arc is None else analysis.result.network.arc_name(rate.arc),
        "node": "" if rate.node is None else str(rate.node),
        "number": rate.field if rate.field.endswith(("supply", "demand")) else "",
        "against": "" if rate.against is None else str(rate.against),
        "now": show(rate.current),
        "reduced": show(analysis.reduced_cost(rate.arc)) if rate.field == "cost" else "",
    }
    for (slope, amount), low, high in pieces:
        figures = {"rate": "cannot change" if slope is None else show(slope)}
        figures["amount"] = "" if amount is None else show(amount)
        yield first | figures | {"holds from": show(low), "to": show(high)}
        first = dict.fromkeys(first, "")


def _rate_data(row: dict[str, Any]) -> dict[str, Any]:
    places = {name: row[name] for name in row if name not in FIGURES and row[name] is not None}
    figures = {name: row[name] for name in FIGURES if name in row}
    return (
        {name: place if name == "arc" else str(place) for name, place in places.items()}
        | {name: _approximate(figure) for name, figure in figures.items()}
        | {"exact": {name: _exact(figure) for name, figure in figures.items()}}
    )


def _approximate(figure: Number | None) -> Any:
    """Most figures are whole or unlimited, and there are a dozen for each arc."""
    if type(figure) is int and figure.bit_length() < 64:
        return figure
    return None if figure is None or type(figure) is float else approximate(figure)


def _exact(figure: Number | None) -> str | None:
    return None if figure is None else exact_text(figure)


def _range_words(units: Number) -> str:
    return "any" if units == math.inf else show(units)


def _loss_words(loss: Number | None) -> str:
    return "infeasible" if loss is None else show(loss)
