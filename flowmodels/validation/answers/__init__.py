"""Anyone's answer to one network: read, laid on the arcs, and judged."""
