"""Flows with gains. `driver.solve` runs the generalized network simplex method, in floats."""
