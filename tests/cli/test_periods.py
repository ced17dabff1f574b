"""`solve --periods` and `expand`, on text files and workbooks."""

import csv
from pathlib import Path

import pytest

from flowmodels.formats.tables.saving import write_workbook

FILES = {
    "arcs.csv": "from,to,capacity,cost,weeks\nmill,depot,6,2,1\ndepot,shop,9,1,0\n",
    "needs.csv": "period,node,max supply,demand\n1,mill,6,\n2,mill,6,\n2,shop,,2\n3,shop,,7\n",
    "prices.csv": "period,from,to,cost\n2,mill,depot,5\n",
    "storage.csv": "node,capacity,holding cost,initial\ndepot,4,0.5,1\n",
}
PLAN = ["--periods", 3, "--transit", "weeks", "--problem", "min-cost"]
TABLES = ["--by-period", "needs.csv", "--by-period", "prices.csv", "--storage", "storage.csv"]
# Five are sent early at 2 and three late at 5, nine go on at 1, and stocks of 1 and 4 cost a half each.
COST = 10 + 15 + 9 + 2.5


@pytest.fixture
def files(flowmodels, tmp_path, monkeypatch):
    def write(**changed):
        for name, text in changed.items():
            Path(f"{name}.csv").write_text(text, encoding="utf-8")

    monkeypatch.chdir(tmp_path)
    write(**{name.removesuffix(".csv"): text for name, text in FILES.items()})
    return write


def test_solve_gives_results_by_period(flowmodels, files):
    run = flowmodels("solve", "arcs.csv", *PLAN, *TABLES, "--json", "-o", "plan.csv")
    assert (run.status, run.err, run.json["value"]) == (0, "", COST)
    assert run.json["by_period"]["flows"][0]["value"] == [5, 3, 0]
    assert run.json["by_period"]["stock"] == [{"node": "depot", "value": [1, 4, 0], "exact": ["1", "4", "0"]}]
    assert ["2", "stock", "depot", "depot", "4"] in csv.reader(Path("plan.csv").read_text().splitlines())
    lines = [line.split() for line in flowmodels("solve", "arcs.csv", *PLAN, *TABLES).out.splitlines()]
    assert ["depot", "shop", "0", "2", "7"] in lines and ["depot", "1", "4", "0"] in lines
    assert flowmodels("report", "arcs.csv", *PLAN, *TABLES, "-o", "plan.html").status == 0
    assert flowmodels("solve", "arcs.csv", *PLAN, *TABLES, "-o", "needs.csv").status == 2


@pytest.mark.parametrize("name", ["all.json", "all.csv", "all.xlsx"])
def test_an_expanded_file_asks_the_same_question(flowmodels, files, name):
    assert flowmodels("expand", "arcs.csv", *PLAN, *TABLES, "-o", name).status == 0
    assert flowmodels("solve", name, "--json").json["value"] == COST


def test_one_workbook_holds_everything(flowmodels, files):
    tables = {name[:-4].title(): list(csv.reader(text.splitlines())) for name, text in FILES.items()}
    write_workbook("plan.xlsx", {title: (rows[0], rows[1:]) for title, rows in tables.items()})
    run = flowmodels(
        "solve", "plan.xlsx", *PLAN, "--by-period", "plan.xlsx", "--storage", "plan.xlsx", "--json"
    )
    assert (run.err, run.json["value"]) == ("", COST)


def test_transit_times_follow_two_way_arcs_changes_and_other_columns(flowmodels, files):
    files(arcs="from,to,capacity,time,fixed cost\nx,s,1,7,9\na,s,5,1,9\na,t,3,2,9\n")
    options = ["--undirected", "--without", "x", "--source", "s", "--sink", "t", "--json"]
    assert flowmodels("solve", "arcs.csv", "--periods", 5, "--transit", "time", *options).json["value"] == 6
    files(needs="period,from,to,capacity,transit\n1,t,a,,0\n3.0,t,a,1,\n")
    run = flowmodels(
        "solve", "arcs.csv", "--periods", 5, "--transit", 4, "--by-period", "needs.csv", *options
    )
    assert run.json["value"] == 4
    files(arcs="from,to,capacity,cost\ns,t,2,3\n")
    run = flowmodels(
        "solve", "arcs.csv", "--periods", 5, "--transit", "cost", "--problem", "min-cost", "--json"
    )
    assert run.json["value"] == 12


def test_named_periods_a_cycle_storage_by_period_and_commodities(flowmodels, files):
    files(
        arcs="from,to,capacity,cost\nwell,town,4,1\n",
        needs="period,node,commodity,supply\ndry,town,water,-6\nwet,well,water,>=0\ndry,well,water,>=0\n",
        storage="node,period,capacity,cost\ntown,,5,1\ntown,wet,,3\n",
    )
    plan = ["--periods", "dry,wet", "--problem", "min-cost"]
    plan += ["--by-period", "needs.csv", "--storage", "storage.csv"]
    assert flowmodels("solve", "arcs.csv", *plan).status == 3
    assert flowmodels("solve", "arcs.csv", *plan, "--cyclic", "--json").json["value"] == 6 + 2 * 3


@pytest.mark.parametrize(
    "changed, words",
    [
        ({"needs": "period,node,demand\n4,shop,1\n"}, "needs.csv, line 2: there is no period '4'"),
        ({"needs": "period,node,demand\n1,shp,1\n"}, "did you mean 'shop'"),
        ({"needs": "period,node,demand\n1,shop,1\n1,shop,1\n"}, "line 3: an earlier row is also for 'shop'"),
        ({"needs": "period,node,demnd\n1,shop,1\n"}, "the column 'demnd' is unknown"),
        ({"needs": "node,1,2,3\nshop,1,2,3\n"}, "no column is known as 'period'"),
        ({"prices": "period,from,to,cost\n1,shop,depot,1\n"}, "line 2: the network has no arc shop → depot"),
        ({"prices": "period,from,to,cost\n1,mill,depot,1\n1,mill,depot,2\n"}, "another cost"),
        ({"prices": "period,from,to,closed\n1,mill,depot,yes\n"}, "the column 'closed' is unknown"),
        ({"prices": "period,from,to,profit\n1,mill,depot,1\n"}, "give --maximize"),
        ({"storage": "node,loss\ndepot,0.1\n"}, "the column 'loss' is unknown"),
        ({"arcs": FILES["arcs.csv"].replace(",1\n", ",soon\n")}, "line 2: transit time 'soon'"),
        ({"arcs": FILES["arcs.csv"].replace(",1\n", ",1.5\n")}, "transit time 1.5 is not a whole number"),
    ],
)
def test_bad_tables_get_one_sentence(flowmodels, files, changed, words):
    files(**changed)
    run = flowmodels("solve", "arcs.csv", *PLAN, *TABLES)
    assert run.status == 2 and words in run.err and run.err.count("\n") == 1


def test_options_of_time_need_periods(flowmodels, files):
    assert "--cyclic needs --periods" in flowmodels("solve", "arcs.csv", "--cyclic").err
    assert "--periods takes a number" in flowmodels("solve", "arcs.csv", "--periods", 0).err
    assert "--periods 12" in flowmodels("expand", "arcs.csv", "-o", "all.json").err


def test_a_cost_by_period_is_not_taken_for_a_profit(flowmodels, files):
    files(arcs="from,to,capacity,profit\ns,t,5,2\n", prices="period,from,to,cost\n1,s,t,3\n")
    command = ("solve", "arcs.csv", "--periods", 2, "--by-period", "prices.csv")
    assert "rename the column 'cost' to 'profit'" in flowmodels(*command).err
    files(prices="period,from,to,profit\n1,s,t,-3\n")
    assert flowmodels(*command, "--json").json["value"] == -15 + 10


@pytest.mark.parametrize("name", ["plan.csv", "plan.json", "plan.txt", "plan.xlsx"])
def test_a_plan_that_solve_wrote_is_checked(flowmodels, files, name):
    flowmodels("solve", "arcs.csv", *PLAN, *TABLES, "-o", name)
    assert flowmodels("check", "arcs.csv", name, *PLAN, *TABLES).status == 0
    files(prices="period,from,to,cost\n1,mill,depot,9\n")
    assert flowmodels("check", "arcs.csv", name, *PLAN, *TABLES).status != 0


def test_a_typed_plan_is_judged(flowmodels, files):
    rows = "3,flow,depot,shop,7\n2,flow,depot,shop,2\n1,stock,depot,depot,1\n2,stock,depot,depot,4\n"
    rows = f"period,kind,from,to,amount\n{rows}1,flow,mill,depot,5\n"
    for last, status in (("2,flow,mill,depot,3", 0), ("2,flow,mill,depot,2", 1), ("3,flow,mill,depot,3", 2)):
        files(plan=rows + last)
        assert flowmodels("check", "arcs.csv", "plan.csv", *PLAN, *TABLES).status == status


def test_compare_and_export_plan_over_time(flowmodels, files):
    compared = flowmodels("compare", "arcs.csv", *PLAN, *TABLES, "--json").json
    assert compared["agrees"] and {row["value"] for row in compared["methods"]} == {COST}
    assert "depot@2" in flowmodels("export", "arcs.csv", *PLAN, *TABLES).out
