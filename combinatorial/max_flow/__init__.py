"""Maximum and minimum flow with lower bounds. Start at `two_phase.py`, which every algorithm here uses."""
