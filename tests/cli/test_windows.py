"""What differs on Windows, simulated."""

import io
import platform
import subprocess
import sys

import pytest

from flowmodels.cli.main import run

ENGLISH = "'absent' is not recognized as an internal or external command,\r\noperable program or batch file."
GERMAN = 'Der Befehl "absent" ist entweder falsch geschrieben oder\r\nkonnte nicht gefunden werden.'


@pytest.mark.parametrize(
    ("command", "complaint", "status", "words"),
    [
        ("absent --fast", ENGLISH, 2, "cannot be run: 'absent' is not recognized"),
        ("absent --fast", GERMAN, 2, "cannot be run"),
        ('"no folder/absent" --fast', "The system cannot find the path specified.", 2, "cannot be run"),
        ("cd build && absent", ENGLISH, 2, "cannot be run"),
        ("cd build && solver", "out of range", 1, "out of range"),
        (f'"{sys.executable}" mine.py', "IndexError", 1, "IndexError"),
    ],
)
def test_an_unknown_command_is_told_from_a_crash(
    flowmodels, monkeypatch, tmp_path, command, complaint, status, words
):
    start, script = subprocess.Popen, f"import sys; sys.exit({complaint!r})"

    def as_cmd_does(_command, shell, **options):
        return start([sys.executable, "-S", "-c", script], **options)

    monkeypatch.setattr(subprocess, "Popen", as_cmd_does)
    monkeypatch.setattr(platform, "system", lambda: "Windows")
    (tmp_path / "net.csv").write_text("from,to,capacity\ns,t,1\n")
    done = flowmodels("validate", "--command", command, "--network", tmp_path / "net.csv")
    assert done.status == status
    assert words in done.out + done.err


@pytest.mark.parametrize("command", [["solve", "--paths"], ["export"], ["solve", "--source", "Łódź?"]])
def test_redirected_output_keeps_every_letter(command, monkeypatch, tmp_path):
    (tmp_path / "net.csv").write_text("from,to,capacity\nŁódź,東京,1\n", encoding="utf-8")
    written = io.BytesIO()
    stream = io.TextIOWrapper(written, "cp1252", write_through=True)
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(sys, "stderr", stream)
    run([*command, str(tmp_path / "net.csv")])
    assert "Łódź" in written.getvalue().decode()
