"""Between reduced problems and the compiled kernels. Each is imported on first use, since Numba loads slowly.

`OverflowError` means that 64-bit integers will not do, and `FloatingPointError` that floats found no optimum.
"""
