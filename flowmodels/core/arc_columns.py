"""The numbers on a network's arcs, read and checked together."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from flowmodels.core import rules
from flowmodels.core.columns import Blame, bounds_column, crisp_column
from flowmodels.core.errors import InputError
from flowmodels.core.text import excerpt, listed
from flowmodels.core.uncertain import Bounds, as_bounds, as_vector
from flowmodels.core.vector import Array, Mask, Vector, nowhere


class ArcColumns(NamedTuple):
    """Each has an entry for every arc, and is also an attribute of the `Network`."""

    capacity: Bounds
    lower: Bounds
    gain: Vector
    cost: Vector
    fixed_cost: Vector
    min_if_used: Vector
    commodity_costs: Mapping[Hashable, Vector]
    # The arcs whose bounds and costs were stated for what arrives.
    is_metered_at_head: Mask

    def of_arcs(self, arcs: Array) -> "ArcColumns":
        return ArcColumns(
            self.capacity[arcs],
            self.lower[arcs],
            self.gain[arcs],
            self.cost[arcs],
            self.fixed_cost[arcs],
            self.min_if_used[arcs],
            {name: costs[arcs] for name, costs in self.commodity_costs.items()},
            self.is_metered_at_head[arcs],
        )

    def for_what_enters(self) -> "ArcColumns":
        """From the numbers as they were stated, to those that a network holds."""
        return self._converted(back=False)

    def as_stated(self) -> "ArcColumns":
        return self._converted(back=True)

    def _converted(self, *, back: bool) -> "ArcColumns":
        if self.gain.is_all(1) or not self.is_metered_at_head.any():
            return self
        # The gain of such an arc is crisp.
        gain = Vector.where(self.is_metered_at_head, as_bounds(self.gain).low(), 1)
        of_amounts, of_costs = (gain, gain.reciprocal()) if back else (gain.reciprocal(), gain)
        return self._replace(
            capacity=self.capacity.times(of_amounts),
            lower=self.lower.times(of_amounts),
            min_if_used=self.min_if_used * of_amounts,
            cost=as_vector(as_bounds(self.cost).times(of_costs)),
            commodity_costs={name: costs * of_costs for name, costs in self.commodity_costs.items()},
        )


def read_arc_columns(given: Mapping[str, Any], size: int, blame: Blame) -> ArcColumns:
    """`given` holds the arguments of `Network.from_arrays` that are columns of arcs."""

    def crisp(field: str, values: Any, usual: int = 0) -> Vector:
        column = crisp_column(usual if values is None else values, size, field, blame)
        rules.require_finite(column, field, blame)
        return column

    def uncertain(field: str, values: Any, usual: int = 0) -> Vector:
        column = as_vector(bounds_column(usual if values is None else values, size, field, blame))
        rules.require_finite(column, field, blame)
        return column

    cost, by_commodity = _split_costs(given["cost"], blame)
    columns = ArcColumns(
        bounds_column(given["capacity"], size, "capacity", blame),
        bounds_column(0 if given["lower"] is None else given["lower"], size, "lower bound", blame),
        uncertain("gain", given["gain"], 1),
        uncertain("cost", cost),
        crisp("fixed cost", given["fixed_cost"]),
        crisp("min if used", given["min_if_used"]),
        {name: crisp(f"cost of {excerpt(str(name))}", costs) for name, costs in by_commodity.items()},
        _metered_at_head(given["bounds_at"], size),
    )
    rules.require_arc_bounds(columns.lower, columns.capacity, blame)
    rules.require_gains(columns.gain, blame)
    gains = as_bounds(columns.gain)
    if gains.widths is not None and (unknown := gains.is_uncertain() & columns.is_metered_at_head).any():
        cause = "an arc with an uncertain gain cannot have its bounds at the head; state them for what enters"
        raise blame(int(np.argmax(unknown)), cause)
    rules.require_charges(columns.fixed_cost, columns.min_if_used, columns.lower, blame)
    return columns.for_what_enters()


def _split_costs(cost: Any, blame: Blame) -> tuple[Any, Mapping[Hashable, Any]]:
    """Costs by commodity come as a mapping of columns, or as mappings among the entries of one column."""
    if isinstance(cost, Mapping):
        if not all(isinstance(name, str) for name in cost):
            raise InputError("cost must be a list in the order of the arcs, or map commodities to such lists")
        return 0, cost
    if not isinstance(cost, list | tuple) or not any(
        issubclass(kind, Mapping) for kind in set(map(type, cost))
    ):
        return cost, {}
    names = list(dict.fromkeys(name for entry in cost if isinstance(entry, Mapping) for name in entry))
    for arc, entry in enumerate(cost):
        if isinstance(entry, Mapping) and (missing := [name for name in names if name not in entry]):
            raise blame(arc, f"its costs leave out {listed(missing)}, which other arcs have a cost for")
    return 0, {
        name: [entry[name] if isinstance(entry, Mapping) else entry for entry in cost] for name in names
    }


def _metered_at_head(ends: str | Sequence[str] | None, size: int) -> Mask:
    if ends is None or (isinstance(ends, str) and ends == "tail"):
        return nowhere(size)
    given = np.asarray(ends, dtype=object)
    if given.shape not in ((), (size,)) or not ((given == "head") | (given == "tail")).all():
        raise InputError('bounds_at must be "tail" or "head", once or for each arc')
    return np.broadcast_to(given == "head", size)
