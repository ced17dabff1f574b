"""Algorithms on flat arrays of 64-bit numbers, which Numba compiles once that is worth its time."""
