"""The weighted rows that our learners work on, and the limits that a user sets them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reffr.engine.space import Floats, Ints, Mask, Space

# No rule could pay its price on a handful of rows, yet a user who tries four rows expects rules.
LEAST_WEIGHT = 40


class Limits(NamedTuple):
    rules: int | None = None  # the most
    conditions: int | None = None  # the most in one rule
    support: int = 0  # the fewest rows of its own class that a rule may rest on


@dataclass(frozen=True, eq=False)
class Sample:
    """Rows with weights. A number is held as a `Space` holds it, and a category as its code."""

    columns: Floats  # attributes × rows, with NaN for a missing value
    spans: Ints  # of each attribute
    categorical: Mask  # of each attribute
    ranked: Mask  # of each attribute: whether its numbers are the ranks of ordered categories
    labels: Ints  # of each row
    counts: Floats  # of each row: how many rows of the user's table it stands for
    class_weights: Floats  # of each class

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def classes(self) -> int:
        """How many classes there are."""
        return len(self.class_weights)

    @cached_property
    def weights(self) -> Floats:
        """Each row's weight in a likelihood. They sum to `LEAST_WEIGHT` or more."""
        weights = self.counts * self.class_weights[self.labels]
        return np.asarray(weights * max(1, LEAST_WEIGHT / weights.sum()))

    @cached_property
    def prior(self) -> Floats:
        """Each class's share of the weight."""
        return np.asarray(self.tally(slice(None)) / self.weights.sum())

    def tally(self, rows: Ints | Mask | slice) -> Floats:
        """Each class's weight among some of the rows."""
        return np.bincount(self.labels[rows], self.weights[rows], self.classes).astype(float)

    def tallies(self, groups: Ints, count: int, rows: Ints | Mask | slice = slice(None)) -> Floats:
        """Groups × classes: the weight among some of the rows, given every row's group."""
        cells = groups[rows] * self.classes + self.labels[rows]
        flat = np.bincount(cells, self.weights[rows], count * self.classes)
        return flat.reshape(count, self.classes).astype(float)

    def take(self, rows: Ints) -> "Sample":
        """Some of the rows."""
        return replace(
            self,
            columns=self.columns.take(rows, axis=1),
            labels=self.labels[rows],
            counts=self.counts[rows],
        )

    def on(self, attributes: Ints) -> "Sample":
        """The same rows, with some of the attributes."""
        return replace(
            self,
            columns=self.columns[attributes],
            spans=self.spans[attributes],
            categorical=self.categorical[attributes],
            ranked=self.ranked[attributes],
        )

    def merged(self) -> "Sample":
        """The rows sorted, and equal ones made one.

        So nothing later can depend on their order, or tell a weight of 2 from a repeated row.
        """
        keys = np.nan_to_num(self.columns, nan=-1)
        order = np.lexsort((self.counts, self.labels, *keys))
        keys, labels = keys[:, order], self.labels[order]
        differs = (keys[:, 1:] != keys[:, :-1]).any(axis=0) | (labels[1:] != labels[:-1])
        starts = np.flatnonzero(np.r_[True, differs])
        return replace(self.take(order[starts]), counts=np.add.reduceat(self.counts[order], starts))

    def space(self) -> Space:
        """The rows as the engine takes them, with a missing value a span past the rest."""
        tops = np.fmax.reduce(self.columns, axis=1, initial=0)
        past = np.maximum(tops, self.spans) + self.spans
        points = np.where(np.isnan(self.columns), past[:, None], self.columns)
        return Space(points.T.astype(np.int64, order="C"), self.spans, self.labels)
