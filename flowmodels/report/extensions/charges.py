"""Fixed charges and minimum loads: which arcs are open, and what is proved."""

from collections.abc import Iterator
from typing import Any

from combinatorial.steps import Table
from flowmodels.core.certificate import Status
from flowmodels.core.numbers import show
from flowmodels.core.result import Result
from flowmodels.core.text import listed
from flowmodels.report import words
from flowmodels.report.data import both_ways
from flowmodels.report.extensions.presenter import Presenter
from flowmodels.report.tables import and_more, range_table


def _reason(result: Result) -> str:
    if result.status == Status.INFEASIBLE and result.witness is None:
        return "No flow exists: flows would fit the bounds, but none gives each arc nothing or its minimum."
    if result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
        return words.lack_of_optimum(result)
    net, opened = result.network, result.open_arcs
    if not opened:
        return "No arc with a fixed cost or a minimum is used."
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
    yield (
        "Open arcs"
        if result.instance.chosen is None
        else f"Open arcs at the {result.instance.chosen.end} end",
        Table(["arc", "flow", "fixed cost"], rows, footer=and_more(len(opened) - len(rows), "arcs")),
    )


def _data(result: Result) -> dict[str, Any]:
    data: dict[str, Any] = {} if result.flows is None else {"open_arcs": list(result.open_arcs)}
    if result.bound is not None:
        data |= {
            "bound": both_ways(result.bound, is_exact=False),
            "gap": both_ways(result.gap, is_exact=False),
        }
    return data


def _proof(result: Result) -> Iterator[str]:
    yield "The flow keeps every bound, balance and minimum, and has this value. That was checked exactly."
    if result.proof == "solver":
        yield "That no other choice of arcs is better rests on HiGHS's branch and bound, in floats."
    else:
        yield (
            "No other choice of arcs is better. The relaxation, in which an arc may be partly open and pays "
            "that part of its charge, has the same optimum, and its node prices were checked exactly."
        )


PRESENTER = Presenter(_reason, _tables, _data, _proof)
