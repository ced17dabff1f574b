"""Maximum flow with gains beside generalized-maxflow, from arrays; ours includes the checked proof.

The peer runs in a process of its own, so that it can be stopped.
"""

import multiprocessing
from concurrent.futures import ThreadPoolExecutor, wait
from math import isclose

import numpy as np

import flowmodels as fm
from tests.benchmarks import harness

_PEER_SECONDS = 20
_FEW_ARCS = 2_000
# In thousandths.
_GAINS = {"lossy": (850, 1000), "amplifying": (800, 1200)}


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


def measure(options):
    for family in (scattered, layered):
        for kind, gains in _GAINS.items():
            columns = generate(family, int(100_000 * options.scale), gains)
            ours, theirs, finished = _race(columns)
            note = "" if finished else "peer stopped unfinished, so the ratio is lower still"
            if not finished and _race(generate(family, _FEW_ARCS, gains))[2]:
                note += f"; values agree at {_FEW_ARCS:,} arcs"
            work = f"Gains, {kind}, {family.__name__}, {len(columns[0]):,} arcs"
            yield harness.Row(work, "generalized-maxflow", ours, theirs, 1.0, note)
