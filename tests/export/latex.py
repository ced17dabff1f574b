"""Compiles exported models with the real pdflatex."""

import shutil
import subprocess

import pytest

needs_pdflatex = pytest.mark.skipif(shutil.which("pdflatex") is None, reason="pdflatex is not installed")


def assert_compiles(models, folder):
    """As one document, to save time."""
    documents = [model.to_text("tex").removesuffix("\\end{document}\n") for model in models]
    bodies = [document.partition("\\begin{document}")[2] for document in documents[1:]]
    (folder / "all.tex").write_text("".join([documents[0], *bodies, "\\end{document}"]), encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    compiled = subprocess.run(command, cwd=folder, capture_output=True, timeout=120)
    assert compiled.returncode == 0, compiled.stdout[-1500:]
    assert b"Missing character" not in (folder / "all.log").read_bytes()
