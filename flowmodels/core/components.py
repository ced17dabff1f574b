"""The connected parts of a network, whichever way its arcs point."""

import numpy as np

from flowmodels.core.vector import Array


def weak_components(node_count: int, tails: Array, heads: Array) -> Array:
    """For each node, the lowest node connected to it."""
    label = np.arange(node_count)
    while (apart := label[tails] != label[heads]).any():
        ends = label[tails[apart]], label[heads[apart]]
        np.minimum.at(label, np.maximum(*ends), np.minimum(*ends))
        while not np.array_equal(label, label[label]):
            label = label[label]
    return label
