"""Multinomial logistic regression on the degrees of some rules, fitted by Newton's method.

The penalty on a rule's weight w is λκ²/2 × log(1 + (w/κ)²), with λ = RIDGE and κ = KNEE.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reffr.common.arrays import Floats, Ints

RIDGE = 3  # λ: a small weight w costs λw²/2 nats
KNEE = 1.2  # κ: a larger weight's cost grows as a logarithm, so a strong effect is hardly shrunk
MAX_STEP_SIZE = 3.0  # Newton's method overshoots when it is far from the optimum
TOLERANCE = 0.1  # it stops after a step that changes no weight by this much
MAX_STEPS = 12
EMPTY_CLASS_SHARE = 1e-6  # the prior of a class with no rows, so that its logarithm is finite


@dataclass(frozen=True, eq=False)
class LogisticModel:
    """The scores of some classes. Each term adds weight × degree to the score of one class.

    The first terms are the intercepts, whose degree is 1 for every row. The rest are rules.
    """

    targets: Floats  # classes × rows: a row's weight under its own class, and 0 under the others
    row_weights: Floats
    offset: Floats  # for each row, log Σ exp(score) over the classes that are not here
    degrees: Floats  # terms × rows
    labels: Ints  # each term's class, numbered among the classes that are here
    weights: Floats  # one for each term
    fixed: tuple[int, ...] = ()  # the terms whose weights are not to change

    @cached_property
    def scores(self) -> Floats:
        """The score of each class × row."""
        return self._scores(self.weights)

    @cached_property
    def penalised_log_likelihood(self) -> float:
        """The log-likelihood, less the penalty on the rules' weights."""
        sizes = np.log1p((self.weights[len(self.targets) :] / KNEE) ** 2).sum()
        return float(self.log_likelihoods(self.scores).sum() - RIDGE * KNEE**2 * sizes / 2)

    def log_likelihoods(self, scores: Floats) -> Floats:
        """Return each row's log-likelihood under these scores, up to a constant."""
        true_class_scores = (self.targets * scores).sum(axis=0)
        normaliser = log_sum_exp(np.vstack([scores, self.offset]))
        return np.asarray(true_class_scores - self.row_weights * normaliser)

    def with_rule(self, label: int, degrees: Floats) -> "LogisticModel":
        """Return the model refitted with one more rule."""
        labels, weights = np.append(self.labels, label), np.append(self.weights, 0)
        terms = np.vstack([self.degrees, degrees])
        return replace(self, degrees=terms, labels=labels, weights=weights).refitted()

    def with_last_rule_as(self, degrees: Floats) -> "LogisticModel":
        """Return the model refitted with other degrees for its last rule."""
        return replace(self, degrees=np.vstack([self.degrees[:-1], degrees])).refitted()

    def without_rule(self, i: int) -> "LogisticModel":
        """Return the model refitted without rule i, counted from 0."""
        kept = np.arange(len(self.weights)) != len(self.targets) + i
        return replace(
            self, degrees=self.degrees[kept], labels=self.labels[kept], weights=self.weights[kept]
        ).refitted()

    def refitted(self) -> "LogisticModel":
        """Return the model with the weights that maximise the penalised log-likelihood."""
        weights, classes = self.weights, len(self.targets)
        observed = (self.degrees @ self.targets.T)[np.arange(len(weights)), self.labels]
        weighted, same_class = self.degrees * self.row_weights, self.labels == self.labels[:, None]
        for _ in range(MAX_STEPS):
            probabilities = softmax(np.vstack([self._scores(weights), self.offset]))[self.labels]
            expected = weighted * probabilities
            probabilities *= self.degrees
            hessian = same_class * (expected @ self.degrees.T) - expected @ probabilities.T
            curvature = RIDGE / (1 + (weights / KNEE) ** 2)
            curvature[:classes] = 0
            gradient = observed - expected.sum(axis=1) - curvature * weights
            # Adding a constant to every intercept changes nothing, so add a tiny ridge on them.
            curvature[:classes] = 1e-6 + 1e-9 * hessian.diagonal()[:classes]
            if self.fixed:
                fixed = list(self.fixed)
                gradient[fixed], hessian[fixed], hessian[:, fixed] = 0, 0, 0
            step = np.linalg.solve(hessian + np.diag(curvature), gradient)
            longest = np.abs(step).max()
            weights = weights + step / max(1, longest / MAX_STEP_SIZE)
            if longest < TOLERANCE:
                break
        return replace(self, weights=weights)

    def _scores(self, weights: Floats) -> Floats:
        of_class = self.labels == np.arange(len(self.targets))[:, None]
        return np.asarray((of_class * weights) @ self.degrees)


def fit_free_weights(
    targets: Floats, degrees: list[Floats], labels: list[int], given: Floats
) -> Floats:
    """Fit the entries of `given` that are NaN. It has the intercepts, then the rules' weights."""
    row_weights, fixed = targets.sum(axis=0), tuple(np.flatnonzero(~np.isnan(given)).tolist())
    start = np.r_[np.log(class_prior(targets.sum(axis=1))), np.zeros(len(labels))]
    regression = LogisticModel(
        targets,
        row_weights,
        offset=np.full(len(row_weights), -np.inf),
        degrees=np.vstack([np.ones(targets.shape), *degrees]),
        labels=np.array([*range(len(targets)), *labels]),
        weights=np.where(np.isnan(given), start, given),
        fixed=fixed,
    )
    # A second round, since written weights can leave the start far from the best.
    return regression.refitted().refitted().weights


def class_prior(class_rows: Floats) -> Floats:
    """Return each class's share of the rows, which is small but positive for one with none."""
    return np.where(class_rows > 0, class_rows / class_rows.sum(), EMPTY_CLASS_SHARE)


def softmax(scores: Floats) -> Floats:
    """Return probabilities from scores, both as classes × rows."""
    odds = np.exp(scores - scores.max(axis=0))
    return np.asarray(odds / odds.sum(axis=0))


def log_sum_exp(scores: Floats) -> Floats:
    """Return log Σ exp(score) for each row, over one class or more."""
    highest = scores.max(axis=0)
    return np.asarray(highest + np.log(np.exp(scores - highest).sum(axis=0)))
