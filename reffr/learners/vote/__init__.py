"""`vote`: a few weighted fuzzy rules, chosen one by one for what the others still get wrong.

docs/learners.md gives the method and its measurements.
"""

from typing import NamedTuple

import numpy as np

from reffr.engine.progress import progress
from reffr.engine.space import Floats
from reffr.learners.sample import Limits, Sample
from reffr.learners.seeds import Seeds
from reffr.learners.sides import Choice, Ramp
from reffr.learners.vote.menu import Menu, Premise
from reffr.learners.vote.search import Search
from reffr.learners.vote.weights import Regression, softmax

SEEDS = 200
CONDITIONS = 3
FEWEST_RULES, RULES_A_CLASS, MOST_RULES = 20, 5, 200  # for the limit, if the user sets none
FINAL_STEPS = 4  # of Newton's method; while rules are being added, one each is enough


class Voter(NamedTuple):
    """One rule. It adds its weight, times its degree, to the score of its class."""

    sides: list[tuple[int, Ramp | Choice]]  # each with its attribute
    label: int
    weight: float


class Vote(NamedTuple):
    """The score that each class starts with, and the rules."""

    bases: Floats  # of each class
    voters: list[Voter]

    def probabilities(self, sample: Sample) -> Floats:
        """Classes × rows."""
        scores = np.repeat(self.bases[:, None], len(sample), axis=1)
        for sides, label, weight in self.voters:
            degrees = [side.degrees(sample.columns[a]) for a, side in sides]
            scores[label] += weight * np.prod(degrees, axis=0)
        return softmax(scores)


def vote(sample: Sample, seeds: Seeds, limits: Limits) -> Vote:
    """Rules added one at a time, while any is worth its price, with all their weights refitted."""
    most_rules = limits.rules or min(max(FEWEST_RULES, RULES_A_CLASS * sample.classes), MOST_RULES)
    menu, regression = Menu(sample), Regression(sample)
    limits = limits._replace(conditions=limits.conditions or CONDITIONS)
    search = Search(menu, seeds.rules[:SEEDS], limits)
    chosen: list[tuple[int, Premise]] = []
    with progress("voting") as show:
        while len(chosen) < most_rules:
            show(len(chosen) / most_rules)
            fresh = [
                (label, premise)
                for gain, label, premise in search.best(regression.probabilities())
                if gain > 0
                and (label, premise) not in chosen
                and menu.support(label, premise) >= limits.support
            ]
            if not fresh:
                break
            chosen.append(fresh[0])
            regression.add(fresh[0][0], menu.held(fresh[0][1]))
            regression.improve()
    for _ in range(FINAL_STEPS):
        regression.improve()
    bases, weights = np.split(regression.weights, [sample.classes])
    voters = [
        Voter([(a, menu.sides[a][i]) for a, i in premise], label, float(weight))
        for (label, premise), weight in zip(chosen, weights)
    ]
    return Vote(bases, voters)
