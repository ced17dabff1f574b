"""The known-answer cases, through the command line."""

import json
import re
import shlex

import pytest

from tests.conftest import CASES

KNOWN = json.loads((CASES / "cases.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", KNOWN, ids=lambda case: f"{case['file']} {case['args']}")
def test_known_answer(flowmodels, tmp_path, case):
    file = case["file"]
    if "idle_arcs" in case:
        # They change nothing, but make the network so large that floats are tried first.
        idle = "".join(f"z{n % 50},z{(n + 1) % 50},1,1,1\n" for n in range(case["idle_arcs"]))
        file = tmp_path / file
        file.write_text((CASES / case["file"]).read_text() + idle)
    run, expected = flowmodels("solve", file, *shlex.split(case["args"]), "--json"), case["expect"]
    if "error" in expected:
        warnings = run.err.count("the column 'flow' is not used")
        assert (run.status, run.out, run.err.count("\n")) == (2, "", 1 + warnings)
        assert all(word.lower() in run.err.replace(case["file"], "").lower() for word in expected["error"])
        return
    answer = run.json
    answer["source_side"] = sorted((answer["cut"] or {}).get("source_side", []))
    answer["paths"] = [[" ".join(path["nodes"]), path["flow"]] for path in answer.get("paths", [])]
    if isinstance(expected.get("value"), float):
        expected = expected | {"value": pytest.approx(expected["value"], rel=1e-12)}
    assert {key: answer[key] for key in expected} == expected
    assert run.status == (3 if expected["status"] in ("infeasible", "unbounded") else 0)
    as_text = flowmodels("solve", case["file"], *shlex.split(case["args"]), "--paths", "--sensitivity")
    assert as_text.status == run.status
    assert re.match(
        r"(Maximum (flow|profit|concurrent)|Minimum (flow|cost)|(Short|Long)est path)", as_text.out
    )
