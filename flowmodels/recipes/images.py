"""Image segmentation: a minimum cut in a grid of pixels."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from flowmodels.core.columns import crisp_column
from flowmodels.core.errors import EntryError, InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, show
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.recipes import inputs
from flowmodels.recipes.answer import Answer, optimum, solved


@dataclass(frozen=True, eq=False)
class Segmentation(Answer):
    """An image, split into foreground and background.

    The nodes of its `network` are the pixels, row by row, and then the source and the sink.

    Attributes
    ----------
    mask
        A NumPy array with an entry for each pixel, which is true on the foreground.
    energy
        The total cost of this split.
    """

    mask: Mask
    energy: Number

    def _lines(self) -> Iterator[str]:
        yield f"{int(self.mask.sum()):,} of {self.mask.size:,} pixels are foreground."
        yield f"The least energy is {show(self.energy)}."


def segmentation(image: Any, *, foreground: Any, background: Any, smoothness: Any) -> Segmentation:
    """Split an image into foreground and background, at the least total cost.

    Each pixel costs its distance from the typical level of the side that it is put on.

    Parameters
    ----------
    image
        An array of grey levels, with any number of dimensions. For colour, its last axis is the channels.
    foreground, background
        The typical level of each side. For colour, give a number for each channel.
    smoothness
        The cost of each two neighbouring pixels that are put on different sides.

    Returns
    -------
    Segmentation
        Its `mask` is true on the foreground.

    Raises
    ------
    InputError
        If the image is not an array of numbers, or the levels do not fit its shape.

    Examples
    --------
    >>> import flowmodels as fm
    >>> fm.recipes.segmentation([9, 4, 9, 0, 1], foreground=9, background=0, smoothness=2).mask.tolist()
    [True, True, True, False, False]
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
        Vector.of(inputs.number(part, "foreground or background", signed=True) for part in colour.flat)
        for colour in colours
    )
    return shape, [abs(flat - colour[channel_of]).sum_by(pixel_of, math.prod(shape)) for colour in typical]


def _neighbours(shape: tuple[int, ...]) -> tuple[Array, Array]:
    grid = np.arange(math.prod(shape)).reshape(shape)
    along = [np.moveaxis(grid, axis, 0) for axis in range(len(shape))]
    return (
        np.concatenate([lines[:-1].ravel() for lines in along]),
        np.concatenate([lines[1:].ravel() for lines in along]),
    )
