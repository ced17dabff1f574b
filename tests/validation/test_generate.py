import csv
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import flowmodels as fm
from flowmodels.models.table import state_problem
from flowmodels.solving.run import solve
from flowmodels.testing import networks
from flowmodels.validation.networks.families import FAMILIES

FLAGS = ("lower_bounds", "gains", "supplies", "decimals", "huge", "unlimited", "simple")
OPTIONS = st.fixed_dictionaries(
    {"problem": st.sampled_from(["max-flow", "min-flow", "min-cost"])} | dict.fromkeys(FLAGS, st.booleans())
)
QUICK = settings(max_examples=25, deadline=None, derandomize=True, database=None)


def pairs(network):
    return [(arc.tail, arc.head) for arc in network.arcs]


@pytest.mark.parametrize("family", [name for name in FAMILIES if name != "exercise"])
def test_a_network_has_just_the_arcs_asked_for(family):
    for arcs in (*range(1, 14), 97, 5000):
        assert fm.generate(family, arcs=arcs).arc_count == arcs
        if arcs < 100:
            ends = {frozenset(pair) for pair in pairs(fm.generate(family, arcs=arcs, simple=True))}
            assert [len(pair) for pair in ends] == [2] * arcs


@QUICK
@given(st.sampled_from(list(FAMILIES)), st.integers(1, 60), st.integers(0, 99), OPTIONS)
def test_every_generated_network_has_an_optimum(family, arcs, seed, options):
    assert solve(state_problem(fm.generate(family, arcs=arcs, seed=seed, **options))).status == "optimal"


@QUICK
@given(OPTIONS.flatmap(lambda options: networks(**options)))
def test_every_trap_has_an_optimum(network):
    assert solve(state_problem(network)).status == "optimal"


def test_each_option_shows_in_the_numbers():
    def made(**options):
        return fm.generate("random", arcs=60, **options)

    plain = made()
    assert plain == made() != made(seed=1)
    assert all(type(arc.capacity) is int and 1 <= arc.capacity <= 20 for arc in plain.arcs)
    assert len(set(pairs(plain))) < 60 and any(pair[::-1] in pairs(plain) for pair in pairs(plain))
    assert max(made(lower_bounds=True).lower) > 0 and max(made(huge=True).capacity) > 2**32
    assert min(made(gains=True).gain) < 1 < max(made(gains=True).gain)
    assert math.inf in made(unlimited=True).capacity.crisp.tolist()
    assert fm.max_flow(made(infeasible=True)).status == "infeasible"
    assert any(capacity % 1 for capacity in made(decimals=True).capacity)
    assert min(made(problem="min-cost", supplies=True).supply) < 0


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("a.max", ["--arcs", 9]),
        ("a.min", ["--problem", "min-cost", "--arcs", 200]),
        ("a.csv", ["--problem", "min-flow", "--gains"]),
        ("a.json", ["--huge"]),
    ],
)
def test_a_file_is_solved_as_its_key_says(flowmodels, tmp_path, name, flags):
    path, key = tmp_path / name, tmp_path / "key.csv"
    assert flowmodels("generate", "cycles", *flags, "-o", path, "--key", key).status == 0
    with open(key, encoding="utf-8-sig") as stream:
        (row,) = csv.DictReader(stream)
    answer = f"value: {row['value']}\n"
    if row["source side"]:
        answer += f"cut: {{{row['source side']}}}"
    assert flowmodels("check", path, "-", stdin=answer).status == 0


def test_each_student_gets_an_exercise_with_its_bottleneck_inside(flowmodels, tmp_path):
    run = flowmodels(
        "generate",
        "exercise",
        "--seed",
        8,
        "--count",
        3,
        "-o",
        tmp_path / "ex.csv",
        "--key",
        tmp_path / "key.txt",
    )
    made = [fm.read(tmp_path / f"ex-{seed:02}.csv") for seed in (8, 9, 10)]
    assert run.status == 0 and made[0] == fm.generate("exercise", seed=8) != made[1]
    assert all(1 < len(fm.max_flow(net).cut.source_side) < net.node_count - 1 for net in made)
    assert (tmp_path / "key.txt").read_text("utf-8").count("Steps") == 3


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["layerd"], "did you mean layered"),
        (["grid", "--arcs", 0], "arcs must be a whole number, at least 1"),
        (["grid", "--arcs", 10**12], "at most"),
        (["grid", "--count", 2], "needs -o"),
    ],
)
def test_a_bad_request_is_refused(flowmodels, arguments, cause):
    run = flowmodels("generate", *arguments)
    assert run.status == 2 and cause in run.err
