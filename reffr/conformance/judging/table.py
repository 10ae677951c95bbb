"""The table that is judged, scaled in fractions so that it is exact at any precision."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import lcm

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.conformance.judging.distances import Surroundings
from reffr.data.attributes import Attribute
from reffr.data.scale import decimal
from reffr.data.training_set import Training
from reffr.engine.space import Space
from reffr.theory import min_max_scaled

_COARSE = 10**7  # the span up to which the engine is exact
_MISSING = Fraction(-1)


class ExactTable:
    """A min-max scaled table. Categories and missing values lie 1 or more from all else.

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
        self.space = Space(*training.scaled(), alpha) if max(spans) <= _COARSE else None
        self._enemies_of = lru_cache(maxsize=1)(self._outside)

    def around(self, x: int) -> Surroundings:
        """Row x among its enemies. Rows of one class in succession share the work."""
        rows, scaled, cells = self._enemies_of(int(self.labels[x]))
        return self._surroundings(x, rows, np.abs(scaled - self.scaled[:, [x]]), cells)

    def covered(self, x: int, B: Sequence[int], radius: Fraction) -> Mask:
        """Whether each row is within a radius of row x, on B."""
        everyone, B = np.arange(len(self.labels)), list(B)
        distances = np.abs(self.scaled[B] - self.scaled[B, x][:, None])
        reached = self._surroundings(x, everyone, distances, self.cells[B]).reaches(radius)
        return np.asarray(~reached.any(axis=0) & (radius > 0))

    def _outside(self, label: int) -> tuple[Ints, Floats, Ints]:
        """The rows outside a class, and their parts of `scaled` and `cells`."""
        rows = np.flatnonzero(self.labels != label)
        return rows, self.scaled.take(rows, axis=1), self.cells.take(rows, axis=1)

    def _surroundings(self, x: int, others: Ints, distances: Floats, cells: Ints) -> Surroundings:
        def exact(cell: int) -> Fraction:
            own_cell = int(self.cells[self._column_of[cell], x])
            return abs(self.values[cell] - self.values[own_cell])

        return Surroundings(distances, others, cells, 1 - self.alpha, exact)


def _distinct(attribute: Attribute, column: Floats) -> tuple[list[Fraction], Ints]:
    """A column's different values, scaled and with a missing one last, and each row's index."""
    distinct, codes = np.unique(column, return_inverse=True)
    known = [decimal(value) for value in distinct[~np.isnan(distinct)].tolist()]
    if attribute.has_order:
        scaled = min_max_scaled([value] for value in known)
        known = [value for (value,) in scaled if isinstance(value, Fraction)]
    return [*known, _MISSING], codes
