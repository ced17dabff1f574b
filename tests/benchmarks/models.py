"""Commodities, fixed charges and California's water, beside plain HiGHS on a model written by hand.

HiGHS gets one sparse matrix and its default options. Our time includes the exact finish and the proof.
"""

import csv
from functools import partial

import numpy as np

import flowmodels as fm
from tests.benchmarks import shapes
from tests.benchmarks.harness import race, with_mean

PEER = "HiGHS in floats"
PROBLEMS = ("min-cost", "max-flow", "max-concurrent")
_TARGET = 1.5
_race = partial(race, tolerance=1e-6)


def highs(costs, bounds, blocks, limits, integer=0):
    """The least cost. An integer program is solved with no gap, as ours are."""
    import highspy
    from scipy import sparse

    matrix, solver = sparse.block_array(blocks, format="csc"), highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    arrays = *bounds, *limits, matrix.indptr[:-1], matrix.indices, matrix.data, np.zeros(len(costs)) + integer
    solver.passModel(*matrix.shape[::-1], matrix.nnz, 1, 1, 0.0, costs, *arrays)
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal and solver.getSolution().col_value
    return solver.getObjectiveValue()


def _incidence(net, leaving=1.0):
    """What each node sends, less what it receives."""
    from scipy import sparse

    ones, arcs = np.ones(len(net.tails)), np.arange(len(net.tails))
    cells = np.append(net.tails, net.heads), np.append(arcs, arcs)
    return sparse.coo_array((np.append(ones * leaving, -ones), cells), shape=(net.node_count, len(arcs)))


# Commodities. Trips are three columns: origins, destinations and amounts.


def trips_by_hand(net, trips, problem):
    """A flow for each origin. More columns hold what each trip gets, or the multiple of them all."""
    from scipy import sparse

    (origins, destinations, amounts), size = trips, net.node_count
    distinct, group = np.unique(origins, return_inverse=True)
    count, arcs, each = len(distinct), len(net.tails), np.arange(len(amounts))
    cells = np.append(group * size + origins, group * size + destinations), np.append(each, each)
    sent = sparse.coo_array((np.repeat([1.0, -1.0], len(each)), cells), shape=(count * size, len(each)))
    balance = sparse.kron(sparse.eye_array(count), _incidence(net), format="coo")
    share = sparse.kron(np.ones((1, count)), sparse.eye_array(arcs), format="coo")
    supply, most = sent @ amounts, np.full(count * arcs, np.inf)
    if problem == "min-cost":
        sign, costs, blocks = 1, np.tile(net.cost, count), [[balance], [share]]
    else:
        taken, limit = (sent, amounts) if problem == "max-flow" else (supply[:, None], [np.inf])
        sign, costs = -1, np.append(np.zeros(len(most)), -np.ones(len(limit)))
        supply, most, blocks = 0 * supply, np.append(most, limit), [[balance, -taken], [share, None]]
    limits = np.append(supply, np.full(arcs, -np.inf)), np.append(supply, net.capacity)
    return sign * highs(costs, (np.zeros(len(most)), most), blocks, limits)


def trips_by_us(net, trips, problem):
    rows = zip(*(column.tolist() for column in trips), strict=True)
    commodities = {trip: {start: amount, end: -amount} for trip, (start, end, amount) in enumerate(rows)}
    network = fm.Network.from_arrays(
        net.tails, net.heads, net.capacity, cost=net.cost, commodities=commodities
    )
    result = fm.solve(network, problem=problem)
    assert result.proof == "exact"
    return result.value


def seeded_trips(net, origins, each, seed=1):
    """On a network in which every node reaches every other."""
    rng, size = np.random.default_rng(seed), net.node_count
    starts = np.repeat(rng.choice(size, origins, replace=False), each)
    ends = (starts + rng.integers(1, size, len(starts))) % size
    return starts, ends, rng.integers(5, 40, len(starts))


def ring_with_chords(nodes, seed=1):
    rng, ring = np.random.default_rng(seed), np.arange(nodes)
    tails = np.tile(ring, 5)
    heads = (tails + np.append(np.repeat([1, -1], nodes), rng.integers(2, nodes - 1, 3 * nodes))) % nodes
    return shapes.Net(tails, heads, rng.integers(20, 100, len(tails)), cost=rng.integers(1, 100, len(tails)))


def sioux_falls(folder):
    links, trips = folder / "SiouxFalls_net.tntp", folder / "SiouxFalls_trips.tntp"
    read = fm.read(links, commodities=trips, columns="cost=free_flow_time")
    net = shapes.Net(read.tails, read.heads, read.capacity.crisp.floats(), cost=read.cost.floats())
    ends = [sorted(supplies.items(), key=lambda end: -end[1]) for supplies in read.commodities.values()]
    rows = [(read.index(start), read.index(end), amount) for (start, amount), (end, _) in ends]
    return net, tuple(np.array(rows, dtype=np.int64).T)


def trip_instances(options):
    """For the least cost, capacities are widened until the trips just fit."""
    roads = shapes.road_cost(max(round(18 * options.scale**0.5), 10))
    chords = ring_with_chords(max(round(150 * options.scale), 20))
    named = {"roads": (roads, seeded_trips(roads, 15, 8)), "chords": (chords, seeded_trips(chords, 20, 10))}
    if options.data and (options.data / "tntp" / "SiouxFalls_trips.tntp").exists():
        named["Sioux Falls"] = sioux_falls(options.data / "tntp")
    for name, (net, trips) in named.items():
        factor = int(1.1 / trips_by_us(net, trips, "max-concurrent")) + 1
        for problem in PROBLEMS:
            widened = net._replace(capacity=net.capacity * factor) if problem == "min-cost" else net
            yield f"Commodities, {problem}, {name}, {len(trips[0])} trips", (widened, trips, problem)


# Fixed charges


def charges_by_hand(net, charges):
    """An open arc carries at most its capacity, which these networks state as tightly as is plain to see."""
    from scipy import sparse

    arcs, charged = len(net.tails), np.flatnonzero(charges)
    links = sparse.eye_array(arcs, format="csr")[charged], sparse.diags_array(-1.0 * net.capacity[charged])
    most, nothing = np.append(net.capacity, np.ones(len(charged))), np.zeros(len(charged))
    limits = np.append(net.supply, nothing - np.inf), np.append(net.supply, nothing)
    costs, blocks = np.append(net.cost, charges[charged]), [[_incidence(net), None], links]
    return highs(costs, (0 * most, most), blocks, limits, np.arange(len(most)) >= arcs)


def charges_by_us(net, charges):
    columns = {"cost": net.cost, "fixed_cost": charges, "supply": net.supply}
    nodes = range(net.node_count)
    return fm.min_cost_flow(
        fm.Network.from_arrays(net.tails, net.heads, net.capacity, nodes=nodes, **columns)
    ).value


def charged_routes(size, seed=1):
    net = shapes.transportation(size, seed)
    capacity = np.minimum(net.supply[net.tails], -net.supply[net.heads])
    charges = np.random.default_rng(seed).integers(200, 800, len(capacity))
    return net._replace(capacity=capacity, cost=net.cost // 20_000), charges


def charged_plants(plants, seed=1):
    """Plants cost much to open, and each can serve a quarter of the demand."""
    rng, customers = np.random.default_rng(seed), 3 * plants
    demand, sites, source = rng.integers(5, 36, customers), np.arange(plants), plants + customers
    distance = np.hypot(*(rng.random((2, plants, 1)) - rng.random((2, 1, customers))))
    tails = np.append(np.full(plants, source), np.repeat(sites, customers))
    heads = np.append(sites, np.tile(plants + np.arange(customers), plants))
    capacity = np.append(np.full(plants, demand.sum() // 4), np.tile(demand, plants))
    cost = np.append(0 * sites, (100 * distance).astype(int))
    supply = np.concatenate([0 * sites, -demand, [demand.sum()]])
    charges = np.append(rng.integers(1000, 3000, plants), np.zeros(distance.size, int))
    return shapes.Net(tails, heads, capacity, cost=cost, supply=supply), charges


def charged_links(nodes, seed=1):
    """A network to design: every arc costs something to build."""
    net = shapes.netgen(nodes, 5, seed, load=200)
    capacity = np.minimum(net.capacity, net.supply[net.supply > 0].sum())
    charges = np.random.default_rng(seed).integers(1000, 5000, len(capacity))
    return net._replace(capacity=capacity, cost=net.cost // 200), charges


def charge_instances(options, seed=1):
    for name, make, size in (
        ("transportation", charged_routes, 7),
        ("plant location", charged_plants, 15),
        ("network design", charged_links, 25),
    ):
        net, charges = make(max(round(size * options.scale**0.5), 6), seed)
        yield f"Fixed charges, {name}, {len(charges):,} arcs", (net, charges)


# California's water


def california(folder):
    """Both sides read the file. Its bounds and costs apply to what arrives, and two nodes are free."""
    links = folder / "calvin-statewide.csv"

    def ours():
        columns, nodes = "gain=amplitude,ignore=k", folder / "calvin-nodes.csv"
        return fm.min_cost_flow(fm.read(links, bounds_at="head", columns=columns, nodes=nodes)).value

    def peer():
        with links.open(newline="") as file:
            tails, heads, _, *numbers = zip(*list(csv.reader(file))[1:], strict=True)
        cost, gain, lower, upper = np.array(numbers, dtype=float)
        names, ends = np.unique(tails + heads, return_inverse=True)
        is_inner = ~np.isin(names, ["SOURCE", "SINK"])
        balance = _incidence(shapes.Net(*np.split(ends, 2), upper), 1 / gain).tocsr()[is_inner]
        return highs(cost, (lower, upper), [[balance]], np.zeros((2, is_inner.sum())))

    return _race("California's water, from the file", PEER, ours, peer, target=2)


def measure(options):
    for work, instances, ours, peer in (
        ("Commodities", trip_instances, trips_by_us, trips_by_hand),
        ("Fixed charges", charge_instances, charges_by_us, charges_by_hand),
    ):
        rows = (
            _race(name, PEER, partial(ours, *data), partial(peer, *data), target=_TARGET)
            for name, data in instances(options)
        )
        yield from with_mean(rows, work, _TARGET)
    if options.data and (options.data / "models" / "calvin-statewide.csv").exists():
        yield california(options.data / "models")
