"""Projects, as tables of activities."""
