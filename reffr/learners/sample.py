"""The weighted rows that our learners work on, and the class frequencies among them."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Literal, NamedTuple

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.engine.space import Space
from reffr.learners.conditions import Antecedent, conjunction

PRIOR_STRENGTH = 2  # imaginary rows, which keep a rule with few rows from being certain
MAX_OUTLIERS, MIN_ORDINARY_VALUES = 3, 5  # distinct values at each end, and between them

ValueKind = Literal["number", "rank", "category"]


class Limits(NamedTuple):
    """The options of `fit` that restrict the search."""

    rules: int | None = None  # max_rules
    conditions: int | None = None  # max_conditions
    support: int = 0  # min_support: the fewest rows of its own class that a rule must cover
    price: float = 1  # multiplies every penalty


@dataclass(frozen=True, eq=False)
class SortedValues:
    """The distinct values of one column, ascending. A category is its code, or else its rank."""

    kind: ValueKind
    values: Floats
    points: Ints  # each value as the engine's whole number
    span: int  # the difference in points that is a distance of 1
    units: Floats  # a threshold is rounded to a multiple of one of these; the coarsest is first
    whole: bool = True  # whether the table has only whole numbers here, as in a date or a rank
    noisy: bool = False  # whether the table's own values differ from these by float32's noise

    @classmethod
    def of(cls, kind: ValueKind, column: Floats, points: Ints, span: int) -> "SortedValues":
        """Build one from each row's value and point, with no units yet."""
        known = ~np.isnan(column)
        values, first = np.unique(column[known], return_index=True)
        return cls(kind, values, points[known][first], span, np.ones(0))

    @cached_property
    def outliers(self) -> Floats:
        """The few values at either end that lie farther from the rest than the rest is wide.

        They are usually codes, such as -9999 for an unknown age. So are a few negative whole
        numbers that stand apart from a column with no others, such as -9, -8 and -7.
        """
        halves, count = self.values / 2, len(self.values)  # halving prevents an overflow
        gaps = np.r_[np.inf, np.diff(halves), np.inf]  # gaps[i] lies just below value i
        for low, high in product(range(MAX_OUTLIERS, -1, -1), repeat=2):
            if self.kind == "number" and count - low - high >= MIN_ORDINARY_VALUES:
                width, below = halves[-1 - high] - halves[low], halves[:low]
                by_sign = low == (halves < 0).sum() and not (below % 0.5).any() and gaps[low] > 0.5
                if (by_sign or gaps[low] > width) and gaps[-1 - high] > width:
                    return np.asarray(np.r_[self.values[:low], self.values[count - high :]])
        return np.empty(0)

    def to_points(self, column: Floats) -> Ints:
        """Return values as the engine's whole numbers. A missing one lies a span past the rest."""
        past = max(int(self.points.max(initial=0)), self.span) + self.span
        return np.asarray(np.r_[self.points, past][np.searchsorted(self.values, column)])

    def within(self, low: Ints, high: Ints) -> tuple[Ints, Ints]:
        """Return the indices of the first and the last value in each range of points."""
        return np.searchsorted(self.points, low), np.searchsorted(self.points, high, "right") - 1


@dataclass(frozen=True, eq=False)
class Sample:
    """Labelled rows with weights. Numbers are in the user's units, and categories are codes."""

    columns: Floats  # attributes × rows, with NaN for a missing value
    distinct: list[SortedValues]  # one for each attribute
    labels: Ints  # each row's class, from 0
    counts: Floats  # how many rows of the user's table each row stands for
    classes: int
    weight_scale: float = 1  # multiplies the counts in a likelihood; over 1 only on a tiny table

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def categorical(self) -> Mask:
        """For each attribute, whether its values have no order."""
        return np.array([column.kind == "category" for column in self.distinct], dtype=bool)

    @cached_property
    def weights(self) -> Floats:
        """Each row's weight in a likelihood."""
        return self.counts * self.weight_scale

    @cached_property
    def prior(self) -> Floats:
        """Each class's share of the weight."""
        return np.asarray(self.class_counts(slice(None)) / self.weights.sum())

    @property
    def minority(self) -> int:
        """The class with the least weight, or the last of several."""
        return self.classes - 1 - int(self.prior[::-1].argmin())

    def codes(self, a: int) -> list[float]:
        """Return the outliers of attribute a that are whole numbers and occur more than once.

        One above the rest may be just a large count, unless it starts as 77, 98 or 999 do.
        """
        distinct, column = self.distinct[a], self.columns[a]
        whole = [v for v in distinct.outliers.tolist() if v.is_integer() and not distinct.noisy]
        codes = [v for v in whole if v in distinct.values[:3] or re.match("[6-9]{2}", str(v))]
        return [code for code in codes if self.counts[column == code].sum() > 1]

    def class_counts(self, rows: Ints | Mask | slice) -> Floats:
        """Return each class's weight among some of the rows."""
        return np.bincount(self.labels[rows], self.weights[rows], self.classes).astype(float)

    def crosstab(self, groups: Ints, count: int, rows: Ints | Mask | slice = slice(None)) -> Floats:
        """Return the weight in each group × class among some rows, given every row's group."""
        cells = groups[rows] * self.classes + self.labels[rows]
        flat = np.bincount(cells, self.weights[rows], count * self.classes)
        return flat.reshape(count, self.classes).astype(float)

    def degrees(self, antecedent: Antecedent) -> Floats:
        """Return the degree, from 0 to 1, to which each row meets a rule."""
        return conjunction((test.degrees(self.columns[a]) for a, test in antecedent), len(self))

    def meets(self, antecedent: Antecedent) -> Mask:
        """Return whether each row meets a rule to any degree."""
        return self.degrees(antecedent) > 0

    def take(self, rows: Ints) -> "Sample":
        """Return a sample with only these rows."""
        return replace(
            self,
            columns=self.columns.take(rows, axis=1),
            labels=self.labels[rows],
            counts=self.counts[rows],
        )

    def select(self, attributes: Ints) -> "Sample":
        """Return a sample with only these attributes."""
        distinct = [self.distinct[a] for a in attributes]
        return replace(self, columns=self.columns[attributes], distinct=distinct)

    def deduplicated(self) -> "Sample":
        """Return the rows sorted, with equal rows merged into one and their counts added.

        No later step can then depend on the rows' order, or tell a weight of 2 from a repeat.
        """
        keys = np.where(np.isnan(self.columns), np.inf, self.columns)
        order = np.lexsort((self.counts, self.labels, *keys))
        keys, labels = keys[:, order], self.labels[order]
        differs = (keys[:, 1:] != keys[:, :-1]).any(axis=0) | (labels[1:] != labels[:-1])
        starts = np.flatnonzero(np.r_[True, differs])
        return replace(self.take(order[starts]), counts=np.add.reduceat(self.counts[order], starts))

    def space(self) -> Space:
        """Return the rows as the engine takes them."""
        points = list(map(SortedValues.to_points, self.distinct, self.columns))
        spans = np.array([column.span for column in self.distinct])
        return Space(np.column_stack(points), spans, self.labels)


def m_estimate(class_counts: Floats, prior: Floats, m: float = PRIOR_STRENGTH) -> Floats:
    """Return class probabilities from counts on the last axis, after adding m rows of the prior."""
    return np.asarray((class_counts + m * prior) / (class_counts.sum(axis=-1, keepdims=True) + m))


def rule_log_likelihood(class_counts: Floats, prior: Floats) -> Floats:
    """Return the log-likelihood of a rule's rows, from their class counts on the last axis."""
    return np.asarray((class_counts * np.log(m_estimate(class_counts, prior))).sum(axis=-1))
