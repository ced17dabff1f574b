"""Yes-or-no choices as a minimum cut: project selection, binary energies and image segmentation."""

import math
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from flowmodels.core.columns import crisp_column
from flowmodels.core.errors import EntryError, InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, exact, show
from flowmodels.core.result import Result
from flowmodels.core.text import excerpt
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.recipes import inputs
from flowmodels.recipes.answer import Answer, comma_list, on_source_side, optimum, solved, source_to_sink
from flowmodels.recipes.nodes import SINK, SOURCE, nodes_for


@dataclass(frozen=True, eq=False)
class Selection(Answer):
    """Of the selections with the largest `profit`, `chosen` is the smallest."""

    chosen: tuple[Hashable, ...]
    profit: Number

    def _lines(self) -> Iterator[str]:
        yield f"The largest profit is {show(self.profit)}."
        yield f"Chosen: {comma_list(self.chosen)}."


def project_selection(profits: Any, requires: Any = ()) -> Selection:
    """The most profitable set of projects that includes whatever its members require.

    A loss is a negative profit. `requires` is `{project: [prerequisites]}` or a list of such pairs.

    >>> project_selection({"mine": 9, "road": -4, "port": -7}, {"mine": ["road"]}).chosen
    ('mine', 'road')
    """
    costs = {
        name: -inputs.number(profit, f"the profit of {name}", signed=True)
        for name, profit in inputs.entries(profits, "profits")
    }
    dependants, needs = inputs.pairs(requires, "requires")
    for name in (*dependants, *(needed for _, needed in needs)):
        inputs.require_known(name, costs, "requires", "projects")
    result, chosen, cost = _cheapest_set("project", costs, [(*pair, math.inf) for pair in needs])
    return Selection(result, chosen, -cost)


@dataclass(frozen=True, eq=False)
class Labelling(Answer):
    """Of the labellings with the least `energy`, `labels` has the fewest ones."""

    labels: dict[Hashable, int]
    energy: Number

    def _lines(self) -> Iterator[str]:
        yield f"The least energy is {show(self.energy)}."
        yield f"Labelled 1: {comma_list(name for name, label in self.labels.items() if label)}."


def binary_energy(unary: Any, pairwise: Any) -> Labelling:
    """The labels, 0 or 1, with the least sum of terms.

    `unary` maps each variable to its energies `(E0, E1)`. `pairwise` maps pairs of variables to a table
    `((E00, E01), (E10, E11))`, or to one number: the penalty for differing. A cut can minimise a table
    only if it is submodular: E00 + E11 <= E01 + E10.
    """
    constant: Number = 0
    costs = {}
    for name, energies in inputs.entries(unary, "unary"):
        off, on = _energies(energies, (2,), f"unary of {name}")
        constant, costs[name] = constant + off, on - off
    links = []
    for pair, table in inputs.entries(pairwise, "pairwise"):
        first, second = inputs.rows([pair], "pairwise", "a pair of variables", [2])[0]
        for name in pair:
            inputs.require_known(name, costs, "pairwise", "variables of unary")
        is_penalty = isinstance(table, str) or not hasattr(table, "__len__")
        neither, only_second, only_first, both = _energies(
            ((0, table), (table, 0)) if is_penalty else table, (2, 2), f"pairwise of {pair!r}"
        )
        if (penalty := only_first + only_second - neither - both) < 0:
            raise InputError(
                f"pairwise of {pair!r} is not submodular: no cut minimises a term that rewards differing"
            )
        constant += neither
        costs[first] += only_first - neither
        costs[second] += both - only_first
        links.append((second, first, penalty))
    result, ones, cost = _cheapest_set("variable", costs, links)
    return Labelling(result, dict.fromkeys(costs, 0) | dict.fromkeys(ones, 1), exact(constant + cost))


def _energies(values: Any, shape: tuple[int, ...], what: str) -> list[Number]:
    table = np.array(values, dtype=object)
    if table.shape != shape:
        wanted = "(E0, E1)" if len(shape) == 1 else "((E00, E01), (E10, E11))"
        raise InputError(f"{what} must be {wanted}, not {excerpt(repr(values))}")
    return [inputs.number(value, what, signed=True) for value in table.flat]


def _cheapest_set(
    role: str, costs: Mapping[Hashable, Number], links: list[tuple[Any, ...]]
) -> tuple[Result, tuple[Hashable, ...], Number]:
    """Each member has a cost, and a link (a, b, penalty) is paid if a is in the set and b is not."""
    nodes = nodes_for(role, costs)
    arcs = [(SOURCE, nodes[name], -cost) for name, cost in costs.items() if cost < 0]
    arcs += [(nodes[inside], nodes[outside], penalty) for inside, outside, penalty in links]
    arcs += [(nodes[name], SINK, cost) for name, cost in costs.items() if cost > 0]
    result = source_to_sink(arcs, nodes=nodes.values())
    rewards = sum(cost for cost in costs.values() if cost < 0)
    return result, on_source_side(result, role), exact(rewards + optimum(result))


@dataclass(frozen=True, eq=False)
class Segmentation(Answer):
    """`mask` is true on the foreground. The nodes are the pixels in row order, then the terminals."""

    mask: Mask
    energy: Number

    def _lines(self) -> Iterator[str]:
        yield f"{int(self.mask.sum()):,} of {self.mask.size:,} pixels are foreground."
        yield f"The least energy is {show(self.energy)}."


def segmentation(image: Any, *, foreground: Any, background: Any, smoothness: Any) -> Segmentation:
    """Splits an image, of any number of dimensions, into foreground and background.

    `foreground` and `background` are typical grey levels, or colours if the image's last axis is channels.
    A pixel costs its distance from its side's level, and each two neighbours that differ cost `smoothness`.
    """
    penalty = inputs.number(smoothness, "smoothness")
    shape, (as_front, as_back) = _distances(image, foreground, background)
    size = math.prod(shape)
    pixels, (firsts, seconds) = np.arange(size), _neighbours(shape)
    network = Network.from_arrays(
        np.concatenate([np.full(size, size), pixels, firsts, seconds]),
        np.concatenate([pixels, np.full(size, size + 1), seconds, firsts]),
        Vector.join([as_back, as_front, Vector.full(2 * len(firsts), penalty)]),
        nodes=range(size + 2),
        source=size,
        sink=size + 1,
        problem="max-flow",
    )
    result = solved(network)
    assert result.cut is not None
    return Segmentation(
        result, np.isin(pixels, np.array(result.cut.source_side)).reshape(shape), optimum(result)
    )


def _distances(image: Any, *levels: Any) -> tuple[tuple[int, ...], list[Vector]]:
    """The shape in pixels, and for each level every pixel's distance from it, summed over channels."""
    try:
        values = np.asarray(image)
    except ValueError:
        raise InputError("the image's rows must be equally long") from None
    colours = [np.array(level, dtype=object) for level in levels]
    channels = colours[0].shape
    shape = values.shape[: values.ndim - len(channels)]
    if not shape or any((*shape, *colour.shape) != values.shape for colour in colours):
        raise InputError(
            f"the image has shape {values.shape}: it must be an array, and foreground and background must "
            "both be one number, or both have one for each channel of its last axis"
        )

    def blame(position: int, cause: str) -> EntryError:
        place = tuple(map(int, np.unravel_index(position, values.shape)))
        return EntryError(f"the image at {place}", cause, "node", position)

    flat = crisp_column(
        values.ravel() * 1 if values.dtype == bool else values.ravel(), values.size, "value", blame
    )
    if flat.unlimited is not None:
        raise blame(int(np.argmax(flat.unlimited)), "the value must be finite")
    pixel_of, channel_of = np.divmod(np.arange(values.size), max(math.prod(channels), 1))
    typical = (
        Vector.of(inputs.number(part, "a level", signed=True) for part in colour.flat) for colour in colours
    )
    return shape, [abs(flat - colour[channel_of]).sum_by(pixel_of, math.prod(shape)) for colour in typical]


def _neighbours(shape: tuple[int, ...]) -> tuple[Array, Array]:
    grid = np.arange(math.prod(shape)).reshape(shape)
    along = [np.moveaxis(grid, axis, 0) for axis in range(len(shape))]
    return (
        np.concatenate([lines[:-1].ravel() for lines in along]),
        np.concatenate([lines[1:].ravel() for lines in along]),
    )
