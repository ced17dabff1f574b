"""Answers to path problems."""
