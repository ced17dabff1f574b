"""What pip would install on each platform, held against the wheels that are published."""

import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from tests.manual import ROOT, text_of

PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
# The Pythons with a wheel of some Numba and its llvmlite, and whether pygraphviz has one.
WHEELS = {
    ("linux", "x86_64"): (PYTHONS, True),
    ("linux", "aarch64"): (PYTHONS, True),
    ("darwin", "arm64"): (PYTHONS, True),
    ("darwin", "x86_64"): (("3.11", "3.12", "3.13"), True),
    ("win32", "AMD64"): (PYTHONS, True),
    ("win32", "ARM64"): (("3.12", "3.13", "3.14"), False),
    ("linux", "ppc64le"): ((), False),
    ("linux", "armv7l"): ((), False),
    ("freebsd14", "amd64"): ((), False),
}
DEPENDENCIES = tomllib.loads(text_of(ROOT / "pyproject.toml"))["project"]["dependencies"]


def required(lines, system, machine, python):
    """The versions that are allowed, by the name of each package that is asked for."""
    environment = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    found = {}
    for wanted in map(Requirement, lines):
        if wanted.marker is None or wanted.marker.evaluate(environment):
            found[wanted.name] = wanted.specifier & found.get(wanted.name, "")
    return found


@pytest.mark.parametrize("platform", WHEELS, ids="-".join)
def test_numba_and_pygraphviz_are_asked_for_just_where_they_have_wheels(platform):
    numba_pythons, has_pygraphviz = WHEELS[platform]
    for python in PYTHONS:
        names = required(DEPENDENCIES, *platform, python)
        assert ("numba" in names, "pygraphviz" in names) == (python in numba_pythons, has_pygraphviz)


@pytest.mark.parametrize(
    ("python", "name", "with_wheel", "without"),
    [("3.13", "numba", "0.62.1", "0.63.0"), ("3.15", "pulp", "3.3.2", "4.3.1")],
)
def test_an_intel_mac_gets_no_release_that_pip_would_have_to_compile(python, name, with_wheel, without):
    allowed = required(DEPENDENCIES, "darwin", "x86_64", python)[name]
    assert with_wheel in allowed and without not in allowed
    assert without in required(DEPENDENCIES, "darwin", "arm64", python)[name]


def test_the_lowest_versions_keep_their_markers():
    pins = subprocess.check_output(
        [sys.executable, ROOT / ".ci" / "lowest_versions.py"], text=True
    ).splitlines()
    assert required(pins, "linux", "x86_64", "3.11")["numba"] == "==0.61"
    assert "pygraphviz" not in required(pins, "win32", "ARM64", "3.13")
