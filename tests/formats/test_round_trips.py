import csv
import io
import math
from random import Random

import pandas as pd
import pytest

import flowmodels as fm
from flowmodels.formats.reading import read_quietly
from flowmodels.formats.writing import to_text
from tests.formats.helpers import check_same_question, random_model, random_network
from tests.models.definitions import problems

TERMINALS = {"source": "1", "sink": "2"}


def check_round_trip(network, path):
    fm.write(network, path)
    check_same_question(read_quietly(path), network)


@pytest.mark.parametrize(
    ("extension", "runs"), [("csv", 120), ("tsv", 30), ("json", 80), ("graphml", 60), ("xlsx", 25)]
)
def test_random_networks_come_back_exactly(tmp_path, extension, runs):
    for seed in range(runs):
        network = random_network(Random(seed))
        if extension != "graphml" or "\x1b[31m" not in network.nodes:
            check_round_trip(network, tmp_path / f"net.{extension}")


@pytest.mark.parametrize(
    ("extension", "runs"), [("csv", 120), ("tsv", 30), ("json", 80), ("graphml", 60), ("xlsx", 25)]
)
def test_ranges_charges_commodities_and_the_question_come_back(tmp_path, extension, runs):
    for seed in range(runs):
        network = random_model(Random(seed))
        if {"graphml": "\x1b[31m", "xlsx": "total"}.get(extension) not in (
            *network.nodes,
            *network.commodities,
        ):
            check_round_trip(network, tmp_path / f"net.{extension}")


@pytest.mark.parametrize("extension", ["csv", "json", "graphml", "xlsx"])
def test_a_stored_problem_has_the_same_answer(tmp_path, extension):
    for arcs, data, question in [*problems(8, gains=True), *problems(8, charges=True)]:
        network = fm.Network(arcs, **data, **question)
        fm.write(network, tmp_path / f"net.{extension}")
        before, after = (fm.solve(each) for each in (network, read_quietly(tmp_path / f"net.{extension}")))
        assert (after.status, after.value) == (before.status, before.value)


@pytest.mark.parametrize("extension", ["csv", "xlsx", "json", "graphml"])
@pytest.mark.parametrize("names", [("A1", "=b <&>", ""), ("01", "2", "3")])
def test_the_names_of_activities_on_arcs_come_back(read, tmp_path, extension, names):
    project = read("activity,from,to,duration\n{},s,a,3\n{},a,t,4\n{},s,t,0\n".format(*names))
    fm.write(project, path := tmp_path / f"project.{extension}")
    for again in (fm.read(path), fm.read(path, problem="longest-path")):
        assert (again.activities, again.notes) == (names, ())
        assert fm.solve(again).route.activities == names[:2]


def test_names_of_activities_that_cannot_be_saved_get_a_warning(read, tmp_path):
    project = read("activity,from,to,duration\nA,s,t,3\n").replace(capacity={("s", "t"): 5})
    with pytest.warns(UserWarning, match="names of the activities are not saved"):
        check_round_trip(project, tmp_path / "project.json")


def test_dimacs_comes_back_exactly(tmp_path):
    random, nodes = Random(0), list("12345")
    for _ in range(20):
        ends = [random.choices(nodes, k=2) for _ in range(random.randint(0, 6))]
        plain = [fm.Arc(*pair, random.choice([0, 1.125, 10**30])) for pair in ends]
        priced = [fm.Arc(*pair, 9, lower=random.randint(-2, 2), cost=random.randint(-5, 5)) for pair in ends]
        check_round_trip(fm.Network(plain, nodes=nodes, **TERMINALS), tmp_path / "net.max")
        check_round_trip(
            fm.Network(priced, nodes=nodes, supply={"2": -1.5}, problem="min-cost"), tmp_path / "net.min"
        )


def test_json_holds_what_tables_cannot(tmp_path):
    check_round_trip(fm.Network([(" a", "", 1), ("o\u0308\r\0", 7, 2)], source=7), tmp_path / "net.json")
    check_round_trip(fm.Network([fm.Arc("1", "2", -1, lower=-1)]), tmp_path / "net.json")
    check_round_trip(fm.Network([], nodes=["alone"]), tmp_path / "net.json")


def test_a_node_with_no_arcs_is_not_taken_for_a_ruled_line(tmp_path):
    check_round_trip(fm.Network([("s", "t", 1)], nodes=["___", "---"]), tmp_path / "net.csv")


def test_dimacs_renumbers_on_request():
    network = fm.Network([("s", "a", 5), ("a", "t", 4)], source="s", sink="t")
    assert to_text(network, "dimacs", renumber=True) == "p max 3 2\nn 1 s\nn 3 t\na 1 2 5\na 2 3 4\n"


def test_csv_stays_one_table_for_other_programs():
    arcs = [("s", "a", 5), ("a", "t", 4)]
    assert to_text(fm.Network(arcs), "csv") == "from,to,capacity\ns,a,5\na,t,4\n"
    rows = csv.DictReader(io.StringIO(to_text(fm.Network(arcs, source="s", sink="t"), "csv")))
    assert [(row["from"], row["to"], int(row["capacity"])) for row in rows] == arcs


@pytest.mark.parametrize(
    ("network", "name", "cause"),
    [
        (fm.Network([("s", "t", 1)], source="s", sink="t"), "n.max", "renumber"),
        (fm.Network([("1", "2", 1)]), "n.max", "one source"),
        (fm.Network([("1", "2", "1/3")], **TERMINALS), "n.max", "1/3"),
        (fm.Network([("1", "2", math.inf)], **TERMINALS), "n.max", "inf"),
        (fm.Network([("1", "2", [1, 2])], **TERMINALS), "n.max", "intervals"),
        (fm.Network([fm.Arc("1", "2", 1, gain=2)], **TERMINALS), "n.max", "gains"),
        (fm.Network([fm.Arc("1", "2", 1, lower=1)], **TERMINALS), "n.max", "lower bounds"),
        *(
            (
                fm.Network([fm.Arc("1", "2", 5, **arc)], problem="min-cost", **{"supply": {}} | rest),
                "n.min",
                cause,
            )
            for arc, rest, cause in [
                ({"fixed_cost": 1}, {}, "fixed costs"),
                ({"min_if_used": 1}, {}, "min if used"),
                ({"bounds_at": "head"}, {}, "what arrives"),
                ({}, {"supply": {"1": fm.AtMost(3)}}, "ranges"),
                ({}, {"commodities": {"coal": {"1": 1, "2": -1}}}, "commodities"),
                ({}, {"allow": "surplus"}, "surplus"),
                ({}, {"amount": 0}, "amount"),
                ({}, {"maximize": True}, "profits"),
            ]
        ),
        (fm.Network([fm.Arc("1", "2", -1, lower=-1)]), "n.csv", "both -1"),
        (fm.Network([("s", "t", 1)], commodities={1: {}, "1": {}}), "n.json", "name of its own"),
        (fm.Network([fm.Arc("s", "t", 1, cost={"coal": 1})]), "n.json", "'coal', which is not a commodity"),
        (fm.Network([("s", "t", 1)], commodities={n: {} for n in range(999)}), "n.graphml", "so many"),
        (fm.Network([(" s", "t", 1)]), "n.csv", "' s'"),
        (fm.Network([("\x1b", "t", 1)]), "n.graphml", "name"),
        (fm.Network([("s", "t", 1)], nodes=["total"]), "n.xlsx", "total"),
        (fm.Network([(1, "1", 1)]), "n.json", "both"),
        (fm.Network([("s", "t", 10**5000)]), "n.json", "digits"),
        (fm.Network([("s", "t", 10**5000)]), "n.xlsx", "digits"),
        (fm.Network([("s", "t", 1)]), "n.doc", ".csv"),
    ],
)
def test_a_format_that_cannot_hold_a_network_says_so(tmp_path, network, name, cause):
    with pytest.raises(fm.InputError, match=cause):
        fm.write(network, tmp_path / name)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("extension", ["csv", "xlsx", "json", "graphml", "min"])
def test_a_circulation_and_a_cheapest_maximum_flow_stay_apart(tmp_path, extension):
    arcs, path = [fm.Arc("1", "2", 5, cost=3)], tmp_path / f"net.{extension}"
    fm.write(fm.Network(arcs, supply={}, problem="min-cost"), path)
    assert fm.min_cost_flow(read_quietly(path)).value == 0
    if extension == "min":
        with pytest.raises(fm.InputError, match="cheapest maximum flow"):
            fm.write(fm.Network(arcs, problem="min-cost"), path)
    else:
        fm.write(fm.Network(arcs, problem="min-cost"), path)
        assert fm.min_cost_flow(read_quietly(path)).value == 15


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_a_saved_result_shows_the_numbers_as_they_were_stated(flowmodels, tmp_path, extension):
    arcs, saved = tmp_path / "arcs.csv", tmp_path / f"flows.{extension}"
    arcs.write_text("from,to,capacity,gain,cost,fixed cost,min if used\ns,t,6,0.5,2,7,1\n")
    asked = ["--bounds-at", "head", "--problem", "min-cost"]
    shown = flowmodels("solve", arcs, *asked, "-o", saved).out
    header = ["flow", "arrives", "capacity", "gain", "cost", "fixed cost", "min if used", "bounds at"]
    row = ["s", "t", "12", "6", "6", "0.5", "2", "7", "1", "head"]
    frame = (pd.read_csv if extension == "csv" else pd.read_excel)(saved, dtype=str)
    assert (list(frame)[2:], frame.to_numpy().tolist()) == (header, [row])
    assert row in [line.split() for line in shown.splitlines()]
    assert flowmodels("check", arcs, saved, *asked).status == 0
    assert read_quietly(saved) == read_quietly(arcs, bounds_at="head")
