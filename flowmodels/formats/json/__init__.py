"""Networks in JSON."""
