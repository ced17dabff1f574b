"""The checker for several commodities. `claims.py` says what each status must pass."""
