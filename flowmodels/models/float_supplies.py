"""Supplies that were computed in floats, such as 0.1 + 0.2 for the demands 0.1 and 0.2, miss balancing.

Read exactly, they would make the problem infeasible. So where a connected part of the network misses by no
more than rounding can explain, one of its supplies is corrected, and a note says so.
"""

import math
from collections import defaultdict
from fractions import Fraction

import numpy as np

from flowmodels.core import tolerances
from flowmodels.core.components import weak_components
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, decimal_text, exact, exact_text, magnitude, rounded_text, to_float
from flowmodels.core.text import counted
from flowmodels.core.vector import Array, Vector
from flowmodels.core.wide import Wide

# Nobody types so many digits, and spreadsheets save no more.
_DIGITS_OF_A_FLOAT = 15


def rounding_correction(net: Network) -> tuple[Vector | None, tuple[str, ...]]:
    """What to add to the supplies, if anything, and the note on it."""
    supply, size = net.supply, net.node_count
    if net.has_gains or "supply" in net.uncertain_columns or not _come_from_floats(net):
        return None, ()
    part = _parts(net)
    surplus, volume = _least_surplus(net, part), abs(supply).sum_by(part, size)
    is_rounding = surplus.differs(0) & ~(abs(surplus) > volume * exact(tolerances.SUPPLY_BALANCE))
    if not is_rounding.any():
        return None, ()
    # The supply to correct is the one that becomes simplest, which is most likely the computed one.
    best: dict[int, tuple[int, Number, int]] = {}
    nodes = np.flatnonzero(is_rounding[part] & supply.differs(0))
    own, groups = supply[nodes], part[nodes]
    shortened = _lengths(own - surplus[groups]) - _lengths(own)
    keys = np.where(shortened < -3, shortened, 0), -abs(own).data, nodes
    for group, rank in zip(groups.tolist(), zip(*(key.tolist() for key in keys), strict=True), strict=True):
        best[group] = min(rank, best.get(group, rank))
    nodes = np.array([node for _, _, node in best.values()])
    changes = -surplus[part[nodes]]
    most = rounded_text(max(abs(changes)), 2)
    change = f"the amount at node {net.nodes[nodes[0]]} was changed by {most}"
    if len(nodes) > 1:
        change = f"the amounts at {counted(len(nodes), 'node')} were changed by at most {most}"
    note = f"The supplies and the demands differed only by the rounding of floats, so {change}."
    return changes.placed(nodes, size), (note,)


def _parts(net: Network) -> Array:
    """In a dense network, a scattered sample of the arcs usually connects all the nodes."""
    if (count := 8 * net.node_count) < net.arc_count // 4:
        sample = np.random.default_rng(0).integers(0, net.arc_count, count)
        if not (part := weak_components(net.node_count, net.tails[sample], net.heads[sample])).any():
            return part
    return weak_components(net.node_count, net.tails, net.heads)


def _lengths(numbers: Vector) -> Array:
    """Of their decimal texts. Over a power of ten, the numerators show that without any fractions."""
    places = len(exact_text(numbers.scale)) - 1
    is_whole = isinstance(numbers.data, Wide) or numbers.data.dtype != object
    if not (places and is_whole and numbers.scale == 10**places):
        return np.array([len(decimal_text(number)) for number in numbers])
    texts = [str(digits).rjust(places + 1, "0") for digits in abs(numbers).data.tolist()]
    fractions = np.array([len(text[-places:].rstrip("0")) for text in texts])
    lengths: Array = np.array(list(map(len, texts))) - places + fractions + (fractions > 0) + (numbers < 0)
    return lengths


def _least_surplus(net: Network, part: Array) -> Vector:
    """By how much each part misses balancing, if its ranges help as far as they can."""
    totals = net.supply.sum_by(part, net.node_count)
    if not net.ranges:
        return totals
    ranges = defaultdict(list)
    for node, limits in net.ranges.items():
        ranges[int(part[net.index(node)])].append(limits)
    surplus = totals.tolist()
    for group, own in ranges.items():
        lows, highs = [limits.low for limits in own], [limits.high for limits in own]
        least = 0 if -math.inf in lows else surplus[group] + sum(lows)
        most = 0 if math.inf in highs else surplus[group] + sum(highs)
        surplus[group] = max(least, 0) + min(most, 0)
    return Vector.of(surplus)


def _come_from_floats(net: Network) -> bool:
    """In a file, and in a range, floats show by their digits."""
    if net.supply_is_float:
        return True
    ends = (end for limits in net.ranges.values() for end in (limits.low, limits.high))
    if any(map(_is_long_float, ends)):
        return True
    if net.supply_is_float is not None or (net.supply.scale == 1 and net.supply.data.dtype != object):
        return False
    return any(map(_is_long_float, net.supply[net.supply.differs(0)]))


def _is_long_float(number: Number) -> bool:
    if not isinstance(number, Fraction):
        return False
    digits = decimal_text(magnitude(number)).replace(".", "").strip("0")
    return len(digits) >= _DIGITS_OF_A_FLOAT and exact(to_float(number)) == number
