"""Algorithms 2.1, 3.1 and 4.1 as they are written, on floats, for any similarity and aggregate.

A distance S(N(R), α) never rises with the similarity R. So the searches compare similarities, in
which a tiny product keeps its digits. A row's *level* is the similarity of its nearest enemy on all
the attributes, and its rule covers the rows that are more similar than that.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.engine import cover, extraction
from reffr.engine.classifiers import CLASSIFIERS
from reffr.engine.functions import ArrayAggregate, ArraySimilarity
from reffr.engine.progress import watched
from reffr.engine.space import Family, Rules

EQUAL = 1 + 1e-12  # two similarities within this factor are equal, whatever rounding did to them


@dataclass(frozen=True)
class Variant:
    """How alike two rows are. A cell is a number from 0 to 1, or else negative or NaN.

    similarities: one for each attribute. A cell that is no number is like itself alone.
    """

    similarities: tuple[ArraySimilarity, ...]
    aggregate: ArrayAggregate
    family: Family

    @property
    def ends(self) -> tuple[float, float]:
        """The least and the greatest similarity that the distance tells from those beyond."""
        name, alpha = self.family
        return float(alpha) * (name == "lukasiewicz"), 1 - float(alpha) * (name == "minimum")


def degrees_of(similarity: ArraySimilarity, u: Floats, v: Floats) -> Floats:
    """Return the similarity of each pair of cells."""
    are_numbers = (u >= 0) & (v >= 0)
    if are_numbers.all():
        return similarity(u, v)
    degrees = np.where((u == v) | (np.isnan(u) & np.isnan(v)), 1.0, 0.0)
    degrees[are_numbers] = similarity(u[are_numbers], v[are_numbers])
    return degrees


def is_covered(similarities: Floats, level: float) -> Mask:
    """Whether each similarity is above a level, by more than the searches allow for rounding."""
    return np.asarray(similarities > level * EQUAL**2)


class Relation:
    """A table under a variant. It holds few rows' degrees at a time, so its memory is linear.

    cells: attributes × rows
    levels: each row's, once `reduce` has had that row
    """

    def __init__(self, variant: Variant, cells: Floats, labels: Ints) -> None:
        self.variant, self.cells, self.labels = variant, cells, labels
        self.levels = np.zeros(len(labels))
        # A similarity is computed once for each distinct value, in one call for each function.
        distinct, codes = zip(*(np.unique(column, return_inverse=True) for column in cells))
        sizes = list(map(len, distinct))
        self._values, self._owners = np.concatenate(distinct), np.repeat(range(len(cells)), sizes)
        self._codes = np.array(codes) + (np.cumsum(sizes) - sizes)[:, None]
        functions = np.array(variant.similarities)[self._owners]
        self._parts = [(f, np.flatnonzero(functions == f)) for f in set(variant.similarities)]
        self._enemies = lru_cache(maxsize=1)(lambda k: self._codes.compress(labels != k, axis=1))
        self._degrees = lru_cache(extraction.HELD_BYTES // self._values.nbytes)(self._compared)

    def reduce(self, rows: Ints, name: str) -> Rules:
        """Return the rules of some rows. A radius is above 0 unless the row is contradicted."""
        reducts = np.zeros((len(rows), len(self.cells)), dtype=bool)
        by_class = np.argsort(self.labels[rows], kind="stable")
        for i in watched(by_class.tolist(), len(rows), "reducts"):
            R = self._degrees(rows[i]).take(self._enemies(self.labels[rows[i]]))
            search = _Search(R, self.variant)
            forward = search.dvr() if name == "dvr" else search.cvr(key_set_only=name == "a-cvr")
            reducts[i, search.backward(forward)] = True
            self.levels[rows[i]] = search.level
        return Rules(rows, reducts, (self.variant.ends[1] - self.levels[rows] * EQUAL**2).clip(0))

    def classify(self, name: str, beta: Fraction, delta: int, seed: int) -> Rules:
        """Return the rules that the named classifier keeps, by the exact engine's extractions."""
        reduction, extract = CLASSIFIERS[name]
        # As one class, since with some aggregates A-CVR's rule can cover an enemy.
        table = extraction.Covering(np.zeros_like(self.labels), self.covers)
        if extract is None:
            return extraction.batched(table, lambda T: self.reduce(T, reduction), beta, delta, seed)
        return extract(table, self.reduce(np.arange(len(self.labels)), reduction))

    def covers(self, rules: Rules, among: Ints) -> Iterator[int]:
        """Yield each rule's cover, as `cover.covers` does."""
        codes = self._codes[:, among]
        for x, B in zip(watched(rules.rows, len(rules.rows), "covers"), rules.reducts):
            R = self._degrees(x).take(codes[B])
            joined = self.variant.aggregate.joined(R) if len(R) else np.ones(len(among))
            yield cover.pack(is_covered(joined, self.levels[x]))

    def _compared(self, x: int) -> Floats:
        """Return the similarity of row x to each distinct value of each attribute."""
        centres, degrees = self.cells[:, x].take(self._owners), np.empty(len(self._values))
        if len(self._parts) == 1:
            return degrees_of(self._parts[0][0], centres, self._values)
        for function, part in self._parts:
            degrees[part] = degrees_of(function, centres[part], self._values[part])
        return degrees


class _Search:
    """The searches for one row. R holds its similarity to each enemy, as attributes × enemies."""

    def __init__(self, R: Floats, variant: Variant) -> None:
        self.R, self.aggregate, (self.low, self.high) = R, variant.aggregate, variant.ends
        self.level = self.nearest(self.aggregate.joined(R))
        self.limit = self.level * EQUAL  # a more similar enemy is in the key set

    def nearest(self, similarities: Floats) -> float:
        """Return the greatest of some similarities, which stands for a consistence degree."""
        # On a short array, argmax is several times as fast as max.
        greatest = similarities.item(similarities.argmax()) if len(similarities) else 0.0
        return min(max(float(greatest), self.low), self.high)

    def cvr(self, key_set_only: bool) -> list[int]:
        """Run the forward steps of CVR, or of A-CVR, which keeps only the key set in R."""
        R, B, on_B = self.R, list[int](), np.ones(self.R.shape[1])
        nearest = self.nearest(on_B)
        while nearest > self.limit and len(B) < len(R):
            with_each = self.aggregate.with_each(R, B, on_B)
            scores = np.minimum(with_each.max(axis=1), self.high)
            scores.put(B, np.inf)
            # Sig₂ counts no gain beyond the level. Of those that tie, the first wins.
            least = max(scores[scores.argmin()], self.level if key_set_only else self.low)
            best = int((scores <= least * EQUAL).argmax())
            B, on_B, nearest = [*B, best], with_each[best], scores[best]
            if key_set_only:
                key = on_B > self.limit
                R, on_B = R.compress(key, axis=1), on_B[key]
        return B

    def dvr(self) -> list[int]:
        """Run the forward steps of DVR."""
        discerns = self.R.clip(self.low, self.high) <= self.limit
        B: list[int] = np.unique(discerns[:, discerns.sum(axis=0) == 1].argmax(axis=0)).tolist()
        while (discerns := discerns[:, ~discerns[B].any(axis=0)]).size:
            B.append(int(discerns.sum(axis=1).argmax()))
        return B

    def backward(self, P: list[int]) -> list[int]:
        """Drop, in order, each attribute without which the consistence degree is the same."""
        kept, on_kept, join = list[int](), np.ones(self.R.shape[1]), self.aggregate.ufunc
        later = [np.ones_like(on_kept)]  # the last is the aggregate of those still to come
        if join:
            later = list(accumulate(self.R[P[:0:-1]], join, initial=later[0]))
        for i, b in enumerate(P):
            if join:
                without = join(on_kept, later.pop())
            else:
                rest = sorted([*kept, *P[i + 1 :]])
                without = self.aggregate.joined(self.R[rest]) if rest else later[0]
            if not self.level / EQUAL <= self.nearest(without) <= self.limit:
                kept.append(b)
                on_kept = join(on_kept, self.R[b]) if join else on_kept
        return kept
