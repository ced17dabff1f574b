"""Minimum-cost flow."""
