"""Checks evidence against a network. It shares no code with any solver."""
