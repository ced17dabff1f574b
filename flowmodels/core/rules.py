"""What makes a network's numbers acceptable."""

from itertools import pairwise

import numpy as np

from flowmodels.core.columns import Blame
from flowmodels.core.uncertain import Bounds, as_bounds, bound_text
from flowmodels.core.vector import Mask, Vector


def require_bounds(column: Bounds, field: str, blame: Blame, may_be_negative: Mask | bool = False) -> None:
    def refuse(wrong: Mask, cause: str) -> None:
        if wrong.any():
            position = int(np.argmax(wrong))
            raise blame(position, f"{field} {bound_text(column[position])} {cause}")

    if column.widths is not None:
        for left, right in pairwise(column.corners):
            refuse(left > right, "is out of order: its numbers must not decrease")
        refuse(
            column.high().is_unlimited() & (column.widths > 2), "is fuzzy, so all its points must be finite"
        )
    if (negative := column.low() < 0).any():
        refuse(negative & ~np.asarray(may_be_negative), "is negative")
    if field == "lower bound":
        refuse(column.high().is_unlimited(), "must be finite")


def require_arc_bounds(lower: Bounds, capacity: Bounds, blame: Blame) -> None:
    """Some scenario must leave room between each arc's bounds. Below 0, flow runs against the arrow."""
    require_bounds(capacity, "capacity", blame, not lower.is_all(0) and lower.low() < 0)
    require_bounds(lower, "lower bound", blame, True)
    if not lower.is_all(0) and (crossed := lower.low() > capacity.high()).any():
        arc = int(np.argmax(crossed))
        raise blame(
            arc, f"lower bound {bound_text(lower[arc])} is above capacity {bound_text(capacity[arc])}"
        )


def require_finite(column: Vector, field: str, blame: Blame) -> None:
    bounds = as_bounds(column)
    if (unlimited := bounds.high().unlimited) is not None:
        raise blame(int(np.argmax(unlimited)), f"{field} must be finite")
    if bounds.widths is not None:
        require_bounds(bounds, field, blame, may_be_negative=True)


def require_one_sign(supply: Vector, field: str, blame: Blame) -> None:
    if as_bounds(supply).widths is not None and (both := (supply > 0) & (supply < 0)).any():
        node = int(np.argmax(both))
        cause = "may be a supply or a demand; split the node into one that supplies and one that demands"
        raise blame(node, f"{field} {bound_text(supply[node])} {cause}")


def require_gains(gain: Vector, blame: Blame) -> None:
    if not gain.is_all(1) and not (positive := as_bounds(gain).low() > 0).all():
        arc = int(np.argmin(positive))
        raise blame(arc, f"gain {bound_text(gain[arc])} must be positive")


def require_charges(fixed_cost: Vector, min_if_used: Vector, lower: Bounds, blame: Blame) -> None:
    for field, column in (("fixed cost", fixed_cost), ("min if used", min_if_used)):
        if column.is_all(0):
            continue
        require_bounds(Bounds.from_points(column), field, blame)
        if (signed := (column > 0) & (lower.low() < 0)).any():
            raise blame(int(np.argmax(signed)), f"{field} must be 0 on an arc with a negative lower bound")
