"""Exact numbers as the 64-bit integers that kernels work with."""

import numpy as np

from flowmodels.core.vector import Array, Mask, Vector

_LARGEST = 2**63 - 1


def integers(amounts: Vector, scale: int) -> tuple[Array, Mask | None]:
    """The amounts in units of `1 / scale`, and which of them, if any, are too large and were left at 0."""
    data, factor = amounts.data, scale // amounts.scale
    if data.dtype == object and set(map(type, data.tolist())) - {int}:
        raise OverflowError("the fractions have no common denominator of a useful size")
    vast = None
    if amounts.magnitude * factor > _LARGEST:
        vast = data > _LARGEST // factor
        data = np.where(vast, 0, data)
    data = data.astype(np.int64, copy=False)
    return (data if factor == 1 or not data.any() else data * factor), vast
