"""Gabow's bit scaling algorithm."""

from combinatorial.max_flow.paths.layered import layered_paths
from combinatorial.max_flow.run import Run
from combinatorial.max_flow.two_phase import two_phase
from combinatorial.numbers import UNLIMITED


@two_phase
def gabow_scaling(run: Run) -> None:
    """Reveal the capacities one binary digit at a time, and keep the flow maximum. O(nm log U).

    A digit adds at most Δ to each arc of the last minimum cut, so a phase needs at most m paths, which
    layered networks find in O(nm). Textbooks count each phase in units of Δ and double the flow between
    phases. Here amounts keep their true size, which is the same thing.
    """
    capacity = run.residual.capacity
    largest = run.residual.largest_capacity()
    hidden = {edge: amount for edge, amount in enumerate(capacity) if amount and amount is not UNLIMITED}
    for edge in hidden:
        capacity[edge] = 0
    for delta in run.scales(largest, "round the initial residual capacities down to multiples of Δ"):
        for edge, amount in hidden.items():
            capacity[edge] += amount & delta
        for path in layered_paths(run.quiet()):
            run.augment(path)
