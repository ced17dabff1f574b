import csv
import io
import shutil

import psutil
import pytest

import flowmodels as fm
from flowmodels.validation.batch import runs
from flowmodels.validation.batch.journal import Journal, key_of
from flowmodels.validation.batch.pools import map_unordered
from flowmodels.validation.isolation import Lost
from tests.conftest import CASES
from tests.validation import algorithms

FILES = [
    "thirds.csv",
    "bad-number.csv",
    "lower-infeasible.csv",
    "absent.csv",
    "fuzzy-bend.csv",
    "gain-example.csv",
]


def rows_of(text):
    """Without the times, which are all that may differ between runs."""
    return [row | {"seconds": None} for row in csv.DictReader(io.StringIO(text.lstrip("\ufeff")))]


def rows_in(path):
    return rows_of(path.read_text("utf-8"))


def test_each_file_gives_a_row_even_if_it_fails(flowmodels):
    run = flowmodels("batch", *FILES, "--jobs", 2)
    rows = {row["file"]: row for row in rows_of(run.out)}
    assert run.status == 2 and sorted(rows) == sorted(FILES)
    assert (rows["gain-example.csv"]["exact"], rows["gain-example.csv"]["value"]) == (
        "271/120",
        "2.25833333333333",
    )
    assert rows["bad-number.csv"]["note"].startswith("bad-number.csv, line ")
    assert [rows[name]["status"] for name in FILES[1:4]] == ["error", "infeasible", "error"]


def test_an_interrupted_run_resumes_without_losing_or_repeating_rows(flowmodels, tmp_path):
    folder, output = tmp_path / "nets", tmp_path / "nets" / "rows.csv"
    folder.mkdir()
    for name in ("greedy-trap.csv", "thirds.csv", "tiny.csv"):
        shutil.copy(CASES / name, folder)
    command = ["batch", folder, "--compare", "--method", "path-reduction", "--jobs", 1, "-o", output]
    assert flowmodels(*command).status == 0
    whole, lines = rows_in(output), output.read_bytes().splitlines(keepends=True)
    assert [row["agrees"] for row in whole[:2]] == ["yes", "no"] and len(whole) == 6

    output.write_bytes(b"".join(lines[:5])[:-4])
    assert "1 had been done before" in flowmodels(*command).err
    assert rows_in(output) == whole and output.read_bytes().startswith(b"".join(lines[:3]))
    assert "3 had been done before" in flowmodels(*command).err

    (folder / "tiny.csv").write_text("from,to,capacity\ns,t,77\n")
    assert "2 had been done before" in flowmodels(*command).err
    assert rows_in(output)[:4] == whole[:4] and [row["value"] for row in rows_in(output)[4:]] == ["77", "77"]


def test_a_journal_cut_at_any_byte_holds_only_whole_items(tmp_path):
    path = tmp_path / "rows.csv"
    journal = Journal(str(path), ["name", "note"])
    names, start = ["=é", 'a,"b\nc'], path.stat().st_size
    for name in names:
        journal.add([{"name": name, "note": "-1"}, {"name": name, "note": "→"}], key_of(name))
    data, counts = path.read_bytes(), []
    for length in range(start, len(data) + 1):
        path.write_bytes(data[:length])
        kept = Journal(str(path), ["name", "note"]).items
        assert all([row["note"] for row in rows] == ["-1", "→"] for rows in kept.values())
        assert list(kept) == names[: len(kept)]
        counts.append(len(kept))
    assert counts == sorted(counts) and set(counts) == {0, 1, 2}


def test_another_file_is_not_taken_for_a_journal(flowmodels, tmp_path):
    shutil.copy(CASES / "tiny.csv", tmp_path)
    run = flowmodels("batch", "thirds.csv", "-o", tmp_path / "tiny.csv")
    assert run.status == 2 and (tmp_path / "tiny.csv").read_bytes() == (CASES / "tiny.csv").read_bytes()


def test_a_process_that_dies_costs_only_its_own_item():
    results = dict(map_unordered(eval, ["1 + 1", "__import__('os')._exit(9)", "2 + 2"], 1, None))
    assert [isinstance(result, Lost) or result for result in results.values()] == [2, True, 4]


def test_a_spread_validation_ends_as_a_plain_one_and_resumes(flowmodels, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command = ["validate", f"{algorithms.__file__}:parallel_arcs_overwritten", "--runs", 99, "--json"]
    plain = flowmodels(*command).json
    # The failure is then in the second block.
    monkeypatch.setattr(runs, "BLOCK", plain["runs"] - 1)
    assert flowmodels(*command, "--jobs", 2, "--log", "log.csv").json == plain
    again = blocks_run(monkeypatch)
    assert flowmodels(*command, "--log", "log.csv").json == plain
    assert [block.start for block in again] == [runs.BLOCK], "only the block that failed is run again"


def blocks_run(monkeypatch):
    blocks = []

    def in_turn(work, waiting, *_):
        for block in waiting:
            blocks.append(block)
            yield block, work(block)

    monkeypatch.setattr(runs, "map_unordered", in_turn)
    return blocks


# The keys are those that the first release wrote.
@pytest.mark.parametrize(
    ("options", "row"),
    [
        ("--method dinic --runs 5", "1,5,passed,,0,k02c20afdfcd9"),
        ("--method lp --problem min-cost --runs 3", "1,3,passed,,0,k1e45f2e283a5"),
    ],
)
def test_a_stored_log_resumes(flowmodels, tmp_path, monkeypatch, options, row):
    log, again = tmp_path / "log.csv", blocks_run(monkeypatch)
    log.write_text(stored := f"first run,last run,status,failed run,declined,key\n{row}\n")
    command = ["validate", *options.split(), "--log", log]
    assert (flowmodels(*command).status, again, log.read_text()) == (0, [], stored)

    log.write_text(stored.replace("passed,", "failed,2"))
    run = flowmodels(*command)
    assert (run.status, len(again), log.read_text()) == (0, 1, stored)
    assert "held a failure on network 2" in run.out


def test_a_stored_batch_with_a_table_of_nodes_resumes(flowmodels, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    arcs = "from,to,capacity s,a,9 s,b,6 a,b,2 a,c,5 b,c,4 b,t,3 c,t,10 "
    (tmp_path / "h.csv").write_bytes(arcs.replace(" ", "\n").encode())
    (tmp_path / "n.csv").write_bytes(b"node,capacity\na,2\n")
    (rows := tmp_path / "rows.csv").write_text(
        stored := "file,problem,method,status,value,exact,agrees,nodes,arcs,seconds,note,key\n"
        "h.csv,max-flow,lp,optimal,8,8,,5,7,0.0088,,kb5555aeb01b8\n"
    )
    run = flowmodels("batch", "h.csv", "--nodes", "n.csv", "--columns", "capacity=3", "-o", rows)
    assert "1 had been done before" in run.err and rows.read_text() == stored


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed")
    local = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **local) as started:
        yield started


def test_a_cluster_gives_the_same_rows_with_a_worker_stopped_midway(
    flowmodels, cluster, tmp_path, monkeypatch
):
    files = [shutil.copy(CASES / FILES[n % 3], tmp_path / f"{n}.csv") for n in range(18)]
    local, remote = tmp_path / "local.csv", tmp_path / "remote.csv"
    worker, add, stopped = psutil.Process(cluster.workers[0].pid), Journal.add, []

    def add_and_stop_a_worker(journal, *item):
        add(journal, *item)
        if journal.path == str(remote) and len(rows_in(remote)) == 5:
            worker.kill()
            stopped.append(len(journal.items))

    monkeypatch.setattr(Journal, "add", add_and_stop_a_worker)
    run = flowmodels("batch", *files, "--scheduler", cluster.scheduler_address, "-o", remote)
    assert stopped == [5]
    assert run.status == flowmodels("batch", *files, "--jobs", 1, "-o", local).status == 2
    assert rows_in(remote) == rows_in(local) and len(rows_in(remote)) == len(files)
    spread_out = flowmodels(
        "validate", "--method", "dinic", "--runs", 5, "--scheduler", cluster.scheduler_address
    )
    assert spread_out.status == 0 and "5 networks" in spread_out.out


def test_rows_in_a_tsv_file_have_tabs_and_resume(flowmodels, tmp_path):
    command = ["batch", CASES / "tiny.csv", "--jobs", 1, "-o", tmp_path / "rows.tsv"]
    flowmodels(*command)
    header, row = (tmp_path / "rows.tsv").read_text().splitlines()
    assert header.count("\t") == row.count("\t") > 3
    assert "1 had been done before" in flowmodels(*command).err


def test_the_question_applies_to_every_file_and_counts_in_resuming(flowmodels, tmp_path):
    fm.write(fm.Network([fm.Arc("s", "t", 9, cost=2)]), network := tmp_path / "network.csv")
    for amount, options in ((3, []), (4, []), (5, ["--compare"])):
        flowmodels("batch", network, "--amount", amount, *options, "--jobs", 1, "-o", tmp_path / "rows.csv")
        rows = csv.DictReader((tmp_path / "rows.csv").read_text(encoding="utf-8-sig").splitlines())
        assert {row["value"] for row in rows} == {str(2 * amount)}
    assert "not a number" in flowmodels("batch", network, "--amount", "x").err
