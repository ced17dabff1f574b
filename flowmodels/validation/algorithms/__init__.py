"""Anyone's algorithm, tried on many networks until it fails on a small one."""
