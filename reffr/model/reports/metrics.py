"""Figures on how predictions compare with the truth."""

from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask


class Outcomes(NamedTuple):
    """For each row that was tested. Classes are indices."""

    truth: Ints
    predicted: Ints
    majority: Ints  # the commonest class in the training of the model that predicted the row
    covered: Mask
    weights: Floats
    probabilities: Floats  # rows × the classes that a model knew

    def share(self, rows: Mask) -> float:
        return float(self.weights[rows].sum() / self.weights.sum())

    def confusion(self, classes: int) -> Floats:
        """True classes × predicted classes."""
        flat = np.bincount(self.truth * classes + self.predicted, self.weights, classes**2)
        return flat.reshape(classes, classes).astype(float)

    def auc(self) -> float | None:
        """The mean AUC of each class against the rest, over those that have rows on both sides."""
        areas = [
            area_under_curve(scores, self.truth == label, self.weights)
            for label, scores in enumerate(self.probabilities.T)
            if 0 < np.count_nonzero(self.truth == label) < len(self.truth)
        ]
        return float(np.mean(areas)) if areas else None


def area_under_curve(scores: Floats, positive: Mask, weights: Floats) -> float:
    """The chance that a positive row outscores a negative one, with a tie counting half."""
    _, levels = np.unique(scores, return_inverse=True)
    positives = np.bincount(levels, weights * positive)
    negatives = np.bincount(levels, weights * ~positive)
    beaten = np.cumsum(negatives) - negatives / 2
    return float((positives * beaten).sum() / positives.sum() / negatives.sum())
