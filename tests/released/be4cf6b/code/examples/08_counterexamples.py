from fractions import Fraction

import flowmodels as fm

published = fm.max_flow(fm.read("example:kalidasan-crisp"), method="path-reduction")
assert (published.status, published.value) == ("optimal", 14)

trap = fm.read("example:greedy-trap")
greedy = fm.max_flow(trap, method="path-reduction")
assert (greedy.status, greedy.value, greedy.optimum) == ("feasible", 3, 5)
print(fm.check(trap, "s", "t", greedy.flows))


ranked = fm.max_flow(fm.read("example:fuzzy-bend"), method="kumar-kaur")
assert ranked.status == "estimate"
assert (ranked.value.cut(1), ranked.optimum.cut(1)) == ((6, 6), (5, 5))


summed = fm.max_flow(fm.read("example:gain-example"), method="gain-path-sum")
assert summed.status == "estimate"
assert (summed.value, summed.optimum) == (Fraction(57, 8), Fraction(271, 120))
print(f"The path sum is {float(summed.value):.3f}, and the optimum {float(summed.optimum):.3f}.")


picture = fm.draw(greedy)
picture.save("greedy-trap.svg")
picture

picture = fm.plot(ranked)
picture.save("fuzzy-bend.svg")
picture
