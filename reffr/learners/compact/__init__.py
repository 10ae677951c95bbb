"""`compact`: a short list of boxes, widened from A-CVRC's rules and chosen by likelihood.

No one way of making a list suits every table. So up to three are made, and the likeliest is kept.
docs/learners.md gives the method and its measurements.
"""

from itertools import islice
from math import log
from typing import NamedTuple

import numpy as np

from reffr.engine.space import Floats
from reffr.learners.bins import Bins
from reffr.learners.compact.blending import blended, softened
from reffr.learners.compact.box import Sides, Starts, centred, class_cuts, meets
from reffr.learners.compact.covering import claims, covering, log_chances, pruned
from reffr.learners.compact.likelihood import DOUBT, deciders, shrunk
from reffr.learners.compact.listing import listed
from reffr.learners.sample import Limits, Sample
from reffr.learners.seeds import Seeds
from reffr.learners.vote import vote

PRICE = 0.03  # in nats, of a rule and of each condition, times the fourth root of the rows
SURCHARGE = 0.4  # more, for noisy labels that are taken as they are, times the log of the rows
NOISY_DOUBT = 8  # rows' worth of the overall shares in a printed share, on a noisy table
TIE = 0.01  # in nats, for each rule and condition, so that the shorter of two equal lists wins
# With more classes than this, in a clean table or in any, a list with an ELSE is slow and loses.
MANY_CLASSES, VERY_MANY_CLASSES = 5, 30


class RuleList(NamedTuple):
    """The first rule that a row matches decides. The last has no sides, or the nearest decides."""

    rules: list[Sides]
    shares: Floats  # rules × classes, of the rows that reach each rule


def compact(sample: Sample, seeds: Seeds, limits: Limits, seed: int) -> RuleList:
    """The likeliest of the lists that suit this table."""
    if limits.rules == 1:
        return majority(sample)
    rows = float(sample.weights.sum())
    blends, unseen = islice(blended(sample, seed), 2)
    price, surcharge = PRICE * rows**0.25, SURCHARGE * log(rows) * seeds.noise
    candidates: list[tuple[list[Sides], float]] = []  # each with its handicap for each condition
    clean = seeds.noise < 1
    if sample.classes <= (MANY_CLASSES if clean else VERY_MANY_CLASSES):
        # On the labels as they are, at a high price, a list finds a concept with sharp edges.
        candidates.append((_with_else(sample, seeds, price + surcharge, limits), surcharge / 4))
        # On a vote's smooth probabilities, it can afford the many lines that grade a risk.
        probabilities = vote(sample, seeds, Limits()).probabilities(blends)
        smoothed = softened(blends, probabilities, seeds.noise, seed)
        candidates.append((_with_else(smoothed, seeds, price, limits), 0))
    if clean or not candidates:
        # In a clean table, a row that no rule matches is likely to be of the nearest one's class.
        # Without blends it is judged on the very rows that it was fitted to, as the first is.
        handicap = surcharge / 4 if unseen is sample else 0
        candidates.append((_with_nearest(blends, seeds, price, limits), handicap))

    doubt = max(DOUBT, NOISY_DOUBT * seeds.noise)
    lists = [_counted(sample, rules, doubt, limits.support) for rules, _ in candidates]
    merits = [_merit(unseen, found, handicap) for found, (_, handicap) in zip(lists, candidates)]
    return lists[int(np.argmax(merits))]


def majority(sample: Sample) -> RuleList:
    """The list that is only an ELSE."""
    return RuleList([{}], sample.prior[None])


def _with_else(sample: Sample, seeds: Seeds, price: float, limits: Limits) -> list[Sides]:
    """A list whose last rule has no sides."""
    bins = Bins(sample, class_cuts)
    boxes = listed(bins, Starts(bins, seeds.rules), price, limits)
    return [*(centred(bins, box) for box in boxes), {}]


def _with_nearest(sample: Sample, seeds: Seeds, price: float, limits: Limits) -> list[Sides]:
    """A list with no ELSE, unless too few boxes are found to make one."""
    bins = Bins(sample, class_cuts)
    rules = [centred(bins, box) for box in covering(bins, Starts(bins, seeds.rules), limits)]
    return pruned(sample, rules, price, limits.rules) if len(rules) > 1 else [{}]


def _counted(sample: Sample, rules: list[Sides], doubt: float, support: int) -> RuleList:
    """The rules with their shares among the user's own rows, less those that too few reach.

    A rule for a single row only recites it.
    """
    left = np.ones(len(sample), dtype=bool)
    kept, shares = [], []
    for sides in rules:
        reached = left & meets(sample, sides)
        own = shrunk(sample.tally(reached), sample.prior, doubt)
        friends = sample.counts[reached & (sample.labels == own.argmax())].sum()
        enough = friends >= support and sample.weights[reached].sum() > 1
        if enough if sides else reached.any():
            kept.append(sides)
            shares.append(own)
            left &= ~reached
    if len(kept) < 2:
        return majority(sample)
    if not rules[-1]:  # if no row was left for the ELSE, the last rule becomes it
        kept[-1] = {}
    return RuleList(kept, np.array(shares))


def _merit(sample: Sample, found: RuleList, handicap: float) -> float:
    """A list's log-likelihood, less a handicap for each rule and condition."""
    lines = deciders([meets(sample, sides) for sides in found.rules], len(sample))
    matches = lines < len(found.rules)
    lines[~matches] = claims(sample.take(np.flatnonzero(~matches)), found.rules).argmin(axis=1)
    likelihood = (sample.weights * log_chances(sample, found.shares, lines, matches)).sum()
    return float(likelihood) - (handicap + TIE) * sum(1 + len(sides) for sides in found.rules)
