"""A hint to the processor. On large networks, most of a kernel's time is spent waiting for memory."""

from combinatorial.kernels.arrays import Array, Index


def prefetch(array: Array, index: Index) -> None:
    """In compiled code, starts to load `array[index]`. Nothing is read, so a wrong index does no harm."""
