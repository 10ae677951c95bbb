"""The weights of a vote: a multinomial logistic regression on the degrees of its rules."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reffr.common.arrays import Floats, Ints

PENALTY = 3  # λ: a small weight w costs λw²/2 nats
KNEE = 1.2  # past this size the cost grows as a logarithm, so two copies of a rule save nothing
LONGEST_STEP, SHORTEST_STEP = 3.0, 0.1  # of Newton's method, which overshoots far from the best
MOST_STEPS = 12


@dataclass(frozen=True, eq=False)
class Regression:
    """The scores of some classes. Each term adds its weight, times a row's degree, to one of them.

    The first terms are the classes' bases, which hold in full for every row. The rest are rules.
    """

    truth: Floats  # classes × rows: a row's weight under its own class, and 0 under the others
    row_weights: Floats
    rivals: Floats  # for each row, log Σ exp(score) over the classes that are not here
    degrees: Floats  # terms × rows
    labels: Ints  # of each term, counted among the classes that are here
    weights: Floats  # of each term
    fixed: tuple[int, ...] = ()  # the terms whose weights are not to change

    @cached_property
    def scores(self) -> Floats:
        """Classes × rows."""
        return self._scores(self.weights)

    @cached_property
    def merit(self) -> float:
        """The log-likelihood, less the penalty on the rules' weights."""
        sizes = np.log1p((self.weights[len(self.truth) :] / KNEE) ** 2).sum()
        return float(self.log_likelihoods(self.scores).sum() - PENALTY * KNEE**2 * sizes / 2)

    def log_likelihoods(self, scores: Floats) -> Floats:
        """Of each row, if the scores were these. What they cannot change is left out."""
        own = (self.truth * scores).sum(axis=0)
        return np.asarray(own - self.row_weights * log_sum_exp(np.vstack([scores, self.rivals])))

    def with_rule(self, label: int, degrees: Floats) -> "Regression":
        """With one more rule, and refitted."""
        labels, weights = np.append(self.labels, label), np.append(self.weights, 0)
        terms = np.vstack([self.degrees, degrees])
        return replace(self, degrees=terms, labels=labels, weights=weights).refitted()

    def with_last_rule_as(self, degrees: Floats) -> "Regression":
        """With other degrees for the last rule, and refitted."""
        return replace(self, degrees=np.vstack([self.degrees[:-1], degrees])).refitted()

    def without_rule(self, i: int) -> "Regression":
        """Without rule i, counted from 0, and refitted."""
        kept = np.arange(len(self.weights)) != len(self.truth) + i
        return replace(
            self, degrees=self.degrees[kept], labels=self.labels[kept], weights=self.weights[kept]
        ).refitted()

    def refitted(self) -> "Regression":
        """With the best weights, by Newton's method."""
        weights, classes = self.weights, len(self.truth)
        observed = (self.degrees @ self.truth.T)[np.arange(len(weights)), self.labels]
        weighted, same_class = self.degrees * self.row_weights, self.labels == self.labels[:, None]
        for _ in range(MOST_STEPS):
            chances = softmax(np.vstack([self._scores(weights), self.rivals]))[self.labels]
            expected = weighted * chances
            chances *= self.degrees
            hessian = same_class * (expected @ self.degrees.T) - expected @ chances.T
            stiffness = PENALTY / (1 + (weights / KNEE) ** 2)
            stiffness[:classes] = 0
            gradient = observed - expected.sum(axis=1) - stiffness * weights
            # Adding one amount to every base changes nothing, so the system needs a little more.
            stiffness[:classes] = 1e-6 + 1e-9 * hessian.diagonal()[:classes]
            if self.fixed:
                fixed = list(self.fixed)
                gradient[fixed], hessian[fixed], hessian[:, fixed] = 0, 0, 0
            step = np.linalg.solve(hessian + np.diag(stiffness), gradient)
            longest = np.abs(step).max()
            weights = weights + step / max(1, longest / LONGEST_STEP)
            if longest < SHORTEST_STEP:
                break
        return replace(self, weights=weights)

    def _scores(self, weights: Floats) -> Floats:
        of_class = self.labels == np.arange(len(self.truth))[:, None]
        return np.asarray((of_class * weights) @ self.degrees)


def fit_free_weights(
    truth: Floats, degrees: list[Floats], labels: list[int], given: Floats
) -> Floats:
    """The bases of all the classes and then the weights of some rules, where `given` has NaN."""
    row_weights, fixed = truth.sum(axis=0), tuple(np.flatnonzero(~np.isnan(given)).tolist())
    start = np.r_[np.log(truth.sum(axis=1) / truth.sum()), np.zeros(len(labels))]
    regression = Regression(
        truth,
        row_weights,
        rivals=np.full(len(row_weights), -np.inf),
        degrees=np.vstack([np.ones(truth.shape), *degrees]),
        labels=np.array([*range(len(truth)), *labels]),
        weights=np.where(np.isnan(given), start, given),
        fixed=fixed,
    )
    # A second round, since written weights can leave the start far from the best.
    return regression.refitted().refitted().weights


def softmax(scores: Floats) -> Floats:
    """Probabilities from scores, both classes × rows."""
    odds = np.exp(scores - scores.max(axis=0))
    return np.asarray(odds / odds.sum(axis=0))


def log_sum_exp(scores: Floats) -> Floats:
    """For each row, log Σ exp(score) over the classes, of which there must be one."""
    highest = scores.max(axis=0)
    return np.asarray(highest + np.log(np.exp(scores - highest).sum(axis=0)))
