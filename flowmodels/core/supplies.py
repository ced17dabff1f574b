"""Supplies, demands and commodities, from what callers hand over."""

import math
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from flowmodels.core import rules
from flowmodels.core.columns import Blame, bounds_column
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import exact
from flowmodels.core.ranges import Between, Supply, as_range, net_amount
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import as_bounds, as_vector, bound_text
from flowmodels.core.vector import Vector

if TYPE_CHECKING:
    from flowmodels.core.network import Network

# For each commodity, what each node supplies of it. A demand is a negative supply.
Commodities: TypeAlias = Mapping[Hashable, Mapping[Hashable, Supply]]


def read_supplies(
    net: "Network", supply: Any, demand: Any, blame: Blame
) -> tuple[Vector, dict[Hashable, Between]]:
    """The fixed supplies, with 0 at each node that has a range instead; and those ranges, by node."""
    sent, sent_ranges = _column(net, supply, "supply", blame)
    if demand is None:
        return sent, {net.nodes[node]: found for node, found in sent_ranges.items()}
    used, used_ranges = _column(net, demand, "demand", blame)
    for node in np.flatnonzero(used < 0).tolist():
        cause = f"is negative; give it as a supply of {bound_text(-used[node])}"
        raise blame(node, f"demand {bound_text(used[node])} {cause}")
    fixed: list[Any] = (as_bounds(sent).low() - as_bounds(used).low()).tolist()
    unknown = np.flatnonzero(as_bounds(sent).is_uncertain() | as_bounds(used).is_uncertain()).tolist()
    ranges = {}
    for node in sorted({*sent_ranges, *used_ranges, *unknown}):
        try:
            fixed[node] = net_amount(sent_ranges.get(node, sent[node]), used_ranges.get(node, used[node]))
        except InputError as error:
            raise blame(node, str(error)) from None
        if isinstance(both := fixed[node], Between):
            fixed[node], ranges[net.nodes[node]] = 0, both
    return as_vector(bounds_column(fixed, net.node_count, "supply", blame)), ranges


def read_commodities(net: "Network", commodities: Any) -> Commodities:
    example = '{"coal": {"p": 5, "x": -5}}'
    if not hasattr(commodities, "items"):
        raise InputError(f"commodities must map each name to its supplies, as in {example}")
    found: dict[Hashable, dict[Hashable, Supply]] = {}
    for name, supplies in commodities.items():
        place = f"commodity {excerpt(str(name))}"
        if not hasattr(supplies, "items"):
            raise InputError(f"{place} must map nodes to their supplies, as in {example}")
        found[name] = {}
        for node, value in supplies.items():
            try:
                own, amount = net.nodes[net.index(node)], as_range(value) or exact(value)
            except InputError as error:
                raise InputError(f"{place}, node {excerpt(str(node))}: {error}") from None
            if own in found[name] or amount == math.inf:
                cause = "it is given twice" if own in found[name] else "a supply must be finite, or a range"
                raise InputError(f"{place}, node {own}: {cause}")
            found[name][own] = amount
    return found


def _column(net: "Network", values: Any, field: str, blame: Blame) -> tuple[Vector, dict[int, Between]]:
    entries, ranges = net.per_node(values, 0), {}
    if isinstance(entries, Between):
        entries = [entries] * net.node_count
    kind = getattr(getattr(entries, "dtype", None), "kind", "")
    if isinstance(entries, list | tuple) or kind in ("O", "U"):
        entries = list(entries)
        for node, entry in enumerate(entries[: net.node_count]):
            try:
                if (found := as_range(entry)) is not None:
                    entries[node], ranges[node] = 0, found
            except InputError as error:
                raise blame(node, f"{field}: {error}") from None
    column = as_vector(bounds_column(entries, net.node_count, field, blame))
    rules.require_finite(column, field, blame)
    rules.require_one_sign(column, field, blame)
    return column, ranges
