import io
import json
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from flowmodels.cli.main import run

CASES = Path(__file__).parent / "cases"


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def flowmodels(capsys, monkeypatch):
    """The command line, run in this process from the folder of known-answer cases."""
    monkeypatch.chdir(CASES)

    def command(*arguments, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        status = run([str(argument) for argument in arguments])
        return Run(status, *capsys.readouterr())

    return command


def pytest_terminal_summary(terminalreporter):
    """One more skip is easy to miss, and these are the only optima that other people have published."""
    if any("test_public_data.py" in report.nodeid for report in terminalreporter.stats.get("skipped", ())):
        terminalreporter.write_sep("!", "THE PUBLIC INSTANCES WERE NOT TESTED", red=True, bold=True)
        terminalreporter.write_line("Set FLOWMODELS_DATA to their folder, which holds manifest.csv.")
        terminalreporter.write_sep("!", red=True, bold=True)
