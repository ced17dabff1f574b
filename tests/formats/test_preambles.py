import pytest

from tests.formats.helpers import triples, workbook

ARCS = "0 1 7\n0 2 6\n1 2 2\n1 3 4\n2 3 9\n1 3 1\n2 1 1\n"
SQUARE = "0 5 3 0\n0 0 0 4\n0 0 0 2\n0 0 0 0\n"


@pytest.mark.parametrize(
    ("above", "below", "terminals"),
    [
        *((above, "", ()) for above in ("4", "7", "4 7", "4\n7", "7 4", "4,7", "9 7", "# net\n4 7 # n m")),
        *((above, "", ("0", "3")) for above in ("7 0 3", "4 7 0 3", "4 7\n0 3", "4\n0 3\n7", "4\n0 3")),
        ("4 7", "0 3\n", ("0", "3")),
        ("4 7", "0\n3\n", ("0", "3")),
    ],
)
def test_counts_that_hold_are_read(read, above, below, terminals):
    network = read(f"{above}\n{ARCS}{below}")
    assert triples(network) == triples(read(ARCS))
    assert network.sources + network.sinks == terminals
    assert ["preamble" in note for note in network.notes] == [True]


@pytest.mark.parametrize("above", ["4 8", "3 7", "2024", "4 7\n0 9", "1\n4 7", "4 0 3", "8 0 3", "4 7 5"])
def test_counts_that_do_not_hold_never_become_an_arc(refusal, above):
    message = refusal(f"{above}\n{ARCS}")
    assert "line 1" in message and ("--preamble" in message or "--skip" in message)


def test_a_last_arc_cut_short_is_not_taken_for_the_terminals(refusal):
    assert "cut short" in refusal(f"4 7\n{ARCS[:-3]}")


@pytest.mark.parametrize("first", ["0 3 2", "1 2 3", "3 1 2", "7 0 30"])
def test_an_ordinary_first_arc_stays_one(read, first):
    assert read(f"{first}\n{ARCS}").arc_count == 8


@pytest.mark.parametrize(("above", "first"), [("4", "1"), ("4 1 4", "1"), ("4\n0 3", "0"), ("4 4 0 3", "0")])
def test_the_terminals_tell_how_a_matrix_is_numbered(read, above, first):
    network = read(f"{above}\n{SQUARE}")
    assert (network.nodes[0], network.capacity) == (first, [5, 3, 4, 2])


def test_a_large_file_has_a_preamble_too(read):
    chain = "".join(f"{node} {node + 1} 5\n" for node in range(3000)) * 2
    network = read(f"6000 0 3000\n{chain}")
    assert (network.arc_count, network.sources, network.sinks) == (6000, ("0",), ("3000",))


@pytest.mark.parametrize("first", ["0 3000 6000", "0 3000 3001", "3001 5 9", "3005 6000 7"])
def test_an_unclear_first_line_of_a_large_file_is_no_arc(refusal, first):
    chain = "".join(f"{node} {node + 1} 5\n" for node in range(3000)) * 2
    assert "is ambiguous" in refusal(f"{first}\n{chain}")


def test_a_first_line_that_is_shorter_than_every_arc_is_no_arc(read):
    network = read("3 2 3\n1 2 5 1\n2 3 4 1\n3 1 4 1\n", columns="from,to,capacity,cost")
    assert (network.arc_count, network.sources, network.sinks) == (3, ("2",), ("3",))


@pytest.mark.parametrize(
    "above", ["s=1\nt=3", "s = 1\nt = 3", "# source = 1, sink = 3", "nodes: 4\nedges: 7\nsource: 1\nsink: 3"]
)
def test_terminals_in_words(read, above):
    network = read(f"{above}\n{ARCS}")
    assert (network.arc_count, network.sources, network.sinks) == (7, ("1",), ("3",))


@pytest.mark.parametrize(
    "above", ["Exercise: 2", "# from source 0 to sink 3", "# a directed graph, not an undirected one"]
)
def test_a_title_that_changes_nothing_raises_no_doubt(read, above):
    assert "terminals" not in read(f"{above}\n{ARCS}").doubts


def test_options_in_python_and_on_a_workbook(read):
    assert read(f"3\n0\n{ARCS}", preamble=["t", "s"]).sources == ("0",)
    book = workbook(Arcs=[[9, 9, 9], [1, 3], [1, 2, -1], [2, 3, 4]])
    network = read(book, skip=1, preamble="s,t", unlimited=-1)
    assert (list(map(str, network.capacity)), network.sinks) == (["inf", "4"], ("3",))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"preamble": "m,n"}, "declares 4 arcs, but 7 follow"),
        ({"preamble": "s,t"}, "the source 4 is not in the network"),
        ({"preamble": "n,m,s"}, "3 whole numbers"),
        ({"preamble": "n,n"}, "unknown"),
        ({"skip": 50}, "empty"),
        ({"skip": -1}, "number of lines"),
        ({"unlimited": "big"}, "not a number"),
    ],
)
def test_options_that_do_not_fit(refusal, options, cause):
    assert cause in refusal(f"4 7\n{ARCS}", **options)


def test_skipped_lines_still_count_in_messages(refusal):
    assert "line 4" in refusal("junk\nmore\ns a 5\na t x\n", skip=2)
