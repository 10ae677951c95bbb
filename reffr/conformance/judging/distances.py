"""Distances that are screened in floats, with every close call settled in fractions."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask

CLOSE = 1e-14  # far above the error of a screened distance, which is a few times 1e-16


class Surroundings:
    """One row's distances to some other rows, without α and capped at 1 − α.

    distances: attributes × others, as floats
    others: the indices of those rows in the table
    cells: attributes × others, a number for each distance that `exact` turns into its fraction.
        Without `exact`, the floats are the truth.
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
        """Attributes × others: whether the attribute alone keeps that row outside the radius."""
        return self.reaches(self.radius)

    def reaches(self, radius: Fraction) -> Mask:
        """Attributes × others: whether the distance is at least a radius."""
        levels, values = self._settled(float(radius), slice(None))
        return levels >= sum(value < radius for value in values)

    def nearest(self, B: Iterable[int]) -> tuple[Fraction, int]:
        """The least distance on B, and a row at that distance."""
        B = list(B)
        if not len(self.others):
            return self.cap, -1
        if not B:
            return Fraction(0), int(self.others[0])
        on_B = self.distances[B].max(axis=0)
        close = np.flatnonzero(on_B <= on_B.min() + CLOSE)
        levels, values = self._settled(on_B.min(), close)
        i = levels[B].max(axis=0).argmin()
        return values[levels[B, i].max()], int(self.others[close[i]])

    def key(self, B: Sequence[int]) -> Ints:
        """The positions in `others` of the key set."""
        return np.flatnonzero(~self.discerns[list(B)].any(axis=0) & (self.radius > 0))

    def differs(self, a: int, key: Ints) -> bool:
        """Whether an attribute might be above 0 anywhere on the key set."""
        if self.exact is None or self.distances[a, key].any():
            return bool(self.distances[a, key].any())
        return any(map(self.exact, set(self.cells[a, key].tolist())))

    def scores(self, B: Sequence[int], key: Ints) -> Floats:
        """For each attribute outside B, about the least distance with it added."""
        return _reached(self.distances[:, key], B, float(self.radius))

    def best(self, B: Sequence[int], algorithm: str) -> list[int]:
        """Every attribute that the algorithm may add to B next."""
        key = self.key(B)
        discerned = self.discerns[:, key].sum(axis=1)
        # An attribute that empties the key set reaches the radius, and no other does.
        if algorithm == "dvr" or discerned.max() == len(key):
            return _greatest(discerned)
        scores = self.scores(B, key)
        if np.count_nonzero(scores >= scores.max() - CLOSE) > 1:
            # A close call: score again, with each distance replaced by its exact rank.
            on_B = self.distances[list(B)][:, key].max(axis=0, initial=0)
            levels, values = self._settled(scores.max(), key[on_B <= scores.max() + CLOSE])
            scores = _reached(levels.astype(float) + 1, B, len(values) + 1)
        return _greatest(scores)

    def _settled(self, pivot: float, which: Ints | slice) -> tuple[Ints, list[Fraction]]:
        """The exact values close to a pivot, ascending, and each distance's index among them.

        A distance that is clearly less gets -1, and one that is clearly more gets their number.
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


def _reached(distances: Floats, B: Sequence[int], most: float) -> Floats:
    """For each attribute, the least distance on B with it added, up to `most`; -1 if it is in B."""
    on_B = distances[list(B)].max(axis=0, initial=0)
    scores = np.maximum(distances, on_B).min(axis=1, initial=most)
    scores[list(B)] = -1
    return np.asarray(scores)


def _greatest(scores: Floats | Ints) -> list[int]:
    """Every attribute that has the greatest score."""
    return [int(a) for a in np.flatnonzero(scores == scores.max())]
