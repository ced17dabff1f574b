"""Several commodities: what each delivers and where it goes, and what the shared capacities are worth."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from combinatorial.steps import Table
from flowmodels.core.certificate import Status
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, exact_text, ratio, show
from flowmodels.core.ranges import Between
from flowmodels.core.result import Result
from flowmodels.core.vector import Vector
from flowmodels.models.commodities import MaxConcurrent
from flowmodels.proof.commodities.flows import delivered
from flowmodels.proof.commodities.prices import dual_bound, terms
from flowmodels.report import words
from flowmodels.report.data import approximate, both_ways
from flowmodels.report.extensions.presenter import Presenter
from flowmodels.report.tables import MOST_ROWS, and_more, sum_table

# With more, each commodity's flow gets rows of its own instead of a column.
_MOST_COLUMNS = 6


def _reason(result: Result) -> str:
    problem = result.instance
    if result.status == Status.INFEASIBLE:
        return f"No flow exists: {result.witness}."
    if result.status == Status.UNBOUNDED:
        return words.lack_of_optimum(result) if result.ray else "No commodity has an amount that must be met."
    value, limits = words.value_words(result.value), words.binding(result)
    if problem.has_costs:
        most = ""
        if result.max_flow is not None:
            most = f"It delivers as much as possible, which is {words.value_words(problem.amount)}. "
        best = f"each commodity takes its best routes, so no flow {words.better(problem)} than {value}."
        if limits == "no arc":
            return f"{most}No shared limit affects the optimum: {best}"
        return f"{most}Bottleneck: {limits}. If the prices of these limits are paid as tolls, {best}"
    if isinstance(problem, MaxConcurrent):
        if limits == "no arc":
            return "Even with larger capacities, these arcs cannot meet the amounts of every commodity."
        return f"Bottleneck: {limits}. Their prices prove that at most {value} times the amounts can fit."
    if limits == "no arc":
        return "No shared limit affects the optimum: each commodity delivers all that it could alone."
    return f"Bottleneck: {limits}. Their prices prove that no choice of routes delivers more than {value}."


def _tables(result: Result, most: int | None) -> Iterator[tuple[str, Table]]:
    where = "" if result.instance.chosen is None else f", at the {result.instance.chosen.end} end"
    if result.routing is not None:
        yield f"Commodities{where}", _commodity_table(result, most)
        if (flows := flow_table(result, most)).rows:
            yield f"Flows by commodity{where}", flows
    if result.status != Status.UNBOUNDED and (limits := _priced_limits(result)):
        rows = [[name, show(amount), show(price)] for name, amount, price in limits[:most]]
        table = Table(["limit", "amount", "price"], rows, footer=and_more(len(limits) - len(rows), "limits"))
        yield f"Prices of the shared limits{where}", table


def _commodity_table(result: Result, most: int | None) -> Table:
    totals = _totals(result)
    rows = [
        [str(name), _demand_words(result, name), *map(show, own.values())]
        for name, own in list(totals.items())[:most]
    ]
    header = ["commodity", "demand", *next(iter(totals.values()))]
    return Table(header, rows, footer=and_more(len(totals) - len(rows), "commodities"))


def _totals(result: Result) -> dict[Any, dict[str, Number]]:
    assert result.routing is not None
    net, problem = result.network, result.instance
    amounts = delivered(result.shown.instance, result.routing)
    totals = {name: {"delivered": amount} for name, amount in zip(net.commodities, amounts, strict=True)}
    for name, flow in result.commodity_flows.items() if problem.has_costs else ():
        totals[name][problem.value_name] = flow.dot(net.commodity_costs.get(name, net.cost))
    return totals


def _demand_words(result: Result, name: Any) -> str:
    supplies = result.network.commodities[name].values()
    ranges = (each if isinstance(each, Between) else Between(each, each) for each in supplies)
    demands = [-each for each in ranges if each.high <= 0]
    whole = Between(sum(each.low for each in demands), Vector.of(each.high for each in demands).total())
    return show(whole.low) if whole.low == whole.high else str(whole)


def flow_table(result: Result, most: int | None) -> Table:
    net, flows = result.network, result.commodity_flows
    assert result.flows is not None
    if len(flows) <= _MOST_COLUMNS:
        arcs = _nonzero(result.flows)
        rows = [[net.arc_name(arc), *(show(flow[arc]) for flow in flows.values())] for arc in arcs[:most]]
        return Table(["arc", *map(str, flows)], rows, footer=and_more(len(arcs) - len(rows), "arcs"))
    used = [(name, arc) for name, flow in flows.items() for arc in _nonzero(flow)]
    rows = [[str(name), net.arc_name(arc), show(flows[name][arc])] for name, arc in used[:most]]
    return Table(["commodity", "arc", "flow"], rows, 2, and_more(len(used) - len(rows)))


def _priced_limits(result: Result) -> list[tuple[str, Number, Number]]:
    """The name, amount and price of each, dearest first."""
    net, prices, limits = result.network, result.arc_prices, []
    for arc in [] if prices is None else _nonzero(prices):
        assert prices is not None
        name, bounds = ("capacity", net.capacity) if prices[arc] > 0 else ("lower bound", net.lower)
        limits.append((f"{name} of {net.arc_name(arc)}", bounds.crisp[arc], prices[arc]))
    for node, toll in result.tolls.items():
        limits.append((f"capacity of node {node}", net.node_capacity.crisp[net.index(node)], toll))
    return sorted(limits, key=lambda limit: -limit[2])


def _data(result: Result) -> dict[str, Any]:
    net, names = result.network, list(map(str, result.network.nodes))
    data: dict[str, Any] = {}
    if result.routing is not None:
        data["commodities"] = {
            str(name): {key: both_ways(number) for key, number in own.items()}
            for name, own in _totals(result).items()
        }
        data["commodity_flows"] = flow_data(result)
    if result.arc_prices is not None and result.certificate is not None:
        data["arc_prices"] = _arc_data(net, "price", result.arc_prices)
        data["commodity_prices"] = {
            str(name): dict(zip(names, map(exact_text, prices), strict=True))
            for name, prices in zip(net.commodities, result.certificate.commodity_prices or (), strict=True)
        }
    return data


def flow_data(result: Result) -> dict[str, Any]:
    return {
        str(name): _arc_data(result.network, "flow", flow) for name, flow in result.commodity_flows.items()
    }


def _arc_data(net: Network, key: str, numbers: Vector) -> list[dict[str, Any]]:
    """Only the arcs whose number is not 0."""
    return [
        {
            "arc": arc,
            "from": str(net.nodes[net.tails[arc]]),
            "to": str(net.nodes[net.heads[arc]]),
            key: approximate(numbers[arc]),
            "exact": exact_text(numbers[arc]),
        }
        for arc in _nonzero(numbers)
    ]


def _proof(result: Result) -> Iterator[str | tuple[str, Table]]:
    problem, certificate = result.instance, result.certificate
    assert certificate is not None
    found, sign = terms(problem, certificate), 1 if problem.maximises else -1
    rows = [
        [name, show(amount), show(sign * price), show(sign * price * amount)]
        for name, amount, price in _priced_limits(result)
    ]
    if not isinstance(problem, MaxConcurrent):
        own = zip(result.network.commodities, found.of_commodities, strict=True)
        rows += [[f"supplies and demands of {name}", "", "", show(sign * term)] for name, term in own if term]
    if problem.amount and found.of_amount:
        term = sign * found.of_amount
        rows.append(
            ["amount to deliver", show(problem.amount), show(ratio(term, problem.amount)), show(term)]
        )
    total = dual_bound(problem, certificate)
    yield "The bound", sum_table(rows[:MOST_ROWS], len(rows), total)
    bound = show(total)
    yield (
        "Each commodity has its own price at each node. If it pays the prices of the shared limits as tolls, "
        "it cannot make a profit on any arc that it may use."
    )
    if len(prices := result.commodity_prices) <= _MOST_COLUMNS:
        nodes = result.network.nodes[:MOST_ROWS]
        rows = [[str(node), *(show(own[node]) for own in prices.values())] for node in nodes]
        hidden = and_more(result.network.node_count - len(nodes), "nodes")
        yield "Node prices", Table(["node", *map(str, prices)], rows, footer=hidden)
    if isinstance(problem, MaxConcurrent):
        paid = show(-sum(found.of_commodities))
        yield f"So sending all the amounts once costs at least {paid}, and the limits are worth {bound}."
    else:
        yield "So no flow is better than the total above, which values the limits at these prices."
    yield f"The flow above meets every bound and balance, and {problem.verb} {bound}, so it is optimal."


def _nonzero(numbers: Vector) -> list[int]:
    places: list[int] = np.flatnonzero(numbers.differs(0)).tolist()
    return places


PRESENTER = Presenter(_reason, _tables, _data, _proof)
