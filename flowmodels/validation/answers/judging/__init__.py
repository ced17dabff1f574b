"""Holds each claim against the proved result."""
