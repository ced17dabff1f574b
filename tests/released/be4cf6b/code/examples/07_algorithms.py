import flowmodels as fm

pipes = fm.read("example:pipes")


by_paths = fm.max_flow(pipes, method="edmonds-karp", steps=True)
assert by_paths.status == "optimal"
for step in by_paths.steps:
    print(step)


by_pushes = fm.max_flow(pipes, method="preflow-highest", steps=True)
assert by_pushes.status == "optimal"
for step in by_pushes.steps:
    print(step)


by_scaling = fm.max_flow(pipes, method="capacity-scaling")
assert by_scaling.status == "optimal"
assert by_scaling.flows != by_paths.flows
assert by_scaling.cut == by_paths.cut == by_pushes.cut

comparison = fm.compare(pipes)
assert comparison.agrees
print(comparison)


first_path = next(step for step in by_paths.steps if step.kind == "path")
flows = [first_path.flows.get(position, 0) for position in range(pipes.arc_count)]

fm.write_report(by_pushes, "pushes.html")
picture = fm.draw(pipes, flows=flows)
picture.save("first-path.svg")
picture
