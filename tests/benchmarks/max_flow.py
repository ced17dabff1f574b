"""Maximum flow beside OR-Tools and thinhpf, on the families and on DIMACS files."""

from functools import partial

import numpy as np

import flowmodels as fm
from tests.benchmarks import solvers
from tests.benchmarks.families import FAMILIES, Instance, generate
from tests.benchmarks.harness import Row, best_times, with_mean

ARCS = 750_000
FEWEST_ARCS_OF_A_FILE = 4_000
CONTESTANTS = {
    "ours": solvers.ours,
    "pseudoflow": partial(solvers.ours, method="pseudoflow"),
    "preflow-highest": partial(solvers.ours, method="preflow-highest"),
    "OR-Tools": solvers.or_tools,
    "thinhpf": solvers.thinhpf,
    "thinhpf, FIFO": partial(solvers.thinhpf, root_order="fifo"),
}


def _times(instance):
    times = best_times(*(partial(solve, instance) for solve in CONTESTANTS.values()))
    return dict(zip(CONTESTANTS, times, strict=True))


def measure(options):
    times = {family: _times(generate(family, round(ARCS * options.scale))) for family in FAMILIES}

    def rows(peer, target, others):
        for family, time in times.items():
            note = "; ".join(f"{other}: {time[other]:.3g} s" for other in others)
            yield Row(f"Max flow, {family}", peer, time["ours"], time[peer], target, note)

    yield from with_mean(rows("OR-Tools", 1.0, ["pseudoflow", "preflow-highest"]), "Max flow", 0.6)
    yield from with_mean(rows("thinhpf", None, ["thinhpf, FIFO"]), "Max flow", 1.5)


def measure_files(options):
    """The larger DIMACS files (*.max, *.dat) anywhere under the data folder."""
    paths = options.data.rglob("*") if options.data else ()
    for path in sorted(path for path in paths if path.suffix in (".max", ".dat")):
        network = fm.read(path)
        if network.arc_count >= FEWEST_ARCS_OF_A_FILE:
            terminals = (network.index(nodes[0]) for nodes in (network.sources, network.sinks))
            capacity = np.array(network.capacity.crisp)
            time = _times(
                Instance(network.node_count, network.tails.copy(), network.heads.copy(), capacity, *terminals)
            )
            note = f"{network.arc_count:,} arcs; thinhpf: {time['thinhpf']:.3g} s"
            yield Row(f"Max flow, {path.name}", "OR-Tools", time["ours"], time["OR-Tools"], note=note)
