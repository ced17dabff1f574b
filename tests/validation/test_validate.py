"""Algorithms in processes of their own: whatever they do, the validator reports it."""

import os
import shlex
import shutil
import subprocess
import sys
import threading
import time

import psutil
import pytest

import flowmodels as fm
from flowmodels.testing import assert_valid
from flowmodels.validation import isolation
from tests.conftest import CASES
from tests.validation import algorithms

TRAP = fm.read(CASES / "greedy-trap.csv")
ALGORITHMS = algorithms.__file__
posix = pytest.mark.skipif(not shutil.which("awk") or os.name == "nt", reason="needs a POSIX shell and awk")


@pytest.fixture
def here(flowmodels, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return flowmodels


def test_a_counterexample_is_saved_and_its_command_repeats_it(here, tmp_path):
    (tmp_path / "counterexample.csv").write_text("not ours")
    run = here("validate", f"{ALGORITHMS}:parallel_arcs_overwritten", "--seed", 4, "--json")
    found = run.json["counterexample"]
    assert (run.status, run.json["status"], run.json["file"]) == (1, "failed", "counterexample-2.csv")
    assert (found["source"], found["sink"]) == ("s", "t")
    assert found["arcs"] == [{"from": "s", "to": "t", "capacity": 1}] * 2
    assert (found["answer"]["value"], found["optimum"]["value"]) == (1, 2)
    assert (tmp_path / "counterexample.csv").read_text() == "not ours"
    again = here(*shlex.split(run.json["repeat"], posix=os.name != "nt")[1:])
    assert again.status == 1 and "the value 1 is 1 too low: the maximum is 2" in again.out


def test_the_same_seed_gives_the_same_run():
    def networks_seen(seed):
        seen = []
        fm.validate(
            lambda *given: seen.append(given[0]) or algorithms.edmonds_karp(*given),
            runs=9,
            seed=seed,
            time_limit=None,
        )
        return seen

    assert networks_seen(1) == networks_seen(1) != networks_seen(2)


def test_a_closure_may_print_and_read(capfd):
    factor = 1

    def noisy(network, source, sink):
        print("→" * 100_000, sys.stdin.read())
        os.write(1, b"\x80 not a reply")
        return (flow * factor for flow in algorithms.edmonds_karp_flows(network, source, sink))

    assert fm.validate(noisy, runs=5).runs == 5
    assert capfd.readouterr() == ("", "")


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import flowmodels as fm\nanswer = 5\n"
        "print(fm.validate(lambda *_: answer, networks=[fm.Network([('s', 't', 5)])]).status)"
    )
    assert subprocess.run([sys.executable, script], capture_output=True, text=True).stdout == "passed\n"


def swallows_interrupts(*_):
    while True:
        try:  # noqa: SIM105
            time.sleep(9)
        except BaseException:
            pass


def eats_memory(*_):
    hoard = []
    for _ in range(100):
        hoard.append(b"x" * 10**7)
        time.sleep(0.005)


@pytest.mark.parametrize(
    ("algorithm", "kind", "words"),
    [
        (lambda *_: sys.exit(0), "exception", "SystemExit"),
        (lambda *_: os._exit(7), "crash", "exit status 7"),
        (swallows_interrupts, "timeout", "time limit of 0.05 s"),
        (eats_memory, "memory", "more than 200 MB"),
    ],
)
def test_nothing_takes_the_validator_down(algorithm, kind, words, monkeypatch):
    monkeypatch.setattr(isolation, "MEMORY_LIMIT", 200 * 1024**2)
    before = set(psutil.Process().children(recursive=True))
    found = fm.validate(
        algorithm, networks=[TRAP], time_limit=0.05 if kind == "timeout" else 9
    ).counterexample
    assert found.kind == kind and words in found.findings[0]
    assert set(psutil.Process().children(recursive=True)) <= before


def test_state_kept_between_calls_is_named_as_the_cause():
    def remembers(network, source, sink, calls=[]):  # noqa: B006
        calls.append(network)
        return algorithms.edmonds_karp(network, source, sink) + (len(calls) == 3)

    validation = fm.validate(remembers)
    assert (validation.status, validation.runs, validation.is_repeatable) == ("failed", 3, False)
    assert "keeps something from one call to the next" in validation.notes[0]


@pytest.mark.parametrize("returned", [None, float("nan"), "five", {"s": 1}])
def test_what_is_no_answer_fails(returned):
    found = fm.validate(lambda *_: returned, time_limit=None).counterexample
    assert (found.kind, found.network.arc_count) == ("unreadable", 1)


def test_the_assertion_shows_where_it_was_raised():
    with pytest.raises(
        AssertionError, match=r"(?s)KeyError.*algorithms.py, line \d+, in shortest_path.*arcs"
    ):
        assert_valid(algorithms.dead_end_raises, time_limit=None)


def test_a_function_that_cannot_travel_is_refused_with_the_way_out():
    lock = threading.Lock()
    with pytest.raises(fm.InputError, match="time_limit=None"):
        fm.validate(lambda *_: lock)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "name one algorithm"),
        (["mine.py"], "write FILE.py:FUNCTION"),
        (["absent.py:f"], "no such file"),
        (["mine.py:solv"], "there is no function solv; the functions found include: solve"),
        (["mine.py:solve"], "must take the three arguments"),
        (["broken.py:f"], "loading it raised ZeroDivisionError: division by zero (broken.py, line 1)"),
        (["--method", "dinic", "--gains"], "dinic cannot handle gains"),
        (["--method", "dinic", "--time-limit", 0], "must be above 0"),
    ],
)
def test_a_bad_request_is_no_failed_run(here, tmp_path, arguments, cause):
    (tmp_path / "mine.py").write_text("def solve(network): ...\nif __name__ == '__main__': input()")
    (tmp_path / "broken.py").write_text("1 / 0")
    run = here("validate", *arguments)
    assert run.status == 2 and cause in run.err


@posix
def test_a_program_gets_dimacs_and_its_counterexample_is_dimacs(here, tmp_path):
    all_that_leaves = (
        'awk \'$1 == "n" && $3 == "s" {s = $2} $1 == "a" && $2 == s {v += $4} END {print v + 0}\''
    )
    run = here("validate", "--command", all_that_leaves, "--json")
    assert run.status == 1 and len(run.json["counterexample"]["arcs"]) <= 2
    printed = subprocess.run(
        f"{all_that_leaves} < counterexample.max", shell=True, capture_output=True
    ).stdout
    assert int(printed) == run.json["counterexample"]["answer"]["value"]
    assert int(printed) > fm.max_flow(fm.read(tmp_path / "counterexample.max")).value


@posix
def test_bounds_and_gains_follow_the_capacity(here, tmp_path):
    (tmp_path / "net.csv").write_text("from,to,capacity,lower,gain\ns,t,4,1,0.5\n")
    flags = ["--lower-bounds", "--gains", "--network", "net.csv"]
    assert here("validate", "--command", "cat > given; echo s 2; echo f 1 2 4", *flags).status == 0
    assert (tmp_path / "given").read_text() == "p max 2 1\nn 1 s\nn 2 t\na 1 2 4 1 0.5\n"


@posix
@pytest.mark.parametrize(
    ("program", "status", "words"),
    [
        ("echo 5; echo 3 2 0 3 2", 0, "PASSED"),
        ("echo 5; echo 3 2 0 4 1", 1, "node 2 creates 1"),
        ("echo out of range >&2; exit 3", 1, "out of range"),
        ("sleep 30 & sleep 30", 1, "no answer within the time limit"),
        ("true", 1, "it printed nothing"),
        ("echo Done!", 1, "'Done!' is not understood"),
        ("./absent", 2, "the command cannot be run"),
    ],
)
def test_whatever_a_program_does_is_reported(here, program, status, words):
    limit = 0.2 if "sleep" in program else 20
    run = here(
        "validate", "--command", program, "--network", CASES / "greedy-trap.csv", "--time-limit", limit
    )
    assert run.status == status and words in run.out + run.err


@pytest.mark.parametrize(("then", "status"), [(0, "passed"), (60, "failed")])
def test_the_time_limit_does_not_count_our_own_compiling(then, status):
    def compiles_first(network, source, sink):
        from combinatorial.trace import clock_paused

        # Longer than the first call's limit and the grace after it.
        with clock_paused:
            time.sleep(2.5)
        time.sleep(then)
        return 5

    assert fm.validate(compiles_first, networks=[TRAP], time_limit=0.2).status == status
