"""Kernels give the same flows in plain Python as compiled, so a process may choose either."""

import subprocess
import sys
from itertools import product

import numpy as np

import flowmodels as fm
from combinatorial.kernels import jit
from combinatorial.kernels.interpreter import interpreted
from flowmodels.solving.methods import METHODS
from tests.benchmarks import shapes
from tests.kernels.sources import all_kernels

SHAPES = {
    "layered": lambda seed: shapes.layered(8, 8, seed),
    "picture": lambda seed: shapes.segmentation((9, 9), seed, radius=2),
    "unit grid": lambda seed: shapes.unit_grid(8, seed),
    "lower bounds": lambda seed: shapes.bounded_layered(6, 6, seed),
    "floats": lambda seed: shapes.with_floats(shapes.scattered(200, seed), seed),
    "netgen": lambda seed: shapes.netgen(40, 6, seed),
    "goto": lambda seed: shapes.goto(8, 4, seed=seed),
    "transportation": lambda seed: shapes.transportation(14, seed),
    "dense": lambda seed: shapes.transportation(66, seed),
    "assignment": lambda seed: shapes.assignment(14, seed),
}
PRELUDE = """
import sys, flowmodels as fm
from tests.benchmarks import shapes
def solve(width, **options):
    net = shapes.layered(width, 40)
    network = fm.Network.from_arrays(net.tails, net.heads, net.capacity)
    return fm.max_flow(network, net.source, net.sink, **options)
"""


def problems(net):
    given = {name: getattr(net, name) for name in ("cost", "supply", "lower", "gain", "source", "sink")}
    given = {name: value for name, value in given.items() if value is not None}
    network = fm.Network.from_arrays(net.tails, net.heads, net.capacity, **given)
    if net.supply is None:
        yield "max-flow", network
    if net.cost is not None:
        yield "min-cost", network


def solves(method):
    """Each network, and then the same from that result, with less capacity on its fullest arc."""
    for make, seed in product(SHAPES.values(), (1, 2)):
        net = make(seed)
        if len(net.tails) > 4000 and (method != "network-simplex" or seed > 1):
            continue
        if METHODS[method].gains and net.supply is None and net.lower is None:
            net = shapes.with_gains(net, seed, high=0.8 + 0.2 * seed)
        for problem, network in problems(net):
            if problem in METHODS[method].problems:
                yield (first := fm.solve(network, problem=problem, method=method))
                assert first.value is not None
                if seed == 1 and METHODS[method].takes_start:
                    arc = int(np.argmax((first.flows - network.lower.crisp).floats()))
                    changed = network.replace(capacity={arc: max(first.flows[arc] - 1, 0)})
                    yield fm.solve(changed, problem=problem, method=method, start=first)


def curves():
    net = shapes.with_fuzzy(shapes.scattered(400))
    result = fm.max_flow(fm.Network.from_arrays(net.tails, net.heads, net.capacity), net.source, net.sink)
    assert len(result.stretches) > 8
    return [stretch.proof for stretch in result.stretches]


def answers():
    found = {name: list(solves(name)) for name, method in METHODS.items() if method.kernel}
    assert all(len(results) >= 10 for results in found.values())
    return {
        (name, place): (result.value, result.flows, result.certificate.prices, result.counts)
        for name, results in (found | {"curves": curves()}).items()
        for place, result in enumerate(results)
    }


def test_every_kernel_gives_the_same_flows_and_prices_both_ways(monkeypatch):
    monkeypatch.setattr("flowmodels.solving.engines.COMPILED_FROM_ARCS", 0)
    monkeypatch.setattr(jit, "_PYTHON_SLICE", 37)
    ran = set()
    monkeypatch.setattr(jit, "interpreted", lambda function: ran.add(function) or interpreted(function))
    with jit.running("python"):
        in_python = answers()
    assert ran == all_kernels()
    with jit.running("compiled"):
        assert answers() == in_python


def run(script):
    subprocess.run([sys.executable, "-c", PRELUDE + script], check=True)


def test_one_solve_of_a_few_thousand_arcs_does_not_wait_for_numba_but_the_next_is_compiled():
    run("""
from itertools import count
from combinatorial.kernels import jit
ticks = count()
jit.process_time = lambda: next(ticks) * 0.002
first = solve(36)
assert first.method != "lp" and "numba" not in sys.modules
assert solve(36).flows == first.flows and "numba" in sys.modules
""")


def test_without_numba_the_lp_stands_in_with_one_note():
    run("""
sys.modules["numba"] = None
by_lp, named = solve(36), solve(36, method="pseudoflow")
assert (by_lp.method, named.method, by_lp.value) == ("lp", "pseudoflow", named.value)
assert [sum("Numba" in note for note in result.notes) for result in (by_lp, named)] == [1, 1]
assert not solve(5).notes and not solve(36, method="lp").notes
""")


def test_a_numba_that_fails_to_load_leaves_the_work_to_python(tmp_path):
    (tmp_path / "numba.py").write_text("raise ImportError('Numba needs another NumPy')")
    run(f"""
sys.path.insert(0, {str(tmp_path)!r})
from combinatorial.kernels import jit
jit._SECONDS_IF_STORED = jit._SECONDS_IF_NOT = 0
first, second = solve(36), solve(36)
assert first.value == second.value and second.method == "lp" and "Numba" in first.notes[0]
""")
