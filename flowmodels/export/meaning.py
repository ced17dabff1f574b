"""What the symbols stand for, and what the dual means, in words. Formulas stand between backticks."""

from flowmodels.export.generic import Features


def title(uses: Features) -> str:
    if uses.costs:
        return "Cheapest maximum flow" if uses.amount else "Minimum-cost flow"
    return "Maximum flow" if uses.maximise else "Minimum flow"


def notation(uses: Features) -> str:
    terminals = " and ".join(["`S` the sources"] * uses.sources + ["`T` the sinks"] * uses.sinks)
    sets = f"`A` is the arcs, {terminals}, and `I` the other nodes." if terminals else ""
    data = ["`u_a` is its capacity"] + ["`l_a` its lower bound"] * uses.lower
    data += ["`g_a` the factor by which it multiplies flow"] * uses.gains
    data += ["`c_a` its cost per unit"] * uses.costs
    return _sentences(
        (True, sets or "`A` is the arcs and `I` the nodes."),
        (True, "`in(v)` and `out(v)` are the arcs into and out of `v`."),
        (True, f"`f_a` is the flow that enters arc `a`; {', '.join(data)}."),
        (uses.excesses, "Node `v` may send up to `b_v` of its own."),
        (uses.costs and uses.supplies, "Node `v` supplies `b_v`, or demands it if that is negative."),
        (uses.limits, "The nodes in `K` have a capacity `k_v`."),
        (uses.amount, "`F` is the maximum flow, found first."),
    )


def dual_meaning(uses: Features) -> str:
    worth = "saves" if uses.costs else "adds to the value" if uses.maximise else "takes off the value"
    plain = not (uses.gains or uses.costs or uses.excesses)
    return _sentences(
        (uses.costs, "`y_v` is the price of a unit at node `v`: what it costs to get one more there."),
        (uses.amount, "The sinks share one price, `y_T`."),
        (not uses.costs, "`y_v` is the worth of a unit at node `v`, counted in units at the sink."),
        (True, f"`z_a` is what a unit of the capacity of arc `a` {worth}; only a full arc has `z_a > 0`."),
        (uses.lower, "`w_a` is the harm done by a unit of its lower bound."),
        (uses.excesses, "`e_v` is the worth of a unit of supply."),
        (uses.limits, "`p_v` is a toll: the worth of a unit of a node's capacity."),
        (uses.source_limits, "A bracket such as `[i ∈ S]` is 1 if true and 0 if not."),
        (True, "Each arc's row says that, after these charges, sending more along it gains nothing."),
        (True, "So any such prices bound the objective of every flow, and the best prices meet the optimum."),
        (plain, _cut_meaning(uses)),
    )


def _cut_meaning(uses: Features) -> str:
    start = "Some best prices are all 0 or 1, and the nodes priced 0 are then the source side of a"
    if uses.kind == "min-flow":
        return f"{start} maximum cut: the lower bounds of the arcs out, less the capacities of the arcs in."
    if uses.lower:
        return f"{start} minimum cut: the capacities of the arcs out, less the lower bounds of the arcs in."
    return f"{start} minimum cut, whose arcs have `z_a = 1`: this is the max-flow min-cut theorem."


def _sentences(*sentences: tuple[bool, str]) -> str:
    return " ".join(text for used, text in sentences if used)
