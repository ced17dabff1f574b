"""Answers to transportation and assignment problems."""
