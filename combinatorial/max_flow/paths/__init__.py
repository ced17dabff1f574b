"""Algorithms that keep a flow at all times, and improve it along one path after another."""
