"""A model with the user's own constraints: their duals and variables, a conflict, or a ray."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from combinatorial.steps import Table
from flowmodels.core.certificate import Status
from flowmodels.core.numbers import Number, magnitude, show
from flowmodels.core.result import Result
from flowmodels.core.text import listed
from flowmodels.core.vector import Vector
from flowmodels.lp.matrix import Limits
from flowmodels.lp.named import NamedProgram
from flowmodels.models.own_constraints import OwnCertificate, OwnConstraints
from flowmodels.report import words
from flowmodels.report.data import both_ways, gap_data
from flowmodels.report.extensions import commodities
from flowmodels.report.extensions.presenter import Presenter
from flowmodels.report.tables import MOST_ROWS, and_more, sum_table

_MOST_TERMS = 4


def _parts(result: Result) -> tuple[NamedProgram, OwnCertificate]:
    assert isinstance(result.instance, OwnConstraints) and isinstance(result.certificate, OwnCertificate)
    return result.instance.program, result.certificate


def _reason(result: Result) -> str:
    program, proof = _parts(result)
    if result.conflict is not None and proof.conflict is not None:
        whole = " in whole numbers" if proof.rests_on_search else ""
        if len(result.conflict) == 1:
            return f"No solution exists: {result.conflict[0]} cannot hold{whole}."
        can = "can hold" if whole or program.form.integer is None else "can hold, at least with fractions"
        rest = f" Without any one of them, the others {can}." if proof.conflict.is_minimal else ""
        return f"No solution exists: {listed(result.conflict, most=6)} cannot all hold{whole}.{rest}"
    if steps := _direction(result):
        moves = [f"{name} by {show(step)}" for name, step in list(steps.items())[:6]]
        return f"The value has no limit: it improves each time that you change {listed(moves, len(steps))}."
    if program.form.integer is not None and not result.duals:
        return "The solution meets every row and bound, and its integer variables are whole numbers."
    names = [program.row_names[row] for row in program.added_rows]
    if worth := [f"{name} ({show(result.duals[name])})" for name in names if result.duals[name]]:
        return (
            f"These rows of yours limit the optimum: {listed(worth)}. The brackets give the dual, which is "
            "the change in the value for one more unit on the row's right side."
        )
    return "Each of your rows has a dual of 0." if names else "You added no row."


def _direction(result: Result) -> dict[str, Number]:
    program, proof = _parts(result)
    steps = zip(program.column_names, proof.solution.ray or (), strict=False)
    return {name: step for name, step in steps if step}


def _tables(result: Result, most: int | None) -> Iterator[tuple[str, Table]]:
    program, proof = _parts(result)
    if proof.conflict is not None:
        yield "The conflict", _conflict_table(result, most)
    if (x := proof.solution.x) is None:
        return
    if result.routing is not None:
        yield "Flows by commodity", commodities.flow_table(result, most)
    if added := program.added_rows:
        sums = program.form.activities(x)
        header = ["row", "says", "left side", "dual"][: 4 if result.duals else 3]
        rows = [
            [name, _row_words(program, row), show(sums[row]), show(result.duals.get(name, 0))][: len(header)]
            for row in added[:most]
            for name in [program.row_names[row]]
        ]
        yield "Your rows", Table(header, rows, 2, and_more(len(added) - len(rows), "rows"))
    assert isinstance(result.instance, OwnConstraints)
    if names := program.column_names[result.instance.base_columns :]:
        # Of a long list, those that are not 0 come first.
        order = (
            names if most is None or len(names) <= most else sorted(names, key=lambda n: not result.values[n])
        )
        rows = [[name, show(result.values[name])] for name in order[:most]]
        footer = and_more(len(names) - len(rows), "variables")
        yield "Your variables", Table(["variable", "value"], rows, footer=footer)


def _conflict_table(result: Result, most: int | None) -> Table:
    program, proof = _parts(result)
    assert proof.conflict is not None
    form, weights = program.form, proof.conflict.weights
    size, (lower, upper) = form.column_count, Limits.join([form.columns, form.rows])

    def says(place: int, is_upper: bool) -> str:
        if place >= size:
            return _row_words(program, place - size)
        bound = f"≤ {show(upper[place])}" if is_upper else f"≥ {show(lower[place])}"
        return f"{program.column_names[place]} {bound}"

    members = {program.limit_name(*member): member for member in program.members_of(proof.conflict)}
    rows = [[name, says(*member)] for name, member in list(members.items())[:most]]
    hidden = and_more(len(members) - len(rows), "rows and bounds.")
    if weights is None or weights.is_all(0):
        return Table(["name", "says"], rows, 2, hidden)
    weights = _limit_weights(program, form.objective * 0, weights)
    total = Vector.where(weights > 0, upper, lower).finite().dot(weights)
    footer = f"{hidden} Multiplied by their weights and added up, they say 0 ≤ {show(total)}."
    rows = [[name, text, show(weights[members[name][0]])] for name, text in rows]
    return Table(["name", "says", "weight"], rows, 2, footer.strip())


def _limit_weights(program: NamedProgram, objective: Vector, duals: Vector) -> Vector:
    """For the columns, then the rows: the objective is this weighted sum of them."""
    form = program.form
    return Vector.join([form.reduced_costs(duals) - form.objective + objective, duals])


def _row_words(program: NamedProgram, row: int) -> str:
    rows, columns, values = program.form.matrix
    cells = np.flatnonzero(rows == row).tolist()
    text = ""
    for cell in cells[:_MOST_TERMS]:
        size, sign = magnitude(values[cell]), "−" if values[cell] < 0 else "+"
        text += f" {sign} " if text else sign.strip("+")
        text += f"{'' if size == 1 else f'{show(size)} '}{program.column_names[columns[cell]]}"
    text = (text or "0") + (f" + {len(cells) - _MOST_TERMS:,} more" if len(cells) > _MOST_TERMS else "")
    lower, upper = (None if side.is_unlimited()[row] else show(side[row]) for side in program.form.rows)
    if lower is None or upper is None:
        return f"{text} ≥ {lower}" if lower else f"{text} ≤ {upper or 'inf'}"
    return f"{text} = {upper}" if lower == upper else f"{lower} ≤ {text} ≤ {upper}"


def _data(result: Result) -> dict[str, Any]:
    def each(numbers: Mapping[str, Number]) -> dict[str, Any]:
        return {name: both_ways(number) for name, number in numbers.items()}

    program, proof = _parts(result)
    data: dict[str, Any] = {"duals": each(result.duals), "values": each(result.values)}
    data["conflict"] = None if result.conflict is None else list(result.conflict)
    if result.flows is not None:
        data["is_flow"] = proof.is_flow
    if result.routing is not None:
        data["commodity_flows"] = commodities.flow_data(result)
    if proof.conflict is not None and proof.conflict.weights is not None:
        weights = zip(program.row_names, proof.conflict.weights, strict=True)
        data["conflict_weights"] = each({name: weight for name, weight in weights if weight})
    if result.status == Status.UNBOUNDED:
        data["direction"] = each(_direction(result))
    return data | gap_data(result)


def _proof(result: Result) -> Iterator[str | tuple[str, Table]]:
    program, proof = _parts(result)
    yield "An exact check shows that the solution meets every row and bound, and has this value."
    x, duals, form = proof.solution.x, proof.solution.duals, program.form
    if x is None or duals is None:
        yield words.unchecked("no other choice of whole numbers is better")
        return
    weights, amounts = _limit_weights(program, form.objective, duals), Vector.join([x, form.activities(x)])
    places: Sequence[int] = np.flatnonzero((weights * amounts).differs(0)).tolist()
    is_upper = weights > 0 if form.maximise else weights < 0
    rows = [
        [program.limit_name(place, is_upper[place]), *map(show, (amount, weight, amount * weight))]
        for place in places[:MOST_ROWS]
        for amount, weight in [(amounts[place], weights[place])]
    ]
    constant = [["constant", "", "", show(program.constant)]] if program.constant else []
    total = weights.dot(amounts) + program.constant
    yield "The bound", sum_table([*rows, *constant], len(places) + len(constant), total)
    yield (
        "A row's weight is its dual, and a variable's weight is its reduced cost. The value of any solution "
        "is the sum of amount × weight. The table takes each amount at the limit that is best for this sum. "
        f"So no solution{'' if form.integer is None else ', whole or not,'} is better than {show(total)}."
    )


PRESENTER = Presenter(_reason, _tables, _data, _proof)
