"""Turns files, text and Python objects into claims. Whatever is not understood is an `InputError`."""
