"""A small table to write to files, and what reffr understood of a table."""

import numpy as np

from reffr.data.training_set import as_given

ROWS = [(size + 0.5, "small" if size < 6 else "large") for size in (3, 9, 1, 7, 5, 11) * 2]
SIZES = [size for size, _ in ROWS]


def understood(data):
    training = as_given(data)
    return {
        a.name: [
            None if np.isnan(v) else a.categories[int(v)] if a.categories else v for v in values
        ]
        for a, values in zip(training.attributes, training.values)
    }
