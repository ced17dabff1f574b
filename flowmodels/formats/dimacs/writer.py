"""Networks as DIMACS."""

import math

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.vector import Vector
from flowmodels.formats.dimacs.reader import ARC_FIELDS, PROBLEMS, SPARE_NODES
from flowmodels.formats.network_columns import cannot_hold, extras, require_no_minus_one
from flowmodels.formats.tables.cell_text import numeral
from flowmodels.models.table import model_named, state_problem


def dimacs_text(network: Network, renumber: bool) -> str:
    kind = _kind(network)
    _require_fit(network, kind)
    require_no_minus_one(network, "DIMACS")
    numbers = _numbers(network, renumber)
    if kind == "asn":
        supply = state_problem(network).stated.supply
        nodes = [f"n {number}" for number, own in zip(numbers, supply, strict=True) if own > 0]
    elif kind == "min":
        nodes = [
            f"n {number} {supply}"
            for number, supply in zip(numbers, _decimals(network.supply), strict=True)
            if supply != "0"
        ]
    else:
        nodes = [
            f"n {numbers[network.index(node)]} {role}"
            for nodes, role in ((network.sources, "s"), (network.sinks, "t"))
            for node in nodes
        ]
    values = {"lower": network.lower.crisp, "capacity": network.capacity.crisp, "cost": network.cost}
    ends = [map(numbers.__getitem__, side.tolist()) for side in (network.tails, network.heads)]
    rows = zip(*ends, *(_decimals(values[field]) for field in ARC_FIELDS[kind]), strict=True)
    header = f"p {kind} {network.node_count} {network.arc_count}"
    return "\n".join([header, *nodes, *("a " + " ".join(row) for row in rows), ""])


def _kind(network: Network) -> str:
    """The word of the 'p' line."""
    for kind in ("sp", "asn"):
        if network.problem == PROBLEMS[kind]:
            return kind
    has_only_supplies = network.states_supplies and not (network.problem or network.sources or network.sinks)
    return "min" if model_named(network.problem).has_costs or has_only_supplies else "max"


def _require_fit(network: Network, kind: str) -> None:
    unsupported = dict.fromkeys(extras(network), True) | {
        "intervals or fuzzy numbers": network.uncertainty != "crisp",
        "gains": network.has_gains,
        "node capacities": not network.node_capacity.is_all(math.inf),
        "zones": bool(network.zones),
        f"a {network.problem} problem": network.problem
        not in (None, "max-flow", "circulation", *PROBLEMS.values()),
        "so many nodes with no arcs": network.node_count > 2 * network.arc_count + SPARE_NODES,
    }
    if kind == "min":
        unsupported.pop("negative lower bounds", None)
        unsupported["a circulation with supplies"] = network.problem == "circulation" and network.has_supplies
        unsupported["a source or a sink in a min-cost problem"] = bool(network.sources or network.sinks)
        unsupported["a cheapest maximum flow, since 'p min' with no supplies is a circulation"] = (
            not any(unsupported.values()) and not network.states_supplies and _implies_terminals(network)
        )
    elif kind == "asn":
        is_limited = bool((network.capacity.low() < 1).any())
        unsupported["bounds in an assignment"] = is_limited or not network.lower.is_all(0)
    elif kind == "sp":
        is_plain = network.capacity.is_all(math.inf) and network.lower.is_all(0) and not network.has_supplies
        unsupported["bounds or supplies in a shortest-path problem"] = not is_plain
    else:
        unsupported["lower bounds in a max-flow problem"] = not network.lower.is_all(0)
        unsupported["costs in a max-flow problem"] = not network.cost.is_all(0)
        unsupported["supplies in a max-flow problem"] = not network.supply.is_all(0)
        is_pair = len(network.sources) == len(network.sinks) == 1
        unsupported["a max-flow problem without exactly one source and one sink"] = not is_pair
    for what, found in unsupported.items():
        if found:
            raise cannot_hold("DIMACS", what)


def _implies_terminals(network: Network) -> bool:
    try:
        return bool(state_problem(network).sources)
    except InputError:
        return True


def _numbers(network: Network, renumber: bool) -> list[str]:
    positions = list(map(str, range(1, network.node_count + 1)))
    if renumber:
        return positions
    names = list(map(str, network.nodes))
    if set(names) != set(positions):
        raise InputError("DIMACS cannot hold names other than 1 to n; give renumber=True, or choose JSON")
    return names


def _decimals(column: Vector) -> list[str]:
    texts = list(map(numeral, column))
    for text in texts:
        if "/" in text or text == "inf":
            raise cannot_hold("DIMACS", f"the number {text[:40]}")
    return texts
