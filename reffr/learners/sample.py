"""The weighted rows that our learners work on, and the limits that a user sets them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.engine.space import Space
from reffr.learners.ladder import Ladder
from reffr.learners.sides import Sides


class Limits(NamedTuple):
    rules: int | None = None  # the most
    conditions: int | None = None  # the most in one rule
    support: int = 0  # the fewest rows of its own class that a rule may rest on
    price: float = 1  # multiplies every price


@dataclass(frozen=True, eq=False)
class Sample:
    """Rows with weights. A number is the user's own, and a category is its code."""

    columns: Floats  # attributes × rows, with NaN for a missing value
    ladders: list[Ladder]  # of each attribute
    labels: Ints  # of each row
    counts: Floats  # of each row: how many rows of the user's table it stands for
    classes: int
    boost: float = 1  # the weight of one such row in a likelihood

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def categorical(self) -> Mask:
        """For each attribute, whether its values have no order."""
        return np.array([ladder.kind == "category" for ladder in self.ladders], dtype=bool)

    @cached_property
    def weights(self) -> Floats:
        """Each row's weight in a likelihood."""
        return self.counts * self.boost

    @cached_property
    def prior(self) -> Floats:
        """Each class's share of the weight."""
        return np.asarray(self.tally(slice(None)) / self.weights.sum())

    @property
    def rarest(self) -> int:
        """The class with the least weight, or the last of several."""
        return self.classes - 1 - int(self.prior[::-1].argmin())

    def tally(self, rows: Ints | Mask | slice) -> Floats:
        """Each class's weight among some of the rows."""
        return np.bincount(self.labels[rows], self.weights[rows], self.classes).astype(float)

    def tallies(self, groups: Ints, count: int, rows: Ints | Mask | slice = slice(None)) -> Floats:
        """Groups × classes: the weight among some of the rows, given every row's group."""
        cells = groups[rows] * self.classes + self.labels[rows]
        flat = np.bincount(cells, self.weights[rows], count * self.classes)
        return flat.reshape(count, self.classes).astype(float)

    def degrees(self, sides: Sides) -> Floats:
        """Each row's degree in a rule: the product of its degrees in the sides."""
        product = np.ones(len(self))
        for a, side in sides:
            product *= side.degrees(self.columns[a])
        return product

    def meets(self, sides: Sides) -> Mask:
        """Whether each row meets a rule, to any degree."""
        return self.degrees(sides) > 0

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
        ladders = [self.ladders[a] for a in attributes]
        return replace(self, columns=self.columns[attributes], ladders=ladders)

    def merged(self) -> "Sample":
        """The rows sorted, and equal ones made one.

        So nothing later can depend on their order, or tell a weight of 2 from a repeated row.
        """
        keys = np.where(np.isnan(self.columns), np.inf, self.columns)
        order = np.lexsort((self.counts, self.labels, *keys))
        keys, labels = keys[:, order], self.labels[order]
        differs = (keys[:, 1:] != keys[:, :-1]).any(axis=0) | (labels[1:] != labels[:-1])
        starts = np.flatnonzero(np.r_[True, differs])
        return replace(self.take(order[starts]), counts=np.add.reduceat(self.counts[order], starts))

    def space(self) -> Space:
        """The rows as the engine takes them."""
        points = [ladder.to_points(column) for ladder, column in zip(self.ladders, self.columns)]
        spans = np.array([ladder.span for ladder in self.ladders])
        return Space(np.column_stack(points), spans, self.labels)
