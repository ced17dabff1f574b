from fractions import Fraction

import flowmodels as fm

grid = fm.Network(
    [
        fm.Arc("Dam", "East", 60, gain=0.95),
        fm.Arc("Dam", "West", 50, gain=0.9),
        fm.Arc("East", "West", 20, gain=0.9),
        fm.Arc("East", "City", 40, gain=0.9),
        fm.Arc("West", "City", 70, gain=0.8),
    ]
)
grid


result = fm.max_flow(grid, "Dam", "City")
assert result.status == "optimal"
assert result.value == Fraction("84.24")
print(result)


price = result.prices
earnings = [arc.gain * price[arc.head] - price[arc.tail] for arc in grid.arcs]
bound = sum(arc.capacity * max(earning, 0) for arc, earning in zip(grid.arcs, earnings, strict=True))
assert bound == result.value


picture = fm.draw(result)
picture.save("power.svg")
picture
