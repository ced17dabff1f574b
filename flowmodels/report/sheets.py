"""A result as rows for a CSV file or a workbook."""

from collections.abc import Sequence
from dataclasses import astuple
from typing import TypeAlias

from flowmodels.core.certificate import Status
from flowmodels.core.curve import FuzzyValue
from flowmodels.core.result import Result
from flowmodels.core.timeline import ByPeriod
from flowmodels.report import words
from flowmodels.report.extensions.routes import listings
from flowmodels.report.sensitivities import listed_rates
from flowmodels.report.tables import data_columns, flow_columns
from flowmodels.report.text import explanation
from flowmodels.solving.analysis.sensitivity import FIGURES, Sensitivity

Sheet: TypeAlias = tuple[Sequence[str], Sequence[Sequence[object]]]


def flow_sheet(result: Result) -> Sheet:
    """A row for each arc, in input order. A path problem has its distances or its activities instead."""
    if result.instance.finds_routes:
        return next(iter(_route_sheets(result).values()), (["node", "distance", "predecessor"], []))
    net = result.network
    tails, heads = ([str(net.nodes[node]) for node in side.tolist()] for side in (net.tails, net.heads))
    columns: dict[str, Sequence[object]] = {"from": tails, "to": heads, **flow_columns(result)}
    for prefix, end in (
        (("low-end ", result.low), ("high-end ", result.high)) if result.low else [("", result)]
    ):
        if end is not None and end.routing is not None:
            columns |= {f"{prefix}flow:{name}": flow for name, flow in end.commodity_flows.items()}
            columns |= {} if end.arc_prices is None else {f"{prefix}price": end.arc_prices}
    columns |= data_columns(net)
    return list(columns), list(zip(*columns.values(), strict=True))


def single_sheet(result: Result) -> Sheet:
    """For a file that holds one table. If there is no optimum, the table must say so itself."""
    header, rows = flow_sheet(result) if result.by_period is None else period_sheet(result.by_period)
    if result.status not in (Status.INFEASIBLE, Status.UNBOUNDED):
        return header, rows
    if result.instance.finds_routes or result.by_period is not None or not rows:
        return ["status"], [[str(result.status)]]
    return [*header, "status"], [[*row, str(result.status)] for row in rows]


def period_sheet(plan: ByPeriod) -> Sheet:
    columns = plan.columns()
    columns |= {name: list(map(str, columns[name])) for name in ("from", "to")}
    return list(columns), list(zip(*columns.values(), strict=True))


def workbook_sheets(result: Result, *, paths: bool, analysis: Sensitivity | None) -> dict[str, Sheet]:
    sentences = filter(None, (*explanation(result), words.verdict(result), *result.notes))
    sheets = {
        "Flows": flow_sheet(result),
        "Answer": ([words.headline(result)], [[sentence] for sentence in sentences]),
    }
    if result.instance.finds_routes:
        return _route_sheets(result) | {"Answer": sheets["Answer"]}
    if result.by_period is not None:
        sheets = {"By period": period_sheet(result.by_period)} | sheets
    if result.prices is not None:
        sheets["Prices"] = ["node", "price"], [[str(node), price] for node, price in result.prices.items()]
    if isinstance(value := result.value, FuzzyValue):
        levels = list(zip(value.alpha, value.low, value.high, strict=True))
        sheets["Levels"] = ["alpha", "low", "high"], levels
    if paths:
        sheets["Paths"] = ["path", "flow", "delivered"], [[str(p), p.flow, p.delivered] for p in result.paths]
    if analysis is not None:
        header = ["arc", "+1 gains", "for up to", "-1 loses", "for up to", "loss without it"]
        rows = [
            [result.network.arc_name(worth.arc), *astuple(worth)[1:], analysis.loss(worth.arc)]
            for worth in analysis
        ]
        sheets["Sensitivity"] = header, rows
        if rates := listed_rates(analysis):
            sheets["Rates"] = list(rates[0]), [[_cell(*entry) for entry in rate.items()] for rate in rates]
    return sheets


def _route_sheets(result: Result) -> dict[str, Sheet]:
    """Of an uncertain result, each table has the rows of both ends."""
    if result.low is None or result.high is None:
        return {title: (header, list(rows)) for title, header, rows, _ in listings(result)}
    sheets: dict[str, Sheet] = {}
    for name, end in (("low", result.low), ("high", result.high)):
        for title, (header, rows) in _route_sheets(end).items():
            earlier = sheets[title][1] if title in sheets else []
            sheets[title] = ["end", *header], [*earlier, *([name, *row] for row in rows)]
    return sheets


def _cell(heading: str, entry: object) -> object:
    return entry if entry is None or heading in ("arc", *FIGURES) else str(entry)
