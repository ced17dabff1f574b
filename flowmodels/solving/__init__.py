"""The table of methods, and the way from any problem through any of them to a checked result."""
