"""Seeded networks that set traps for algorithms, at any size."""
