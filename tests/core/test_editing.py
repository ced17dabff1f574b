"""`replace` and `without`, held against networks that are built anew."""

import math
import random
from dataclasses import replace

import pytest

import flowmodels as fm
from tests.models.definitions import random_problem

LINE = fm.Network([("p", "a", 5), ("a", "b", 4), ("a", "b", 2), ("b", "q", 9)])


def key_of(arcs, position, rng):
    ends = [(arc.tail, arc.head) for arc in arcs]
    own = ends[position]
    return rng.choice([position, (*own, ends[:position].count(own)), *[own] * (ends.count(own) == 1)])


def test_replacing_gives_the_network_that_would_be_built():
    refused = 0
    for seed in range(150):
        rng = random.Random(seed)
        arcs, data, _ = random_problem(rng, gains=True, charges=True)
        net, changes = fm.Network(arcs, **data), {}
        choices = {
            "capacity": (20, "inf", [12, 15], (11, 12, 13), 0),
            "lower": (0, 1, -2),
            "gain": (1, 0.25, 3),
            "cost": (-1, "1/3"),
            "fixed_cost": (0, 7),
            "min_if_used": (0, 2),
            "bounds_at": ("head", "tail"),
        }
        for field in rng.sample(sorted(choices), 3):
            arc, value = rng.randrange(len(arcs)), rng.choice(choices[field])
            changes[field] = {key_of(arcs, arc, rng): value}
            arcs[arc] = replace(arcs[arc], **{field: value})
        field, node, value = rng.choice(("supply", "demand")), rng.randrange(3), rng.choice((0, 4, "<=3"))
        changes |= {field: {node: value}, "node_capacity": {1: [3, 4]}}
        for side in ("supply", "demand"):
            data[side] = {**data.get(side, {}), node: value if side == field else 0}
        data["node_capacity"] = {**data.get("node_capacity", {}), 1: [3, 4]}
        try:
            built = fm.Network(arcs, **data)
        except fm.InputError as error:
            with pytest.raises(fm.InputError) as raised:
                net.replace(**changes)
            assert str(raised.value) == str(error)
            refused += 1
        else:
            assert net.replace(**changes) == built and net.replace(**changes).arcs == built.arcs
    assert 5 < refused < 75


def test_removing_gives_the_network_that_would_be_built():
    for seed in range(60):
        rng = random.Random(seed)
        arcs, data, _ = random_problem(rng, gains=True, charges=True)
        arcs += [fm.Arc("x", 0, 3), fm.Arc(1, "x", [1, 2])]
        net = fm.Network(arcs, **data | {"nodes": ["x", *data["nodes"]]})
        gone = rng.sample(range(len(arcs) - 2), 2)
        kept = [arc for position, arc in enumerate(arcs[:-2]) if position not in gone]
        smaller = net.without(arcs=[key_of(arcs, arc, rng) for arc in gone], nodes="x")
        assert smaller == fm.Network(kept, **data) and smaller.arcs == fm.Network(kept, **data).arcs


def test_everything_else_is_kept():
    arcs = [fm.Arc("p", "x", 5, cost={"oil": 1, "gas": 2}), fm.Arc("p", "q", 5, cost=3), ("x", "q", 1)]
    goods = {"oil": {"p": 1, "q": -1, "x": 0}, "gas": {"p": 2, "q": -2}}
    places = {"p": (0, 0), "x": (1, 1)}
    net = fm.Network(arcs, commodities=goods, zones=["x", "q"], positions=places, name="n", maximize=True)
    net = net.altered(doubts={"max-flow": "why"})
    new = net.replace(cost={1: {"gas": 9}}, gain={1: 2}, commodities={"oil": {"p": 4}}).without(nodes="x")
    assert new.arcs == [fm.Arc("p", "q", 5, gain=2, cost={"oil": 3, "gas": 9})]
    assert new.commodities == {"oil": {"p": 4, "q": -1}, "gas": goods["gas"]}
    assert (new.zones, new.positions, new.name, new.maximize) == (("q",), {"p": (0, 0)}, "n", True)
    assert new.doubts == net.doubts and net.replace(capacity=7).arcs[0].cost == {"oil": 1, "gas": 2}
    with pytest.raises(fm.InputError, match="sends or receives oil and gas"):
        net.without(nodes="p")


def test_the_question_can_be_replaced_and_cleared():
    net = LINE.replace(source="a", sink=["q"], amount=3, cost=2)
    assert fm.solve(net).value == 12
    assert fm.solve(net.replace(amount=None)).value == 6
    assert fm.solve(net.replace(amount=None, source=None)).value == 5


def test_terminals_are_inferred_as_they_were_before():
    assert fm.max_flow(LINE.without(arcs=("p", "a"))).value == 0
    assert fm.max_flow(LINE.without(nodes="b").without(arcs=0)).sinks == ("q",)
    with pytest.raises(fm.InputError, match="now that p is removed"):
        fm.max_flow(LINE.without(nodes="p"))
    with pytest.raises(fm.InputError, match="now that p is removed"):
        fm.min_cost_flow(LINE.without(nodes="p"))
    assert fm.max_flow(LINE.without(nodes="p"), "a").value == 6
    for supply in (3, fm.AtMost(3)):
        with pytest.raises(fm.InputError, match="source is not clear"):
            fm.max_flow(LINE.replace(supply={"p": supply, "q": -3}).replace(supply={"p": 0}))
    assert fm.max_flow(LINE.replace(supply={"p": 3}).replace(supply=0)).value == 5


@pytest.mark.parametrize("name", ["cut.json", "cut.xlsx", "cut.graphml"])
def test_a_file_keeps_the_terminals_that_were_inferred(name, tmp_path):
    fm.write(LINE.without(arcs=0), tmp_path / name)
    assert fm.max_flow(fm.read(tmp_path / name)).value == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda: LINE.replace(capacity={("a", "b"): 1}), "2 arcs a → b: say which"),
        (lambda: LINE.replace(capacity={("a", "b", 2): 1}), "from 0 to 1"),
        (lambda: LINE.replace(capacity={("a", "p"): 1}), "no arc a → p, but it has p → a"),
        (lambda: LINE.replace(capacity={4: 1}), "from 0 to 3"),
        (lambda: LINE.replace(capacity={0: 1, ("p", "a"): 2}), "given twice"),
        (lambda: LINE.replace(capacity={3: "much"}), r"arc 3 \(b → q\): capacity 'much'"),
        (lambda: LINE.replace(cost={0: {"oil": 1}}), "no commodity 'oil'"),
        (lambda: LINE.replace(supply={"z": 1}), "'z' is not in the network"),
        (lambda: LINE.replace(supply={"a": math.inf}), "must be finite"),
        (lambda: LINE.replace(problem="best"), "unknown"),
        (lambda: LINE.replace(sink="q").without(nodes="q"), "is a sink"),
        (lambda: LINE.replace(demand={"b": fm.AtMost(2)}).without(nodes="b"), "a demand of at most 2"),
        (lambda: fm.Network([(0, 1, 1), (1, 2, 1)]).without(arcs=(0, 1)), "one arc or several"),
    ],
)
def test_mistakes_are_named(change, message):
    with pytest.raises(fm.InputError, match=message):
        change()


def test_the_command_line_changes_the_network_for_every_command(flowmodels, tmp_path):
    file = tmp_path / "net.csv"
    file.write_text("from,to,capacity\ns,a,5\na,t,4\na,t,2\ns,t,1\nt,s,1\n")
    for options, value in [
        (["--without", "a"], 1),
        (["--without", "a->t#0"], 3),
        (["--without", "s<->t", "--replace", "capacity:s -> a=1/2"], 0.5),
        (["--replace", "supply:s=<=2"], 2),
        (["--replace", "node-capacity:a=2", "--replace", "capacity:s<->t=3"], 5),
    ]:
        assert flowmodels("solve", file, *options, "--json").json["value"] == value
    assert "f[s,a]" not in flowmodels("export", file, "--without", "a").out
    assert flowmodels("batch", file, "--without", "a", "-o", tmp_path / "all.csv").status == 0
    assert ",optimal,1," in (tmp_path / "all.csv").read_text()
    for option, text, message in [
        ("--without", "s-", "with the quotes"),
        ("--without", "a->t", "'a->t#k'"),
        ("--replace", "size:s->a=3", "the fields are"),
        ("--replace", "capacity=3", "'capacity:a->b=5'"),
    ]:
        run = flowmodels("solve", file, option, text)
        assert run.status == 2 and message in run.err
