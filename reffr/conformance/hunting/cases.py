"""A table that `check` tries, and which tables an implementation claims to handle.

Every number is a multiple of 2^-16, and every column is constant or spans 0 to 1. So sums and
differences are exact in any float from 32 bits up, and scaling changes nothing. A program that
scales gets each column shifted, and stretched by a power of two, which is still exact.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from reffr.common.arrays import Ints
from reffr.common.options import one_of, whole
from reffr.conformance.judging.relations import UNIT

FEATURES = ("alpha", "contradictions", "duplicates", "constant-columns", "one-class")
# The features that many a program is not meant for, each as in "a table with ...".
DEGENERATE = {
    "one-class": "one class",
    "contradictions": "contradictions",
    "constant-columns": "a constant column",
}
# For a program that scales: where each column in turn starts, and its span.
FRAMES = ((3, 4), (-1, 1 / 2), (-40, 64), (0, 2), (10, 1), (-1 / 4, 1 / 8), (100, 32))


class Case(NamedTuple):
    """A decision table, in whole numbers."""

    steps: Ints  # rows × attributes, in units of 2^-16
    labels: Ints
    alpha: int  # in the same units

    def normal(self) -> "Case":
        """With each column's ends moved to 0 and 1, and its classes numbered from 0."""
        low, high = self.steps.min(axis=0), self.steps.max(axis=0)
        ends = np.where(self.steps == low, 0, np.where(self.steps == high, UNIT, self.steps))
        labels = np.unique(self.labels, return_inverse=True)[1]
        return Case(np.where(low < high, ends, self.steps), labels, self.alpha)

    @property
    def size(self) -> tuple[int, ...]:
        """What shrinking lowers: the cells, then the classes, the binary digits and the values."""
        numbers = np.append(self.steps, self.alpha)
        last_bit = np.maximum(numbers & -numbers, 1)
        digits = np.where(numbers > 0, 17 - np.log2(last_bit), 0)
        return self.steps.size, int(self.labels.max()), int(digits.sum()), int(numbers.sum())

    @property
    def key(self) -> str:
        """What equal cases share."""
        return repr((self.steps.tolist(), self.labels.tolist(), self.alpha))

    @property
    def features(self) -> set[str]:
        """Those of `FEATURES` that it has."""
        rows = [row.tobytes() for row in self.steps]
        labelled = set(zip(rows, self.labels.tolist()))
        present = {
            "alpha": self.alpha > 0,
            "contradictions": len(labelled) > len(set(rows)),
            "duplicates": len(labelled) < len(rows),
            "constant-columns": (np.ptp(self.steps, axis=0) == 0).any(),
            "one-class": self.labels.max() == 0,
        }
        return {feature for feature in FEATURES if present[feature]}

    @property
    def degeneracies(self) -> set[str]:
        return self.features.intersection(DEGENERATE)


@dataclass(frozen=True)
class Scope:
    """What an implementation claims to handle."""

    without: Collection[str]
    max_rows: int
    max_attributes: int

    def __post_init__(self) -> None:
        for feature in self.without:
            one_of("without", feature, FEATURES)
        whole("max_rows", self.max_rows, 2)
        whole("max_attributes", self.max_attributes, 1)

    def excluding(self, features: Collection[str]) -> "Scope":
        return replace(self, without=[*self.without, *features])

    def up_to(self, rows: int, attributes: int) -> "Scope":
        """With no table larger than that."""
        return Scope(self.without, min(self.max_rows, rows), min(self.max_attributes, attributes))

    def admits(self, case: Case) -> bool:
        """Whether a case has two rows or more, and none of the features that are ruled out."""
        return len(case.labels) >= 2 and case.features.isdisjoint(self.without)


def as_message(case: Case, unscaled: bool) -> dict[str, Any]:
    """A case as an implementation gets it."""
    values = case.steps / UNIT
    if unscaled:
        starts, spans = np.resize(FRAMES, (values.shape[1], 2)).T
        values = starts + spans * values
    return {"values": values.tolist(), "labels": case.labels.tolist(), "alpha": case.alpha / UNIT}


def coarsened(case: Case) -> Case:
    """With every number rounded to a sixteenth."""
    step = UNIT // 16
    return Case(rounded(case.steps, step), case.labels, case.alpha // step * step).normal()


def rounded(steps: Ints, step: int) -> Ints:
    """Each number at the nearest multiple of a step."""
    return (steps + step // 2) // step * step
