"""Lists of arcs: which column is which, and the network that they give."""
