"""A misspelt node name makes a valid network with a dead end, and so a right answer to the wrong question."""

import numpy as np

from flowmodels.core.problem import Problem

# Beyond these a network was not typed, or its dead ends are meant.
_TYPED_UP_TO_ARCS = 500
_MOST_SLIPS = 4


def dead_end_notes(problem: Problem) -> list[str]:
    net = problem.network
    if net.arc_count > _TYPED_UP_TO_ARCS:
        return []
    sends, receives = (np.bincount(ends, minlength=net.node_count) > 0 for ends in (net.tails, net.heads))
    suspects = np.flatnonzero((sends != receives) & problem.is_inner & ~net.supply.differs(0)).tolist()
    typed = [node for node in suspects if isinstance(net.nodes[node], str)]
    if not 0 < len(typed) <= _MOST_SLIPS:
        return []
    found = "; ".join(f"{net.nodes[node]} has no arc {'in' if sends[node] else 'out'}" for node in typed)
    return [
        f"Nothing can pass through a dead end ({found}). If that is a surprise, look for a misspelt name."
    ]
