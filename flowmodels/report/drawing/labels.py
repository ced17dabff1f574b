"""A spot for each label, where it covers nothing and clearly belongs to its own arc or node."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from flowmodels.core.vector import Array
from flowmodels.report.drawing.geometry import Box, Curve, along, box_around, clearance, heading, sampled

_TIMES = np.array([0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.8])
_COMPASS = np.exp(1j * np.pi / 8 * np.array([-4, 4, -3, -5, 3, 5, -2, -6, 2, 6, 8, 0, -1, -7, 1, 7]))
_OVERLAP, _ON_A_LINE, _NEAR_A_LINE, _ON_ITS_ARC = 100.0, 20.0, 6.0, 1.5
_STANDOFF, _AMBIGUOUS_WITHIN = 3, 13


class Spots(NamedTuple):
    """`crossed` counts the labels that lie on something else, and `cost` weighs lesser faults too."""

    of_arcs: list[Box]
    of_nodes: list[Box]
    crossed: int
    cost: float


class _Choices(NamedTuple):
    centres: Array
    half: complex
    costs: Array


def place(curves: Sequence[Curve], nodes: Sequence[Box], sizes: Sequence[complex], cut_line: Array) -> Spots:
    """`sizes` are those of the arcs' labels and then of the nodes'. `cut_line` is the line of a cut."""
    lines = [*map(sampled, curves), np.empty(0)]
    ink, owners = np.concatenate(lines), np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    arrowheads = [Box(curve[3] - 5 * heading(curve, np.ones(1))[0], 3 + 3j) for curve in curves]
    solids = np.array([*nodes, *arrowheads]).T
    offers = [
        *(_by_arc(curve, size / 2) for curve, size in zip(curves, sizes, strict=False)),
        *(_by_node(node, size / 2) for node, size in zip(nodes, sizes[len(curves) :], strict=True)),
    ]
    choices = [
        _with_penalties(offer, ink[owners != index] if index < len(curves) else ink, cut_line, *solids)
        for index, offer in enumerate(offers)
    ]
    boxes, costs = _without_overlaps(choices)
    return Spots(boxes[: len(curves)], boxes[len(curves) :], int((costs >= _ON_A_LINE).sum()), costs.sum())


def _by_arc(curve: Curve, half: complex) -> _Choices:
    """Above the arc if possible, else below it, else on it."""
    points, normals = along(curve, _TIMES), heading(curve, _TIMES) * 1j
    normals = np.where(normals.imag > 1e-6, -normals, normals)
    offset = normals * (np.abs(normals.real) * half.real + np.abs(normals.imag) * half.imag + _STANDOFF)
    centres = np.concatenate([points + offset, points - offset, points])
    off_centre = 4 * np.abs(_TIMES - 0.5)
    costs = np.concatenate([off_centre, off_centre + 0.2, off_centre + _ON_ITS_ARC])
    hidden = (clearance(sampled(curve) - centres[:, None], half) < 1).mean(axis=1)
    return _Choices(centres, half, costs + 3 * hidden + _ON_A_LINE * (hidden > 0.6))


def _by_node(node: Box, half: complex) -> _Choices:
    reach = node.half + half + 4 + 3j
    ways = _COMPASS.real * reach.real + 1j * _COMPASS.imag * reach.imag
    scale = np.maximum(np.abs(_COMPASS.real), np.abs(_COMPASS.imag))
    return _Choices(node.centre + ways / scale, half, np.arange(len(ways)) / 10)


def _with_penalties(offer: _Choices, ink: Array, cut_line: Array, centres: Array, halves: Array) -> _Choices:
    if not offer.half:
        return offer
    region = box_around(offer.centres)
    near = ink[clearance(ink - region.centre, region.half + offer.half) < _AMBIGUOUS_WITHIN]
    space = clearance(near - offer.centres[:, None], offer.half).min(axis=1, initial=_AMBIGUOUS_WITHIN)
    gaps = clearance(centres - offer.centres[:, None], halves + offer.half)
    covers = (gaps < 1).any(axis=1)
    ambiguity = _NEAR_A_LINE * (1 - np.maximum(space, 0) / _AMBIGUOUS_WITHIN)
    ambiguity += _NEAR_A_LINE * (clearance(cut_line - offer.centres[:, None], offer.half) < 4).any(axis=1)
    ambiguity += 0.5 * np.maximum((gaps < _AMBIGUOUS_WITHIN).sum(axis=1) - 1, 0)
    return offer._replace(costs=offer.costs + ambiguity + _ON_A_LINE * (space < 1.5) + _OVERLAP * covers)


def _without_overlaps(choices: Sequence[_Choices]) -> tuple[list[Box], Array]:
    """Each label in turn moves to its cheapest spot, given where the others are, until none moves."""
    halves = np.array([choice.half for choice in choices])
    centres = np.array([choice.centres[np.argmin(choice.costs)] for choice in choices])
    costs, written = np.zeros(len(choices)), np.flatnonzero(halves)
    for _ in range(8):
        before = centres.copy()
        for index in written.tolist():
            choice, others = choices[index], written[written != index]
            space = clearance(centres[others] - choice.centres[:, None], halves[others] + choice.half)
            total = choice.costs + _OVERLAP * (space < 2).sum(axis=1) + 2 * (space < 10).sum(axis=1)
            centres[index], costs[index] = choice.centres[np.argmin(total)], total.min()
        if (before == centres).all():
            break
    return list(map(Box, centres.tolist(), halves.tolist())), costs
