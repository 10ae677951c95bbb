"""A-CVR for any rows of a table: the plain search if it is small, or else the one by witnesses."""

from functools import cache

import numpy as np

from reffr.engine import reduction
from reffr.engine.index import Index
from reffr.engine.progress import watched
from reffr.engine.space import Ints, Rules, Space
from reffr.engine.witnesses import Search

FEW_ROWS = 60  # below which building an index costs more than it saves
BLOCK_ROWS = 8192
BLOCK_CELLS = 1 << 20  # rows × attributes, or rows × words of bits
OWN_INDEX = 0.25  # a class with this share of the rows gets an index of its enemies alone


class Accelerated:
    def __init__(self, space: Space) -> None:
        self.space = space
        sizes = np.bincount(space.labels)
        self.plain = len(space.labels) < FEW_ROWS or np.count_nonzero(sizes) < 2
        if not self.plain:
            self.search = Search(space)
            self.groups = np.where(sizes >= OWN_INDEX * sizes.sum(), np.arange(len(sizes)), -1)[
                space.labels
            ]
            self.index = cache(lambda group: Index(space, np.flatnonzero(space.labels != group)))

    def __call__(self, rows: Ints) -> Rules:
        if self.plain or not len(rows):
            return reduction.reduce_rows(self.space, reduction.a_cvr, rows)
        size = max(
            1,
            min(
                BLOCK_ROWS, BLOCK_CELLS // max(len(self.space.spans), len(self.space.labels) // 128)
            ),
        )
        pieces = []
        for group in np.unique(self.groups[rows]).tolist():
            own = np.flatnonzero(self.groups[rows] == group)
            pieces += [(group, part) for part in np.array_split(own, -(-len(own) // size))]
        first, *rest = (
            self.search.reduce(self.index(group), rows[part])
            for group, part in watched(pieces, len(pieces), "reducts")
        )
        return first.join(*rest).take(np.argsort(np.concatenate([part for _, part in pieces])))
