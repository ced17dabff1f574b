"""Each row of docs/choosing.md runs, its call and its command agree, and the page leaves nothing out."""

import json
import re
import shlex
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import pytest

import flowmodels as fm
from flowmodels import recipes, testing
from flowmodels.cli.main import cli
from flowmodels.interop import backend
from flowmodels.models.table import MODELS
from tests.manual import ROOT, text_of

PAGE = text_of(ROOT / "docs" / "choosing.md")
ROWS = re.findall(r"^\| .*\]\(.*? \| (?:`(.+?)` )?\|(?: `(.+)` \|| \|)?$", PAGE, re.MULTILINE)
ALGORITHM = "import flowmodels as fm\ndef algorithm(net, s, t):\n    return fm.max_flow(net, s, t).value\n"
FILES = {
    "arcs.csv": "from,to,capacity,cost\ns,a,4,1\na,t,4,1\ns,t,3,5\n",
    "depots.csv": "from,to,capacity,cost,fixed cost\ns,a,4,1,9\na,t,3,1,0\n",
    "trips.csv": "origin,destination,amount\ns,t,2\na,t,3\n",
    "mine.txt": "value: 24\n",
    "mine.py": ALGORITHM,
    "class/ann.txt": "value: 24\n",
    "networks/one.csv": "from,to,capacity\ns,t,4\n",
}
DATA = {
    "allowed": {"Ann": ["cook", "drive"]},
    "acquainted": {"Al": ["Di"]},
    "wins": {"Owls": 3, "Bees": 2},
    "games": {("Owls", "Bees"): 1},
    "team": "Bees",
    "edges": [("s", "t")],
    "start": "s",
    "end": "t",
    "profits": {"mine": 9, "road": -4},
    "requires": {"mine": ["road"]},
    "unary": {"a": (0, 5), "b": (3, 0)},
    "pairwise": {("a", "b"): 2},
    "image": [[9, 0]],
    "roads": [("s", "t", 9)],
    "pipes": [("well", "farm", 10, 0.1)],
    "supplies": {"well": 9},
    "demands": {"farm": 5},
    "costs": {"well": {"farm": 2}},
    "holdings": {"USD": 100},
    "offers": [("USD", "EUR", 0.9)],
    "times": {"a": {"lathe": 2}},
    "graph": nx.DiGraph([("s", "t", {"capacity": 5})]),
}


@pytest.fixture
def typed(flowmodels, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)
    return flowmodels


def network_of(command):
    """That which the command reads, if any."""
    if file := re.match(r"\w+ (example:\S+|\w+\.csv)(?: --commodities (\S+))?", command):
        return fm.read(file[1], commodities=file[2])
    return None


def evaluate(call, command, monkeypatch):
    monkeypatch.setattr(fm, "validate", partial(fm.validate, runs=2, time_limit=None))
    monkeypatch.setattr(testing, "assert_valid", partial(testing.assert_valid, runs=2, time_limit=None))
    # NetworkX finds a backend only in an installed copy; tests/interop covers that.
    monkeypatch.setattr(nx, "maximum_flow", lambda *given, **_: backend.maximum_flow(*given))
    names = {"fm": fm, "nx": nx, "recipes": recipes, "flowmodels": SimpleNamespace(testing=testing), **DATA}
    exec(ALGORITHM, names)
    return eval(call, names | {"net": network_of(command)})


@pytest.mark.parametrize(("call", "command"), ROWS)
def test_each_row_runs(typed, capsys, monkeypatch, call, command):
    answer = evaluate(call, command, monkeypatch) if call else None
    capsys.readouterr()
    if isinstance(answer, fm.Verdict | fm.Validation | Iterator):
        assert list(answer) if isinstance(answer, Iterator) else answer
    if not command:
        return
    name, *arguments = shlex.split(command)
    if name == "validate":
        # Trying a program takes seconds, so only the options are read.
        assert cli.get_command(None, name).make_context(name, arguments).args == []
    elif isinstance(answer, fm.Result):
        printed = json.loads(typed(name, *arguments, "--json").out)
        assert (printed["status"], printed["problem"]) == ("optimal", answer.problem)
        assert printed["exact"] == fm.to_dict(answer)["exact"]
    else:
        run = typed(name, *arguments)
        assert run.status == 0, run.err


def test_every_row_is_found():
    assert len(ROWS) == len(re.findall(r"^\| (?!My problem)", PAGE, re.MULTILINE))


def test_every_model_recipe_and_command_has_a_row(typed):
    commands = [command for _, command in ROWS if command]
    solved = [line for line in commands if line.startswith("solve")]
    assert {json.loads(typed(*shlex.split(line), "--json").out)["problem"] for line in solved} == set(MODELS)
    assert set(re.findall(r"`recipes\.(\w+)\(", PAGE)) == set(recipes.__all__)
    # `solve --periods` has the row, and `expand` only saves the network that it solves.
    assert {line.split()[0] for line in commands} | {"expand"} == set(cli.list_commands(None))
