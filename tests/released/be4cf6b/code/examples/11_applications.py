import flowmodels as fm
from flowmodels import recipes

can_do = {
    "Ann": ["cook", "drive"],
    "Bo": ["cook"],
    "Cy": ["cook", "drive"],
    "Di": ["drive", "sing", "sell"],
}


jobs = ["cook", "drive", "sing", "sell"]
arcs = [("source", person, 1) for person in can_do]
arcs += [(person, job, 1) for person in can_do for job in can_do[person]]
arcs += [(job, "sink", 1) for job in jobs]

result = fm.max_flow(fm.Network(arcs), "source", "sink")
assert result.status == "optimal"
assert result.value == 3


matching = recipes.matching(can_do)
assert len(matching.pairs) == result.value
print(matching)


picture = fm.draw(result)
picture.save("volunteers.svg")
picture


wins = {"Lions": 10, "Bears": 10, "Wolves": 8, "Owls": 8}
games = {("Lions", "Bears"): 3, ("Owls", "Wolves"): 3}
league = recipes.elimination(wins, games, "Owls")
assert league.eliminated
print(league)


profits = {"mine": 7, "sawmill": 5, "hotel": 3, "road": -9, "airstrip": -6}
requires = {"mine": ["road"], "sawmill": ["road"], "hotel": ["road", "airstrip"]}
plan = recipes.project_selection(profits, requires)
assert (set(plan.chosen), plan.profit) == ({"mine", "sawmill", "road"}, 3)
print(plan)


offers = [("USD", "EUR", 0.9), ("USD", "GBP", 0.8, 500), ("GBP", "EUR", 1.2)]
exchange = recipes.currency_conversion({"USD": 1000}, offers, "EUR")
assert exchange.amount == 930
print(exchange)
