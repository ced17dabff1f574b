"""Data that changes from period to period."""
