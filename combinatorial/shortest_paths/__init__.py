"""Shortest paths under any kind of length, such as a cost or a loss."""
