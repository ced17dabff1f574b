"""Every tolerance for floats. Each is relative unless it says otherwise. Exact work uses none of them."""

# How far a flow, and the gap between its value and its bound, may be off in a proof in floats.
PROOF = 1e-9
# Beside the largest number of a solver's answer, anything smaller than this is rounding.
ROUNDING = 1e-13
# What is left of a number that went through many float operations, and should have come out as 0.
RESIDUE = 1e-11
# Absolute: at their default settings, solvers do not see a smaller violation.
SOLVER_FEASIBILITY = 1e-7
# How far a solver for integer programs may miss a whole number or a limit.
SOLVER_INTEGRALITY = 1e-6
