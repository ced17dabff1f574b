"""The flow problems as linear programs. Each file opens with its mathematics; start at `max_flow.py`."""
