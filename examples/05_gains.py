# %% [markdown]
# # 5. Gains and losses
#
# You will solve a network whose arcs leak, and prove the answer with node prices, since a cut no longer can.
#
# ## Story
#
# A dam feeds a city through two substations. Each line has a capacity in megawatts, and loses a share of its
# power as heat. How much power can arrive?

# %%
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

# %% [markdown]
# ## Formulation
#
# Each arc $a$ has a *gain* $\gamma_a$. If $f_a$ enters the arc, then $\gamma_a f_a$ arrives. The capacity
# limits what enters.
#
# - Maximise $\sum_{a \text{ into } t} \gamma_a f_a - \sum_{a \text{ out of } t} f_a$, with
#   $0 \le f_a \le u_a$.
# - At each substation, $\sum_{a \text{ into } v} \gamma_a f_a = \sum_{a \text{ out of } v} f_a$.
#
# ## Code
#
# Numbers are exact: the gain 0.95 is 19/20, and the value comes back as a fraction.

# %%
result = fm.max_flow(grid, "Dam", "City")
assert result.status == "optimal"
assert result.value == Fraction("84.24")
print(result)

# %% [markdown]
# A megawatt at the dam gives less than a megawatt at the city, so capacities cannot simply be added across a
# cut. Instead give each node a *price* $y_v$, with 0 at the source and 1 at the sink. The price is what one
# unit at that node is worth. A unit sent along an arc earns $\gamma_a\, y_{\text{head}} - y_{\text{tail}}$,
# and the value of a flow is the sum of its earnings. So we get an upper bound by filling every arc whose
# earning is positive, and no other arc.

# %%
price = result.prices
earnings = [arc.gain * price[arc.head] - price[arc.tail] for arc in grid.arcs]
bound = sum(arc.capacity * max(earning, 0) for arc, earning in zip(grid.arcs, earnings, strict=True))
assert bound == result.value

# %% [markdown]
# The flow's value equals the bound, so the flow is optimal. East's price is 0.72, since its direct line is
# full and one more megawatt must go round by West: 0.9 × 0.8.
#
# ## Picture

# %%
picture = fm.draw(result)
picture.save("power.svg")
picture

# %% [markdown]
# ## Exercise
#
# 1. There is money to add one megawatt of capacity to one line. Use `earnings` to choose it, and check with
#    `print(fm.sensitivity(result))`. (Answer: Dam → West, which gains 0.72.)
# 2. Gains above 1 are exchange rates. Solve the arcs `fm.Arc("EUR", "USD", 100, gain=1.1)`,
#    `fm.Arc("USD", "EUR", 200, gain=0.95)`, `("EUR", "t", 50)` and `("s", "EUR", 0)`. The source can send
#    nothing, so where does the value come from? (Answer: 4.5. Look at `result.paths`.)
