"""A table under a *variant*: another similarity or aggregate than the paper's.

It is judged in floats, and on similarities, since 1 − R would lose a tiny product. Each similarity
comes with bounds on what a correct program may compute. They are equal where floats are exact.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product

import numpy as np

from reffr.common.arrays import Floats, Mask
from reffr.conformance.oracle.answers import Attributes
from reffr.conformance.oracle.approximations import NUDGE, are_inexact
from reffr.conformance.oracle.exact_table import CLOSE, ExactTable
from reffr.conformance.oracle.operators import aggregate_of, similarities_of
from reffr.conformance.oracle.options import CheckOptions
from reffr.conformance.oracle.rounding import Rounding
from reffr.conformance.oracle.verdict import DeclarationError

_FEW_ROWS = 64  # up to this many rows, the similarities of all are kept
_PROBE = np.array(list(product([0.3, 0.7, 0.9, 1], repeat=3))).T


class VariantTable(ExactTable):
    """The similarities of a table's rows. `row(x)` returns those of row x.

    never_rises: whether another attribute can only lower the aggregate, as with a t-norm
    """

    def __init__(self, table: ExactTable, options: CheckOptions, rounding: Rounding) -> None:
        vars(self).update(vars(table))
        self.options, self.slack = options, float(options.tolerance) + NUDGE
        self.similarities = similarities_of(options.similarity, self.scaled, options.ddof)
        self.aggregate = aggregate_of(options.aggregate)
        a, b, c = _PROBE
        one, two, three = (self.aggregate([a, b, c][:k]) for k in (1, 2, 3))
        self.never_rises = bool((two <= one + CLOSE).all() and (three <= two + CLOSE).all())
        self.is_minimum = np.array_equal(three, _PROBE.min(axis=0))
        self.is_product = np.allclose(three, a * b * c, rtol=CLOSE, atol=0)
        is_rounded = rounding.movable | (options.similarity == "sigma")
        self._errors = np.outer(is_rounded, [0, -1, 1]) * (2 * rounding.column_error + CLOSE)
        kept = _FEW_ROWS if len(self.labels) <= _FEW_ROWS else 1
        self.row = lru_cache(maxsize=kept)(lambda x: VariantRow(self, x))

    def degrees(self, x: int, a: int) -> Floats:
        """Return each row's similarity to x on attribute a: ours, the least and the greatest."""
        column, u = self.scaled[a], self.scaled[a, x]
        found = np.tile(column == u, (3, 1)).astype(float)
        if self.training.attributes[a].has_order and u >= 0:  # a missing value is −1
            v = column[column >= 0]
            errors = self._errors[a, : 3 if self._errors[a].any() else 1, None]
            moved = np.clip(v + errors * (v != u), 0, 1)
            each = self.similarities[a](np.full_like(moved, u), moved)
            found[:, column >= 0] = each[0], each.min(axis=0), each.max(axis=0)
        found[1:] *= 1 + np.outer([-NUDGE, NUDGE], are_inexact(found[0]))
        if "rules" in self.options.parts and found[2, x] < 1:
            raise DeclarationError(f"rules need a similarity of 1 for equal values, as for {u:g}")
        return np.asarray(np.minimum(found, 1))

    def covered(self, x: int, B: Sequence[int], radius: Fraction) -> Mask:
        return np.asarray(self.row(x).on(tuple(B))[0] > float(1 - radius) * (1 + NUDGE))

    def distance(self, x: int, y: int, B: Sequence[int]) -> Fraction:
        return min(Fraction(1), 1 - Fraction(self.row(x).on(tuple(B))[0, y]) + self.alpha)


class VariantRow:
    """The similarities of one row to every row. An array of 3 × rows is as in `degrees`.

    likest, low, high: the greatest similarity of an enemy on all the attributes, and its bounds.
        Similarities up to α count as α, so the consistence degree is 1 − likest + α.
    """

    def __init__(self, table: VariantTable, x: int) -> None:
        self.table, self.C = table, tuple(range(len(table.names)))
        self.enemies: Mask = table.labels != table.labels[x]
        self.degrees = np.array([table.degrees(x, a) for a in self.C])
        self.on, self.inside = cache(self._on), cache(self._inside)
        self.likest, self.low, self.high = self.greatest(self.on(self.C), self.enemies).tolist()

    def greatest(self, degrees: Floats, rows: Mask) -> Floats:
        """Return the greatest of the similarities of these rows, and at least α."""
        return np.asarray(degrees[..., rows].max(axis=-1, initial=float(self.table.alpha)))

    def with_each(self, B: Attributes, others: list[int]) -> Floats:
        """Return the similarities on B and each of the other attributes, as 3 × others × rows."""
        if not self.table.aggregate.is_symmetric:
            return np.stack([self.on((*B, a)) for a in others], axis=1)
        joined = self.table.aggregate([*(self.degrees[b] for b in B), self.degrees[others]])
        return self._widened(joined.swapaxes(0, 1), len(B) + 1)

    def _on(self, B: Attributes) -> Floats:
        if not B:
            return np.ones(self.degrees.shape[1:])
        return self._widened(self.table.aggregate([self.degrees[a] for a in sorted(B)]), len(B))

    def _widened(self, joined: Floats, count: int) -> Floats:
        """Add the tolerance to each bound that is inexact, as a mean of three degrees may be."""
        ours, low, high = joined
        is_inexact = (low != high) | are_inexact(ours)
        if not self.table.never_rises and count.bit_count() > 1:
            is_inexact |= ours > 0
        slack = self.table.slack * is_inexact
        return np.array([ours, low - slack, high + slack])

    def _inside(self, B: Attributes) -> tuple[Mask, Mask]:
        """Return the rows that every correct program finds inside the rule on B, and that some may.

        A program may use the tolerance as an epsilon. An enemy is outside for sure if its
        similarity on B is, to the last bit, that on all the attributes.
        """
        table, (ours, low, high) = self.table, self.on(B)
        rest = np.delete(self.degrees[:, 1], B, axis=0).min(axis=0, initial=1)
        is_same = np.full(len(ours), len(B) == len(self.C))
        if table.is_minimum:
            is_same |= (rest > high) | (rest == 1)
        elif table.is_product:  # the order of two factors does not matter
            is_same |= (rest == 1) & ((self.degrees[:, 1] < 1).sum(axis=0) <= 2)
        return low > self.high + table.slack, (high > self.low) & ~(is_same & self.enemies)

    def key(self, B: Attributes) -> tuple[Mask, Mask]:
        """Return the enemies that are surely in the key set of B, and those that may be."""
        surely, maybe = self.inside(tuple(sorted(B)))
        return surely & self.enemies, maybe & self.enemies
