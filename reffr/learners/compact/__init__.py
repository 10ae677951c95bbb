"""`compact`: a short list of boxes, widened from A-CVRC's rules and chosen by likelihood.

A vote goes first. It decides which columns may be used, and shows how sharp the concept is.
docs/learners.md gives the method and its measurements.
"""

from dataclasses import replace
from math import log, sqrt
from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Floats
from reffr.learners.compact.covering import claims, cover_classes, log_chances
from reffr.learners.compact.likelihood import deciders, shrink
from reffr.learners.compact.listing import list_rules
from reffr.learners.sample import Limits, Sample
from reffr.learners.seeds import Seed, Sower
from reffr.learners.sides import Sides
from reffr.learners.vote import Vote, vote

PRICE = 0.7  # in nats, of a rule and of each condition, at 1,000 rows. It grows with their root.
SURCHARGE = 0.45  # more on the labels as they are, times the log of the rows
FLATTERY = 0.75  # in nats: what each rule and condition of a vote adds to its fit by chance
NEGLIGIBLE_LOSS = 0.005  # in nats a row, for a list that runs from the riskiest line down
SOFTNESS = 0.8  # how far the vote's probabilities replace a row's label
LEAST_SHARE = 0.01  # of a row, that is worth moving to another class
# Past the first, the nearest rule may do better than an ELSE. Past the second, it always does.
FEW_CLASSES, MANY_CLASSES = 4, 30


class RuleList(NamedTuple):
    """The first rule that a row matches decides. The last has no sides, or the nearest decides."""

    rules: list[Sides]
    shares: Floats  # rules × classes, of the rows that reach each rule


def compact(sample: Sample, fees: Floats, limits: Limits, sower: Sower) -> RuleList:
    """A list on the columns that earn their way into a vote."""
    if limits.rules == 1:
        return _majority(sample)
    voted = vote(sample, fees, Limits(price=limits.price), sower)
    admitted = sorted({a for voter in voted.voters for a, _ in voter.sides})
    if not admitted:
        return _majority(sample)
    there, back = {a: i for i, a in enumerate(admitted)}, dict(enumerate(admitted))
    voters = [voter._replace(sides=_renumber(voter.sides, there)) for voter in voted.voters]
    narrow = sample.on(np.array(admitted)).merged()
    found = _choose_list(narrow, Vote(voted.bases, voters), limits, sower)
    return found._replace(rules=[_renumber(sides, back) for sides in found.rules])


def _choose_list(sample: Sample, voted: Vote, limits: Limits, sower: Sower) -> RuleList:
    """The kind of list that suits this table."""
    seeds, rows = sower.seeds(sample), float(sample.weights.sum())
    price = limits.price * PRICE * sqrt(rows / 1000)
    candidates = []
    if sample.classes <= MANY_CLASSES:
        # On the labels as they are, at a high price, a list finds a concept with sharp edges.
        high_price = price + limits.price * SURCHARGE * log(rows)
        strict = _count(sample, list_rules(sample, seeds, high_price, limits), limits.support)
        if _log_likelihood(sample, strict) >= _sober_log_likelihood(sample, voted):
            return strict
        # On the vote's smooth probabilities, it can afford the lines that grade a risk.
        graded = _grade(_soften(sample, voted, sower), seeds, price, limits)
        candidates.append(_count(sample, graded, limits.support))
    if sample.classes > FEW_CLASSES:
        boxes = cover_classes(sample, seeds, price, limits)
        candidates.append(_count(sample, boxes, limits.support))
    return max(candidates, key=lambda found: _merit(sample, found, price))


def _grade(soft: Sample, seeds: list[Seed], price: float, limits: Limits) -> list[Sides]:
    """A list on soft labels. Of two classes it runs from the riskiest down, if that is cheap."""
    free = list_rules(soft, seeds, price, limits)
    if soft.classes > 2:
        return free
    risks = list_rules(soft, seeds, price, limits, falling=True)
    merits = [_merit(soft, _count(soft, rules, 0), price) for rules in (free, risks)]
    negligible = max(2 * price, NEGLIGIBLE_LOSS * soft.weights.sum())
    return risks if merits[0] - merits[1] <= negligible else free


def _majority(sample: Sample) -> RuleList:
    """The list that is only an ELSE."""
    return RuleList([()], sample.prior[None])


def _soften(sample: Sample, voted: Vote, sower: Sower) -> Sample:
    """The rows, each with part of its weight moved to a copy of it in another class.

    That class is drawn by the vote's probabilities.
    """
    each = np.arange(len(sample))
    others = SOFTNESS * voted.probabilities(sample)
    others[sample.labels, each] = 0
    upto = np.cumsum(others, axis=0)
    moved = np.where(upto[-1] >= LEAST_SHARE, upto[-1], 0)
    draws = sower.generator().random_sample(len(sample)) * upto[-1]
    copied = np.flatnonzero(moved)
    return replace(
        sample.take(np.r_[each, copied]),
        labels=np.r_[sample.labels, (upto > draws).argmax(axis=0)[copied]],
        counts=np.r_[(1 - moved) * sample.counts, (moved * sample.counts)[copied]],
    )


def _count(sample: Sample, rules: list[Sides], support: int) -> RuleList:
    """The rules with their shares among the user's own rows, less those that too few reach.

    A rule for a single row only recites it.
    """
    left = np.ones(len(sample), dtype=bool)
    kept, shares = [], []
    for sides in rules:
        reached = left & sample.meets(sides)
        own = shrink(sample.tally(reached), sample.prior)
        friends = sample.counts[reached & (sample.labels == own.argmax())].sum()
        enough = friends >= support and sample.weights[reached].sum() > 1
        if enough if sides else reached.any():
            kept.append(sides)
            shares.append(own)
            left &= ~reached
    if len(kept) < 2:
        return _majority(sample)
    if not rules[-1]:  # if no row was left for the ELSE, the last rule becomes it
        kept[-1] = ()
    return RuleList(kept, np.array(shares))


def _log_likelihood(sample: Sample, found: RuleList) -> float:
    """Of the labels under a list."""
    lines = deciders([sample.meets(sides) for sides in found.rules], len(sample))
    matches = lines < len(found.rules)
    lines[~matches] = claims(sample.take(np.flatnonzero(~matches)), found.rules).argmin(axis=1)
    return float(sample.weights @ log_chances(sample, found.shares, lines, matches))


def _merit(sample: Sample, found: RuleList, price: float) -> float:
    """A list's log-likelihood, less its price."""
    return _log_likelihood(sample, found) - price * _size(found.rules)


def _sober_log_likelihood(sample: Sample, voted: Vote) -> float:
    """Of the labels under a vote, less what it owes to chance."""
    chances = voted.probabilities(sample)[sample.labels, np.arange(len(sample))]
    fit = float(sample.weights @ np.log(np.maximum(chances, np.finfo(float).tiny)))
    return fit - FLATTERY * _size([voter.sides for voter in voted.voters])


def _size(rules: list[Sides]) -> int:
    """The rules and their conditions, counted together."""
    return sum(1 + len(sides) for sides in rules)


def _renumber(sides: Sides, numbers: dict[int, int]) -> Sides:
    return tuple((numbers[a], side) for a, side in sides)
