"""DIMACS maximum-flow and minimum-cost files."""
