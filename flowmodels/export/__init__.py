"""A program as algebra, as its dual, as files and scripts, and in PuLP and Pyomo, all from its blocks."""

# The modelling libraries that a program can be handed to.
LIBRARIES = ("pulp", "pyomo")
