"""Runs flowmodels beside its peers, and prints a Markdown table. Exits with 1 if a target is missed."""

import argparse
import os
import pkgutil
import platform
import sys
import time
from importlib.metadata import distributions
from pathlib import Path

from tests.benchmarks import harness

BENCHMARKS = {
    "max-flow": "max_flow:measure",
    "files": "max_flow:measure_files",
    "lp": "linear:measure_lp",
    "gains": "gains:measure",
    "min-cost": "min_cost:measure",
    "floats": "floats:measure",
    "fuzzy": "curves:measure",
    "sensitivity": "sensitivity:measure",
    "restart": "restarts:measure",
    "models": "models:measure",
    "small": "small:measure",
    "start": "overheads:measure_start",
    "one-off": "overheads:measure_one_off",
    "csv": "overheads:measure_csv",
    "compile": "overheads:measure_compiling",
    "growth": "growth:measure",
    "readable": "readable:measure",
}
# NetworkX alone needs about ten minutes for `readable`.
USUAL = [name for name in BENCHMARKS if name != "readable"]
# These time other processes, which only the wall clock sees.
OF_COMMANDS = "start", "one-off"
PACKAGES = {
    "generalized-maxflow",
    "gmpy2",
    "highspy",
    "networkx",
    "numba",
    "numpy",
    "ortools",
    "pandas",
    "pot",
    "pulp",
    "pylmcf",
    "thinhpf",
}


def _options():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)}; default: all but readable"
    )
    parser.add_argument("--data", type=Path, help="a folder of DIMACS files to solve as well")
    parser.add_argument("--scale", type=float, default=1, help="a factor on every size; targets are for 1")
    parser.add_argument(
        "--cpu-time",
        action="store_true",
        help="for a busy machine; start and one-off keep to the wall clock",
    )
    options = parser.parse_args()
    if unknown := set(options.names) - set(BENCHMARKS):
        parser.error(f"no benchmark is called {min(unknown)}; choose from {', '.join(BENCHMARKS)}")
    if options.data and not options.data.is_dir():
        parser.error(f"{options.data} is not a folder")
    if not options.scale >= 0.01:
        parser.error("the scale must be at least 0.01")
    return options


def _machine():
    installed = {package.name.lower().replace("_", "-"): package.version for package in distributions()}
    versions = ", ".join(f"{name} {installed[name]}" for name in sorted(PACKAGES & set(installed)))
    system = f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores"
    return f"{system}; Python {platform.python_version()}, {versions}."


def main():
    options, missed = _options(), False
    sys.stdout.reconfigure(encoding="utf-8", line_buffering=True)
    print(_machine(), harness.HEADER, sep="\n\n")
    for name in options.names or USUAL:
        harness.clock = (
            time.process_time if options.cpu_time and name not in OF_COMMANDS else time.perf_counter
        )
        for row in pkgutil.resolve_name(f"tests.benchmarks.{BENCHMARKS[name]}")(options):
            print(row)
            missed |= row.missed
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
