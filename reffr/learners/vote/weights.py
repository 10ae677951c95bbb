"""The weights of a vote: a multinomial logistic regression on the degrees of its rules."""

import numpy as np

from reffr.engine.space import Floats, Ints
from reffr.learners.sample import Sample

PENALTY = 1.5  # λ: a rule's weight w costs λw²/2 nats
LONGEST_STEP = 4.0  # in any weight; far from the best, Newton's method can overshoot


class Regression:
    """Each term adds its weight, times a row's degree, to the score of one class.

    The first terms are the classes' bases, which hold in full for every row. The rest are rules.

    degrees: terms × rows
    labels, weights: of each term
    """

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self.degrees = np.ones((sample.classes, len(sample)))
        self.labels: Ints = np.arange(sample.classes)
        self.weights: Floats = np.log(sample.prior)

    def add(self, label: int, degrees: Floats) -> None:
        """Add a rule for a class, with the weight 0, given its degree in each row."""
        self.degrees = np.vstack([self.degrees, degrees])
        self.labels, self.weights = np.r_[self.labels, label], np.r_[self.weights, 0]

    def probabilities(self) -> Floats:
        """Classes × rows."""
        of_class = self.labels == np.arange(self.sample.classes)[:, None]
        return softmax((of_class * self.weights) @ self.degrees)

    def improve(self) -> None:
        """One step of Newton's method, on all the weights."""
        sample = self.sample
        # Adding one amount to every base changes nothing, so they need a trace of a penalty too.
        penalties = np.where(np.arange(len(self.labels)) < sample.classes, 1e-6, PENALTY)
        weighted = self.degrees * sample.weights
        observed = (weighted * (sample.labels == self.labels[:, None])).sum(axis=1)
        chances = self.probabilities()[self.labels]
        weighted *= chances
        gradient = observed - weighted.sum(axis=1) - penalties * self.weights
        same_class = self.labels == self.labels[:, None]
        chances *= self.degrees
        hessian = same_class * (weighted @ self.degrees.T) - weighted @ chances.T
        step = np.linalg.solve(hessian + np.diag(penalties), gradient)
        self.weights = self.weights + step / max(1, np.abs(step).max() / LONGEST_STEP)


def softmax(scores: Floats) -> Floats:
    """Probabilities from scores, both classes × rows."""
    odds = np.exp(scores - scores.max(axis=0))
    return np.asarray(odds / odds.sum(axis=0))
