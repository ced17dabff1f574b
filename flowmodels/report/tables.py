"""The tables of a network and of a result, for the terminal and for pages alike."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise
from typing import TypeAlias

import numpy as np

from combinatorial.steps import Table
from flowmodels.core.curve import FuzzyValue
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, magnitude, ratio, show
from flowmodels.core.ranges import supply_words
from flowmodels.core.result import Result
from flowmodels.core.uncertain import Bound
from flowmodels.core.vector import Vector
from flowmodels.formats.network_columns import arc_data, arrivals, headed
from flowmodels.formats.tables.cell_text import bracketed
from flowmodels.report.words import binding, ends_words

Point: TypeAlias = tuple[Number, Number]

MOST_ROWS = 40
_DECIDES = {(): "", ("low",): "low end", ("high",): "high end", ("low", "high"): "both ends"}


def and_more(hidden: int, things: str = "") -> str:
    """What stands below a list that is cut short."""
    return f"… and {hidden:,} more {things}".rstrip() if hidden else ""


def sum_table(rows: Sequence[Sequence[str]], count: int, total: Number) -> Table:
    """A bound, added up. `rows` are the first of its `count` terms."""
    footer = f"{len(rows)} of {count:,} terms are shown." if len(rows) < count else ""
    return Table(
        ["limit", "amount", "weight", "term"], [*rows, ["total", "", "", show(total)]], footer=footer
    )


def data_columns(network: Network) -> dict[str, Sequence[Bound | str]]:
    """Capacities, and whichever other columns say anything, as they were stated."""
    columns = headed(arc_data(network))
    if network.maximize:
        columns = {re.sub("^cost", "profit", name): cells for name, cells in columns.items()}
    return {name: columns[name] for name in ("lower", "capacity") if name in columns} | dict(columns)


def flow_columns(result: Result) -> dict[str, Vector]:
    ends = {"low-end flow": result.low, "high-end flow": result.high} if result.low else {"flow": result}
    columns = {}
    for title, end in ends.items():
        if end and end.flows is not None:
            columns[title] = end.flows
            columns |= {title.replace("flow", name): part for name, part in arrivals(end).items()}
    return columns


def arc_table(network: Network, most: int | None = MOST_ROWS) -> Table:
    arcs = range(network.arc_count)[:most]
    return _of_arcs(network, arcs, {}, set(), and_more(network.arc_count - len(arcs), "arcs"))


def flow_table(result: Result, most: int | None = MOST_ROWS) -> Table | None:
    """Every arc of a small network; of a large one, the bottleneck and then others that carry flow."""
    flows = flow_columns(result)
    if not flows:
        return None
    net, cut = result.network, result.cut
    in_cut = list(cut.arcs) if cut is not None and result.low is None else []
    if most is None or net.arc_count <= most:
        return _of_arcs(net, range(net.arc_count), flows, set(in_cut), "")
    arcs = np.flatnonzero(np.logical_or.reduce([column.differs(0) for column in flows.values()]))
    arcs = arcs[np.argsort(~np.isin(arcs, in_cut), kind="stable")]
    footer = f"{len(arcs):,} of {net.arc_count:,} arcs carry flow"
    footer += f"; {most} are shown, and solve -o FILE.csv writes all." if len(arcs) > most else "."
    return _of_arcs(net, arcs[:most].tolist(), flows, set(in_cut), footer)


def range_table(result: Result, most: int | None = MOST_ROWS) -> Table | None:
    """What each node with a range sends or takes, beside what was stated for it."""
    net, nodes, sent = result.network, result.instance.ranges.nodes.tolist(), result.sent
    if sent is None or not nodes:
        return None
    if not result.instance.meets_supplies:
        nodes = sorted({*nodes, *np.flatnonzero(net.supply > 0).tolist()})
    rows = []
    for node in nodes[:most]:
        own = sent[net.nodes[node]]
        amounts = ("", show(-own)) if own < 0 or result.instance.is_sink[node] else (show(own), "")
        rows.append([str(net.nodes[node]), supply_words(net.supply_at(node)).removeprefix("a "), *amounts])
    return Table(["node", "stated", "sends", "takes"], rows, 2, and_more(len(nodes) - len(rows), "nodes"))


def price_table(result: Result, most: int | None = MOST_ROWS) -> Table | None:
    if result.prices is None:
        return None
    nodes, prices = result.network.nodes[:most], result.prices
    header = ["node", "price", "toll"] if result.tolls else ["node", "price"]
    rows = [[str(node), show(prices[node]), show(result.tolls.get(node, 0))][: len(header)] for node in nodes]
    return Table(header, rows, footer=and_more(len(prices) - len(nodes), "nodes"))


def scenario_table(result: Result, most: int | None = MOST_ROWS) -> Table | None:
    """Every uncertain number of a small network; of a large one, those that decide an end."""
    if result.low is None or result.high is None or result.low.certificate is None:
        return None
    if result.low.network == result.high.network:
        return None
    from flowmodels.solving.uncertain.scenarios import uncertain_numbers

    count = sum(
        int(column.is_uncertain().sum()) for column in result.instance.stated.uncertain_columns.values()
    )
    numbers = islice(uncertain_numbers(result, only_deciding=most is not None and count > most), most)
    rows = [
        [each.name, shown(each.stated), show(each.low), show(each.high), _DECIDES[each.decides]]
        for each in numbers
    ]
    footer = "To be surer of an end, first measure the numbers that its proof uses."
    if len(rows) < count:
        footer = f"The proofs use these {len(rows):,}; solve --json lists all {count:,} uncertain numbers."
    return Table(["uncertain number", "stated", "low end", "high end", "in the proof of"], rows, 1, footer)


def level_table(result: Result, most: int | None = MOST_ROWS) -> Table:
    assert isinstance(result.value, FuzzyValue)
    rows = [[show(alpha), *ends_words(result, alpha)] for alpha in result.value.alpha]
    return _shortened(Table(["α", "low", "high"], rows, labels=0), most)


def stretch_table(result: Result, most: int | None = MOST_ROWS) -> Table:
    rows = [
        [part.end, f"{show(part.start)} to {show(part.stop)}", binding(part.proof)]
        for part in result.stretches[:most]
    ]
    return Table(["end", "α", "limited by"], rows, 3, and_more(len(result.stretches) - len(rows)))


def ends_of(value: FuzzyValue) -> list[list[Point]]:
    """The corners (x, α) of the low end and of the high end, each from α = 0 upward."""
    return [
        [(x, alpha) for x, alpha in zip(end, value.alpha, strict=True) if x is not None]
        for end in (value.low, value.high)
    ]


def membership_table(value: FuzzyValue, most: int | None = MOST_ROWS) -> Table:
    """The membership function, piece by piece; it is 0 elsewhere."""
    rising, falling = ends_of(value)
    corners: list[Point] = []
    for corner in [*rising, *reversed(falling)]:
        if len(corners) > 1 and _in_line(corners[-2], corners[-1], corner):
            corners.pop()
        corners.append(corner)
    rows = [
        [f"{show(x0)} ≤ x ≤ {show(x1)}", _formula(x0, y0, x1, y1)]
        for (x0, y0), (x1, y1) in pairwise(corners)
        if x0 != x1
    ]
    return _shortened(Table(["where", "μ(x)"], rows or [[f"x = {show(corners[0][0])}", "1"]], labels=2), most)


def _in_line(first: Point, middle: Point, last: Point) -> bool:
    (x0, y0), (x1, y1), (x2, y2) = first, middle, last
    return x0 < x1 < x2 and (y1 - y0) * (x2 - x1) == (y2 - y1) * (x1 - x0)


def _formula(x0: Number, y0: Number, x1: Number, y1: Number) -> str:
    if y0 == y1:
        return show(y0)
    run = ratio(x1 - x0, y1 - y0)
    foot = x0 - y0 * run
    above = f"{show(foot)} − x" if run < 0 else f"x {'−' if foot >= 0 else '+'} {show(magnitude(foot))}"
    below = show(magnitude(run))
    if foot == 0 and run > 0:
        above = "x"
    if below == "1":
        return above
    numerator = above if above == "x" else f"({above})"
    return f"{numerator} / ({below})" if "/" in below else f"{numerator} / {below}"


def _shortened(table: Table, most: int | None) -> Table:
    if most is None or len(table.rows) <= most:
        return table
    rows = [*table.rows[: most // 2], ["…"] * len(table.header), *table.rows[-most // 2 :]]
    footer = f"{len(table.rows):,} rows in all; solve --json has every breakpoint."
    return replace(table, rows=rows, footer=footer)


def _of_arcs(
    net: Network, arcs: Sequence[int], flows: dict[str, Vector], cut: set[int], footer: str
) -> Table:
    columns = {
        "from": [str(net.nodes[net.tails[arc]]) for arc in arcs],
        "to": [str(net.nodes[net.heads[arc]]) for arc in arcs],
        **{title: [show(column[arc]) for arc in arcs] for title, column in flows.items()},
    }
    columns |= {title: [shown(data[arc]) for arc in arcs] for title, data in data_columns(net).items()}
    if cut:
        columns[""] = ["in the cut" if arc in cut else "" for arc in arcs]
    return Table(list(columns), list(zip(*columns.values(), strict=True)), labels=2, footer=footer)


def shown(cell: Bound | str) -> str:
    return cell if isinstance(cell, str) else bracketed(cell, show)
