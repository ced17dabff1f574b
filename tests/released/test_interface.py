"""Today's code offers each release's names, arguments, flags and JSON keys. It may offer more."""

import click
import pytest

import flowmodels as fm
from tests.released import interface, members
from tests.released.interface import OPTIONAL, REQUIRED
from tests.released.networks import digest
from tests.released.releases import stored


def breaks(old, new):
    """The ways in which a program written for the old description could fail with the new one."""
    for part in "bases", "values":
        yield from (f"{item} is not among its {part}" for item in old.get(part, ()) if item not in new[part])
    if "positional" not in old:
        return
    if "positional" not in new:
        yield "it cannot be called"
        return
    if list(new["positional"])[: len(old["positional"])] != list(old["positional"]):
        yield f"its positional arguments no longer start with {', '.join(old['positional'])}"
    before, now = (side["positional"] | side["keywords"] for side in (old, new))
    for name, default in before.items():
        if name not in now:
            yield f"{name} is gone"
        elif default not in (REQUIRED, OPTIONAL) and now[name] != default:
            yield f"{name}{default} has another default"
    for name, default in now.items():
        if default == REQUIRED and before.get(name) != REQUIRED:
            yield f"{name} is now required"


def faults_in(entries, owners):
    faults = []
    for entry, old in entries.items():
        owner, name = entry.rsplit(".", 1)
        if hasattr(owners[owner], name):
            new = interface.described(getattr(owners[owner], name))
            faults += [f"{entry}: {fault}" for fault in breaks(old, new)]
        else:
            faults.append(f"{entry} is gone")
    return faults


def test_names_and_their_arguments(release):
    names = stored(release, "interface")["names"]
    assert faults_in(names, interface.MODULES) == []
    exported = {f"{title}.{name}" for title, module in interface.MODULES.items() for name in module.__all__}
    assert set(names) - exported == set()


def test_members_and_their_arguments(release):
    samples = {title: sample for title, (sample, _) in members.documented().items()}
    assert faults_in(stored(release, "interface")["members"], samples) == []


def test_methods(release):
    listed = {method.name: str(method.guarantee) for method in fm.methods()}
    for name, guarantee in stored(release, "interface")["methods"].items():
        if name in listed:
            assert listed[name] == guarantee, name
        else:  # A method that has a new name still answers to the old one.
            assert fm.max_flow(fm.read("example:pipes"), method=name).value == 24


def test_examples(release):
    examples = stored(release, "interface")["examples"]
    assert {name: digest(fm.read(f"example:{name}")) for name in examples} == examples != {}


def test_commands_and_flags(release):
    today = {
        f"{name} {flag}": parameter
        for name, command in interface.commands().items()
        for flag, parameter in interface.parameters_of(command).items()
    }
    flags = stored(release, "interface")["flags"]
    assert set(flags) - set(today) == set()
    for entry, old in flags.items():
        new = interface.usage_of(today[entry])
        assert new["takes_value"] == old["takes_value"], entry
        assert new["repeats"] >= old["repeats"], entry
        assert "default" not in old or new.get("default") == old["default"], entry
        for choice in old["choices"]:
            try:
                today[entry].type.convert(choice, None, None)
            except click.BadParameter:
                pytest.fail(f"{entry} no longer takes {choice}")
    for entry, parameter in today.items():
        if parameter.required and f"{entry.split()[0]} --help" in flags:
            assert entry in flags and flags[entry]["required"], f"{entry} is now required"


def test_json_keys(release, among_files):
    lost = {
        line: sorted(set(keys) - set(interface.json_keys(among_files, line)))
        for line, keys in stored(release, "interface")["json"].items()
    }
    assert {line: keys for line, keys in lost.items() if keys} == {}


@pytest.mark.parametrize(
    ("today", "count"),
    [
        (lambda a, b=1, *, c=2: 0, 0),
        (lambda a=0, b=1, c=2, d=3, *, e=4: 0, 0),
        (lambda a, *, b=1, c=2: 0, 1),
        (lambda a, /, b=1, *, c=2: 0, 3),
        (lambda a, c=2, b=1: 0, 1),
        (lambda a, b=1: 0, 1),
        (lambda a, b=1, **untyped: 0, 1),
        (lambda a, b=5, *, c=2: 0, 1),
        (lambda a, b=1, *, c=2, d: 0, 1),
        (7, 1),
    ],
)
def test_additions_pass_and_other_changes_do_not(today, count):
    old = interface.described(lambda a, b=1, *, c=2: 0)
    assert len(list(breaks(old, interface.described(today)))) == count
