from fractions import Fraction

import flowmodels as fm

relief = fm.read("example:relief")
assert relief.arcs[0].capacity == fm.Fuzzy(2, 10, 14)
relief


halfway = fm.max_flow(relief, "Depot", "Valley", alpha=0.5)
assert halfway.status == "optimal"
assert halfway.value == (11, 18.5)

result = fm.max_flow(relief, "Depot", "Valley")
assert result.status == "optimal"
assert result.value.cut(0.5) == halfway.value
assert (result.value.cut(0), result.value.cut(1)) == ((6, 22), (13, 13))
print(result)


assert result.value.alpha == (0, Fraction(1, 3), Fraction(5, 8), Fraction(2, 3), 1)
assert result.value.membership(11) == Fraction(1, 2)


picture = fm.plot(result)
picture.save("relief.svg")
picture
