"""How reading grows with the file, as a Markdown table: `python -m tests.formats.growth`, on Linux."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import flowmodels as fm

# The kind of file, its extension, and the smaller of its two sizes in arcs.
KINDS = [
    ("CSV, clean", "csv", 1_000_000),
    ("DIMACS", "max", 200_000),
    ("CSV, padded with spaces", "txt", 50_000),
    ("JSON", "json", 50_000),
    ("GraphML", "graphml", 20_000),
    ("Workbook", "xlsx", 4_000),
]
PROBE = """
import re, sys, time, openpyxl
from flowmodels import read
def peak():
    return 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
start, before = time.process_time(), peak()
read(sys.argv[1])
print(time.process_time() - start, peak() - before)
"""


def save(path, arcs):
    random = np.random.default_rng(0)
    tails, heads = random.integers(0, arcs // 5, (2, arcs))
    capacity = random.integers(1, 10_000, arcs)
    if path.suffix in (".csv", ".txt"):
        delimiter = "," if path.suffix == ".csv" else ", "
        table = np.column_stack([tails, heads, capacity])
        np.savetxt(path, table, "%d", delimiter, header="from,to,capacity", comments="")
    else:
        fm.write(fm.Network.from_arrays(tails, heads, capacity, source=0, sink=1), path, renumber=True)


def measure(path, arcs):
    save(path, arcs)
    output = subprocess.run([sys.executable, "-c", PROBE, path], capture_output=True, text=True, check=True)
    return map(float, output.stdout.split())


def main():
    print("| File | Arcs | Seconds | Added MB | At ten times the arcs: time | memory |")
    print("|---|--:|--:|--:|--:|--:|")
    with TemporaryDirectory() as folder:
        for kind, extension, arcs in KINDS:
            path = Path(folder, f"net.{extension}")
            (seconds, peak), (later, higher) = measure(path, arcs), measure(path, 10 * arcs)
            growth = f"× {later / seconds:.1f} | × {higher / peak:.1f}"
            print(f"| {kind} | {arcs:,} | {seconds:.2f} | {peak / 1e6:.0f} | {growth} |", flush=True)


if __name__ == "__main__":
    main()
