# %% [markdown]
# # 3. Intervals
#
# You will find the range of possible answers when capacities, costs or demands are known only roughly.
#
# ## Story
#
# On match days, traffic goes from the city to the stadium. In fog the bridge takes 20 cars a minute, and in
# sunshine 45. Only the tunnel is the same in all weather. How many cars get through in the worst case, and
# how many in the best?

# %%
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

# %% [markdown]
# ## Formulation
#
# A *scenario* picks one capacity $u_a \in [u_a^-, u_a^+]$ for each arc, and has a maximum flow $v(u)$. There
# are infinitely many scenarios, but more capacity never lowers the maximum. So all the values lie in
#
# $$[\,v(u^-),\; v(u^+)\,],$$
#
# and it is enough to solve two ordinary problems: one with the tightest bounds, and one with the widest.
#
# ## Code

# %%
result = fm.max_flow(roads, "City", "Stadium")
assert result.status == "optimal"
assert result.value == (45, 60)
print(result)

# %% [markdown]
# It is tempting to find the bottleneck once, and add up its intervals. That fails, because the bottleneck
# moves. In fog, the minimum cut of the sunny day has the capacity 53, but only 45 cars get through.

# %%
sunny_bottleneck = [roads.arcs[position] for position in result.high.cut.arcs]
assert sum(arc.capacity.low for arc in sunny_bottleneck) == 53
assert result.low.cut.arcs != result.high.cut.arcs

# %% [markdown]
# The result also says which numbers the proof of each end uses. To be surer of the low end, measure these
# first.

# %%
in_fog = [number.name for number in result.uncertain_numbers if "low" in number.decides]
assert in_fog == ["capacity of City → Bridge", "capacity of Tunnel → Ring"]

# %% [markdown]
# Costs and demands may be intervals too. Between 30 and 40 cars a minute will come, and the minutes on each
# road depend on the weather. The least total time rises with both, so two scenarios are enough. We must allow
# a *surplus*, which is supply that is not sent, because no fixed supply can equal a demand that is not known.

# %%
trips = fm.Network(
    [fm.Arc("City", "Stadium", 25, cost=[8, 14]), fm.Arc("City", "Stadium", 30, cost=[11, 12])],
    supply={"City": 50},
    demand={"Stadium": [30, 40]},
)
minutes = fm.min_cost_flow(trips, allow="surplus")
assert minutes.value == (25 * 8 + 5 * 11, 30 * 12 + 10 * 14)
print(minutes)

# %% [markdown]
# ## Picture
#
# Each end is a result of its own, with a flow and a cut. The first picture shows fog, and the second
# sunshine.

# %%
picture = fm.draw(result.low)
picture.save("roads-fog.svg")
picture

# %%
picture = fm.draw(result.high)
picture.save("roads-sunshine.svg")
picture

# %% [markdown]
# ## Exercise
#
# 1. Fog lamps would keep City → Bridge at `[35, 45]`. Why does the low end not rise by 15? (Answer: [50,
#    60].)
# 2. With the lamps, the buses must use the bridge: `fm.Arc("City", "Bridge", [35, 45], lower=28)`. Print the
#    result. What goes wrong in fog? (Answer: no flow exists, as only 25 can leave the bridge.)
