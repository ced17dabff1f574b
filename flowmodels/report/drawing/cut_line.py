"""The dashed line of a cut, where one line can part the two sides and cross only the cut's arcs."""

from collections.abc import Sequence

import numpy as np

from flowmodels.core.vector import Array
from flowmodels.report.drawing.geometry import Box, Curve, along, box_around, clearance, crossings, sampled
from flowmodels.report.drawing.scene import Scene

NO_LINE = np.empty(0, dtype=complex)

_MARGIN, _NODE_MARGIN, _SINK_SIDE_PULL = 26, 5, 3


def find_cut_line(scene: Scene, nodes: Sequence[Box], curves: Sequence[Curve]) -> Array:
    """The line along which the two sides pull equally, as if they carried opposite charges."""
    from contourpy import contour_generator

    signs = [1 if "shaded" in node.features else -1 for node in scene.nodes]
    is_cut = [signs[arc.tail] != signs[arc.head] for arc in scene.arcs]
    marked = ["cut" in arc.features for arc in scene.arcs]
    if not any(marked) or any("cut" in node.features for node in scene.nodes):
        return NO_LINE
    spots, charges = _charges(scene, nodes, curves, signs)
    low, high = box_around(np.concatenate([spots, *map(sampled, curves)])).grown(_MARGIN).corners
    step = max(6, abs(high - low) / 160)
    across, down = (np.arange(a, b + step, step) for a, b in ((low.real, high.real), (low.imag, high.imag)))
    field = np.array(
        [(charges / (np.abs(across[:, None] + 1j * y - spots) ** 2 + 1) ** 2).sum(axis=1) for y in down]
    )
    for contour in contour_generator(across, down, field).lines(0):
        line = _smoothed(np.asarray(contour) @ np.array([1, 1j]))
        if _crosses_only_cut(line, nodes, curves, is_cut):
            return line
    return NO_LINE


def _charges(
    scene: Scene, nodes: Sequence[Box], curves: Sequence[Curve], signs: Sequence[int]
) -> tuple[Array, Array]:
    groups = [
        (np.array([node.centre, *node.corners, *Box(node.centre, node.half.conjugate()).corners]), sign)
        for node, sign in zip(nodes, signs, strict=True)
    ]
    for arc, curve in zip(scene.arcs, curves, strict=True):
        if signs[arc.tail] == signs[arc.head]:
            groups.append((sampled(curve, 30), signs[arc.tail]))
        else:
            groups += [(np.array([curve[0]]), signs[arc.tail]), (np.array([curve[3]]), signs[arc.head])]
    # A line nearer the source side leaves the cut's arcs room for their labels.
    charges = np.repeat(
        [1 if sign > 0 else -_SINK_SIDE_PULL for _, sign in groups], [len(points) for points, _ in groups]
    )
    return np.concatenate([points for points, _ in groups]), charges


def _smoothed(line: Array) -> Array:
    line = line.copy()
    for _ in range(30):
        line[1:-1] = (line[:-2] + 2 * line[1:-1] + line[2:]) / 4
    return line


def _crosses_only_cut(
    line: Array, nodes: Sequence[Box], curves: Sequence[Curve], is_cut: Sequence[bool]
) -> bool:
    if any(clearance(line - node.centre, node.half).min() < _NODE_MARGIN for node in nodes):
        return False
    tracks = (along(curve, np.linspace(0, 1, 16)) for curve in curves)
    return [int(crossings(line, track[:-1], track[1:]).sum()) for track in tracks] == list(is_cut)
