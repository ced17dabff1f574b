"""What comes before solving: starting the command, reading a file, and compiling the kernels."""

import json
import os
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import flowmodels as fm
from tests.benchmarks import harness, shapes
from tests.benchmarks.families import generate
from tests.benchmarks.harness import Row, race

CSV_ARCS = 1_000_000
ONE_OFF_ARCS = 3_900, 4_100, 15_000, 50_000
DOZEN_ARCS = Path(__file__).parents[1] / "cases" / "kalidasan-4-1.csv"
# Prints how long the first answer takes, on a network that is too large for plain Python.
FIRST_ANSWER = """
import sys, time
import flowmodels as fm
from tests.benchmarks.families import generate
_, tails, heads, capacity, source, sink = generate("RMF, long", 300_000)
clock = getattr(time, sys.argv[2])
start = clock()
fm.max_flow(fm.Network.from_arrays(tails, heads, capacity), source, sink, method=sys.argv[1])
print(clock() - start)
"""


def python(*arguments, **environment):
    """What a new interpreter prints. It keeps bytecode, which an installed package would have."""
    environment["PYTHONDONTWRITEBYTECODE"] = ""
    command = [sys.executable, *map(str, arguments)]
    root = Path(__file__).parents[2]
    return subprocess.run(
        command, check=True, stdout=subprocess.PIPE, cwd=root, env=os.environ | environment
    ).stdout


def measure_start(options):
    def solve():
        assert b"14" in python("-m", "flowmodels", "solve", DOZEN_ARCS)

    def import_highspy():
        python("-c", "import highspy")

    yield race("`flowmodels solve`, 13 arcs", "`import highspy`", solve, import_highspy, target=2.5)


def measure_one_off(options):
    """The whole command on a file, in a new process, around the sizes at which it changes its method."""
    with TemporaryDirectory() as folder:
        for arcs in ONE_OFF_ARCS:
            net, path = shapes.scattered(arcs), Path(folder, "arcs.csv")
            network = fm.Network.from_arrays(net.tails, net.heads, net.capacity, cost=net.cost)
            fm.write(network.replace(source=net.source, sink=net.sink), path)
            for problem in ("max-flow", "min-cost"):
                ours, by_lp = (partial(_value_by_command, path, problem, name) for name in ("auto", "lp"))
                yield race(f"The command, {problem}, {arcs:,} arcs", "the same with `lp`", ours, by_lp)


def _value_by_command(path, problem, method):
    text = python("-m", "flowmodels", "solve", path, "--problem", problem, "--method", method)
    return text.splitlines()[0]


def measure_csv(options):
    import pandas as pd

    instance = generate("Random layered", round(CSV_ARCS * options.scale))
    numbered = pd.DataFrame({"from": instance.tails, "to": instance.heads, "capacity": instance.capacity})
    named = numbered.assign(**{end: "n" + numbered[end].astype(str) for end in ("from", "to")})
    tables = {
        "numbered nodes": numbered,
        "named nodes, decimals": named.assign(capacity=named.capacity / 100),
    }
    with TemporaryDirectory() as folder:
        path = Path(folder, "arcs.csv")
        for kind, table in tables.items():
            table.to_csv(path, index=False)
            ours, peer = (lambda: fm.read(path).arc_count), (lambda: len(pd.read_csv(path)))
            yield race(f"Reading a CSV, {kind}", "`pandas.read_csv`", ours, peer, target=3)


def measure_compiling(options):
    for method in ("pseudoflow", "preflow-highest"):
        with TemporaryDirectory() as cache:
            first_answer = partial(
                python, "-c", FIRST_ANSWER, method, harness.clock.__name__, NUMBA_CACHE_DIR=cache
            )
            cold, warm = json.loads(first_answer()), json.loads(first_answer())
        yield Row(
            f"First `{method}` after installing", ours=cold, note=f"first in each later process: {warm:.2g} s"
        )
