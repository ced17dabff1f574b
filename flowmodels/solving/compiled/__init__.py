"""Between reduced problems and the compiled kernels. Importing one of these modules imports Numba."""
