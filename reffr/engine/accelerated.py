"""Run A-CVR: row by row on a small table, and with the indexed search of `witnesses` otherwise."""

from collections.abc import Callable
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats, Ints
from reffr.engine import passes, reduction
from reffr.engine.index import Index
from reffr.engine.progress import watched
from reffr.engine.space import Rules, Space

MIN_INDEX_ROWS = 60  # with fewer rows, building an index costs more than it saves
BLOCK_ROWS = 8192  # the most rows that are searched together
BLOCK_CELLS = 1 << 20  # the most cells in a block: rows × attributes, or rows × words of bits
OWN_INDEX_SHARE = 0.25  # a class with this share of the rows gets an index of its enemies alone
_SHARED = -1  # the group of the smaller classes, which share an index of every row


def accelerated(space: Space) -> Callable[[Ints], Rules]:
    """Return a function from row indices to their A-CVR rules. Its calls share the indexes."""
    if len(space.labels) < MIN_INDEX_ROWS or len(np.unique(space.labels)) < 2:
        return lambda rows: reduction.reduce_rows(space, reduction.a_cvr, rows)
    return Search(space).rules


class Trails(NamedTuple):
    """A record of the forward passes of some rows. Both arrays are rows × steps."""

    added: NDArray[np.int32]  # the attributes, in the order added
    degrees: Floats  # the consistence degree after each step, or 0 if it was skipped or not taken


class Search:
    """The A-CVR search of one table, which caches what all rows share: first steps and indexes.

    groups: for each row, its class if that has an index of its own, and otherwise `_SHARED`
    """

    def __init__(self, space: Space) -> None:
        self.space = space
        self.first, self.first_reached = passes.first_step(space)
        is_large = np.bincount(space.labels) >= OWN_INDEX_SHARE * len(space.labels)
        self.groups = np.where(is_large[space.labels], space.labels, _SHARED)
        self.indices: dict[int, Index] = {}

    def rules_and_trails(self, rows: Ints) -> tuple[Rules, Trails]:
        """Return the rules of some rows, and the record of their forward passes."""
        shape = len(rows), len(self.space.spans)
        trails = Trails(np.zeros(shape, dtype=np.int32), np.zeros(shape))
        if len(np.unique(self.space.labels)) < 2:  # with no enemy, no step is taken
            return reduction.reduce_rows(self.space, reduction.a_cvr, rows), trails
        return self.rules(rows, trails), trails

    def rules(self, rows: Ints, trails: Trails | None = None) -> Rules:
        """Return the rules of some rows. If `trails` is given, fill it in as well."""
        reducts = np.zeros((len(rows), len(self.space.spans)), dtype=bool)
        radii = np.zeros(len(rows))
        blocks = self._blocks(rows)
        for block in watched(blocks, len(blocks), "reducts"):
            own = rows[block]
            index = self._index(int(self.groups[own[0]]))
            paths = passes.forward(index, own, self.first[own], self.first_reached[own])
            reducts[block], radii[block] = passes.backward(index, own, paths), paths.radii
            if trails is not None:
                trails.added[block], trails.degrees[block] = paths.added.T, paths.degrees.T
        return Rules(rows, reducts, np.where(radii > self.space.floor, radii, 0))

    def _blocks(self, rows: Ints) -> list[Ints]:
        """Split the positions in `rows` into blocks that each share an index and fit in memory."""
        cells_a_row = max(len(self.space.spans), len(self.space.labels) // 128)
        size = max(1, min(BLOCK_ROWS, BLOCK_CELLS // cells_a_row))
        blocks = []
        for group in np.unique(self.groups[rows]):
            places = np.flatnonzero(self.groups[rows] == group)
            blocks += np.array_split(places, ceil(len(places) / size))
        return blocks

    def _index(self, group: int) -> Index:
        if group not in self.indices:
            self.indices[group] = Index(self.space, np.flatnonzero(self.space.labels != group))
        return self.indices[group]
