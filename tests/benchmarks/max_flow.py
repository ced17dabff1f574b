"""Maximum flow beside OR-Tools and thinhpf, on the families and on DIMACS files."""

from functools import partial
from itertools import chain

import numpy as np

import flowmodels as fm
from tests.benchmarks import shapes, solvers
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
# Networks of about as many arcs as the argument says.
SHAPES = {
    "Picture": lambda arcs: shapes.segmentation((_side(arcs / 5),) * 2),
    "Volume": lambda arcs: shapes.segmentation((_side(arcs / 7, 3),) * 3, radius=6),
    "Open pit": lambda arcs: shapes.open_pit(2 * _side(arcs / 24, 3), _side(arcs / 24, 3)),
    "Road, districts": lambda arcs: shapes.road_flow(_side(arcs / 2.8)),
    "Road, two junctions": lambda arcs: shapes.road_flow(max(_side(arcs / 2.8), 70), districts=False),
    "Unit grid": lambda arcs: shapes.unit_grid(_side(arcs / 3.2)),
    "Dense acyclic": lambda arcs: shapes.dense_acyclic(_side(2 * arcs)),
    "Long path": shapes.long_path,
    "Layered, lower bounds": lambda arcs: shapes.bounded_layered(2 * _side(arcs / 3), _side(arcs / 12)),
}


def _side(cells, dimensions=2):
    return round(cells ** (1 / dimensions))


def shaped(shape, arcs):
    net = SHAPES[shape](arcs)
    ends = net.tails.astype(np.int32), net.heads.astype(np.int32)
    return Instance(net.node_count, *ends, net.capacity, net.source, net.sink), net.lower


def _beside_the_best(shape, arcs):
    instance, lower = shaped(shape, arcs)
    peers = (solvers.or_tools, solvers.thinhpf)
    if lower is not None:
        peers = [partial(solvers.with_lower_bounds, peer, lower=lower) for peer in peers]
    times = best_times(
        partial(solvers.ours, instance, lower=lower), *(partial(peer, instance) for peer in peers)
    )
    return _best_row(shape, dict(zip(("ours", "OR-Tools", "thinhpf"), times, strict=True)))


def _best_row(shape, time):
    note = f"OR-Tools: {time['OR-Tools']:.3g} s; thinhpf: {time['thinhpf']:.3g} s"
    best = min(time["OR-Tools"], time["thinhpf"])
    return Row(f"Max flow, {shape}", "the better of thinhpf and OR-Tools", time["ours"], best, 1.3, note)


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
    others = (_beside_the_best(shape, round(ARCS * options.scale)) for shape in SHAPES)
    matching = _best_row("Matching", times["Bipartite matching"])
    yield from with_mean(chain(others, [matching]), "Max flow, users' shapes", 0.8)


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
