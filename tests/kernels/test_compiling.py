"""Compiled code survives damage to its files, and making it costs none of the time limit."""

import inspect
import os
import pickle
import pickletools
import random
import subprocess
import sys

import numba
import numpy as np
import pytest
from numba.core.caching import Cache

from combinatorial.kernels import compiler
from combinatorial.kernels.prefetch import prefetch
from combinatorial.trace import Trace, clock_paused
from tests.kernels.sources import all_kernels


def _alter_the_machine_code(data):
    """The file still unpickles, so only the checksum can tell."""
    _, payload = pickle.loads(data)
    parts = (part for _, part, _ in pickletools.genops(payload) if isinstance(part, bytes))
    code = next(part for part in parts if len(part) > 500)
    damaged = data.replace(code, code[:-1] + bytes([code[-1] ^ 1]))
    assert damaged != data and pickle.loads(pickle.loads(damaged)[1])
    return damaged


DAMAGE = {
    "empty": lambda data: b"",
    "truncated": lambda data: data[: len(data) // 2],
    "garbage": lambda data: random.Random(0).randbytes(len(data)),
}
CASES = [
    *(
        pytest.param(suffix, DAMAGE[name], id=f"{name} {suffix}")
        for suffix in ("nbi", "nbc")
        for name in DAMAGE
    ),
    pytest.param("nbc", _alter_the_machine_code, id="altered nbc"),
]


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))


def _successor(amounts):
    return amounts[0] + 1


def is_loaded_from_disk():
    """Does what a new process would, and checks the answer."""
    compiled = compiler.compiled(_successor)
    assert compiled(np.array([2])) == 3
    return bool(compiled.stats.cache_hits)


def spoil(folder, suffix, damage):
    assert not is_loaded_from_disk() and is_loaded_from_disk()
    (file,) = folder.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))


@pytest.mark.parametrize(("suffix", "damage"), CASES)
def test_a_damaged_file_is_replaced(suffix, damage, tmp_path):
    spoil(tmp_path, suffix, damage)
    assert not is_loaded_from_disk()
    assert is_loaded_from_disk()


@pytest.mark.parametrize(("suffix", "damage"), CASES)
def test_a_damaged_file_that_cannot_be_replaced_is_passed_over(suffix, damage, tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError

    spoil(tmp_path, suffix, damage)
    monkeypatch.setattr("os.replace", refuse)
    assert not is_loaded_from_disk()
    assert not is_loaded_from_disk()


def test_the_code_for_other_types_is_not_mistaken_for_the_right_one(tmp_path):
    compiled = compiler.compiled(_successor)
    assert (compiled(np.array([2])), compiled(np.array([0.5]))) == (3, 1.5)
    for_integers, for_floats = sorted(tmp_path.rglob("*.nbc"))
    for_integers.write_bytes(for_floats.read_bytes())
    assert not is_loaded_from_disk()


def test_a_kernel_runs_when_there_is_nowhere_to_cache_it():
    without_a_file = eval("lambda amounts: amounts[0] + 1")
    assert compiler.compiled(without_a_file)(np.array([2])) == 3


def _parts(code, names):
    """The functions that this code calls, directly or through others."""
    for part in filter(inspect.isfunction, map(names.get, code.co_names)):
        yield (part := inspect.unwrap(part))
        yield from _parts(part.__code__, part.__globals__)
    for nested in filter(inspect.iscode, code.co_consts):
        yield from _parts(nested, names)


def test_the_parts_of_a_kernel_are_in_its_own_file():
    """Numba renews stored code only when the kernel's file changes, so a part elsewhere would go stale."""
    calls = {(whole, part) for whole in all_kernels() for part in _parts(whole.__code__, whole.__globals__)}
    assert len(calls) > 50
    assert {part for whole, part in calls if part.__module__ != whole.__module__} == {prefetch}


@pytest.fixture
def seconds(monkeypatch):
    """A clock that moves only when something is appended to this list."""
    passed = []
    monkeypatch.setattr("combinatorial.trace.monotonic", lambda: sum(passed))
    return passed


def test_loading_and_compiling_are_not_counted(seconds, monkeypatch):
    monkeypatch.setattr(Cache, "load_overload", lambda *_: seconds.append(60))
    monkeypatch.setattr(Cache, "save_overload", lambda *_: seconds.append(60))
    trace = Trace(time_limit=1)
    inner = trace.silent()
    assert not is_loaded_from_disk() and sum(seconds) == 120
    assert trace.seconds_left == inner.seconds_left == pytest.approx(1)
    seconds.append(2)
    with pytest.raises(TimeoutError):
        inner.tick()


def test_pauses_that_nest_or_fail_are_counted_once(seconds):
    trace = Trace(time_limit=10)
    with pytest.raises(KeyboardInterrupt), clock_paused:
        with clock_paused:
            seconds.append(20)
        seconds.append(20)
        trace.tick()
        raise KeyboardInterrupt
    seconds.append(3)
    assert trace.seconds_left == pytest.approx(7)


def test_a_first_solve_spends_none_of_its_limit_on_numba(tmp_path):
    """This clock jumps a minute when Numba is imported, and again for each file that it writes."""
    script = """
import sys, combinatorial.trace, flowmodels as fm
from combinatorial.kernels.jit import _has_stored_code, running
assert not _has_stored_code.__wrapped__()
jumps = []
def watch(event, arguments):
    if (event, arguments[:1]) == ("import", ("numba",)) or event == "os.rename":
        jumps.append(event)
sys.addaudithook(watch)
combinatorial.trace.monotonic = lambda: 60 * len(jumps)
network = fm.Network([("s", "a", 1), ("a", "t", 2)] * 2500)
with running("compiled"):
    assert fm.max_flow(network, method="preflow-highest", time_limit=1).value == 2500
assert set(jumps) == {"import", "os.rename"} and _has_stored_code.__wrapped__()
"""
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path), "PYTHONDONTWRITEBYTECODE": "1"}
    subprocess.run([sys.executable, "-c", script], check=True, env=environment)
