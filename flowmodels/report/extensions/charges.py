"""Fixed charges and minimum loads: which arcs are open, and what is proved."""

from collections.abc import Iterator
from typing import Any

from combinatorial.steps import Table
from flowmodels.core.certificate import Status
from flowmodels.core.numbers import show
from flowmodels.core.result import Result
from flowmodels.core.text import listed
from flowmodels.report import words
from flowmodels.report.data import gap_data
from flowmodels.report.extensions.presenter import Presenter
from flowmodels.report.tables import and_more, range_table


def _reason(result: Result) -> str:
    if result.status == Status.INFEASIBLE and result.witness is None:
        return "No flow exists: some flows fit the bounds, but each uses an arc below its minimum load."
    if result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
        return words.lack_of_optimum(result)
    net, opened = result.network, result.open_arcs
    if not opened:
        return "No arc with a fixed cost or a minimum load is used."
    names = listed([net.arc_name(arc) for arc in opened[:8]], len(opened))
    paid = sum(net.fixed_cost[arc] for arc in opened) if result.instance.has_costs else 0
    return f"It opens {names}" + (f", for fixed costs of {show(paid)} in all." if paid else ".")


def _tables(result: Result, most: int | None) -> Iterator[tuple[str, Table]]:
    net, flows, opened = result.network, result.flows, result.open_arcs
    if (amounts := range_table(result, most)) is not None:
        yield "Supplies and demands", amounts
    if flows is None or not opened or net.fixed_cost.is_all(0) or not result.instance.has_costs:
        return
    rows = [[net.arc_name(arc), show(flows[arc]), show(net.fixed_cost[arc])] for arc in opened[:most]]
    where = "" if result.instance.chosen is None else f" at the {result.instance.chosen.end} end"
    footer = and_more(len(opened) - len(rows), "arcs")
    yield f"Open arcs{where}", Table(["arc", "flow", "fixed cost"], rows, footer=footer)


def _data(result: Result) -> dict[str, Any]:
    return ({} if result.flows is None else {"open_arcs": list(result.open_arcs)}) | gap_data(result)


def _proof(result: Result) -> Iterator[str]:
    yield "An exact check shows that the flow meets every bound, balance and minimum, and has this value."
    if result.proof == "solver":
        yield words.unchecked("no other choice of arcs is better")
    else:
        yield (
            "No other choice of arcs is better. In the relaxation, an arc may be partly open, and pays only "
            "that part of its fixed cost. It has the same optimum, and its node prices were checked exactly."
        )


PRESENTER = Presenter(_reason, _tables, _data, _proof)
