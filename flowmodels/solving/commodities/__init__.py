"""Several commodities in one network. `aggregation.route_commodities` chooses how to solve them."""
