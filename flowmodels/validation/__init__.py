"""Methods, answers and algorithms, each held against the LP optimum."""
