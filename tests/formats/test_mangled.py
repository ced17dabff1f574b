"""Whatever is done to a file, reading ends in a network or in an error that names the file."""

import io
import zipfile
from random import Random

import pytest

from flowmodels import InputError, Network
from flowmodels.formats.reading import read_quietly
from flowmodels.formats.writing import to_text
from tests.formats.helpers import mangled, random_model, random_network, workbook
from tests.formats.test_dimacs_and_tntp import MAX, MIN, TNTP

TYPED = [
    MAX,
    MIN,
    TNTP,
    'Title\nFrom;To;Cap (MW);Lower;gain (%);two-way\ns;"a;b";2,5;;95;yes\na;t;[1; 2];0,5;90%;no\nTotal;;5\n',
    "from to cap_low cap_high reverse\ns a 1 2 3\n# note\na t 1/2 inf 0\n",
    ",a,b,t\ns,5,(1,2,3),0\na,-,7,2\nb,,,4\n",
    "0 5 3 0\n0 0 0 4\n0 0 0 2\n0 0 0 0\n",
    "1,2,5\n2,3,4\n",
    '{"graph": {"sink": "t"}, "directed": false, "supply": {"s": 1},'
    '"adjacency": {"s": [["a", 5]], "a": {"t": [1, 2]}}}',
    '{"nodes": [{"id": [0, 1], "pos": [1, 2], "demand": 1}],'
    '"links": [{"source": [0, 1], "target": 2, "cap": 1}]}',
    '[["s", "a", 5], ["a", "t", 4]]',
    "4 3\n1 4\n1 2 5\n2 3 -1\n3 4 2\n",
    "4 1 4\n0 5 3 0\n0 0 0 4\n0 0 0 2\n0 0 0 0\n",
    ",x,y,Supply\np,4,6,3\nq,5,9,2\nDemand,4,1,\n",
    "i,j,c_ij,oneway,node,b,type\n1,2,3,no,1,2,source\n2,1,3,no,2,-2,sink\n",
    'digraph G {\n source=s; a [demand=1, label="A"]\n s -> a -> t [label="5", dir=both]; }',
    "s a {'capacity': 1.5, 'weight': [1, 2]}\n(0, 1) t {'capacity': Fraction(1, 3)}\n",
    "set A := (s,*) a t;\nparam s := s;\nparam: N: b := s 1 t -1;\nparam cost default 2 := [s,a] 1;",
    "param cap default 0 (tr): s a :=\na 1 .\nt 2 3;\nset sinks := t;",
    "set PROD := c d;\nparam cost :=\nc s t 1\nd s t 2;\nparam supply default 0: c d :=\ns 1 2\nt -1 .;",
    "from,to,profit,min load,bounds at\ns,t,3,1,head\nnode,supply,max demand,allow\ns,<=2,,surplus\nt,,4,\n",
]
COMMODITIES = [
    "commodity,node,supply,max demand\ncoal,1,>=2,\ncoal,3,,4\nore,2,free,\n",
    "name;origin;destination;trips\na;1;2;1,5\na;2;3;4\nb;1;1;2\n",
    "node,supply:coal,demand:coal\n1,2,\n3,,2\n",
    "Trips\n,1,2,3\n1,0,4,5\n2,-,,1\n",
    "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 9.0\n<END OF METADATA>\nOrigin 1\n 2 : 4.0; 3 : 5.0;\n",
    '{"coal": {"1": {"min_supply": 1}, "3": -2}, "ore": {}}',
    '{"trips": [{"origin": 1, "destination": 2, "amount": 3}]}',
]
WORKBOOK = workbook(Arcs=[["from", "to", "capacity"], ["s", "t", 2.5]], Nodes=[["node", "supply"], ["s", 1]])


def damaged_text(random):
    if random.random() < 0.6:
        return mangled(random, random.choice(TYPED).encode())
    network = random.choice([random_network, random_model])(random)
    formats = ["csv", "json"]
    if "\x1b[31m" not in (*network.nodes, *network.commodities):
        formats.append("graphml")
    return mangled(random, to_text(network, random.choice(formats)).encode())


def damaged_workbook(random):
    content = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(WORKBOOK)) as whole, zipfile.ZipFile(content, "w") as damaged:
        victim = random.choice([name for name in whole.namelist() if name.startswith("xl/w")])
        for name in whole.namelist():
            damaged.writestr(name, mangled(random, whole.read(name)) if name == victim else whole.read(name))
    return content.getvalue() if random.random() < 0.8 else mangled(random, WORKBOOK)


def is_read(path, content, **options):
    path.write_bytes(content)
    try:
        return isinstance(read_quietly(path, **options), Network)
    except InputError as error:
        assert str(error).startswith(str(path))
        return False


@pytest.mark.parametrize(("damaged", "runs"), [(damaged_text, 1200), (damaged_workbook, 60)])
def test_damaged_files(tmp_path, damaged, runs):
    outcomes = {is_read(tmp_path / "net", damaged(Random(seed))) for seed in range(runs)}
    assert outcomes == {True, False}


def test_damaged_commodities(tmp_path):
    arcs, outcomes = tmp_path / "arcs.csv", set()
    arcs.write_text("from,to,cost\n1,2,1\n2,3,1\n")
    for seed in range(600):
        random = Random(seed)
        (tmp_path / "goods").write_bytes(mangled(random, random.choice(COMMODITIES).encode()))
        try:
            outcomes.add(bool(read_quietly(arcs, commodities=tmp_path / "goods").commodities))
        except InputError as error:
            assert str(error).startswith(str(tmp_path / "goods"))
            outcomes.add(None)
    assert outcomes == {True, None}
