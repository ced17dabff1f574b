"""Interval and fuzzy problems, over any exact crisp method. `ends.solve_any` is the way in."""
