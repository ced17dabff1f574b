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
