"""The files that each release wrote open whole, and its seeds give the same networks."""

import csv
import json
import shlex
from pathlib import Path

import pytest

import flowmodels as fm
from tests.released.networks import answer_of, contents_of, fingerprint
from tests.released.releases import RELEASES, stored


def each(index, section=None):
    """A test for each entry of a release's index, or of one section of it."""
    cases = [
        pytest.param(release, key, entry, id=f"{release.name}/{key}")
        for release in RELEASES
        for key, entry in (stored(release, index)[section] if section else stored(release, index)).items()
    ]
    assert cases
    return pytest.mark.parametrize(("release", "name", "expected"), cases)


@each("files", "networks")
@pytest.mark.filterwarnings("ignore:.*the matrix has no labels")
def test_a_network_opens_whole_and_has_the_same_answer(release, name, expected, flowmodels):
    file, options = release / "files" / name, expected["options"]
    assert contents_of(fm.read(file, **options)) == expected["contents"]
    assert answer_of(flowmodels, file, options) == expected["answer"]


@each("files", "results")
def test_a_result_is_still_correct(release, name, expected, flowmodels):
    run = flowmodels("check", release / "files" / expected, release / "files" / name)
    assert run.status == 0, run.out + run.err


@each("files", "batches")
def test_a_batch_resumes(release, name, expected, among_files):
    def rows():
        return list(csv.DictReader(Path(name).read_text(encoding="utf-8-sig").splitlines()))

    # No solve takes this long, so a row that keeps its time was not solved again.
    finished = [row | {"seconds": "999.0"} for row in rows()]
    kept = [row for row in finished if row["file"] != finished[-1]["file"]]
    with open(name, "w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, finished[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(kept)

    run = among_files(*shlex.split(expected["command"]), "--jobs", 1, "-o", name)
    assert run.status == expected["exit"], run.err
    assert rows()[: len(kept)] == kept != []
    answers = [[(row["file"], row["status"], row["exact"]) for row in side] for side in (rows(), finished)]
    assert answers[0] == answers[1]


@each("seeds")
def test_a_seed_generates_the_same_network(release, name, expected):
    assert {options: fingerprint(name, json.loads(options)) for options in expected} == expected
