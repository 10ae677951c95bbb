"""`vote`: a few weighted fuzzy rules, chosen one by one for what the others still get wrong.

docs/learners.md gives the method and its measurements.
"""

from itertools import islice
from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Floats
from reffr.engine.progress import progress
from reffr.learners.sample import Limits, Sample
from reffr.learners.seeds import Sower
from reffr.learners.vote.ballot import Ballot, Voter
from reffr.learners.vote.menu import Menu
from reffr.learners.vote.search import Pool
from reffr.learners.vote.weights import softmax

SEEDS = 200
CONDITIONS = 3
CLIMBERS = 6  # premises that are improved for each rule
PATIENCE = 3  # such batches that may find nothing
FEWEST_RULES, RULES_A_CLASS = 20, 5  # for the limit, if the user sets none
SWEEPS = 3  # over the groups of classes, for the final weights


class Vote(NamedTuple):
    """The score that each class starts with, and the rules."""

    bases: Floats  # of each class
    voters: list[Voter]

    def probabilities(self, sample: Sample) -> Floats:
        """Classes × rows."""
        scores = np.repeat(self.bases[:, None], len(sample), axis=1)
        for sides, label, weight in self.voters:
            scores[label] += weight * sample.degrees(sides)
        return softmax(scores)


def vote(sample: Sample, fees: Floats, limits: Limits, sower: Sower) -> Vote:
    """Rules added one at a time while any is worth its price, and then each revised."""
    if sample.classes < 2 or not sample.ladders:
        return Vote(np.log(sample.prior), [])
    most_rules = limits.rules or max(FEWEST_RULES, RULES_A_CLASS * sample.classes)
    limits = limits._replace(conditions=limits.conditions or CONDITIONS)
    menu = Menu(sample, limits.price)
    pool = Pool(menu, sower.seeds(sample)[: max(SEEDS, 2 * sample.classes)], limits)
    ballot = Ballot(menu, menu.scale * fees, limits)
    groups = list(range(len(ballot.slates)))
    with progress("voting") as show:
        while len(ballot) < most_rules and _add_a_rule(ballot, pool):
            show(len(ballot) / most_rules)
    for group in groups:
        ballot.revise(group)
    for group in SWEEPS * groups:
        ballot.refit(group)
    return Vote(ballot.bases(), ballot.voters())


def _add_a_rule(ballot: Ballot, pool: Pool) -> bool:
    """Add the best rule of the first batch that has one that pays, and say whether there was."""
    # Columns that matter only together are found by few starts, so the first rule gets them all.
    climbers = CLIMBERS * PATIENCE if len(ballot) else len(pool.premises)
    summits = pool.search(softmax(ballot.scores), ballot.fees_due(), climbers)
    while batch := set(islice(summits, CLIMBERS)):
        if any(found.gain > 0 and ballot.add(found) for found in sorted(batch, reverse=True)):
            return True
    return False
