"""A program in any language: DIMACS on its standard input, an answer on its standard output."""

import os
import platform
import re
import shutil
import subprocess
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from time import monotonic
from typing import IO

from flowmodels.core.errors import InputError
from flowmodels.core.problem import Problem
from flowmodels.core.text import excerpt, listed
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Vector
from flowmodels.formats.files.source import Origin
from flowmodels.formats.network_columns import extras
from flowmodels.formats.options import Options
from flowmodels.formats.tables.cell_text import bound_numeral
from flowmodels.formats.writing import to_text
from flowmodels.validation import isolation
from flowmodels.validation.algorithms.calling import Reply, Trouble
from flowmodels.validation.answers.claims import Answer
from flowmodels.validation.answers.reading.files import parse_answer
from flowmodels.validation.networks.features import Features

_MOST_OUTPUT = 64 * 1024**2
_SHOWN_LINES = 8
_GLANCE_SECONDS = 0.05
# What shells return for a command that they cannot run.
_NOT_RUN = (126, 127, 9009)
_CMD_BUILT_INS = ("call", "cd", "chdir", "echo", "exit", "for", "if", "path", "pushd", "set", "start", "type")


@dataclass(frozen=True)
class Program:
    """`name` is the command, for a shell. `extras` are numbers that DIMACS lacks, added to each arc line."""

    name: str
    extras: tuple[str, ...] = ()

    @staticmethod
    def of(command: str, features: Features) -> "Program":
        if not command.strip():
            raise InputError("the command is empty")
        is_cost = features.problem.has_costs
        if features.supplies and not is_cost:
            raise InputError("a program is given DIMACS, which has supplies only in a min-cost problem")
        if features.unlimited:
            raise InputError("a program is given DIMACS, which has no unlimited capacities")
        wanted = {"lower": features.lower_bounds and not is_cost, "gain": features.gains}
        return Program(command, tuple(name for name, is_wanted in wanted.items() if is_wanted))

    def input_for(self, problem: Problem) -> str:
        net = problem.network
        blank = {
            "lower": Bounds.from_points(Vector.full(net.arc_count, 0)),
            "gain": Vector.full(net.arc_count, 1),
        }
        standard = problem.stated_network().altered(
            **{name: blank[name] for name in self.extras},
            problem=problem.name if problem.has_costs else None,
        )
        lines = to_text(standard, "dimacs", renumber=True).splitlines()
        for name in self.extras:
            for line, number in enumerate(getattr(net, name), len(lines) - net.arc_count):
                lines[line] += f" {bound_numeral(number)}"
        return "\n".join([*lines, ""])

    def run(self, problem: Problem, limit: float) -> Reply:
        """`problem` is numbered. Files stand in for pipes, which a program could block or leave open."""
        with (
            tempfile.TemporaryFile() as given,
            tempfile.TemporaryFile() as out,
            tempfile.TemporaryFile() as err,
        ):
            given.write(self.input_for(problem).encode())
            given.seek(0)
            started = monotonic()
            process = subprocess.Popen(
                self.name, shell=True, stdin=given, stdout=out, stderr=err, start_new_session=True
            )
            try:
                status = _wait(process, started, limit, (out, err))
            except isolation.Lost as lost:
                return Reply(Trouble(lost.kind, str(lost)))
            finally:
                isolation.kill_tree(process)
            seconds, printed, complaint = monotonic() - started, _content(out), _last_lines(_content(err))
        if status in _NOT_RUN or (status == 1 and not printed and _is_unknown_to_cmd(self.name, complaint)):
            # A shell's own message is its last line, which cmd.exe breaks in two after a comma.
            reason = complaint.replace(",\n", ", ").splitlines()[-1] if complaint else self.name
            raise InputError(f"the command cannot be run: {reason}")
        if status:
            return Reply(Trouble("crash", f"the program {isolation.ending(status)}", complaint), seconds)
        return Reply(_understood(printed, problem), seconds)


def numbered(problem: Problem) -> Problem:
    """With the names that DIMACS gives the nodes."""
    if lacking := extras(problem.network):
        raise InputError(
            f"a program is given DIMACS, which cannot hold {listed(lacking)}; validate a function instead"
        )
    names = tuple(str(node + 1) for node in range(problem.network.node_count))
    sources, sinks = (tuple(names[node] for node in side) for side in (problem.sources, problem.sinks))
    return problem.with_network(problem.network.altered(nodes=names, sources=sources, sinks=sinks))


def _is_unknown_to_cmd(command: str, complaint: str) -> bool:
    """cmd.exe exits with 1, as a crash may, and complains in the user's language: so look for the program."""
    if platform.system() != "Windows":
        return False
    if "is not recognized as an internal or external command" in complaint:
        return True
    first = re.match(r'[\s@(]*("[^"]*"|[^\s&|<>]*)', os.path.expandvars(command))
    program = first[1].strip('"') if first else ""
    folder, name = os.path.split(program)
    return not (
        name.lower() in _CMD_BUILT_INS or os.path.isfile(program) or shutil.which(name, path=folder or None)
    )


def _wait(
    process: "subprocess.Popen[bytes]", started: float, limit: float, files: tuple[IO[bytes], ...]
) -> int:
    while True:
        with suppress(subprocess.TimeoutExpired):
            return process.wait(_GLANCE_SECONDS)
        isolation.watch(process, started, limit, isolation.MEMORY_LIMIT)
        if sum(os.fstat(file.fileno()).st_size for file in files) > _MOST_OUTPUT:
            raise isolation.Lost("timeout", f"it printed more than {_MOST_OUTPUT // 1024**2} MB")


def _content(file: IO[bytes]) -> bytes:
    file.seek(0)
    return file.read(_MOST_OUTPUT)


def _last_lines(data: bytes) -> str:
    lines = data[-10_000:].decode(errors="replace").strip().splitlines()
    return "\n".join(excerpt(line, 200) for line in lines[-_SHOWN_LINES:])


def _understood(printed: bytes, problem: Problem) -> Answer | Trouble:
    if not printed.strip():
        return Trouble("unreadable", "it printed nothing")
    try:
        return parse_answer([(Origin("its output"), printed)], problem, Options())
    except InputError as error:
        return Trouble("unreadable", str(error), _last_lines(printed))
