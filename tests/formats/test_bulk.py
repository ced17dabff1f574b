"""The quick readers must give what the careful ones give, or step aside."""

import pickle
from itertools import pairwise
from random import Random

import pytest

import flowmodels as fm
from flowmodels import InputError
from flowmodels.formats.bulk.readers import attempt, quick_dimacs, quick_table
from flowmodels.formats.delimited import read_delimited
from flowmodels.formats.dimacs.reader import read_dimacs
from flowmodels.formats.files.decoding import to_utf8
from flowmodels.formats.files.source import Origin
from flowmodels.formats.options import Options
from tests.formats.helpers import mangled

NAMES = [
    lambda random: str(random.randint(1, 60)),
    lambda random: random.choice(["0", "00", "01", "1", "001", "1234567", "10"]),
    lambda random: str(random.randint(1, 60) * 10**9),
    lambda random: f"n{random.randint(1, 60)}",
    lambda random: f"{random.choice('AB')}_Pumpwerk_Köln_{random.randint(1, 30)}",
]
NUMBERS = [
    lambda random: str(random.randint(0, 10 ** random.randint(1, 21))),
    lambda random: f"{random.uniform(0, 999):.{random.randint(0, 5)}f}",
    lambda random: f"{random.randint(0, 9)}.0",
    lambda random: repr(random.random() * 10 ** random.randint(-6, 17)),
    lambda random: random.choice(["inf", "1/3", "7", "2.5", "50%", "007", ".5", "5."]),
    lambda random: f"{random.random() * 10.0 ** random.randint(-120, 120):.{random.randint(0, 20)}e}",
    lambda random: random.choice(
        ["1E+05", "2.5e-07", "12.5e-07", "1.e-07", "1.5e-7", "1e105", "9e-400", "3"]
    ),
]


def random_table(random, rows):
    name, number = random.choice(NAMES), random.choice(NUMBERS)
    delimiter, quote = random.choice([(",", ""), (",", '"'), (";", ""), ("\t", ""), (" ", ""), ("  ", "")])
    mark = random.choice(".," if delimiter == ";" else ".")
    extra, cell = random.choice(
        [
            ([], list),
            (["cost", "note"], lambda: [random.choice(["-3", f"-0{mark}25", "4"]), "old"]),
            (["two_way"], lambda: [random.choice(["yes", "no"])]),
        ]
    )
    header = [["from", "to", "capacity", *extra]] if extra or random.random() < 0.7 else []
    body = [[name(random), name(random), number(random).replace(".", mark), *cell()] for _ in range(rows)]
    return "".join(
        delimiter.join(quote + text + quote for text in row) + "\n" for row in header + body
    ).encode()


def random_dimacs(random, rows):
    number, gap, is_min = random.choice(NUMBERS), random.choice([" ", "   "]), random.random() < 0.5
    head = f"c made up\np min 70 {rows}\nn 3 5\nn 9 -5\n" if is_min else f"p max 70 {rows}\nn 1 s\nn 9 t\n"
    lines = []
    for _ in range(rows):
        values = ["0", number(random), str(random.randint(-9, 9))] if is_min else [number(random)]
        lines.append(gap.join(["a", NAMES[0](random), NAMES[0](random), *values]) + "\n")
    return (head + "".join(lines) + random.choice(["", "c the end\n"])).encode()


READERS = [(random_table, quick_table, read_delimited), (random_dimacs, quick_dimacs, read_dimacs)]


def agree(quick, careful, text):
    """Whether the quick reader answered; if it did, the careful one must say the same."""
    first, second = Origin("net"), Origin("net")
    network = attempt(quick, first, text, Options())
    if network is not None:
        expected = careful(second, text, Options())
        assert (network, network.problem, first.notes) == (expected, expected.problem, second.notes)
    return network is not None


def check_damaged(random, make, quick, careful, rows):
    """The damage lies at the end, beyond the head that is read carefully anyway."""
    text = make(random, rows)
    try:
        text = to_utf8(Origin("net"), text[:-60] + mangled(random, text[-60:]))
    except InputError:
        return False
    return agree(quick, careful, text)


@pytest.mark.parametrize(("make", "quick", "careful"), READERS)
def test_clean_files_are_read_quickly_and_alike(make, quick, careful):
    assert all(agree(quick, careful, make(Random(seed), 40)) for seed in range(80))


@pytest.mark.parametrize(("make", "quick", "careful"), READERS)
def test_damaged_files_are_read_alike_or_left(make, quick, careful):
    answered = [check_damaged(Random(seed), make, quick, careful, 255) for seed in range(50)]
    assert any(answered) and not all(answered)


@pytest.mark.parametrize(
    "cell", ["1.-5e-07", "1.5e--7", "1.5e-0.7", "1x5e-07", "1.2.5e-07", "-e-07", "1,5e-07"]
)
def test_cells_that_only_look_scientific_are_read_alike_or_left(cell):
    rows = "from;to;capacity;cost\n" + "s;t;1;-9.999999999999999999e-07\n" * 300
    assert agree(quick_table, read_delimited, rows.encode())
    assert not agree(quick_table, read_delimited, f"{rows}s;t;1;{cell}\n".encode()) or "," in cell


def test_nodes_beside_the_arcs_and_quoted_delimiters():
    text = b'from,to,capacity,node,role\n"a, b",t,"[1, 2]","a, b",source\n' + b"t,u,5,,\n" * 300
    assert agree(quick_table, read_delimited, text)


def test_a_fault_deep_in_a_large_file_is_found(refusal):
    rows = "from;to;capacity\n" + "s;t;5\n" * 9000
    assert "line 9002: capacity '1.200' could mean" in refusal(rows + "s;t;1.200\n")


@pytest.mark.parametrize("odd_name", ["0", "9999999", "007", "00"])
def test_numbered_nodes_stay_text_and_are_found(tmp_path, odd_name):
    names = [*map(str, range(30_000, 0, -1)), odd_name]
    path = tmp_path / "chain.csv"
    path.write_text("from,to,capacity\n" + "".join(f"{a},{b},3\n" for a, b in pairwise(names)))
    network = fm.read(path)
    assert network.nodes == tuple(names)
    assert [network.find(name) for name in ("7", 7, odd_name)] == [29_993, 29_993, 30_000]
    assert [network.find(name) for name in ("07", 30_001, -1, 10**30, "s")] == [None] * 5
    assert pickle.loads(pickle.dumps(network)) == network
