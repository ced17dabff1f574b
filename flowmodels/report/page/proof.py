"""The bound that proves an optimum, term by term, so that a reader can add it up."""

from collections.abc import Iterator

import numpy as np
from markupsafe import Markup

from combinatorial.steps import Table
from flowmodels.core.numbers import Number, ratio, show
from flowmodels.core.result import Result
from flowmodels.proof.prices import Terms, dual_bound, supply_weights, terms
from flowmodels.report.extensions.table import presenter_for
from flowmodels.report.page.blocks import paragraph, table
from flowmodels.report.tables import MOST_ROWS, sum_table
from flowmodels.report.words import supply_limit_words


def proof_blocks(result: Result, title: str) -> Iterator[Markup]:
    """Of a crisp optimum."""
    presenter = presenter_for(result)
    for part in priced_proof(result, title) if presenter is None else presenter.proof(result):
        yield paragraph(part) if isinstance(part, str) else table(part[1], part[0])


def priced_proof(result: Result, title: str) -> Iterator[str | tuple[str, Table]]:
    bound = bound_table(result)
    yield title, bound
    total = bound.rows[-1][-1]
    side = "more" if result.instance.maximises else "less"
    worth = result.instance.verb
    yield (
        f"{_weights(result)} So no flow {worth} {side} than {total}. "
        f"The flow above meets every bound and {worth} {total}, so it is optimal."
    )


def bound_table(result: Result) -> Table:
    assert result.certificate is not None
    rows, count = _rows(result, terms(result.instance, result.certificate))
    return sum_table(rows, count, dual_bound(result.instance, result.certificate))


def _weights(result: Result) -> str:
    if result.cut is not None:
        return (
            "The value of any flow is the net flow across the cut. An arc that leaves the source side has "
            "the weight 1, and an arc that enters it has the weight −1."
        )
    weight = "the head's price − the tail's price"
    if result.network.has_gains:
        weight = "gain × the head's price − the tail's price"
    supplies = "" if result.network.supply.is_all(0) else " A supply's weight is its node's price."
    if result.instance.has_costs:
        weight = f"its cost − ({weight})"
        supplies = " A demand's weight is its node's price, and a supply's weight is minus its node's price."
    tolls = ", allowing for the tolls of full nodes" if result.tolls else ""
    return (
        f"An arc's weight is {weight}{tolls}.{supplies} "
        f"The {result.instance.value_name} of any flow is the sum of amount × weight. The table takes each "
        f"amount at the limit that makes this sum {'largest' if result.instance.maximises else 'smallest'}."
    )


def _rows(result: Result, found: Terms) -> tuple[list[list[str]], int]:
    """The first rows, and how many there are."""
    net, listed, sign = result.network, [], 1 if result.instance.maximises else -1
    binding = np.flatnonzero(found.binding).tolist()
    for index in binding[:MOST_ROWS]:
        arc, weight = int(found.arcs[index]), -found.reduced_costs[index]
        name, bounds = ("capacity", net.capacity) if weight > 0 else ("lower bound", net.lower)
        listed.append((f"{name} of {net.arc_name(arc)}", bounds.crisp[arc], weight))
    supplied, tolled = (
        np.flatnonzero(part.differs(0)).tolist() for part in (found.of_supplies, found.of_tolls)
    )
    assert result.certificate is not None
    weights = supply_weights(result.instance, result.certificate)
    for node in supplied[:MOST_ROWS]:
        name, size = supply_limit_words(result, node, weights[node])
        listed.append((name, size, _per_unit(found.of_supplies[node], size)))
    if (amount := result.instance.amount) and found.of_amount:
        listed.append(("amount to deliver", amount, _per_unit(found.of_amount, amount)))
    for node in tolled[:MOST_ROWS]:
        limit = net.node_capacity.crisp[node]
        listed.append((f"capacity of node {net.nodes[node]}", limit, _per_unit(found.of_tolls[node], limit)))
    rows = [
        [name, show(amount), show(sign * weight), show(sign * weight * amount)]
        for name, amount, weight in listed[:MOST_ROWS]
    ]
    return rows, len(binding) + len(supplied) + len(tolled) + bool(found.of_amount)


def _per_unit(term: Number, amount: Number) -> Number:
    return term / amount if isinstance(term, float) else ratio(term, amount)
