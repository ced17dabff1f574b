"""Tables as people lay them out: titles, preambles, matrices, and several tables on one sheet."""
