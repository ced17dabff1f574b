"""What NetworkX is told of the backend. Every `import networkx` loads this file, so it imports nothing."""

FUNCTIONS = (
    "maximum_flow",
    "maximum_flow_value",
    "minimum_cut",
    "minimum_cut_value",
    "network_simplex",
    "min_cost_flow",
    "min_cost_flow_cost",
    "max_flow_min_cost",
)


def backend_info() -> dict[str, object]:
    return {
        "backend_name": "flowmodels",
        "project": "flowmodels",
        "package": "flowmodels",
        "short_summary": "Network flows in exact arithmetic, with a checked proof for every answer.",
        "functions": {name: {} for name in FUNCTIONS},
    }
