"""Labelling with ranked triangular fuzzy numbers (Kumar and Kaur 2012)."""
