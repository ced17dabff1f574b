"""Tables of nodes: their capacities, supplies, roles and positions."""
