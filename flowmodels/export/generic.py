"""The model and its dual in symbols, with only the parts that this network uses."""

from dataclasses import dataclass

from flowmodels.core.problem import Problem
from flowmodels.export.algebra import Block, Line, block, direction, formula


@dataclass(frozen=True)
class Features:
    """Which parts of the general model a problem needs."""

    kind: str
    gains: bool
    lower: bool
    unlimited: bool
    supplies: bool
    node_limits: bool
    source_limits: bool
    sources: bool
    sinks: bool
    amount: bool

    @staticmethod
    def of(problem: Problem) -> "Features":
        net, at_source = problem.network, problem.is_source[problem.limited_nodes]
        return Features(
            kind=problem.name,
            gains=net.has_gains,
            lower=not net.lower.is_all(0),
            unlimited=not net.capacity.is_limited().all(),
            supplies=bool((net.supply.differs(0) & problem.is_inner).any()),
            node_limits=not at_source.all(),
            source_limits=bool(at_source.any()),
            sources=bool(problem.sources),
            sinks=bool(problem.sinks),
            amount=problem.amount is not None,
        )

    @property
    def costs(self) -> bool:
        return self.kind == "min-cost"

    @property
    def maximise(self) -> bool:
        return self.kind == "max-flow"

    @property
    def excesses(self) -> bool:
        return self.supplies and not self.costs

    @property
    def limits(self) -> bool:
        return self.node_limits or self.source_limits


def generic_primal(uses: Features) -> Block:
    arriving = "g_a f_a" if uses.gains else "f_a"
    value = f"Σ_{{a ∈ in(T)}} {arriving} − Σ_{{a ∈ out(T)}} f_a"
    own = f"Σ_{{a ∈ out(v)}} f_a − Σ_{{a ∈ in(v)}} {arriving}"
    balance = f"0 ≤ {own} ≤ b_v" if uses.excesses else f"{own} = {'b_v' if uses.supplies else 0}"
    limited = "v ∈ K ∖ S" if uses.source_limits else "v ∈ K"
    constraints = _lines(
        (True, balance, "v ∈ I"),
        (uses.amount, f"{value} = F", ""),
        (uses.node_limits, f"Σ_{{a ∈ in(v)}} {arriving} ≤ k_v", limited),
        (uses.source_limits, "Σ_{a ∈ out(v)} f_a ≤ k_v", "v ∈ K ∩ S"),
        (True, f"{'l_a' if uses.lower else 0} ≤ f_a ≤ u_a", "a ∈ A"),
    )
    objective = "Σ_{a ∈ A} c_a f_a" if uses.costs else value
    return block(direction(uses.maximise), [Line("", formula(objective))], constraints)


def generic_dual(uses: Features) -> Block:
    plus, minus = ("+", "−") if uses.maximise else ("−", "+")
    gain = "g_a " * uses.gains
    objective = _chosen(
        (uses.amount, "+ F y_T"),
        (uses.costs and uses.supplies, "− Σ_{v ∈ I} b_v y_v"),
        (uses.lower and not uses.maximise, "+ Σ_{a ∈ A} l_a w_a"),
        (True, f"{plus} Σ_{{a ∈ A}} u_a z_a"),
        (uses.lower and uses.maximise, "− Σ_{a ∈ A} l_a w_a"),
        (uses.excesses, f"{plus} Σ_{{v ∈ I}} b_v e_v"),
        (uses.limits, f"{plus} Σ_{{v ∈ K}} k_v p_v"),
    )
    arc = _chosen(
        (True, f"{gain}y_j − y_i" if uses.costs else f"y_i − {gain}y_j"),
        (uses.node_limits, f"{plus} {gain}p_j" + " [j ∉ S]" * uses.source_limits),
        (uses.source_limits, f"{plus} p_i [i ∈ S]"),
        (True, f"{plus} z_a"),
        (uses.lower, f"{minus} w_a"),
        (True, "=" if uses.lower else "≥" if uses.maximise else "≤"),
        (True, "c_a" if uses.costs else "0"),
    )
    constraints = _lines(
        (True, arc, "a = (i, j) ∈ A"),
        (uses.sources, "y_v = 0", "v ∈ S"),
        (uses.sinks, f"y_v = {'y_T' if uses.amount else 1}", "v ∈ T"),
        (uses.excesses, f"e_v ≥ {'−' * (not uses.maximise)} y_v, e_v ≥ 0", "v ∈ I"),
        (uses.limits, "p_v ≥ 0", "v ∈ K"),
        (uses.limits, "p_v = 0", "v ∉ K"),
        (True, "z_a, w_a ≥ 0" if uses.lower else "z_a ≥ 0", "a ∈ A"),
        (uses.unlimited, "z_a = 0", "u_a = ∞"),
    )
    return block(direction(not uses.maximise), [Line("", formula(objective.removeprefix("+")))], constraints)


def _chosen(*parts: tuple[bool, str]) -> str:
    return " ".join(text for used, text in parts if used)


def _lines(*lines: tuple[bool, str, str]) -> list[Line]:
    return [
        Line("", formula(body), formula(f'"for " {scope}') if scope else ())
        for used, body, scope in lines
        if used
    ]
