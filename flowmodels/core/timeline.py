"""How a network that was expanded over time maps back to its periods, and a flow read that way."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from flowmodels.core.numbers import Number
from flowmodels.core.public import Documented
from flowmodels.core.vector import Array, Vector


@dataclass(frozen=True, eq=False)
class Timeline:
    """A grid has a line for each period, with a cell for each of the `ends` of arcs and each of the `stores`.

    `cells` gives the cell of each arc of the expanded network, counted line by line, or −1 if it has none.
    """

    periods: tuple[Hashable, ...]
    ends: Sequence[tuple[Hashable, Hashable]]
    stores: tuple[Hashable, ...]
    cells: Array

    @property
    def width(self) -> int:
        return len(self.ends) + len(self.stores)

    def in_all_periods(self, copies: Sequence[Hashable]) -> list[str]:
        """The names of the nodes whose copies these are, if they are all their copies."""
        first = f"@{self.periods[0]}"
        names = [str(copy).removesuffix(first) for copy in copies if str(copy).endswith(first)]
        is_all = set(copies) == {f"{name}@{period}" for name in names for period in self.periods}
        return names if is_all else []

    def of_arcs(self, arcs: Array) -> "Timeline":
        return replace(self, cells=self.cells[arcs])


class ByPeriod(Documented):
    """A flow over time, period by period.

    Attributes
    ----------
    periods
        The names of the periods.
    flows
        `flows[tail, head][period]` is what enters an arc in a period. Parallel arcs are `(tail, head, k)`,
        where `k` counts from 0.
    stock
        `stock[node][period]` is what a node holds at the end of a period.
    commodities
        Maps each commodity to a `ByPeriod` of its own.
    """

    def __init__(self, timeline: Timeline, flows: Vector, commodities: Mapping[Any, Vector]) -> None:
        self.timeline, self.periods, has_cell = timeline, timeline.periods, timeline.cells >= 0
        self.grid = flows[has_cell].placed(timeline.cells[has_cell], timeline.width * len(self.periods))
        self.commodities = {name: ByPeriod(timeline, own, {}) for name, own in commodities.items()}

    def series(self, place: int) -> Vector:
        """Over all periods, of one arc or store. The stores are counted after the arcs."""
        return self.grid[place :: self.timeline.width]

    @cached_property
    def flows(self) -> dict[tuple[Hashable, ...], dict[Hashable, Number]]:
        counts, seen, found = Counter(self.timeline.ends), Counter[Hashable](), {}
        for arc, ends in enumerate(self.timeline.ends):
            key: tuple[Hashable, ...] = ends if counts[ends] == 1 else (*ends, seen[ends])
            found[key] = dict(zip(self.periods, self.series(arc), strict=True))
            seen[ends] += 1
        return found

    @cached_property
    def stock(self) -> dict[Hashable, dict[Hashable, Number]]:
        stores = enumerate(self.timeline.stores, len(self.timeline.ends))
        return {node: dict(zip(self.periods, self.series(place), strict=True)) for place, node in stores}

    def columns(self) -> dict[str, Sequence[Any]]:
        """A table with a row for each cell. A stock goes from its node to the same node."""
        line, count = self.timeline, len(self.periods)
        ends = [*line.ends, *((node, node) for node in line.stores)]
        return {
            "period": [self.periods[period] for period in np.repeat(np.arange(count), line.width).tolist()],
            "kind": (["flow"] * len(line.ends) + ["stock"] * len(line.stores)) * count,
            "from": [tail for tail, _ in ends] * count,
            "to": [head for _, head in ends] * count,
            "amount": self.grid,
            **{f"amount:{name}": own.grid for name, own in self.commodities.items()},
        }

    def __repr__(self) -> str:
        line = self.timeline
        return f"<ByPeriod: {len(self.periods)} periods, {len(line.ends)} arcs, {len(line.stores)} stores>"
