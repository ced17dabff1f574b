"""Time and peak memory up to ten million arcs. Each figure comes from a process of its own."""

import json
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from tests.benchmarks import harness, solvers
from tests.benchmarks.families import FAMILIES, Instance, generate
from tests.benchmarks.harness import Row
from tests.benchmarks.overheads import python

SIZES = (100_000, 1_000_000, 10_000_000)
# OR-Tools gets the largest size in these alone, to keep the run short.
WITH_PEER = ("RMF, long", "Segmentation grid")


def measure(options):
    for family in FAMILIES:
        for arcs in SIZES:
            instance = generate(family, round(arcs * options.scale))
            with_peer = arcs < SIZES[-1] or family in WITH_PEER
            runs = _in_new_processes(instance, ["ours", "or_tools"] if with_peer else ["ours"])
            values, seconds, peaks = zip(*runs, strict=True)
            assert len(set(values)) == 1, f"the answers differ: {values}"
            size, beside = len(instance.tails), "OR-Tools" if with_peer else ""
            note = f"{seconds[0] / size * 1e9:.0f} ns an arc"
            yield Row(f"{family}, {size:,} arcs", beside, *seconds, note=note)
        note = f"OR-Tools: {peaks[1] / size:.0f} B an arc" if with_peer else ""
        yield Row(f"Peak memory, {family}", ours=peaks[0] / size, target=150, note=note, unit="B an arc")


def _in_new_processes(instance, names):
    with TemporaryDirectory() as folder:
        path = Path(folder, "instance.npz")
        np.savez(path, **instance._asdict())
        return [json.loads(python("-m", __spec__.name, name, path, harness.clock.__name__)) for name in names]


def _peak_bytes():
    """Of the whole process: the interpreter, its libraries and the input arrays too."""
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset
    if sys.platform == "darwin":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # On Linux `ru_maxrss` starts at the parent's figure.
    return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])


def _run_once(name, path, clock_name):
    solve, clock = getattr(solvers, name), getattr(time, clock_name)
    for family in FAMILIES:  # loads every kernel that `auto` may pick
        solve(generate(family, 10_000))
    with np.load(path) as saved:
        instance = Instance(
            *(array if array.ndim else int(array) for array in map(saved.get, Instance._fields))
        )
    start = clock()
    value = solve(instance)
    print(json.dumps([value, clock() - start, _peak_bytes()]))


if __name__ == "__main__":
    _run_once(*sys.argv[1:])
