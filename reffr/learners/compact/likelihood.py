"""How well a list of rules explains the labels.

A row goes to the first line that it matches, and gets the class shares of that line's rows.
"""

from collections.abc import Sequence

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask

DOUBT = 2  # rows' worth of the overall shares, which keeps a small line from being certain


def deciders(covers: Sequence[Ints | Mask], rows: int) -> Ints:
    """Each row's line, given the rows that each line covers. The rest get one more line."""
    lines = np.full(rows, len(covers))
    for line in reversed(range(len(covers))):
        lines[covers[line]] = line
    return lines


def shrink(tallies: Floats, prior: Floats, doubt: float = DOUBT) -> Floats:
    """Class shares from class weights, on the last axis, drawn towards the prior."""
    return np.asarray((tallies + doubt * prior) / (tallies.sum(axis=-1, keepdims=True) + doubt))


def log_likelihood(tallies: Floats, prior: Floats) -> Floats:
    """Of a line's rows under its own shares, from their class weights on the last axis."""
    return np.asarray((tallies * np.log(shrink(tallies, prior))).sum(axis=-1))
