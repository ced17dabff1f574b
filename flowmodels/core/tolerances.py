"""Every tolerance for floats. Each is relative unless it says otherwise. Exact work uses none of them."""

# How far a flow, and the gap between its value and its bound, may be off in a proof in floats.
PROOF = 1e-9
# By how much of their total size supplies given as floats may miss balancing.
SUPPLY_BALANCE = 1e-12
# Beside the largest number of a solver's answer, anything smaller than this is rounding.
ROUNDING = 1e-13
# Absolute: more than anything that underflow can lose.
UNDERFLOW = 1e-300
# What is left of a number that went through many float operations, and should have come out as 0.
RESIDUE = 1e-11
# When a basis is guessed from floats, an amount or a reduced cost below this is taken for 0.
BASIS_GUESS = 3e-14
# How far the exact value of an integer solution may be from the bound of the search that found it.
SEARCH_GAP = 1e-7
# Absolute: at their default settings, solvers do not see a smaller violation.
SOLVER_FEASIBILITY = 1e-7
# How far another solver's answer may be off: from rounding alone, up to a solver for integer programs.
SOLVER_NOISES = (1e-12, 1e-9, 1e-6)

# Between the levels of a sampled fuzzy value, as a share of its whole range.
SAMPLING = 1e-3
