"""A plugin for NetworkX's own tests. It records who answered each call, and how each test ended."""

import json
import sys
from collections import Counter
from functools import wraps
from pathlib import Path

import networkx as nx

from flowmodels.interop import backend
from flowmodels.interop.backend_info import FUNCTIONS

counts = {"ours": Counter(), "theirs": Counter(), "outcomes": Counter()}
expected_to_differ = {}


def counting(function, side, name):
    @wraps(function)
    def counted(*args, **kwargs):
        # One of our functions may call another.
        counts[side][name] += sys._getframe(1).f_globals is not vars(backend)
        return function(*args, **kwargs)

    return counted


def pytest_configure():
    for name in FUNCTIONS:
        setattr(backend, name, counting(getattr(backend, name), "ours", name))
        dispatcher = nx.utils.backends._registered_algorithms[name].__wrapped__
        dispatcher.orig_func = counting(dispatcher.orig_func, "theirs", name)


def pytest_runtest_logreport(report):
    if report.skipped and hasattr(report, "wasxfail"):
        expected_to_differ[report.nodeid] = report.wasxfail
    elif report.when == "call" or not report.passed:
        counts["outcomes"][report.outcome] += 1


def pytest_sessionfinish():
    Path("counts.json").write_text(json.dumps(counts | {"differ": expected_to_differ}))
