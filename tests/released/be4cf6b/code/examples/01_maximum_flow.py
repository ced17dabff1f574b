import flowmodels as fm

mains = [
    ("Reservoir", "North", 16),
    ("Reservoir", "South", 13),
    ("North", "Hill", 12),
    ("North", "Mill", 3),
    ("South", "North", 4),
    ("South", "Mill", 14),
    ("Mill", "Hill", 5),
    ("Hill", "Town", 20),
    ("Mill", "Town", 7),
]
network = fm.Network(mains)
network


model = fm.formulate(network, "Reservoir", "Town")
model


result = fm.max_flow(network, "Reservoir", "Town")
assert result.status == "optimal"
assert result.value == 24
print(result)


bottleneck = [network.arcs[position] for position in result.cut.arcs]
assert sum(arc.capacity for arc in bottleneck) == result.value


picture = fm.draw(result)
picture.save("pipes.svg")
picture


worth = fm.sensitivity(result)[8]
assert (worth.more, worth.more_range) == (1, 4)
print(f"Each litre added to Mill → Town gains {worth.more}, for the first {worth.more_range} litres.")

curve = fm.plot(result, arc=8)
curve.save("pipes-widening.svg")
curve
