"""Network flow algorithms on integer nodes and exact numbers, each with its steps."""
