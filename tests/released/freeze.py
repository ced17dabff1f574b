"""Stores what a release promises: `python -m tests.released.freeze NAME` writes tests/released/NAME.

It describes the flowmodels that Python imports, and takes the manual and the lessons from beside that.
"""

import ast
import io
import json
import re
import shlex
import shutil
import sys
import tempfile
from contextlib import chdir, redirect_stdout
from pathlib import Path

import flowmodels as fm
from flowmodels.cli.main import run
from tests.conftest import Run
from tests.manual import code_on, lessons_in, pages_in, text_of
from tests.released import interface, members, networks
from tests.released.releases import HERE

CHECKOUT = Path(fm.__file__).parents[1]
FAMILIES = "random layered unit rerouting matching grid long cycles parallel exercise"
FLAGS = "lower_bounds gains supplies decimals huge unlimited infeasible simple"
FEATURES = [
    {},
    *({flag: True} for flag in FLAGS.split()),
    {"max_capacity": 500},
    {"problem": "min-flow"},
    {"problem": "min-cost"},
    {"problem": "min-cost", "supplies": True, "lower_bounds": True},
    {"gains": True, "lower_bounds": True, "decimals": True, "unlimited": True},
]
# Between them, these print every key that the manual lists, but `tolerance`, which needs a large network.
JSON_COMMANDS = [
    "solve networks/nodes.json --paths --sensitivity",
    "solve networks/gains.json --paths",
    "solve networks/infeasible.json",
    "solve networks/unbounded.json",
    "solve networks/cost-terminals.json",
    "solve networks/intervals.json --paths",
    "solve networks/fuzzy.json",
    "solve networks/fuzzy.json --alpha 0.5",
    "solve example:pipes --steps --method capacity-scaling",
    "solve example:pipes --steps --method preflow-fifo",
    "solve example:greedy-trap --steps --method path-reduction",
    "solve example:munapo-kite --steps --method route-merging",
    "compare example:greedy-trap --method dinic --method path-reduction",
    "methods",
    "check networks/nodes.json results/nodes.csv",
    "validate --method path-reduction --network example:greedy-trap",
]
BATCHES = {
    "plain.csv": "batch networks/nodes.json networks/fuzzy.xlsx networks/infeasible.csv "
    "networks/numbered.max",
    "options.csv": "batch networks/terminals.csv networks/terminals.tsv --source p --sink y "
    "--problem max-flow --compare --method dinic --method edmonds-karp --time-limit 30 "
    "--decimal point --undirected",
}


def main(name):
    release = HERE / name
    release.mkdir()
    freeze_code(release / "code")
    (release / "files").mkdir()
    with chdir(release / "files"):
        save(release / "files.json", freeze_files())
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        shutil.copytree(release / "files", scratch, dirs_exist_ok=True)
        save(release / "interface.json", public_interface())
    seeds = {
        family: {json.dumps(options): networks.fingerprint(family, options) for options in FEATURES}
        for family in FAMILIES.split()
    }
    save(release / "seeds.json", seeds)


def freeze_code(folder):
    copies = {page: code_on(page) for page in pages_in(CHECKOUT)}
    for lesson in lessons_in(CHECKOUT):
        without_prose = re.sub(r"^#.*\n", "", text_of(lesson), flags=re.MULTILINE)
        copies[lesson] = re.sub(r"\n{4,}", "\n\n\n", without_prose).strip() + "\n"
        assert ast.dump(ast.parse(copies[lesson])) == ast.dump(ast.parse(text_of(lesson)))
    for original, code in copies.items():
        copy = folder / original.relative_to(CHECKOUT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(code, encoding="utf-8")


def freeze_files():
    index = {"networks": {}, "results": {}, "batches": {}}
    for folder in index:
        Path(folder).mkdir()
    for name, network in networks.networks_to_store().items():
        for extension in "json", "csv", "tsv", "xlsx", "graphml", "max", "min":
            file = f"networks/{name}.{extension}"
            try:
                fm.write(network, file)
            except fm.InputError as refusal:
                print(f"not stored: {refusal}")
                continue
            index["networks"][file] = as_read(file, {})
        for extension in "json", "csv", "tsv", "xlsx":
            file, exercise = f"results/{name}.{extension}", f"networks/{name}.json"
            flowmodels("solve", exercise, "--paths", "-o", file)
            if Path(file).exists() and flowmodels("check", exercise, file).status == 0:
                index["results"][file] = exercise
            else:
                print(f"not stored: the release does not write {file}, or does not accept it")
                Path(file).unlink(missing_ok=True)
    for name, (text, options) in networks.TYPED.items():
        Path("networks", name).write_bytes(text.encode(options.get("encoding", "utf-8")))
        index["networks"][f"networks/{name}"] = as_read(f"networks/{name}", options)
    for name, line in BATCHES.items():
        status = flowmodels(*shlex.split(line), "--jobs", "1", "-o", f"batches/{name}").status
        index["batches"][f"batches/{name}"] = {"command": line, "exit": status}
    return index


def as_read(file, options):
    answer = networks.answer_of(flowmodels, file, options)
    return {"options": options, "answer": answer, "contents": networks.contents_of(fm.read(file, **options))}


def public_interface():
    return {
        "names": {
            f"{title}.{name}": interface.described(getattr(module, name))
            for title, module in interface.MODULES.items()
            for name in module.__all__
        },
        "members": {
            f"{title}.{name}": interface.described(getattr(sample, name))
            for title, (sample, names) in members.documented().items()
            for name in names.split()
        },
        "methods": {method.name: str(method.guarantee) for method in fm.methods()},
        "examples": {
            name: networks.digest(fm.read(f"example:{name}"))
            for name in re.findall(r"^  ([a-z-]+)  +[A-Z]", flowmodels("examples").out, re.MULTILINE)
        },
        "flags": {
            f"{name} {flag}": interface.usage_of(parameter)
            for name, command in interface.commands().items()
            for flag, parameter in interface.parameters_of(command).items()
        },
        "json": {line: interface.json_keys(flowmodels, line) for line in JSON_COMMANDS},
    }


def flowmodels(*arguments):
    with redirect_stdout(io.StringIO()) as out:
        status = run(list(arguments))
    return Run(status, out.getvalue(), "")


def save(path, sections):
    """An entry to a line, so that the file can be searched."""

    def lines(entries):
        return ",\n".join(f"  {json.dumps(key)}: {json.dumps(entry)}" for key, entry in entries.items())

    body = ",\n".join(f"{json.dumps(title)}: {{\n{lines(entries)}\n}}" for title, entries in sections.items())
    path.write_text(f"{{\n{body}\n}}\n", encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
