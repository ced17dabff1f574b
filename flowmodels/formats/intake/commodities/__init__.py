"""Commodities, as supplies by node or as trips."""
