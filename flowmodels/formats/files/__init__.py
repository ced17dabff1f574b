"""Bytes in and out: opening, decoding and saving files, within limits."""
