"""Each release has a folder here, written once by freeze.py and never edited."""

import json
from pathlib import Path

HERE = Path(__file__).parent
RELEASES = sorted(path.parent for path in HERE.glob("*/interface.json"))


def stored(release, name):
    return json.loads((release / f"{name}.json").read_text(encoding="utf-8"))
