"""Each problem as one sparse linear program, solved by HiGHS and finished exactly."""

# The modelling libraries that a program can be handed to.
LIBRARIES = ("pulp", "pyomo")
