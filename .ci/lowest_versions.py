"""Prints each requirement that a user installs, pinned to the lowest version that pyproject.toml allows."""

import re
import sys
import tomllib
from pathlib import Path

FOR_DEVELOPERS = ("dev", "docs", "bench")

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
extras = [group for name, group in project["optional-dependencies"].items() if name not in FOR_DEVELOPERS]
for group in (project["dependencies"], *extras):
    for requirement in group:
        if not (bound := re.match(r"(.+?)>=([\w.]+)", requirement)):
            sys.exit(f"pyproject.toml gives no lowest version for {requirement}")
        _, semicolon, marker = requirement.partition(";")
        print(f"{bound[1]}=={bound[2]}{semicolon}{marker}")
