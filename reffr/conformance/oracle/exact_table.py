"""The table that is judged, and the distances in it, exact at any precision.

Distances are compared in floats first. Any that are within `CLOSE` of each other are compared again
in fractions, so no verdict depends on our own rounding.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from math import lcm

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.data.attributes import Attribute
from reffr.data.scale import decimal
from reffr.data.training_set import Training
from reffr.engine.space import Space
from reffr.theory import min_max_scaled

CLOSE = 1e-14  # far above the error of a distance in floats, which is a few times 1e-16
_MAX_ENGINE_SPAN = 10**7  # the steps in a column up to which the engine is exact
_MISSING = Fraction(-1)


class EnemyDistances:
    """The distances from one row to its enemies, without α and capped at 1 − α.

    `ExactTable.covered` also uses this class, for the distances to all rows.

    distances: attributes × others, as floats
    others: the indices of those rows in the table
    cells: attributes × others, an id for each distance
    cap: 1 − α
    exact: maps such an id to the distance as a fraction. If it is None, the floats are exact.
    """

    def __init__(
        self,
        distances: Floats,
        others: Ints,
        cells: Ints,
        cap: Fraction,
        exact: Callable[[int], Fraction] | None,
    ) -> None:
        self.distances, self.others, self.cells = np.minimum(distances, float(cap)), others, cells
        self.cap, self.exact = cap, exact
        self.attributes = range(len(distances))

    @cached_property
    def radius(self) -> Fraction:
        """The distance to the nearest of the others, on all the attributes."""
        return self.nearest(self.attributes)[0]

    @cached_property
    def discerns(self) -> Mask:
        """Whether each attribute alone keeps each row outside the radius: attributes × others."""
        return self.reaches(self.radius)

    def reaches(self, radius: Fraction) -> Mask:
        """Whether each distance is at least `radius`, as attributes × others."""
        levels, values = self._exact_ranks(float(radius), slice(None))
        return levels >= sum(value < radius for value in values)

    def nearest(self, B: Iterable[int]) -> tuple[Fraction, int]:
        """Return the least distance on B, and a row at that distance, or -1 if there is none."""
        B = list(B)
        if not len(self.others):
            return self.cap, -1
        if not B:
            return Fraction(0), int(self.others[0])
        on_B = self.distances[B].max(axis=0)
        close = np.flatnonzero(on_B <= on_B.min() + CLOSE)
        levels, values = self._exact_ranks(on_B.min(), close)
        i = levels[B].max(axis=0).argmin()
        return values[levels[B, i].max()], int(self.others[close[i]])

    def key(self, B: Sequence[int]) -> Ints:
        """Return the key set of B (Definition 4.1), as positions in `others`."""
        return np.flatnonzero(~self.discerns[list(B)].any(axis=0) & (self.radius > 0))

    def differs(self, a: int, key: Ints) -> bool:
        """Whether the distance on attribute a is above 0 for any row of the key set."""
        if self.exact is None or self.distances[a, key].any():
            return bool(self.distances[a, key].any())
        return any(map(self.exact, set(self.cells[a, key].tolist())))

    def scores(self, B: Sequence[int], key: Ints) -> Floats:
        """Return for each attribute the least distance once it is added to B, in floats."""
        return _scores_with_each(self.distances[:, key], B, float(self.radius))

    def best(self, B: Sequence[int], algorithm: str) -> list[int]:
        """Return every attribute that the algorithm may add to B next, under some tie-break."""
        key = self.key(B)
        discerned = self.discerns[:, key].sum(axis=1)
        # An attribute that empties the key set reaches the radius, and no other does.
        if algorithm == "dvr" or discerned.max() == len(key):
            return _argmax_ties(discerned)
        scores = self.scores(B, key)
        if np.count_nonzero(scores >= scores.max() - CLOSE) > 1:
            # A near tie: score again, with each distance replaced by its exact rank.
            on_B = self.distances[list(B)][:, key].max(axis=0, initial=0)
            levels, values = self._exact_ranks(scores.max(), key[on_B <= scores.max() + CLOSE])
            scores = _scores_with_each(levels.astype(float) + 1, B, len(values) + 1)
        return _argmax_ties(scores)

    def _exact_ranks(self, pivot: float, which: Ints | slice) -> tuple[Ints, list[Fraction]]:
        """Rank the distances that are close to `pivot` by their exact values.

        Return each distance's rank, and the distinct exact values in ascending order. A distance
        that is clearly smaller gets the rank -1, and one that is clearly larger gets the number of
        values.
        """
        distances = self.distances[:, which]
        if self.exact is None:
            value = self.cap if pivot == float(self.cap) else Fraction(pivot)
            return np.sign(distances - pivot).astype(np.int64), [value]
        close = np.abs(distances - pivot) <= CLOSE
        cells, inverse = np.unique(self.cells[:, which][close], return_inverse=True)
        exact = [min(self.exact(cell), self.cap) for cell in cells.tolist()]
        values = sorted(set(exact))
        levels = np.where(distances < pivot, -1, len(values))
        levels[close] = np.array([values.index(value) for value in exact], dtype=np.int64)[inverse]
        return levels, values


def _scores_with_each(distances: Floats, B: Sequence[int], cap: float) -> Floats:
    """Return the least distance on B plus each attribute, up to `cap`, or -1 for one in B."""
    on_B = distances[list(B)].max(axis=0, initial=0)
    scores = np.maximum(distances, on_B).min(axis=1, initial=cap)
    scores[list(B)] = -1
    return np.asarray(scores)


def _argmax_ties(scores: Floats | Ints) -> list[int]:
    """Return every attribute that has the greatest score."""
    return [int(a) for a in np.flatnonzero(scores == scores.max())]


class ExactTable:
    """A min-max scaled table. A category or missing value is at least 1 from any other value.

    values: the different values of each column in turn, as fractions
    cells: attributes × rows, each value's index in `values`
    scaled: attributes × rows, each value as a float
    space: the table for the engine, or None if a column is too fine for that to be exact
    """

    def __init__(self, training: Training, alpha: Fraction) -> None:
        self.training, self.alpha, self.labels = training, alpha, training.labels
        self.names = [attribute.name for attribute in training.attributes]
        self.values: list[Fraction] = []
        self._column_of: list[int] = []  # for each of the values
        cells, spans = [], []
        for a, (attribute, column) in enumerate(zip(training.attributes, training.values)):
            values, codes = _distinct(attribute, column)
            cells.append(codes + len(self.values))
            self.values += values
            self._column_of += [a] * len(values)
            spans.append(lcm(*(value.denominator for value in values)))
        self.cells = np.array(cells)
        self.scaled: Floats = np.array(self.values, dtype=float)[self.cells]
        self.space = Space(*training.scaled(), alpha) if max(spans) <= _MAX_ENGINE_SPAN else None
        self._enemies_of = lru_cache(maxsize=1)(self._rows_outside)

    def enemy_distances(self, x: int) -> EnemyDistances:
        """Return the distances from row x to its enemies. The last class's enemies are cached."""
        rows, scaled, cells = self._enemies_of(int(self.labels[x]))
        return self._distances(x, rows, np.abs(scaled - self.scaled[:, [x]]), cells)

    def covered(self, x: int, B: Sequence[int], radius: Fraction) -> Mask:
        """Whether each row is within a radius of row x, on B."""
        everyone, B = np.arange(len(self.labels)), list(B)
        distances = np.abs(self.scaled[B] - self.scaled[B, x][:, None])
        reached = self._distances(x, everyone, distances, self.cells[B]).reaches(radius)
        return np.asarray(~reached.any(axis=0) & (radius > 0))

    def distance(self, x: int, y: int, B: Sequence[int]) -> Fraction:
        """Return the distance between two rows on B, with α and capped at 1."""
        gaps = (abs(self.values[self.cells[a, x]] - self.values[self.cells[a, y]]) for a in B)
        return min(Fraction(1), max(gaps, default=0) + self.alpha)

    def _rows_outside(self, label: int) -> tuple[Ints, Floats, Ints]:
        """Return the rows outside a class, and their columns of `scaled` and `cells`."""
        rows = np.flatnonzero(self.labels != label)
        return rows, self.scaled.take(rows, axis=1), self.cells.take(rows, axis=1)

    def _distances(self, x: int, others: Ints, distances: Floats, cells: Ints) -> EnemyDistances:
        def exact(cell: int) -> Fraction:
            own_cell = int(self.cells[self._column_of[cell], x])
            return abs(self.values[cell] - self.values[own_cell])

        return EnemyDistances(distances, others, cells, 1 - self.alpha, exact)


def _distinct(attribute: Attribute, column: Floats) -> tuple[list[Fraction], Ints]:
    """Return a column's distinct scaled values, with "missing" last, and each row's index."""
    distinct, codes = np.unique(column, return_inverse=True)
    known = [decimal(value) for value in distinct[~np.isnan(distinct)].tolist()]
    if attribute.has_order:
        scaled = min_max_scaled([value] for value in known)
        known = [value for (value,) in scaled if isinstance(value, Fraction)]
    return [*known, _MISSING], codes
