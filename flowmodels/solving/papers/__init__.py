"""The papers' own ways with interval and fuzzy capacities, set beside the α-cut answer."""
