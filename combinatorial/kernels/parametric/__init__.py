"""How an optimum moves with its bounds, by the parametric dual network simplex method."""
