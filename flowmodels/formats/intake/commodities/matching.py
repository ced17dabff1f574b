"""Giving a network its commodities, and matching the columns of costs to them."""

from collections.abc import Hashable, Mapping
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.supplies import read_commodities
from flowmodels.core.text import excerpt, listed
from flowmodels.core.vector import Vector

# The key among a network's costs by commodity for those that have no column of their own, while it is read.
OTHERS = ""


def names_in(commodities: Any) -> tuple[str, ...]:
    return tuple(map(str, commodities)) if isinstance(commodities, Mapping) else ()


def with_commodities(network: Network, commodities: Any) -> Network:
    """Those of a mapping, as `Network` takes them."""
    if commodities is None:
        return network
    if network.commodities:
        raise InputError("the network has commodities already")
    return network.altered(commodities=read_commodities(network, commodities))


def with_costs_matched(network: Network) -> Network:
    """Once all is read. Under "cost:coal" in the doubts is where that column stands."""
    if not network.commodity_costs:
        return network
    columns = dict(network.commodity_costs)
    others, names = columns.pop(OTHERS, None), list(network.commodities)
    places = {heading: network.doubts[f"cost:{heading}"] for heading in columns}
    by_case = {str(heading).casefold(): heading for heading in columns}
    costs: dict[Hashable, Vector] = {}
    missing, used = [], set()
    for name in names:
        # "coal: p → x" is some of the coal.
        text = str(name)
        if " → " in text and text.casefold() not in by_case:
            text = text.rpartition(": ")[0]
        own = text if text in columns else by_case.get(text.casefold())
        used.add(own)
        if (cost := others if own is None else columns[own]) is None:
            missing.append(excerpt(str(name)))
        else:
            costs[name] = cost
    for heading in (heading for heading in columns if heading not in used):
        known = f"the commodities are {listed([excerpt(str(name)) for name in names])}"
        none = "no commodities are given; give --commodities FILE (in Python, commodities=)"
        raise InputError(
            f"{places[heading]} is the cost of {excerpt(str(heading))!r}, but {known if names else none}"
        )
    if missing:
        raise InputError(
            f"{next(iter(places.values()))} is the cost of one commodity, but no column gives the cost of "
            f"{listed(missing)}; add 'cost:{missing[0]}', or add 'cost' for all the other commodities"
        )
    doubts = {key: doubt for key, doubt in network.doubts.items() if not key.startswith("cost:")}
    return network.altered(commodity_costs=costs, doubts=doubts)
