"""Standard streams that are closed, or whose reader has left."""

import os
import subprocess
import sys

import pytest

from flowmodels.cli.main import COMMANDS

pytestmark = pytest.mark.skipif(os.name != "posix", reason="closes descriptors as a POSIX shell does")

# Each command's arguments, and its exit status. The network gives a warning, so both streams are used.
RUNS = {
    "solve": ("example:drought", 3),
    "compare": ("net.csv --method dinic", 0),
    "cuts": ("example:pipes", 0),
    "interdict": ("example:pipes", 0),
    "residual": ("example:pipes", 0),
    "methods": ("", 0),
    "check": ("net.csv wrong.txt", 1),
    "validate": ("--method dinic --runs 2", 0),
    "generate": ("layered --key key.txt", 0),
    "batch": ("net.csv --jobs 1", 0),
    "export": ("net.csv", 0),
    "expand": ("net.csv --periods 2 -o all.json", 0),
    "report": ("net.csv -o net.svg", 0),
    "examples": ("pipes", 0),
}


@pytest.fixture
def shell(tmp_path):
    (tmp_path / "net.csv").write_text("from,to,capacity,colour\ns,t,2,7\n")
    (tmp_path / "wrong.txt").write_text("value: 1\n")

    def run(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE):
        command = ["sh", "-c", f'exec "$0" -m flowmodels {line}', sys.executable]
        return subprocess.run(command, cwd=tmp_path, stdout=stdout, stderr=stderr, text=True)

    return run


@pytest.fixture
def broken_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_reader_that_has_left_changes_nothing_else(command, shell, broken_pipe, tmp_path):
    arguments, status = RUNS[command]
    done = shell(f"{command} {arguments}", stdout=broken_pipe)
    assert done.returncode == status
    assert "Traceback" not in done.stderr and "Exception" not in done.stderr
    assert (tmp_path / "key.txt").exists() == (command == "generate")


@pytest.mark.parametrize("command", ["solve", "check", "batch", "examples"])
def test_closed_descriptors_keep_the_exit_status(command, shell):
    arguments, status = RUNS[command]
    done = shell(f"{command} {arguments} >&- <&-")
    assert done.returncode == status and "Traceback" not in done.stderr


def test_the_answer_is_printed_without_a_standard_error(shell, broken_pipe):
    for done in (shell("solve net.csv 2>&-"), shell("solve net.csv", stderr=broken_pipe)):
        assert (done.returncode, done.stdout.splitlines()[0]) == (0, "Maximum flow from s to t: 2")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_an_error(shell):
    done = shell("examples >/dev/full")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "standard output cannot be written" in done.stderr
