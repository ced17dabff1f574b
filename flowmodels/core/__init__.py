"""Networks, exact and uncertain numbers, results and errors. Everything here is immutable."""
