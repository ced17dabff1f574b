"""The tables of a network and of a result, for the terminal and for pages alike."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from flowmodels.core.curve import FuzzyValue
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, magnitude, ratio, show
from flowmodels.core.result import Result
from flowmodels.core.uncertain import Bound
from flowmodels.core.vector import Mask, Vector
from flowmodels.formats.network_columns import arc_numbers
from flowmodels.formats.tables.cell_text import bracketed
from flowmodels.report.terminal import Grid
from flowmodels.report.words import binding, value_words

Point: TypeAlias = tuple[Number, Number]

MOST_ROWS = 40


def data_columns(network: Network) -> dict[str, Sequence[Bound]]:
    """Capacities, and whichever other columns say anything."""
    columns = arc_numbers(network)
    return {name: columns[name] for name in ("lower", "capacity", "gain", "cost") if name in columns}


def flow_columns(result: Result) -> dict[str, Vector]:
    ends = (
        {"flow": result}
        if result.low is None
        else {"low-end flow": result.low, "high-end flow": result.high or result}
    )
    return {title: end.flows for title, end in ends.items() if end.flows is not None}


def arc_grid(network: Network, most: int | None = MOST_ROWS) -> Grid:
    arcs = range(network.arc_count)[:most]
    hidden = network.arc_count - len(arcs)
    return _arc_table(network, list(arcs), {}, None, f"… and {hidden:,} more arcs" if hidden else "")


def flow_grid(result: Result, most: int | None = MOST_ROWS) -> Grid | None:
    """Every arc of a small network; of a large one, the bottleneck and then others that carry flow."""
    flows = flow_columns(result)
    if not flows:
        return None
    net, cut = result.network, result.cut
    in_cut = np.zeros(net.arc_count, dtype=bool)
    in_cut[list(cut.arcs) if cut is not None and result.low is None else []] = True
    if most is None or net.arc_count <= most:
        return _arc_table(net, list(range(net.arc_count)), flows, in_cut, "")
    carrying = np.logical_or.reduce([column.differs(0) for column in flows.values()])
    arcs = np.concatenate([np.flatnonzero(carrying & in_cut), np.flatnonzero(carrying & ~in_cut)])
    footer = f"{len(arcs):,} of {net.arc_count:,} arcs carry flow"
    footer += f"; {most} are shown, and solve -o FILE.csv writes all." if len(arcs) > most else "."
    return _arc_table(net, arcs[:most].tolist(), flows, in_cut, footer)


def price_grid(result: Result, most: int | None = MOST_ROWS) -> Grid | None:
    if result.prices is None:
        return None
    nodes, prices = result.network.nodes[:most], result.prices
    header = ["node", "price", *["toll"] * bool(result.tolls)]
    rows = [[str(node), show(prices[node]), show(result.tolls.get(node, 0))][: len(header)] for node in nodes]
    return Grid(
        header, rows, footer=f"… and {len(prices) - len(nodes):,} more nodes" * (len(prices) > len(nodes))
    )


def level_grid(value: FuzzyValue, most: int | None = MOST_ROWS) -> Grid:
    rows = [list(map(value_words, row)) for row in zip(value.alpha, value.low, value.high, strict=True)]
    return _shortened(Grid(["α", "low", "high"], rows, labels=0), most)


def stretch_grid(result: Result, most: int | None = MOST_ROWS) -> Grid:
    rows = [
        [part.end, f"{show(part.start)} to {show(part.stop)}", binding(part.proof)]
        for part in result.stretches[:most]
    ]
    hidden = len(result.stretches) - len(rows)
    return Grid(["end", "α", "what binds"], rows, labels=3, footer=f"… and {hidden:,} more" if hidden else "")


def flanks(value: FuzzyValue) -> list[list[Point]]:
    """The corners (x, α) of the low end and of the high end, each from α = 0 upward."""
    return [
        [(x, alpha) for x, alpha in zip(end, value.alpha, strict=True) if x is not None]
        for end in (value.low, value.high)
    ]


def membership_grid(value: FuzzyValue, most: int | None = MOST_ROWS) -> Grid:
    """The membership function, piece by piece; it is 0 elsewhere."""
    rising, falling = flanks(value)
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
    return _shortened(Grid(["where", "μ(x)"], rows or [[f"x = {show(corners[0][0])}", "1"]], labels=2), most)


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


def _shortened(grid: Grid, most: int | None) -> Grid:
    if most is None or len(grid.rows) <= most:
        return grid
    rows = [*grid.rows[: most // 2], ["…"] * len(grid.header), *grid.rows[-most // 2 :]]
    return grid._replace(
        rows=rows, footer=f"{len(grid.rows):,} rows in all; solve --json has every breakpoint."
    )


def _arc_table(
    net: Network, arcs: list[int], flows: dict[str, Vector], in_cut: Mask | None, footer: str
) -> Grid:
    columns = {
        "from": [str(net.nodes[net.tails[arc]]) for arc in arcs],
        "to": [str(net.nodes[net.heads[arc]]) for arc in arcs],
        **{title: [show(column[arc]) for arc in arcs] for title, column in flows.items()},
    }
    columns |= {
        title: [bracketed(data[arc], show) for arc in arcs] for title, data in data_columns(net).items()
    }
    if in_cut is not None and in_cut.any():
        columns[""] = ["in the cut" * bool(in_cut[arc]) for arc in arcs]
    return Grid(list(columns), list(zip(*columns.values(), strict=True)), labels=2, footer=footer)
