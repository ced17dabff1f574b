"""Answers in rows and columns."""
