import codecs
import io
import math
from fractions import Fraction

import pytest

import flowmodels as fm
from flowmodels.core.uncertain import Fuzzy, Interval
from tests.formats.helpers import triples

CLEAN = "from,to,capacity\ns,Köln,2.5\nKöln,t,4\n"
ARCS = [("s", "Köln", Fraction(5, 2)), ("Köln", "t", 4)]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        CLEAN.replace("\n", "\r\n") + "\x1a",
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("ö", "o\u0308", 1),
        *(CLEAN.replace(",", mark) for mark in (";", "\t", "|", " ", " , ", "   ")),
        f"```csv\n{CLEAN}```\n",
        "sep=;\nfrom;to;capacity\ns;Köln;2,5\nKöln;t;4",
        'from,to,capacity\ns,Köln,"2,5"\n"Köln" , t ,4,\n',
        '"from,to,capacity"\n"s,Köln,2.5"\n"Köln,t,4"\n',
        "from\tto\tcapacity\ns\t\tKöln\t2.5\nKöln\tt\t\t4\n",
        "| from | to | capacity |\n|---|:---:|---:|\n| s | Köln | 2.5 |\n| Köln | t | 4 |\n",
        "Flow from well to town, 2024\n\n,CAP (m³/h),Destination,,Origin\n,5/2,Köln,,s\n,,,,\n,4,t,,Köln\n",
        "Capacity from s to t\nfrom to capacity (MW)\ns Köln 2.5 # main\nKöln t 4\n",
        '# from,to,capacity\n# a 5" pipe?\ns,Köln,2.5 # main\n// s,t,9\nKöln,t,4,# spare\n',
        "Von;Nach;Kapazität\n;;m³/h\ns;Köln;2,5\nVon;Nach;Kapazität\nKöln;t;4\n",
        "From City,To City,Max. flow [l/s]\ns,Köln,2.5\nKöln,t,4\n",
        "i,j,u\ns,Köln,2.5\nKöln,t,4\n",
        "fromNode,toNode,capacity_mw\ns,Köln,250%\nKöln,t,4\n",
        "s,Köln,2.5\nKöln,t,4\n",
        "# pipes\ns -> Köln: 2.5\nKöln→t 4\n",
        "s -> Köln 2,5\nKöln -> t 4\n",
    ],
)
def test_every_way_of_saving_gives_the_same_arcs_without_a_warning(read, content):
    network = read(content)
    assert (triples(network), network.notes) == (ARCS, ())


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (CLEAN.encode("cp1252"), "Windows-1252"),
        (CLEAN.replace(",", "\t").replace("2.5", "2.500"), "--decimal comma"),
        (CLEAN + "Total,,6.5\n", "line 4: skipped as a total"),
        (CLEAN + "Source: field survey\n", "line 4: skipped as a remark"),
        (CLEAN + "#s,t,9\n", "line 4: skipped as a comment"),
        ("s,t,9\n" + CLEAN, "line 1: skipped, because it stands above the header"),
        ("Pipes\ns,Köln,2.5\nKöln,t,4\n", "line 1: skipped as a title"),
        ("from,to,capacity,power,owner\ns,Köln,2.5,1,x\nKöln,t,4\n", "'power', 'owner' are not used"),
        (CLEAN.replace("capacity", "weight"), "'weight' is read as the capacity"),
        (CLEAN.replace("capacity", "Pipe capacity"), "'Pipe capacity' is read as the capacity"),
    ],
)
def test_what_is_skipped_or_assumed_is_mentioned_once(read, content, warning):
    network = read(content)
    assert triples(network) == ARCS
    assert [warning in note for note in network.notes] == [True]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("from,to,capacity\ns,t,1,200\n", ["line 2", "4 cells", "quotes"]),
        ("from,to,capacity,\ns,t,1,200\n", ["line 2", "quotes"]),
        ("from,to,capacity,note\ns,a,5,\na,t,1,200,\n", ["line 3", "quotes"]),
        ('from,to,capacity,note\ns,a,5,"open\na,t,4,\n', ["line 2", "never closes"]),
        ("from,to,capacity\ns,a,\n", ["line 2", "missing", "inf"]),
        ("from,to,capacity\ns,a,5\n,t,4\n", ["line 3", "'from' node is missing"]),
        ("from,to,capacity\ns,a,5\na t 4\n", ["line 3", "missing"]),
        ("from,to,capacity\ns,a,5\na\n", ["line 3", "missing"]),
        ("from,to,capacity\ns,a,5\n#REF!,t,4\n", ["line 3", "#REF!"]),
        ("from,to,capacity,lowr\ns,t,5,1\n", ["line 1", "'lowr'", "lower=4", "ignore=4"]),
        ("from,to,capacity,l\ns,t,5,1\n", ["'l'", "lower=4"]),
        ("from,to,capacity,two_wya\ns,t,5,yes\n", ["two-way=4"]),
        ("from,to,capacity,note\ns,a,1,200\na,t,5\n", ["line 2", "1,200", "quotes"]),
        ("from,to,capacity\ns,t,0/10\n", ["line 2", "flow/capacity"]),
        ("from,to,capacty\ns,t,1\n", ["looks like 'capacity'", "capacity=3"]),
        ("from,to,capacity\ns,a 10\n", ["line 2", "'s,a 10' has 2"]),
        ("from,to,capacity,gian\ns,t,5,1\n", ["'gian'", "gain"]),
        ("from,to,capacity,line loss\ns,t,5,0.1\n", ["1 - loss"]),
        ("from,to,capacity,cap\ns,t,5,1\n", ["could both be", "--columns"]),
        ("from,to,size\ns,t,5\n", ["'capacity'", "--columns"]),
        ("from,to,cap_min,cap_max\ns,t,1,5\n", ["capacity=3+4", "lower=3,capacity=4"]),
        ("from,to,capacity,efficiency\ns,t,5,95\n", ["line 2", "percentage"]),
        ("from,to,capacity,gain (%)\ns,t,5,0.95\n", ["line 2", "percentage"]),
        ("from,to,capacity,two-way\ns,t,5,maybe\n", ["line 2", "'yes' or 'no'"]),
        ("from,to,capacity,lower,two-way\ns,t,5,1,yes\n", ["line 2", "direction"]),
        ("from,to,capacity,reverse\ns,t,5,-1\n", ["line 2", "negative"]),
        ('from,to,capacity,fixed cost\ns,t,5,"[1,2]"\n', ["line 2", "one number"]),
        ("from,to,capacity\n", ["no arcs"]),
        ("s,a,fiv\na,t,4\n", ["line 1", "fiv"]),
        ("s,a,5\na,t,1,4\n", ["line 2", "--columns"]),
        (",2,5\n2,3,4\n1,3,2\n3,4,9\n", ["line 1", "missing"]),
        (CLEAN.encode() + "Köln,t,1\n".encode("cp1252"), ["line 4", "--encoding"]),
        (codecs.BOM_UTF8 + b" \n", ["empty"]),
        (b"\x1f\x8b\x08", ["gzip"]),
    ],
)
def test_doubt_is_refused_with_its_line_and_remedy(refusal, content, words):
    message = refusal(content)
    assert [word for word in ["net.csv", *words] if word not in message] == []


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("Anfang,Ende,Menge\ns,Köln,2.5\nKöln,t,4\n", "from=anfang,to=Ende,capacity=Menge"),
        ("Anfang,Ende,Menge\ns,Köln,2.5\nKöln,t,4\n", "Anfang=from,Ende=to,Menge=capacity"),
        ("Anfang,Ende,Menge\ns,Köln,2.5\nKöln,t,4\n", {"from": 1, "to": 2, "capacity": 3}),
        ("7,2.5,s,Köln\n8,4,Köln,t\n", ["_", "capacity", "from", "to"]),
        ("from,to,capacity,loss\ns,Köln,2.5,1\nKöln,t,4,1\n", "ignore=loss"),
    ],
)
def test_columns_can_be_named(read, content, columns):
    network = read(content, columns=columns)
    assert (triples(network), network.notes) == (ARCS, ())


@pytest.mark.parametrize(
    ("options", "word"),
    [
        ({"columns": "capacity=size"}, "'size'"),
        ({"columns": "colour=red"}, "not a field"),
        ({"columns": "from=1,to=1"}, "twice"),
        ({"encoding": "klingon"}, "unknown"),
        ({"decimal": "dot"}, "point, comma"),
        ({"encoding": 1250}, "such as 'cp1250'"),
        ({"undirected": "no"}, "True or False"),
        ({"format": "xlsx"}, "not an .xlsx"),
    ],
)
def test_wrong_options_are_refused(refusal, options, word):
    assert word in refusal(CLEAN, **options)


def test_terminals_stated_above_the_header(read):
    network = read("Source: field survey\nSource,Köln\n# sink = t\n" + CLEAN)
    assert (network.sources, network.sinks) == (("Köln",), ("t",))


def test_a_terminal_below_the_arcs_is_not_said_to_be_skipped(read):
    network = read(CLEAN + "Source: Köln\n")
    assert (network.sources, network.notes) == (("Köln",), ())


def test_another_code_page_can_be_named(read):
    assert read("Łódź,Plzeň,5\n".encode("cp1250"), encoding="cp1250").nodes == ("Łódź", "Plzeň")


@pytest.mark.parametrize(
    ("header", "row", "capacity", "lower"),
    [
        ("capacity_low,capacity_high", "1,2", Interval(1, 2), 0),
        ("Capacity (high),Capacity (low)", "2,1", Interval(1, 2), 0),
        ("min,likely,max", "1,2,3", Fuzzy(1, 2, 3), 0),
        ("cap_a,cap_b,cap_c,cap_d", "1,2,3,4", Fuzzy(1, 2, 3, 4), 0),
        ("lower_min,lower_max,cap_min,cap_max", "1,2,3,4", Interval(3, 4), Interval(1, 2)),
        ("min,max", "1,2", 2, 1),
        ("low,cap", "1,2", 2, 1),
        ("capacity,lower", "[4, 7],(1, 2, 3)", Interval(4, 7), Fuzzy(1, 2, 3)),
        ("capacity,lower", "unlimited,-", math.inf, 0),
    ],
)
def test_bounds_in_one_cell_or_spread_over_columns(read, header, row, capacity, lower):
    (arc,) = read(f"from,to,{header}\ns,t,{row}\n").arcs
    assert (arc.capacity, arc.lower) == (capacity, lower)


def test_a_percent_heading_scales_bare_gains(read):
    assert read("from,to,cap,gain (%)\ns,a,5,95\na,b,5,90%\nb,t,5,\n").gain == [
        Fraction("0.95"),
        Fraction("0.9"),
        1,
    ]


@pytest.mark.parametrize(
    ("heading", "cells", "twin"),
    [
        ("two_way", ("Yes", ""), 5),
        ("oneway", ("FALSE", "TRUE"), 5),
        ("direction", ("both", "->"), 5),
        ("Type", ("Undirected", "Directed"), 5),
        ("reverse capacity", ("2", "0"), 2),
    ],
)
def test_twins_come_after_all_arcs(read, heading, cells, twin):
    network = read(f"from,to,capacity,{heading}\ns,a,5,{cells[0]}\na,t,4,{cells[1]}\n")
    assert triples(network) == [("s", "a", 5), ("a", "t", 4), ("a", "s", twin)]


@pytest.mark.parametrize(("undirected", "capacity"), [(1, [5, 4, 5, 4]), (0, [5, 4]), (None, [5, 4])])
def test_undirected_may_be_given_as_a_number(read, undirected, capacity):
    assert read("s,a,5\na,t,4\n", undirected=undirected).capacity == capacity


def test_undirected_arcs_listed_both_ways_get_a_warning(read):
    network = read("from,to,capacity\ns,t,5\nt,s,5\n", undirected=True)
    assert network.arc_count == 4
    assert "add up" in network.notes[0]


@pytest.mark.parametrize(
    ("rows", "nodes"),
    [
        ("01,1,5\n1,NA,4", ("01", "1", "NA")),
        ("#1,#2,5\n#2,t,4", ("#1", "#2", "t")),
        ("s,# 1,5\n# 1,t,4", ("s", "# 1", "t")),
        ("'=1+1,'t,5", ("=1+1", "'t")),
        ("a->b,7,5", ("a->b", "7")),
        ("source,sink,5", ("source", "sink")),
    ],
)
def test_names_are_text(read, rows, nodes):
    assert read(f"from,to,capacity\n{rows}\n").nodes == read(rows).nodes == nodes


@pytest.mark.parametrize(("first", "second"), [("Pump", "pump"), ("7", "7.0"), ("a b", "a\u00a0b")])
def test_lookalike_names_stay_apart_with_a_warning(save, first, second):
    with pytest.warns(UserWarning, match="two nodes"):
        assert fm.read(save(f"from,to,capacity\ns,{first},1\n{second},t,1\n")).node_count == 4


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode("utf-16"))))
    assert triples(fm.read("-")) == ARCS


@pytest.mark.parametrize(("name", "cause"), [("absent.csv", "no such file"), ("", "folder")])
def test_a_path_that_cannot_be_read(tmp_path, name, cause):
    with pytest.raises(fm.InputError, match=cause):
        fm.read(tmp_path / name)


def test_a_forgotten_extension_gets_a_suggestion(save):
    with pytest.raises(fm.InputError, match=r"did you mean .*net\.csv"):
        fm.read(save(CLEAN).with_suffix(""))


@pytest.mark.parametrize(
    ("typed", "beside", "meant"),
    [
        ("pipes", "net.csv", "example:pipes"),
        ("Pipes.csv", "net.csv", "example:pipes"),
        ("pipes", "pipes.csv", "pipes.csv"),
        ("nett.csv", "net.csv", "net.csv"),
    ],
)
def test_a_missing_file_may_be_an_example(save, monkeypatch, typed, beside, meant):
    monkeypatch.chdir(save(CLEAN, beside).parent)
    with pytest.raises(fm.InputError, match=rf"no such file.*; did you mean {meant}\?"):
        fm.read(typed)


@pytest.mark.parametrize("mark", ["", "# "])
@pytest.mark.parametrize(
    "arcs",
    [
        "from,to,capacity\ns,a,3\na,b,2\nb,t,1\n",
        "s,a,3\na,b,2\nb,t,1\n",
        "s,a,3\na,b,2\nb,t,1\n" * 2000,
        "s -> a: 3\na -> b: 2\nb -> t: 1\n",
        ",a,b,t\ns,3,,\na,,2,\nb,,,1\n",
    ],
    ids=["headed", "unheaded", "large", "arrows", "matrix"],
)
def test_terminals_may_be_stated_above_any_table(read, mark, arcs):
    network = read(f"{mark}Source: a\n{mark}Sink: b\n{arcs}")
    assert (network.sources, network.sinks, network.notes) == (("a",), ("b",), ())
    assert triples(network)[:3] == [("s", "a", 3), ("a", "b", 2), ("b", "t", 1)]


def test_a_damaged_arc_out_of_a_node_named_source_is_no_title(refusal):
    assert "line 1" in refusal("source -> a: x\na -> t: 2\n")


def test_an_arrow_with_two_heads_is_two_way(read):
    network = read("s -> a: 5\nt <-> a: 3\n")
    assert (network.nodes, network.capacity) == (("s", "a", "t"), [5, 3, 3])


def test_flows_over_capacities_are_not_fractions(read, refusal):
    assert "flow/capacity" in refusal("s a 3/5\na t 3/3\n")
    assert list(map(str, read("s a 3/5\na t 1/3\n").capacity)) == ["3/5", "1/3"]


def test_numbered_ends_beside_an_index(read):
    assert read(",Vertex1,Vertex2,Capacity\n0,1,2,5\n1,2,3,4\n").capacity == [5, 4]
