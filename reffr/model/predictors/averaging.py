"""Class probabilities for a row with unknown values, averaged over what those might be.

A value is unknown if it is a blank in a column that had none in training, or a new category. A
condition on it is neither true nor false, so both count, as in Quinlan's C4.5. A model runs these
formulas on arrays, and the Python export on floats.

They take each rule as (known, unknown): the product of the row's degrees in the conditions that can
be decided, and the fraction of the conditions that cannot. If training meets a rule of n conditions
with a chance s, each of them is taken to hold with the chance s^(1/n).
"""

from collections.abc import Sequence
from math import e
from typing import Any

MAX_LOG_ODDS = 200  # a greater weight means the same, and could overflow


def list_average(
    parts: list[tuple[Any, Any]],
    rules: Sequence[tuple[float, Sequence[float]]],
    prior: Sequence[float],
) -> tuple[Any, list[Any]]:
    """Return whether an unknown value matters, and the probabilities under a list.

    rules: the share that each takes of the training rows that reach it, and its probabilities
    """
    matters, left, means = False, 1.0, [0.0] * len(prior)
    for (known, unknown), (share, probabilities) in zip(parts, rules):
        matters = matters | (left * known * unknown > 0)
        taken = left * known * share**unknown
        left, means = left - taken, [mean + taken * p for mean, p in zip(means, probabilities)]
    return matters, [mean + left * p for mean, p in zip(means, prior)]


def vote_average(
    parts: list[tuple[Any, Any]], rules: Sequence[tuple[float, int, float]], means: list[Any]
) -> tuple[Any, list[Any]]:
    """Return whether an unknown value matters, and the probabilities under a vote.

    Each rule in turn mixes the probabilities with and without its weight. That is exact for one
    rule, and spares trying every combination of several.

    rules: the mean degree of each in training, its class, and its weight
    means: the probabilities without the rules that have an unknown value
    """
    matters = False
    for (known, unknown), (share, label, weight) in zip(parts, rules):
        matters = matters | (known * unknown > 0)
        factor = e ** (min(max(weight, -MAX_LOG_ODDS), MAX_LOG_ODDS) * known)
        odds = [mean * factor if k == label else mean for k, mean in enumerate(means)]
        chance, total = (unknown > 0) * share**unknown, sum(odds)
        means = [mean + chance * (own / total - mean) for mean, own in zip(means, odds)]
    return matters, means
