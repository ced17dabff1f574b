import flowmodels as fm

bakeries = fm.read("example:bakeries")
supplies = dict(zip(bakeries.nodes, bakeries.supply, strict=True))
print(supplies)
bakeries


result = fm.min_cost_flow(bakeries)
assert result.status == "optimal"
assert result.value == 218
print(result)


price = result.prices
for arc, flow in zip(bakeries.arcs, result.flows, strict=True):
    profit = price[arc.head] - price[arc.tail] - arc.cost
    assert profit <= 0 or flow == arc.capacity
    assert profit >= 0 or flow == 0

assert price["Station"] - price["New Mill"] == 9


picture = fm.draw(result)
picture.save("bakeries.svg")
picture
