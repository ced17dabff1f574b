"""The judges of problems that are more than one flow with exact data."""
