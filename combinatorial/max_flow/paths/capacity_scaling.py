"""The capacity scaling algorithm of Ahuja and Orlin."""

from combinatorial.max_flow.paths.layered import layered_paths
from combinatorial.max_flow.run import Run
from combinatorial.max_flow.two_phase import two_phase


@two_phase
def capacity_scaling(run: Run) -> None:
    """Augment along paths that can carry at least Δ; when none is left, halve Δ. O(nm log U).

    After a phase less than mΔ is missing, so the next one needs at most 2m paths, which layered networks
    find in O(nm).
    """
    for delta in run.scales(
        run.residual.largest_capacity(), "use only arcs whose residual capacity is at least Δ"
    ):
        for path in layered_paths(run.quiet(), delta):
            run.augment(path)
