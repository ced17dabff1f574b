from dataclasses import replace

import flowmodels as fm

canals = fm.read("example:canals")
canals


least = fm.min_flow(canals, "Weir", "Lake")
most = fm.max_flow(canals, "Weir", "Lake")
assert least.status == most.status == "optimal"
assert (least.value, most.value) == (6, 13)
print(least, most, sep="\n\n")


first, *others = canals.arcs
drought = fm.max_flow(fm.Network([replace(first, capacity=3), *others]), "Weir", "Lake")
assert drought.status == "infeasible"
assert set(drought.witness.nodes) == {"Orchard", "Marsh"}
print(drought.witness)


picture = fm.draw(most)
picture.save("canals.svg")
picture

picture = fm.draw(drought)
picture.save("canals-drought.svg")
picture
