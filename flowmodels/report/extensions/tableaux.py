"""Transportation and assignment: the question and the answer as tableaux, in the user's order."""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np

from combinatorial.steps import Table
from combinatorial.transportation.grid import Entry, Grid, fits, grid
from flowmodels.core.certificate import Status
from flowmodels.core.numbers import Number, show
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.core.text import counted, listed
from flowmodels.core.vector import Array, Vector
from flowmodels.models.assignment import Assignment
from flowmodels.models.transportation import Transportation
from flowmodels.report import words
from flowmodels.report.data import both_ways
from flowmodels.report.extensions.presenter import Presenter
from flowmodels.report.tables import MOST_ROWS, and_more, shown


def _model(problem: Problem) -> Transportation:
    assert isinstance(problem, Transportation)
    return problem


def is_shown(problem: Problem) -> bool:
    """Whether a tableau can show all of this problem."""
    return (
        isinstance(problem, Transportation)
        and fits(len(problem.rows), len(problem.columns))
        and not problem.has_bounds
    )


def tableau_of(problem: Problem, flows: Vector | None = None, prices: Vector | None = None) -> Grid:
    model, net, is_matrix = _model(problem), problem.network, isinstance(problem, Assignment)

    def entry(arc: int) -> Entry:
        amount = show(flows[arc]) if arc >= 0 and flows is not None and flows[arc] else ""
        return Entry(shown(net.cost[arc]), amount) if arc >= 0 else Entry("-", is_closed=True)

    right, below = dict[str, list[str]](), dict[str, list[str]]()
    if not is_matrix:
        right["supply"] = list(map(shown, net.supply[model.rows]))
        below["demand"] = list(map(shown, -net.supply[model.columns]))
    if not is_matrix and flows is not None:
        left = _left(problem, flows)
        for margins, name, nodes in ((right, "keeps", model.rows), (below, "short", model.columns)):
            if not left[nodes].is_all(0):
                margins[name] = [show(amount) if amount else "" for amount in left[nodes]]
    if prices is not None:
        right["u"], below["v"] = (list(map(show, side)) for side in _potentials(model, prices))
    worth = problem.value_name
    key = f"Each cell has its {worth}, and then its [allocation]."
    key = "The chosen pairs are in [brackets]." if is_matrix else key
    rows, columns = ([str(net.nodes[node]) for node in side.tolist()] for side in (model.rows, model.columns))
    return grid(
        rows,
        columns,
        entries=[list(map(entry, row)) for row in model.cells.tolist()],
        right=right,
        below=below,
        is_matrix=is_matrix,
        footer="" if flows is None else key,
    )


def _potentials(model: Transportation, prices: Vector) -> tuple[Vector, Vector]:
    """With equal totals, any number may be moved from all u to all v, and books make the first u 0."""
    if not len(model.ranges.nodes) and len(model.rows):
        prices -= prices[int(model.rows[0])]
    prices *= -1 if model.maximises else 1
    return -prices[model.rows], prices[model.columns]


def _proving_prices(result: Result) -> Vector | None:
    """Those that are u and v. With bounds or an amount to deliver, the proof has further terms."""
    model = _model(result.instance)
    is_plain = result.status == Status.OPTIMAL and not model.sinks and not model.has_bounds
    is_plain = is_plain and model.network.capacity.is_all(float("inf"))
    return result.certificate.prices if is_plain and result.certificate else None


def _left(problem: Problem, flows: Vector) -> Vector:
    """What each row keeps, and each column goes without."""
    net = problem.network
    return abs(net.supply) - flows.sum_by(net.tails, net.node_count) - flows.sum_by(net.heads, net.node_count)


def _left_among(result: Result, nodes: Array) -> dict[Hashable, Number]:
    if result.flows is None:
        return {}
    left = _left(result.instance, result.flows)
    nodes = nodes[left[nodes] > 0]
    return dict(zip(result.instance.names(nodes.tolist()), left[nodes], strict=True))


def _reason(result: Result) -> str:
    model, is_matrix = _model(result.instance), isinstance(result.instance, Assignment)
    if result.status == Status.INFEASIBLE:
        return _why_infeasible(result)
    kept, short = _left_among(result, model.rows), _left_among(result, model.columns)
    sentences = []
    if is_matrix and (kept or short):
        sentences.append(f"Left without a partner: {listed([*kept, *short])}.")
    elif kept or short:
        parts = [f"{name} keeps {show(amount)}" for name, amount in kept.items()]
        parts += [f"{name} goes short by {show(amount)}" for name, amount in short.items()]
        sentences.append(f"{listed(parts)}.")
    elif not is_matrix:
        sentences.append("Every supply is sent, and every demand is met.")
    if model.first_stage is not None and model.amount is not None:
        sentences.append(
            f"No more than {show(model.amount)} can be {'paired' if is_matrix else 'delivered'}."
        )
    if result.status == Status.OPTIMAL:
        kind = ("such " if model.sinks else "") + ("assignment" if is_matrix else "allocation")
        sentences.append(f"No {kind} {words.better(model)} than {words.value_words(result.value)}.")
    return " ".join(sentences)


def _why_infeasible(result: Result) -> str:
    model, net, witness = _model(result.instance), result.network, result.witness
    if witness is None or model.has_bounds or net.amount is not None:
        return words.lack_of_optimum(result)
    assert result.certificate is not None and result.certificate.prices is not None
    is_starved = bool((result.certificate.prices > 0).any())
    is_named = np.isin(np.arange(net.node_count), net.indices(list(witness.nodes)))
    side = model.columns if is_starved else model.rows
    needy = side[is_named[side] & net.supply[side].differs(0)]
    near, far = (net.heads, net.tails) if is_starved else (net.tails, net.heads)
    partners = np.unique(far[np.isin(near, needy)])
    wanted, offered = (abs(net.supply[nodes]).total() for nodes in (needy, partners))
    if not wanted > offered:
        return words.lack_of_optimum(result)
    these, those = (listed(model.names(nodes.tolist())) for nodes in (needy, partners))
    if isinstance(model, Assignment):
        others = f"only {counted(len(partners), 'partner')}: {those}" if those else "no partner"
        why, aim = f"No full assignment exists: {these} can have {others}.", "make as many pairs"
    else:
        must, way, can = ("receive", "from", "supply") if is_starved else ("send", "to", "take")
        others = (
            f"only {way} {those}, which can {can} {show(offered)}" if those else "every cell is forbidden"
        )
        why = f"No allocation exists: {these} must {must} {show(wanted)}, but {others}."
        aim = "deliver as much"
    advice = f'To {aim} as possible, use --allow shortage (in Python, allow="shortage").'
    return why if result.cause else f"{why} {advice}"


def _tables(result: Result, most: int | None) -> Iterator[tuple[str, Table]]:
    problem, net, flows = result.instance, result.network, result.flows
    if flows is None:
        return
    if is_shown(problem):
        yield "Tableau", tableau_of(problem, flows, _proving_prices(result))
    used = np.flatnonzero(flows > 0).tolist()
    worth, is_matrix = problem.value_name, isinstance(problem, Assignment)
    rows = []
    for arc in used[:most]:
        numbers = [net.cost[arc]] if is_matrix else [flows[arc], net.cost[arc], flows[arc] * net.cost[arc]]
        rows.append([str(net.nodes[net.tails[arc]]), str(net.nodes[net.heads[arc]]), *map(show, numbers)])
    header = ["from", "to", *([worth] if is_matrix else ["flow", worth, f"total {worth}"])]
    footer = and_more(len(used) - len(rows), "rows; solve -o FILE.csv writes all.")
    yield "Pairs" if is_matrix else "Shipments", Table(header, rows, 2, footer)


def _data(result: Result) -> dict[str, Any]:
    model = _model(result.instance)
    data: dict[str, Any] = {}
    for key, rest, nodes in (("rows", "kept", model.rows), ("columns", "short", model.columns)):
        data[key] = list(map(str, model.names(nodes.tolist())))
        data[rest] = {str(name): both_ways(amount) for name, amount in _left_among(result, nodes).items()}
    return {"tableau": data}


def _proof(result: Result) -> Iterator[str | tuple[str, Table]]:
    model, net, prices = _model(result.instance), result.network, _proving_prices(result)
    if prices is None:
        from flowmodels.report.page.proof import priced_proof

        yield from priced_proof(result, "The bound")
        return
    nodes, weights = np.append(model.rows, model.columns), Vector.join(_potentials(model, prices))
    amounts, total = abs(net.supply[nodes]), words.value_words(result.value)
    terms = zip(nodes.tolist(), amounts, weights, amounts * weights, strict=True)
    rows = [[str(net.nodes[node]), *map(show, numbers)] for node, *numbers in terms][:MOST_ROWS]
    footer = and_more(len(nodes) - len(rows), "rows and columns")
    rows.append(["total", "", "", show(amounts.dot(weights))])
    yield "The bound", Table(["row or column", "amount", "u or v", "product"], rows, footer=footer)
    least, most, better = ("most", "least", "more") if model.maximises else ("least", "most", "less")
    side = "u" if model.surplus >= 0 else "v"
    spare = (
        f" Each {side} is at {most} 0, so an unused amount cannot help." if len(model.ranges.nodes) else ""
    )
    yield (
        f"In every cell that is allowed, the {model.value_name} is at {least} u + v.{spare} So no allocation "
        f"{model.verb} {better} than this total. The one above {model.verb} {total}, so it is optimal."
    )


PRESENTER = Presenter(_reason, _tables, _data, _proof)
