"""Checks evidence. It shares no code with any solver, and reads the question by code of its own."""
