"""Questions beyond the optimum: sensitivity, other cuts, interdiction and the residual network."""
