"""A maximum flow after one changed capacity, beside a fresh solve, and how the time for paths grows."""

import gc
from functools import partial
from statistics import fmean

import numpy as np

import flowmodels as fm
from flowmodels.core.decomposition import decompose
from tests.benchmarks.families import FAMILIES, generate
from tests.benchmarks.harness import Row, best_times, with_mean
from tests.benchmarks.max_flow import SHAPES, shaped

ARCS, FEWEST_ARCS = 200_000, 8_000
ARCS_OF_PATHS = 10_000, 40_000
CHANGES_OF_A_KIND = 2


def _network(name, arcs):
    instance, lower = shaped(name, arcs) if name in SHAPES else (generate(name, arcs), None)
    _, tails, heads, capacity, source, sink = instance
    return fm.Network.from_arrays(tails, heads, capacity, lower=lower, source=source, sink=sink)


def _changes(result):
    """A capacity is doubled, or cut to half of its arc's flow above the lower bound."""
    net, random = result.network, np.random.default_rng(1)
    flows, lower, capacity = (
        np.array(column) for column in (result.flows, net.lower.crisp, net.capacity.crisp)
    )
    prices = np.array(list(result.prices.values()))
    on_cut = prices[net.tails] < prices[net.heads]
    for place, arcs in (("on the cut", on_cut), ("off it", ~on_cut & (flows > lower))):
        for change, new in (("raised", 2 * capacity), ("lowered", (flows + lower) // 2)):
            chosen = random.choice(np.flatnonzero(arcs), CHANGES_OF_A_KIND).tolist()
            yield f"{change} {place}", [{arc: int(new[arc])} for arc in chosen]


def _restarts(name, arcs):
    earlier = fm.max_flow(net := _network(name, arcs))

    def times(changes):
        changed = [net.replace(capacity=change) for change in changes]
        totals = best_times(
            lambda: [fm.max_flow(net.replace(capacity=change), start=earlier).value for change in changes],
            lambda: [fm.max_flow(each).value for each in changed],
        )
        return [total / len(changes) for total in totals]

    kinds = {kind: times(changes) for kind, changes in _changes(earlier)}
    note = "; ".join(f"{kind}: {ours / fresh:.2f}" for kind, (ours, fresh) in kinds.items())
    ours, fresh = map(fmean, zip(*kinds.values(), strict=True))
    return Row(f"One changed capacity, {name}", "a fresh solve", ours, fresh, 1 / 3, note)


def _paths(name, sizes):
    """The time for each arc of the network or of a path, which stays level if the growth is linear."""

    def each(arcs):
        result = fm.max_flow(_network(name, arcs))
        paths = partial(decompose, result.instance, result.flows)
        assert sum(path.flow for path in paths()) == result.value
        steps = result.network.arc_count + sum(len(path.arcs) for path in paths())
        return 1e9 * best_times(lambda: len(paths()))[0] / steps

    small, large = map(each, sizes)
    return Row(f"Paths, {name}, for each arc listed", "a quarter of the size", large, small, 1.5, unit="ns")


def measure(options):
    arcs = max(round(ARCS * options.scale), FEWEST_ARCS)
    # Collecting Numba's own objects before each of these short runs would take longer than the runs.
    fm.max_flow(_network("Picture", arcs))
    gc.freeze()
    yield from with_mean(
        (_restarts(name, arcs) for name in (*SHAPES, *FAMILIES)), "One changed capacity", 1 / 3
    )
    gc.unfreeze()
    for name in ("Picture", "Road, districts", "Random layered"):
        yield _paths(name, [max(round(size * options.scale), size // 10) for size in ARCS_OF_PATHS])
