"""Algorithms compiled with Numba, on flat arrays of 64-bit numbers.

Importing a module of this package imports Numba, which takes longer than a small problem does:
import them where they are used.
"""

from combinatorial.trace import clock_paused

with clock_paused:
    import numba  # noqa: F401
