"""Answers as JSON, or as dictionaries and lists like it."""
