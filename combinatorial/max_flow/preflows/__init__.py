"""Algorithms that let excess gather at nodes, and move it one arc at a time."""
