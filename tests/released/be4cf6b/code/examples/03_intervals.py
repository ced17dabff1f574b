import flowmodels as fm

roads = fm.Network(
    [
        ("City", "Bridge", [20, 45]),
        ("City", "Tunnel", 30),
        ("Bridge", "Ring", [10, 15]),
        ("Bridge", "Stadium", [15, 20]),
        ("Tunnel", "Ring", [25, 35]),
        ("Ring", "Stadium", [38, 40]),
    ]
)
roads


result = fm.max_flow(roads, "City", "Stadium")
assert result.status == "optimal"
assert result.value == (45, 60)
print(result)


sunny_bottleneck = [roads.arcs[position] for position in result.high.cut.arcs]
assert sum(arc.capacity.low for arc in sunny_bottleneck) == 53
assert result.low.cut.arcs != result.high.cut.arcs


picture = fm.draw(result.low)
picture.save("roads-fog.svg")
picture

picture = fm.draw(result.high)
picture.save("roads-sunshine.svg")
picture
