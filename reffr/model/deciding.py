"""Which class a row gets, and from which rule."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reffr.data.scaling import Floats, Ints
from reffr.engine.space import Mask
from reffr.learners.nearness import in_ranges
from reffr.model.matching import Values, covers, mean_miss, strength
from reffr.model.rule import Rule
from reffr.model.ruleset import RuleSet

SCORE_PLACES = 9  # that a vote's scores are rounded to, so that equal sums tie in any order


class Decisions(NamedTuple):
    """What a model makes of some rows. Each array has an entry for each row."""

    labels: Ints  # indices into the classes
    rules: Ints  # the deciding rule, or -1 if there is none
    covered: Mask  # whether the row meets that rule's conditions; an ELSE covers nothing


def decide(model: RuleSet, values: Values, rows: int) -> Decisions:
    """The class and the deciding rule of so many rows, by the model's policy."""
    if model.policy == "vote":
        return _by_vote(model, values, rows)
    matching = _by_margin if model.policy == "margin" else _first_match
    chosen = matching(model, values, rows)
    covered = chosen >= 0
    if model.policy == "else":
        covered &= chosen < len(model.rules) - 1
    elif not covered.all():
        rest = {name: column[~covered] for name, column in values.items()}
        chosen[~covered] = _nearest(model, rest, int((~covered).sum()))
    labels = np.full(rows, model.majority)
    labels[chosen >= 0] = model.labels[chosen[chosen >= 0]]
    return Decisions(labels, chosen, covered)


def scores(model: RuleSet, values: Values, rows: int) -> Floats:
    """Classes × rows, for a vote: each class's base, plus its rules' weights by their degrees."""
    totals = np.repeat(np.array(model.bases, dtype=float)[:, None], rows, axis=1)
    for rule, label in zip(model.rules, model.labels):
        totals[label] += (rule.weight or 0) * strength(rule, values, rows)
    return totals.round(SCORE_PLACES)


def by_support(rules: Sequence[Rule]) -> list[int]:
    """The rules in the order in which they win a tie in margin or in nearness."""
    return sorted(range(len(rules)), key=lambda i: -rules[i].support)


def rounding_noise(model: RuleSet) -> float:
    """A bound on the rounding in a margin or a miss. Scores this close tie, as equal ones must."""
    scales = [scale for scale in model.scales.values() if scale.high > scale.low]
    sizes = [float(in_ranges(max(-s.low, s.high), 0, s.low, s.high)) for s in scales]
    return 8 * float(np.finfo(float).eps) * max([1.0, *sizes])


def _by_vote(model: RuleSet, values: Values, rows: int) -> Decisions:
    """The class with the highest score, and the rule that gave it most, if any gave it anything."""
    labels = scores(model, values, rows).argmax(axis=0)
    chosen, most = np.full(rows, -1), np.zeros(rows)
    for i, (rule, label) in enumerate(zip(model.rules, model.labels)):
        given = (rule.weight or 0) * strength(rule, values, rows)
        better = (labels == label) & (given > most)
        chosen[better], most[better] = i, given[better]
    return Decisions(labels, chosen, chosen >= 0)


def _first_match(model: RuleSet, values: Values, rows: int) -> Ints:
    """For each row, the index of the first rule that covers it, or -1."""
    chosen = np.full(rows, -1)
    for i in reversed(range(len(model.rules))):
        chosen[covers(model.rules[i], values, rows)] = i
    return chosen


def _by_margin(model: RuleSet, values: Values, rows: int) -> Ints:
    """For each row, the index of the rule that covers it with the most room, or -1."""
    chosen, best, noise = np.full(rows, -1), np.full(rows, -np.inf), rounding_noise(model)
    for i in by_support(model.rules):
        inside = np.flatnonzero(covers(model.rules[i], values, rows))
        margin = _margin(model.rules[i], values, inside)
        better = margin > best[inside] + noise
        chosen[inside[better]], best[inside[better]] = i, margin[better]
    return chosen


def _nearest(model: RuleSet, values: Values, rows: int) -> Ints:
    """For each row, the index of the rule that it misses least."""
    chosen, least, noise = np.full(rows, -1), np.full(rows, np.inf), rounding_noise(model)
    for i in by_support(model.rules):
        miss = mean_miss(model.rules[i], values, rows)
        better = miss < least - noise
        chosen[better], least[better] = i, miss[better]
    return chosen


def _margin(rule: Rule, values: Values, inside: Ints) -> Floats:
    """The rule's radius less the distance of each row that it covers."""
    distance = np.zeros(len(inside))
    for condition in rule.conditions:
        if condition.centre is not None:
            low, high = condition.scale.low, condition.scale.high
            clipped = values[condition.column][inside].clip(low, high)
            distance = np.maximum(distance, np.abs(in_ranges(clipped, condition.centre, low, high)))
    return (rule.radius or 0.0) - distance
