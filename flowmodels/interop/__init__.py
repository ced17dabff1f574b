"""Networks to and from NetworkX, pandas, SciPy and NumPy."""
