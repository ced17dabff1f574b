"""Tables of commodities, and costs that differ by commodity."""

import csv

import pytest

import flowmodels as fm
from flowmodels.formats.reading import read_quietly
from flowmodels.formats.writing import to_text
from tests.formats.helpers import workbook

ARCS = "from,to,capacity,cost\n1,3,9,1\n2,3,9,2\n3,4,9,1\n"
ARC_ROWS = [line.split(",") for line in ARCS.split()]
GOODS = "commodity,node,supply\ncoal,1,5\ncoal,3,-5\nore,2,1.5\nore,4,-1.5\n"
SUPPLIES = {"coal": {"1": 5, "3": -5}, "ore": {"2": 1.5, "4": -1.5}}
TRIPS = {"1 → 3": SUPPLIES["coal"], "2 → 4": SUPPLIES["ore"]}
TNTP = "<NUMBER OF ZONES> 4\n<TOTAL OD FLOW> 6.5\n<END OF METADATA>\n\n"
TNTP += "Origin \t1\n 1 : 0.0; 3 : 5.0;\nOrigin 2\n4 : 1.5"
MATRIX = [[None, 1, 2, 3, 4], [1, 0, 0, 5, 0], [2, 0, None, 0, 1.5], [3, 0, 0, 0, 0], [4, 0, 0, 0, 0]]


@pytest.fixture
def with_goods(save):
    def read(goods, arcs=ARCS, **options):
        return read_quietly(save(arcs), commodities=save(goods, "goods.csv"), **options)

    return read


@pytest.mark.parametrize(
    "goods",
    [
        GOODS,
        "Product;City;Supply (t);Demand (t)\ncoal;1;5;\ncoal;3;;5\nore;2;1,5;\nore;4;;1,5\n",
        "node,item,demand\n1,coal,-5\n3,coal,5\n2,ore,-1.5\n4,ore,1.5\n",
        "node,supply:coal,supply:ore,demand:ore\n1,5,,\n2,,1.5,\n3,-5,,\n4,,,1.5\n",
        "commodity,origin,destination,amount\ncoal,1,3,5\nore,2,4,1.5\n",
        '{"coal": {"1": 5, "3": -5}, "ore": {"2": 1.5, "4": {"demand": 1.5}}}',
        '[{"name": "coal", "from": 1, "to": 3, "demand": 5},'
        '{"name": "ore", "from": 2, "to": 4, "demand": 1.5}]',
        workbook(Notes=[["Plan for May"]], Sheet=[line.split(",") for line in GOODS.split()]),
    ],
    ids=range(8),
)
def test_named_commodities(with_goods, goods):
    assert with_goods(goods).commodities == SUPPLIES


@pytest.mark.parametrize(
    "goods",
    [
        "origin,destination,amount\n1,3,5\n2,4,1.5\n1,4,0\n1,9,\n",
        "id\tFrom zone\tTo zone\tTrips per day\n1\t1\t3\t5\n2\t2\t4\t1.5\n",
        "Trips in May\nfrom\\to,3,4,Total\n1,5,-,5\n2,0,1.5,1.5\nTotal,5,1.5,6.5\n",
        "3 4\n1 5 0\n2 0 1.5\n",
        "o,d,amount\n,,t/day\n1,3,5\n2,4,1.5\n",
        TNTP,
        '{"trips": {"1": {"3": 5}, "2": {"4": 1.5}, "3": {}}}',
        workbook(Sheet=MATRIX),
    ],
    ids=range(8),
)
def test_trips(with_goods, goods):
    assert with_goods(goods).commodities == TRIPS


@pytest.mark.parametrize(
    ("content", "commodities"),
    [
        (f"{ARCS}\n{GOODS}", SUPPLIES),
        (f"{GOODS}\nNodes\nnode,capacity\n3,7\n{ARCS}", SUPPLIES),
        (workbook(Demand=MATRIX, Arcs=ARC_ROWS), TRIPS),
        (workbook(Arcs=ARC_ROWS, B=[["origin", "destination", "amount"], [1, 3, 5], [2, 4, 1.5]]), TRIPS),
        (workbook(Arcs=ARC_ROWS, Plan=[["origin", "destination", "flow"], [1, 3, 5]]), {}),
        (
            workbook(
                Arcs=ARC_ROWS,
                Commodities=[["commodity"], ["coal"], ["ore"]],
                Supply=[["product", "node", "supply"], ["coal", 1, 5], ["ore", 2, 1.5], ["ore", 4, -1.5]],
                Customers=[["product", "node", "demand"], ["coal", 3, 5]],
            ),
            SUPPLIES,
        ),
        (
            "set PROD := coal ore;\nparam cost :=\ncoal 1 3 1\nore 1 3 1\ncoal 2 4 1\nore 2 4 1;\n"
            "param supply: coal ore :=\n1 5 .\n2 . 1.5;\nparam demand :=\ncoal 3 5\nore 4 1.5;",
            SUPPLIES,
        ),
        ('digraph { 1 ["supply:coal"=5]; 3 ["demand:coal"=5]; 1 -> 3 [cost=1] }', {"coal": SUPPLIES["coal"]}),
    ],
    ids=range(8),
)
def test_commodities_in_the_file_of_the_arcs(read, content, commodities):
    network = read(content)
    assert (network.commodities, network.has_supplies) == (commodities, False)


def test_a_large_table_is_read_with_the_commodities_beside_it(tmp_path):
    arcs = [fm.Arc(str(n), str(n + 1), 9, cost={"t": n, "kg": 1}) for n in range(3000)]
    network = fm.Network(arcs, commodities={"t": {"0": 1, "9": -1}, "kg": {"1": fm.AtMost(2), "5": -1}})
    fm.write(network, tmp_path / "net.csv")
    assert fm.read(tmp_path / "net.csv") == network


def test_repeated_pairs_add_up_and_trips_that_go_nowhere_are_left_out(with_goods):
    network = with_goods("origin,destination,amount\n1,3,2\n1,1,7\n1,3,3\n2,4,1.5\n")
    assert network.commodities == TRIPS
    loop, repeat = network.notes
    assert (
        "line 3: trips from a node to itself" in loop
        and "7 in all" in loop
        and "line 4: a repeated" in repeat
    )


def test_trips_of_one_name_are_never_mixed_up(with_goods):
    trips = "commodity,from,to,tons\ncoal,1,3,5\ncoal,2,4,1\nore,1,3,2\nore,1,4,1\n"
    network = with_goods(trips, "from,to,cost:coal,cost:ore\n1,3,1,2\n2,4,3,4\n")
    assert network.commodities == {
        "coal: 1 → 3": {"1": 5, "3": -5},
        "coal: 2 → 4": {"2": 1, "4": -1},
        "ore": {"1": 3, "3": -2, "4": -1},
    }
    assert list(network.commodity_costs.values()) == [[1, 3], [1, 3], [2, 4]]


@pytest.mark.parametrize(
    ("header", "rows", "options"),
    [
        ("cost:coal,cost:ore", ("1,2", "3,4"), {}),
        ("Cost: Ore,Cost: Coal", ("2,1", "4,3"), {}),
        ("Coal cost ($/t),cost_ore", ("1,2", "3,4"), {}),
        ("cost (coal),price of ore", ("1,2", "3,4"), {}),
        ("cost,cost:ore", ("1,2", "3,4"), {}),
        ("cost,cost:coal,cost:ore", ("2,1,", "3,,4"), {}),
        ("a,b", ("1,2", "3,4"), {"columns": "cost:coal=a,cost:ore=b"}),
    ],
)
def test_costs_by_commodity(with_goods, header, rows, options):
    arcs = [fm.Arc("1", "3", 9, cost={"coal": 1, "ore": 2}), fm.Arc("2", "4", 9, cost={"coal": 3, "ore": 4})]
    text = f"from,to,capacity,{header}\n1,3,9,{rows[0]}\n2,4,9,{rows[1]}\n"
    assert with_goods(GOODS, text, **options) == fm.Network(arcs, commodities=SUPPLIES)


@pytest.mark.parametrize("heading", ["Cost: $", "cost:usd", "Cost: transport"])
def test_a_lone_cost_with_a_remark_is_the_cost(read, heading):
    assert read(f"from,to,capacity,{heading}\ns,t,1,3\n").cost == [3]


@pytest.mark.parametrize(
    ("goods", "cause"),
    [
        (GOODS + "ore,7,1\n", "line 6: in the column 'node', the node '7' is not in the network"),
        (GOODS + "ore,4,1\n", "line 6: the node '4' is listed twice for this commodity"),
        (GOODS + ",1,1\n", "line 6: the column 'commodity' is blank"),
        (GOODS + "ore,,1\n", "line 6: the column 'node' is blank"),
        ("origin,destination,amount\n1,7,1\n", "line 2: in the column 'destination', the node '7' is not"),
        ("origin,destination,amount\n1,3,-1\n", "line 2: the amount -1 in the column 'amount' is negative"),
        ("origin,destination,amount\n1,1,4\n", "no trip between two nodes"),
        ("origin,destination\n1,3\n", "line 1: no column is known as 'amount'"),
        (",3,7\n1,5,1\n", "line 2: in the column 'destination', the node '7' is not"),
        ("1,3,4\n2,4,1\n", "needs a header"),
        ("node,supply\n1,5\n3,-5\n", "needs a header"),
        ("commodity,node,supply\n", "no commodities"),
        ("commodity,node,supply,price\ncoal,1,5,2\n", "costs at nodes"),
        (TNTP.partition("Origin 2")[0], "declares 6.5 trips but holds 5"),
        (TNTP.replace("3 : 5.0", "3 5.0"), "line 6: '3 5.0' is not a trip"),
        ('{"coal": {\n"1": 5,\n"7": -5}}', "line 3: in the attribute 'node', the node '7' is not"),
    ],
)
def test_faulty_commodities_are_named_with_their_place(with_goods, goods, cause):
    with pytest.raises(fm.InputError) as caught:
        with_goods(goods)
    assert "goods.csv" in str(caught.value) and cause in str(caught.value)


@pytest.mark.parametrize(
    ("header", "row", "cause"),
    [
        (
            "cost:coal,cost:oer",
            "1,2",
            "line 1: the column 'cost:oer' is the cost of 'oer', but the commodities",
        ),
        (
            "cost:coal",
            "1",
            "line 1: the column 'cost:coal' is the cost of one .* the cost of ore; add 'cost:ore'",
        ),
        ("cost:coal,cost:ore", "1,", "line 2: the column 'cost:ore' is blank"),
        ("cost:coal,coal cost", "1,2", "a second cost"),
        ("cost:coal,profit:ore", "1,2", "costs or profits"),
        ("cost,gain_ore", "1,2", "only costs may differ by commodity"),
        ("cost,commodity", "1,coal", "list each arc once"),
    ],
)
def test_faulty_costs_are_named_with_their_place(with_goods, header, row, cause):
    with pytest.raises(fm.InputError, match=rf"net\.csv.*{cause}"):
        with_goods(GOODS, f"from,to,capacity,{header}\n1,3,9,{row}\n2,4,9,{row}\n")


def test_a_commodity_is_given_once(with_goods):
    with pytest.raises(fm.InputError, match="'coal' has been given already"):
        with_goods(GOODS, f"{ARCS}\n{GOODS}")


def test_the_file_of_commodities_is_never_overwritten(flowmodels, save):
    goods = save(GOODS, "goods.csv")
    run = flowmodels("solve", save(ARCS), "--commodities", goods, "-o", goods)
    assert (run.status, goods.read_text()) == (2, GOODS) and "overwritten" in run.err


def test_commodities_given_in_python_find_their_costs(save):
    arcs = save("from,to,capacity,coal cost,cost:ore\n1,3,9,1,2\n2,4,9,3,4\n")
    assert fm.min_cost_flow(read_quietly(arcs, commodities=SUPPLIES)).value == 11


def test_igraph_ids_give_way_to_names_in_ranges_and_commodities(read):
    network = fm.Network([("n0", "n1", 5)], supply={"n0": fm.FREE}, commodities={"coal": {"n1": -2}})
    text = to_text(network, "graphml")
    for node, name in (("n0", "mine"), ("n1", "town")):
        text = text.replace(f'<node id="{node}">', f'<node id="{node}"><data key="name">{name}</data>')
    assert (read(text).ranges, read(text).commodities) == ({"mine": fm.FREE}, {"coal": {"town": -2}})


def test_a_batch_is_solved_again_when_its_commodities_change(flowmodels, save, tmp_path):
    rows = tmp_path / "rows.csv"
    for amount, cost in ((5, "5"), (7, "7")):
        goods = save(f"origin,destination,amount\n1,3,{amount}\n", "goods.csv")
        asked = ["--commodities", goods, "--problem", "min-cost", "--jobs", 1, "-o", rows]
        assert flowmodels("batch", save(ARCS), *asked).status == 0
        assert [row["value"] for row in csv.DictReader(rows.read_text().splitlines())] == [cost]


def test_supplies_and_demands_in_files_of_their_own(flowmodels, save):
    supplies = save("commodity,node,supply\ncoal,1,<=9\nore,2,2\n", "supplies.csv")
    demands = save("commodity,node,demand\ncoal,3,5\nore,4,2\n", "demands.csv")
    asked = ["--commodities", supplies, "--commodities", demands, "--problem", "min-cost", "--json"]
    assert flowmodels("solve", save(ARCS), *asked).json["value"] == 11
