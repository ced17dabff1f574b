"""The one linear program in other forms: algebra, its dual, files, PuLP and Pyomo."""
