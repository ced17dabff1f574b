"""Algorithms on flat arrays of 64-bit numbers, which Numba compiles once that is worth its time.

Each problem has a folder. The files here are what they share: `jit.py` says how a kernel is written and run.
"""
