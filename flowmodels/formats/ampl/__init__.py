"""AMPL data files, as Pyomo and GLPK read them."""
