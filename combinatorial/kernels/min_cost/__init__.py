"""Minimum cost. `driver.solve` runs the network simplex method and cost scaling."""
