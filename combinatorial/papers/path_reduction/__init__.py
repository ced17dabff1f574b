"""Path reduction (Kalidasan and Pandian), for crisp, interval and fuzzy capacities."""
