"""Flows with gains beside HiGHS and generalized-maxflow, from arrays; ours includes the checked proof.

generalized-maxflow runs in a process of its own, so that it can be stopped.
"""

import multiprocessing
import time
from concurrent.futures import ThreadPoolExecutor, wait
from math import inf, isclose, isqrt

import highspy
import numpy as np

import flowmodels as fm
from tests.benchmarks import harness, shapes

_PEER_SECONDS = 5
_FEW_ARCS = 2_000
# In thousandths.
_GAINS = {"lossy": (850, 1000), "amplifying": (800, 1200)}
# Each makes a network of about this many arcs.
_SHAPES = {
    "layered": lambda arcs: shapes.layered(isqrt(arcs * 3 // 4), isqrt(arcs * 4 // 27)),
    "scattered": shapes.scattered,
    "road": lambda arcs: shapes.road_flow(isqrt(int(arcs / 2.85))),
    "picture": lambda arcs: shapes.segmentation((isqrt(arcs // 5),) * 2),
    "grid": lambda arcs: shapes.cost_grid(*[isqrt(arcs // 2)] * 2),
    "long path": lambda arcs: shapes.long_path(arcs // 3, 3),
}
# The shape, its arcs, the highest gain, the decimals of a gain, and whether there are costs.
_CASES = (
    ("layered", 5_000, 1.0, None, True),
    ("layered", 5_000, 1.2, 2, False),
    ("grid", 5_000, 1.0, None, False),
    ("grid", 5_000, 1.2, 2, True),
    ("road", 5_000, 1.2, None, True),
    ("picture", 5_000, 1.0, 2, True),
    ("long path", 5_000, 1.2, None, True),
    ("scattered", 19_000, 1.0, None, False),
    ("picture", 19_000, 1.2, None, False),
    ("road", 19_000, 1.0, 2, False),
    ("long path", 19_000, 1.0, 2, False),
    ("scattered", 100_000, 1.2, 2, False),
    ("long path", 100_000, 1.2, None, False),
)


def scattered(arcs, random):
    """Eight random arcs a node. The source feeds a twentieth of the nodes, and as many feed the sink."""
    nodes = np.arange(2, arcs // 8)
    fed, feeding = random.choice(nodes, (2, len(nodes) // 20))
    return *random.choice(nodes, (2, arcs - 2 * len(fed))), fed, feeding


def layered(arcs, random):
    """Ten layers. Each node has arcs to five random nodes of the next."""
    nodes = np.arange(2, 2 + 10 * (arcs // 47)).reshape(10, -1)
    heads = nodes[1:, :1] + random.integers(0, nodes.shape[1], (9, 5 * nodes.shape[1]))
    return np.repeat(nodes[:-1], 5), heads.ravel(), nodes[0], nodes[-1]


def generate(family, arcs, gains):
    """Tails, heads, capacities and gains. The source is 0, and the sink 1."""
    random = np.random.default_rng(1)
    tails, heads, fed, feeding = family(arcs, random)
    capacity = np.append(random.integers(1, 101, len(tails)), random.integers(100, 1001, 2 * len(fed)))
    tails, heads = np.concatenate([tails, 0 * fed, feeding]), np.concatenate([heads, fed, 0 * feeding + 1])
    return tails, heads, capacity, random.integers(*gains, len(tails), endpoint=True) / 1000


def _ours(tails, heads, capacity, gain):
    network = fm.Network.from_arrays(tails, heads, capacity, gain=gain)
    return float(fm.max_flow(network, 0, 1, method="gain-simplex").value)


def _peer(columns, clock, pipe):
    import gmaxflow

    def solve():
        edges = list(zip(*(column.tolist() for column in columns), strict=True))
        return gmaxflow.max_flow(
            {"source": 0, "sink": 1, "edges": edges, "options": {"collect_paths": False}}
        )

    start = clock()
    solving = ThreadPoolExecutor(1).submit(solve)
    while not wait([solving], timeout=1).done and clock() - start < _PEER_SECONDS:
        pass
    pipe.send((solving.result() if solving.done() else None, clock() - start))


def _run_peer(columns):
    """The peer's value, or `None` if it was stopped, and its time."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_peer, args=(columns, harness.clock, sender))
    process.start()
    sender.close()
    try:
        return receiver.recv()
    finally:
        process.kill()
        process.join()


def _race(columns):
    """Our time, the peer's, and whether it finished."""
    values = []
    (seconds,) = harness.best_times(lambda: values.append(_ours(*columns)))
    value, theirs = _run_peer(columns)
    if value is not None and not isclose(value, values[0], rel_tol=1e-8):
        raise AssertionError(f"the answers differ: {values[0]} and {value}")
    return seconds, theirs, value is not None


def _by_highs(net, amount, solver, seconds=inf):
    """The maximum flow, or the least cost of `amount`. `None` if HiGHS does not finish in time."""
    count, highs = len(net.tails), highspy.Highs()
    for option in (("output_flag", False), ("solver", solver), ("time_limit", seconds)):
        highs.setOptionValue(*option)
    least, most = np.zeros((2, net.node_count))
    least[[net.source, net.sink]], most[[net.source, net.sink]] = -inf, inf
    cost = (net.tails == net.sink) - net.gain * (net.heads == net.sink)
    if amount is not None:
        cost, least[net.sink], most[net.sink] = net.cost, -amount, -amount
    highs.addRows(net.node_count, least, most, 0, [], [], [])
    entries = np.c_[net.tails, net.heads].ravel(), np.c_[np.ones(count), -net.gain].ravel()
    highs.addCols(count, cost, np.zeros(count), net.capacity, 2 * count, 2 * np.arange(count), *entries)
    highs.run()
    return (
        abs(highs.getObjectiveValue())
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        else None
    )


def _quicker_solver(net, amount):
    start = time.perf_counter()
    by_ipm = _by_highs(net, amount, "ipm")
    seconds = inf if by_ipm is None else time.perf_counter() - start
    return "ipm" if _by_highs(net, amount, "simplex", seconds) is None else "simplex"


def _beside_highs(name, arcs, high, digits, has_costs):
    net, amount = shapes.with_gains(_SHAPES[name](arcs), high=high, digits=digits), None

    def solve():
        costs = {} if amount is None else {"cost": net.cost, "amount": amount, "problem": "min-cost"}
        network = fm.Network.from_arrays(net.tails, net.heads, net.capacity, gain=net.gain, **costs)
        return fm.solve(network, net.source, net.sink)

    if has_costs:
        if net.cost is None:
            net = net._replace(cost=np.random.default_rng(1).integers(1, 100, len(net.tails)))
        amount = float(f"{0.7 * solve().value:.3g}")
    solver, result = _quicker_solver(net, amount), solve()
    note = f"{solver}; proof {result.proof}"
    # HiGHS's tolerances are absolute, so it takes a tiny optimum for 0.
    floor = 1e-6 if result.value < 1e-6 else 0
    if floor:
        note += f"; HiGHS cannot tell the optimum, {float(result.value):.1e}, from 0"
    kind = f"{'amplifying' if high > 1 else 'lossy'}, {digits or 17} digits"
    return harness.race(
        f"Gains, {'minimum cost' if has_costs else 'maximum flow'}, {kind}, {name}, {len(net.tails):,} arcs",
        "HiGHS in floats",
        lambda: max(float(solve().value), floor),
        lambda: max(_by_highs(net, amount, solver), floor),
        target=3.0,
        note=note,
        tolerance=1e-6,
    )


def measure(options):
    rows = (_beside_highs(name, int(arcs * options.scale), *rest) for name, arcs, *rest in _CASES)
    yield from harness.with_mean(rows, "Gains", 1.5)
    for family in (scattered, layered):
        for kind, gains in _GAINS.items():
            columns = generate(family, int(100_000 * options.scale), gains)
            ours, theirs, finished = _race(columns)
            note = "" if finished else "peer stopped unfinished, so the ratio is lower still"
            if not finished and _race(generate(family, _FEW_ARCS, gains))[2]:
                note += f"; values agree at {_FEW_ARCS:,} arcs"
            work = f"Gains, {kind}, {family.__name__}, {len(columns[0]):,} arcs"
            yield harness.Row(work, "generalized-maxflow", ours, theirs, 1.0, note)
