"""Class probabilities that are smoothed over the rules near a row.

A model runs these formulas on arrays, the Python export on floats, and the SQL export on the terms
of a query. So they use only operators and an `Arithmetic`, and hold one term for each class or rule
in a list.
"""

from collections.abc import Sequence
from typing import Any

BANDWIDTH = 0.01  # the distance, in column ranges, over which a rule's weight falls off
UNMATCHED_PRIOR_WEIGHT = 0.2  # how much of an unmatched row's probability comes from the prior


class Arithmetic:
    """The operations that have no operator, here on floats."""

    def named(self, name: str, terms: list[Any]) -> list[Any]:
        """Mark terms that are used more than once, so that a query computes each only once."""
        return terms

    def total(self, terms: list[Any]) -> Any:
        return sum(terms)

    def greatest(self, terms: list[Any]) -> Any:
        return max(terms)

    def where(self, test: Any, then: Any, otherwise: Any) -> Any:
        return then if test else otherwise


def smoothed(
    math: Arithmetic,
    rules: Sequence[tuple[int, Sequence[float]]],
    prior: Sequence[float],
    misses: list[Any],
    decided: tuple[Any, list[Any], list[Any]],
) -> list[Any]:
    """Return the class probabilities of a list in which the nearest rule replaces an ELSE.

    rules: each rule's class, and its class probabilities
    misses: the row's distance to each rule
    decided: whether a rule matches the row, whether each class is the predicted one, and the class
        probabilities of the deciding rule
    """
    (matches, wins, deciding), classes = decided, range(len(prior))
    weights = math.named("weight", [kernel_weight(miss) for miss in misses])
    near = [math.total([w * shares[k] for w, (_, shares) in zip(weights, rules)]) for k in classes]
    unmatched = as_unmatched(normalised(math, "near", near), prior)
    unmatched = with_top_class(math, unmatched, wins)
    if len(prior) > 2:
        by_class = [[w for w, (label, _) in zip(weights, rules) if label == k] for k in classes]
        nearness = [math.total([*own, 2.0**-52]) for own in by_class]  # never all 0
        deciding = with_runners_up(math, deciding, nearness, wins)
    return [math.where(matches, *pair) for pair in zip(deciding, unmatched)]


def kernel_weight(miss: Any) -> Any:
    """Return a rule's weight in the probabilities of a row at this distance from it."""
    distance = miss / BANDWIDTH + 0.5
    return 1 / (distance * distance * distance)


def as_unmatched(probabilities: list[Any], prior: Sequence[float]) -> list[Any]:
    """Move the probabilities of a row that no rule matches towards the prior."""
    return [p + UNMATCHED_PRIOR_WEIGHT * (share - p) for p, share in zip(probabilities, prior)]


def with_top_class(math: Arithmetic, probabilities: list[Any], wins: list[Any]) -> list[Any]:
    """Raise the predicted class just enough to make it the most probable."""
    probabilities = math.named("mean", probabilities)
    others = math.named("other", [math.where(win, 0, p) for win, p in zip(wins, probabilities)])
    (least,) = math.named("least", [1.001 * math.greatest(others)])
    raised = [math.where(win, math.greatest([p, least]), p) for win, p in zip(wins, probabilities)]
    return normalised(math, "raised", raised)


def with_runners_up(
    math: Arithmetic, probabilities: list[Any], nearness: list[Any], wins: list[Any]
) -> list[Any]:
    """Share out half of the probability of the other classes by the nearness of their rules.

    A rule's few errors in training say little about which class comes second. Nothing is shared
    out if another class would then be more probable than the predicted one.
    """
    parts = normalised(math, "nearness", [math.where(win, 0, n) for win, n in zip(wins, nearness)])
    winning = [math.where(win, p, 0) for win, p in zip(wins, probabilities)]
    (top,) = math.named("top", [math.total(winning)])
    halves = [(p + (1 - top) * part) / 2 for p, part in zip(probabilities, parts)]
    mixed = math.named("mixed", [math.where(win, top, half) for win, half in zip(wins, halves)])
    (stays_top,) = math.named("stays_top", [top >= math.greatest(mixed)])
    return [math.where(stays_top, *pair) for pair in zip(mixed, probabilities)]


def normalised(math: Arithmetic, name: str, terms: list[Any]) -> list[Any]:
    """Divide terms by their sum."""
    terms = math.named(name, terms)
    (total,) = math.named(f"all_{name}", [math.total(terms)])
    return [term / total for term in terms]
