"""Distances that are screened in floats, with every close call settled in fractions."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from math import lcm

import numpy as np

from reffr.data.scaling import decimal
from reffr.data.training import Training
from reffr.engine.space import Floats, Ints, Mask, Space

CLOSE = 1e-14  # far above the error of a screened distance, which is a few times 1e-16
_COARSE = 10**7  # the span up to which the engine is exact


class Surroundings:
    """One row's distances to some other rows, attributes × rows, without α and capped at 1 − α.

    `cells` numbers each distance for `exact`. Without `exact`, the floats are the truth.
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
        return self.nearest(self.attributes)[0]

    @cached_property
    def discerns(self) -> Mask:
        return self.reaches(self.radius)

    def reaches(self, radius: Fraction) -> Mask:
        levels, values = self._settled(float(radius), slice(None))
        return levels >= sum(value < radius for value in values)

    def nearest(self, B: Iterable[int]) -> tuple[Fraction, int]:
        """The least distance on B, and a row at that distance."""
        B = list(B)
        if not len(self.others) or not B:
            return (Fraction(0), int(self.others[0])) if len(self.others) else (self.cap, -1)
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
            near = key[
                self.distances[list(B)][:, key].max(axis=0, initial=0) <= scores.max() + CLOSE
            ]
            levels, values = self._settled(scores.max(), near)
            scores = _reached(levels.astype(float) + 1, B, len(values) + 1)
        return _greatest(scores)

    def _settled(self, pivot: float, which: Ints | slice) -> tuple[Ints, list[Fraction]]:
        """The exact values close to a pivot, ascending, and each distance's index among them.

        A distance that is clearly less gets -1, and one that is clearly more gets their number.
        """
        distances = self.distances[:, which]
        if self.exact is None:
            return np.sign(distances - pivot).astype(np.int64), [
                self.cap if pivot == float(self.cap) else Fraction(pivot)
            ]
        close = np.abs(distances - pivot) <= CLOSE
        cells, inverse = np.unique(self.cells[:, which][close], return_inverse=True)
        exact = [min(self.exact(cell), self.cap) for cell in cells.tolist()]
        values = sorted(set(exact))
        levels = np.where(distances < pivot, -1, len(values))
        levels[close] = np.array([values.index(value) for value in exact], dtype=np.int64)[inverse]
        return levels, values


def _reached(distances: Floats, B: Sequence[int], most: float) -> Floats:
    scores = np.maximum(distances, distances[list(B)].max(axis=0, initial=0)).min(
        axis=1, initial=most
    )
    scores[list(B)] = -1
    return np.asarray(scores)


def _greatest(scores: Floats | Ints) -> list[int]:
    return [int(a) for a in np.flatnonzero(scores == scores.max())]


class ExactTable:
    """A min-max scaled table. Categories and missing values lie 1 or more from all else."""

    def __init__(self, training: Training, alpha: Fraction) -> None:
        self.training, self.alpha, self.labels = training, alpha, training.labels
        self.names = [attribute.name for attribute in training.attributes]
        self.values: list[Fraction] = []  # the different values of each column in turn
        self._column_of: list[int] = []
        cells, spans = [], []
        for a, (attribute, column) in enumerate(zip(training.attributes, training.values)):
            distinct, codes = np.unique(column, return_inverse=True)
            known = [decimal(v) for v in distinct[~np.isnan(distinct)].tolist()]
            if known and attribute.has_order:
                low, span = known[0], known[-1] - known[0] or 1
                known = [(v - low) / span for v in known]
            cells.append(codes + len(self.values))
            self.values += [*known, Fraction(-1)]
            self._column_of += [a] * (len(known) + 1)
            spans.append(lcm(*(v.denominator for v in known)))
        self.cells = np.array(cells)
        self.scaled: Floats = np.array(self.values, dtype=float)[self.cells]
        self.space = Space(*training.scaled(), alpha) if max(spans) <= _COARSE else None
        self._enemies: tuple[int, Ints, Floats, Ints] | None = None

    def around(self, x: int) -> Surroundings:
        """Row x among its enemies. Rows of one class in succession share the work."""
        if self._enemies is None or self._enemies[0] != self.labels[x]:
            rows = np.flatnonzero(self.labels != self.labels[x])
            self._enemies = (
                self.labels[x],
                rows,
                self.scaled.take(rows, axis=1),
                self.cells.take(rows, axis=1),
            )
        _, rows, scaled, cells = self._enemies
        return self._surroundings(x, rows, np.abs(scaled - self.scaled[:, [x]]), cells)

    def covered(self, x: int, B: Sequence[int], radius: Fraction) -> Mask:
        everyone, B = np.arange(len(self.labels)), list(B)
        distances = np.abs(self.scaled[B] - self.scaled[B, x][:, None])
        reached = self._surroundings(x, everyone, distances, self.cells[B]).reaches(radius)
        return np.asarray(~reached.any(axis=0) & (radius > 0))

    def _surroundings(self, x: int, others: Ints, distances: Floats, cells: Ints) -> Surroundings:
        def exact(cell: int) -> Fraction:
            return abs(self.values[cell] - self.values[int(self.cells[self._column_of[cell], x])])

        return Surroundings(distances, others, cells, 1 - self.alpha, exact)
